"""Builds the extension module with the whole C library inside it, so that a wheel stands alone."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cffi import FFI
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parents[2]
NATIVE = Path(__file__).resolve().parent / "native"
INCLUDES = ["fom/include", "ambassador/include", "rti/include"]
HEADERS = ["base", "fom", "codec", "values", "federation", "time", "objects", "queries", "rti"]
PACKAGES = {"libzmq": "libzmq3-dev", "libxml-2.0": "libxml2-dev", "glib-2.0": "libglib2.0-dev"}
PRELUDE = '#include <treaty/codec.h>\n#include <treaty/rti.h>\n#include "bulk.h"'
COMPILER = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
# Fused multiply-add would make results depend on the processor.
FLAGS = ["-O2", "-std=c11", "-pthread", "-fPIC", "-fvisibility=hidden", "-ffp-contract=off"]


def version():
    if not (ROOT / "configure.ac").exists():
        sys.exit(
            "treaty: the C sources are not beside this folder. Run `pip install ambassador/python`"
            " or `pip wheel ambassador/python` in a whole checkout or release."
        )
    return re.search(r"AC_INIT\(\[\w+\], \[(.+?)\]", (ROOT / "configure.ac").read_text())[1]


def check_system():
    missing = [] if shutil.which(COMPILER[0]) else ["gcc"]
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        missing.append("python3-dev")
    if not shutil.which("pkg-config"):
        missing += ["pkg-config", *PACKAGES.values()]
    else:
        for library, package in PACKAGES.items():
            if subprocess.run(["pkg-config", "--exists", library]).returncode:
                missing.append(package)
    if missing:
        sys.exit(f"treaty: install these packages (the names are Debian's): {' '.join(missing)}")


def pkg_config(option):
    return shlex.split(subprocess.check_output(["pkg-config", option, *PACKAGES], text=True))


def declarations():
    """The public headers as cffi reads them, so that nothing is declared twice."""
    paths = [next(ROOT.glob(f"*/include/treaty/{name}.h")) for name in HEADERS]
    text = "".join(path.read_text() for path in [*paths, NATIVE / "bulk.h"])
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)
    text = re.sub(r"#define (\w+) (\(\(|UINT).*", r"static const uint64_t \1;", text)
    text = re.sub(r"^#.*|TREATY_API ", "", text, flags=re.MULTILINE)
    return f"""{text}
        extern "Python" void on_event(treaty_federate *, const treaty_event *, void *);
        extern "Python" void on_log(void *, const char *);"""


def automake_text(path):
    text = (ROOT / path).read_text().replace("\\\n", " ")
    return re.sub(r"^include (\S+)$", lambda line: automake_text(line[1]), text, flags=re.MULTILINE)


def compile_library(folder):
    """Compiles the files that Automake lists, which spares the user Autoconf and Libtool."""
    lists = re.findall(r"^libcore_la_SOURCES \+=(.*)", automake_text("Makefile.am"), re.MULTILINE)
    sources = [name for name in " ".join(lists).split() if name.endswith(".c")]
    objects = [str(folder / f"{name.replace('/', '-')}.o") for name in sources]
    (folder / "config.h").write_text(f'#define PACKAGE_VERSION "{version()}"\n')
    command = [*COMPILER, *FLAGS, "-D_GNU_SOURCE", *pkg_config("--cflags")]
    command += shlex.split(os.environ.get("CFLAGS", ""))
    command += [f"-I{path}" for path in [folder, ".", *INCLUDES]]

    def compile_one(source, target):
        subprocess.run([*command, "-c", source, "-o", target], cwd=ROOT, check=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(compile_one, sources, objects))
    return objects


class BuildWithLibrary(build_ext):
    def build_extension(self, extension):
        check_system()
        folder = Path(self.build_temp)
        folder.mkdir(parents=True, exist_ok=True)
        ffi = FFI()
        ffi.cdef(declarations())
        ffi.set_source(extension.name, PRELUDE)
        ffi.emit_c_code(str(folder / "ffi.c"))
        extension.sources.append(str(folder / "ffi.c"))
        extension.include_dirs = [str(NATIVE), *(str(ROOT / path) for path in INCLUDES)]
        # The tests name the archive that `make` has built, to save compiling it again.
        archive = os.environ.get("TREATY_LIBCORE")
        extension.extra_objects = [archive] if archive else compile_library(folder)
        # -Bsymbolic keeps our calls apart from any other libtreaty in the process.
        extension.extra_link_args = [*pkg_config("--libs"), "-lm", "-pthread", "-Wl,-Bsymbolic"]
        # The wrappers only pass arguments on, and optimising them further takes long.
        extension.extra_compile_args = ["-g0"] if "CFLAGS" in os.environ else ["-g0", "-O1"]
        super().build_extension(extension)


with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=version(),
        ext_modules=[Extension("treaty._ffi", ["native/bulk.c"], py_limited_api=True)],
        cmdclass={"build_ext": BuildWithLibrary},
        options={
            "build": {"build_base": scratch},
            "egg_info": {"egg_base": scratch},
            "bdist_wheel": {"py_limited_api": "cp310"},
        },
    )
