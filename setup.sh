#!/bin/sh
# Installs missing packages, configures, and builds build/treaty. Writes only to standard error.
set -eu

usage() {
    cat <<END
Usage: ./setup.sh [--packages-only] [GROUP...]

Installs missing packages, configures, and builds build/treaty. A group adds what one task needs:
  python    the Python binding
  java      the Java binding
  browser   the tests of the live page
  cluster   the tests under mpirun and across network namespaces
  clang     sanitizers and fuzzing
  ci        all of these, and the linters
END
}

# Each line is a Debian package, then a command that succeeds if the system has what it provides.
needs() {
    case $1 in
    base)
        cat <<END
gcc command -v ${CC:-cc}
libc6-dev echo '#include <stdio.h>' | ${CC:-cc} -E -
make command -v make
autoconf command -v autoreconf
automake command -v automake
libtool command -v libtoolize
pkg-config command -v pkg-config
libzmq3-dev pkg-config --exists libzmq
libxml2-dev pkg-config --exists libxml-2.0
libglib2.0-dev pkg-config --exists glib-2.0
check pkg-config --exists check
END
        ;;
    optional) echo "libmicrohttpd-dev pkg-config --exists libmicrohttpd" ;;
    python)
        echo "python3-venv python3 -c 'import ensurepip, venv'"
        echo "python3-dev python3-config --includes"
        ;;
    java) printf '%s\n' "default-jdk-headless command -v javac" "maven command -v mvn" ;;
    browser)
        needs optional
        printf '%s\n' "chromium command -v chromium" "chromium-driver command -v chromedriver"
        echo "python3-selenium python3 -c 'import selenium' || /usr/bin/python3 -c 'import selenium'"
        ;;
    cluster) printf '%s\n' "openmpi-bin command -v mpirun" "iproute2 PATH=\$PATH:/sbin command -v ip" ;;
    clang)
        echo "clang command -v clang"
        echo "libclang-rt-dev ls \"\$(clang -print-runtime-dir)\"/libclang_rt.asan*"
        echo "llvm command -v llvm-symbolizer"
        ;;
    ci)
        for part in python java browser cluster clang; do needs $part; done
        for tool in ccache clang-format clang-tidy g++ git jq shellcheck; do
            echo "$tool command -v $tool"
        done
        echo "groff-base command -v groff"
        ;;
    *) return 1 ;;
    esac
}

missing() {
    for group; do needs "$group"; done | while read -r package probe; do
        (eval "$probe") </dev/null >/dev/null 2>&1 || echo "$package"
    done | sort -u | xargs
}

install() {
    command -v apt-get >/dev/null || return 1
    echo "setup: installing $*"
    sudo=
    [ "$(id -u)" -eq 0 ] || sudo=sudo
    # A stale index may still serve, so only the installation decides.
    $sudo apt-get update -qq || true
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
        -o DPkg::Lock::Timeout=300 "$@" >build/packages.log
}

# shellcheck disable=SC2086 # The lists of packages are meant to be split.
install_missing() {
    required=$(missing base "$@")
    optional=
    # Tried once, so that a system that cannot have them is not asked on every run.
    [ -f build/Makefile ] || optional=$(missing optional)
    [ -n "$required$optional" ] || return 0
    if install $required $optional; then
        # Configure again with the same options, to find what has arrived.
        [ ! -f build/Makefile ] || quietly sh -c 'cd build && ./config.status --recheck'
    elif [ -n "$required" ]; then
        echo "setup: install these packages (the names are Debian's) and try again: $required"
        exit 1
    fi
}

# Runs a step, and shows its output only if it fails.
quietly() {
    "$@" >"$root/build/setup.log" 2>&1 || {
        cat "$root/build/setup.log"
        echo "setup: \"$*\" failed"
        exit 1
    }
}

build() {
    if [ ! -f build/Makefile ]; then
        echo "setup: configuring and building in build/"
        if [ ! -f configure ] || [ ! -f Makefile.in ]; then quietly autoreconf --install; fi
        (cd build && quietly ../configure)
    fi
    quietly make -C build -j"$(getconf _NPROCESSORS_ONLN)"
}

packages_only=false
case ${1:-} in
-h | --help) usage && exit ;;
--packages-only) packages_only=true && shift ;;
esac
exec >&2
for group; do
    needs "$group" >/dev/null || { echo "setup: there is no group \"$group\"" && usage && exit 2; }
done

root=$(cd "$(dirname "$0")" && pwd)
cd "$root"
mkdir -p build
exec 9>build/setup.lock
if command -v flock >/dev/null; then flock 9; fi
# The steps do not inherit the lock, or a daemon that one starts would hold it for good.
(
    install_missing "$@"
    $packages_only || build
) 9>&-
