"""Runs the Python in the manual. A block is followed by its output, by a diff that makes it a
federate, or by neither."""

import re
import subprocess

import pytest
from support import ROOT, output_of


def examples():
    for page in "python.md", "toolkits.md":
        text = (ROOT / "doc" / page).read_text()
        blocks = re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
        for index, (language, code) in enumerate(blocks):
            if language == "python":
                sequel = blocks[index + 1] if index + 1 < len(blocks) else ("", "")
                yield pytest.param(code, *sequel, id=f"{page}-{index}")


def patched(code, diff):
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        old = "".join(line[1:] for line in lines if line[0] != "+")
        assert code.count(old) == 1
        code = code.replace(old, "".join(line[1:] for line in lines if line[0] != "-"))
    return code


@pytest.mark.parametrize(("code", "language", "sequel"), list(examples()))
def test_example(code, language, sequel, tmp_path):
    script = tmp_path / "example.py"
    script.write_text(code)
    output = output_of(script)
    if language != "diff":
        assert output == (sequel if language == "text" else "")
        return
    script.write_text(patched(code, sequel))
    copies = 3 if "mesa" in code else 2
    assert sorted(output_of(script, copies).splitlines()) == sorted(output.splitlines()) != []
    if "mesa" in code:
        assert 5 < output.count("True") < 55, "the infection should cross federates, but not all"


def test_the_benchmark_prints_the_table_of_the_manual():
    command = [ROOT / "tests/bench/python-cost", "--repeats=1", "--steps=1"]
    rows = subprocess.check_output(command, text=True, timeout=300).splitlines()
    manual = (ROOT / "doc/python.md").read_text()
    assert len(rows) == 5
    assert all(f"\n|{row.split('|')[1]}|" in manual for row in rows)
