"""Fixtures: an embedded RTI, one federate on it, and several as threads."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest
import treaty
from support import FOM

os.environ.setdefault("TREATY_TIMEOUT", "120")


@pytest.fixture
def rti():
    with treaty.RTI(tree_depth=1) as started:
        yield started


@pytest.fixture
def fed(rti):
    """A lone federate that publishes the whole of `FOM` and hears itself."""
    with treaty.Federate(FOM, rti=rti, name="solo", hear_self=True) as federate:
        for of in FOM:
            federate.publish(of)
        yield federate


@pytest.fixture
def together(rti):
    """Calls each function on its own thread with the options to join as a founder named "a", "b"
    and so on. Returns their results."""

    def run(*functions):
        with ThreadPoolExecutor(len(functions)) as pool:
            futures = [
                pool.submit(function, {"rti": rti, "name": name, "founders": len(functions)})
                for name, function in zip("abcdefgh", functions, strict=False)
            ]
        errors = [future.exception() for future in futures if future.exception()]
        # The first failure stops the others, and is the one worth showing.
        for error in sorted(errors, key=lambda error: isinstance(error, treaty.StoppedError)):
            raise error
        return [future.result() for future in futures]

    return run
