"""The step workload in C, in Python and with NumPy: the cost per step and per update."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import treaty

BUILD = Path(os.environ["TREATY_BUILD"])
BENCH = Path(__file__).resolve().parents[1] / "bench" / "run"
MANY = 1000


class Entity(treaty.ObjectClass):
    state: tuple[float, float]


def single_stepper(fed, side, count):
    objects = [fed.register(Entity, {"state": (side, 0)}) for _ in range(count)]
    heard = []
    fed.on("reflect")(lambda event: heard.append(event.values["state"]))
    fed.subscribe(Entity)

    def step(number):
        heard.clear()
        for obj in objects:
            fed.update(obj, {"state": (side, number)})
        fed.advance_to(number)
        return heard == [(1 - side, number)] * count

    return step


def bulk_stepper(fed, side, count):
    states = np.full((count, 2), float(side))
    objects = fed.register_many(Entity, {"state": states})
    other_side = {"state": ((1 - side, 0), (1 - side, np.inf))}

    def step(number):
        states[:, 1] = number
        fed.update_many(objects, {"state": states})
        fed.advance_to(number)
        heard = fed.query_arrays(Entity, other_side)[1]["state"]
        return len(heard) == count and (heard[:, 1] == number).all()

    return step


def federate(style, count, steps):
    """Prints the seconds that a step takes."""
    with treaty.Federate(Entity) as fed:
        fed.publish(Entity)
        stepper = bulk_stepper if style == "numpy" else single_stepper
        step = stepper(fed, int(os.environ["TREATY_COPY"]), count)
        warm_up = steps // 10 + 1
        for number in range(1, warm_up + steps + 1):
            if not step(number):
                sys.exit(f"step {number} did not bring the other federate's values")
            if number == warm_up:
                start = time.perf_counter()
        print((time.perf_counter() - start) / steps)


def seconds_per_step(style, count, steps):
    if style == "c":
        command = [BENCH, "step", "--federates=2", "--repeats=1", "--json"]
        output = subprocess.check_output([*command, f"--objects={count}", f"--steps={steps}"])
        return 1 / json.loads(output.splitlines()[-1])["steps_per_s"]
    command = [BUILD / "treaty", "run", "--no-prefix", "-n", "2", sys.executable, __file__]
    output = subprocess.check_output([*command, "--federate", style, str(count), str(steps)])
    return max(map(float, output.split()))


def measure(repeats, steps):
    """Microseconds, by style. The styles take turns, so that a change in load falls on all."""
    runs = {style: ([], []) for style in ("c", "python", "numpy")}
    for _ in range(repeats):
        for style, (per_step, per_update) in runs.items():
            per_step.append(1e6 * seconds_per_step(style, 1, steps))
            per_update.append(1e6 * seconds_per_step(style, MANY, steps // 50 + 1) / (2 * MANY))
    return {
        style: {"us_per_step": statistics.median(step), "us_per_update": statistics.median(update)}
        for style, (step, update) in runs.items()
    }


def main():
    parser = argparse.ArgumentParser("tests/bench/python-cost", description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="runs to take the median of (5)")
    parser.add_argument("--steps", type=int, default=10_000, help="with one object each (10000)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--federate", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if min(options.repeats, options.steps) < 1:
        parser.error("--repeats and --steps must be at least 1")
    if options.federate:
        federate(options.federate[0], *map(int, options.federate[1:]))
    elif options.json:
        print(json.dumps(measure(options.repeats, options.steps)))
    else:
        names = {"c": "C", "python": "Python", "numpy": "Python with NumPy"}
        costs = measure(options.repeats, options.steps)
        print("| Federates in | Per step (µs) | Per update (µs) |\n| --- | --- | --- |")
        for style, cost in costs.items():
            print(f"| {names[style]} | {cost['us_per_step']:.1f} | {cost['us_per_update']:.2f} |")


if __name__ == "__main__":
    main()
