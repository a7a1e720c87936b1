"""The classes that most tests share, and ways to run a script."""

import os
import subprocess
import sys
from pathlib import Path

import treaty

ROOT = Path(__file__).resolve().parents[2]


class Thing(treaty.ObjectClass):
    position: tuple[float, float]
    count: int
    lit: bool
    label: str
    holder: str = treaty.attribute("exclusive")
    depth: int = treaty.attribute("cumulative", min=0)
    born: float = treaty.attribute("static")
    weight: float = treaty.attribute(group="apart")


class Gadget(Thing):
    serial: int = treaty.attribute(datatype="HLAinteger16BE")


class Note(treaty.Interaction):
    number: int


FOM = [Thing, Gadget, Note]


def listen(federate, *kinds, of=None):
    """A list that fills with the events of these kinds."""
    events = []
    federate.on(*kinds, of=of)(events.append)
    return events


def output_of(script, copies=0):
    """Runs a script alone, or as so many copies under `treaty run`."""
    command = [sys.executable, script]
    if copies:
        program = Path(os.environ["TREATY_BUILD"], "treaty")
        command = [program, "run", "--no-prefix", "-n", str(copies), *command]
    return subprocess.run(
        command, stdout=subprocess.PIPE, text=True, timeout=300, check=True
    ).stdout
