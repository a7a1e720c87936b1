"""What the Mesa and SimPy agents have in common: the start of a game, and finding the way."""

import argparse
import random
from collections import deque
from collections.abc import Collection, Iterator
from pathlib import Path

import treaty

Cell = tuple[int, int]

SIDE = 50
SIGHT = 6
OPEN_ROW = 25
OFF_BOARD = (-1, -1)
AGENT_MODULE = Path(__file__).parents[1] / "tileworld" / "agent.xml"


class Agent(treaty.ObjectClass):
    """Its attributes are in AGENT_MODULE. Each toolkit declares a subclass."""


def agent_numbers() -> list[int]:
    parser = argparse.ArgumentParser()
    parser.add_argument("--first", type=int, default=1, help="the number of the first agent")
    parser.add_argument("--agents", type=int, default=8, help="how many agents the copies share")
    options = parser.parse_args()
    return treaty.my_share(range(options.first, options.first + options.agents))


def wait_for_start(federate: treaty.Federate) -> tuple[int, int]:
    """Declares what every team sends, and returns the game's steps and seed."""
    federate.publish("Tile")
    federate.publish("Hole", ["currentDepth", "isFull"])
    federate.publish("Report")
    federate.subscribe("Start")
    starts: list[treaty.Event] = []
    federate.on("interaction", of="Start")(starts.append)
    federate.next_round()
    if not starts:
        raise SystemExit("no Start came; the agents and the environment must be founders together")
    return starts[0].values["steps"], starts[0].values["seed"]


class Navigator:
    """Heads for the nearest goal in sight, and with none keeps roughly straight on."""

    def __init__(self, number: int, seed: int) -> None:
        self._dice = random.Random(f"{seed} {number}")
        self.start = (self._dice.randrange(SIDE), OPEN_ROW)
        self._heading = (0, 0)

    def next_cell(self, here: Cell, goals: Collection[Cell], terrain: Collection[Cell]) -> Cell:
        there = _first_step(here, goals, terrain) or self._wander(here, terrain)
        self._heading = (there[0] - here[0], there[1] - here[1])
        return there

    def _wander(self, here: Cell, terrain: Collection[Cell]) -> Cell:
        choices = list(_open_neighbours(here, terrain))
        ahead = (here[0] + self._heading[0], here[1] + self._heading[1])
        return (
            ahead if ahead in choices and self._dice.random() < 0.9 else self._dice.choice(choices)
        )


def _open_neighbours(cell: Cell, terrain: Collection[Cell]) -> Iterator[Cell]:
    x, y = cell
    for there in (x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1):
        if 0 <= there[0] < SIDE and 0 <= there[1] < SIDE and there not in terrain:
            yield there


def _first_step(here: Cell, goals: Collection[Cell], terrain: Collection[Cell]) -> Cell | None:
    """A breadth-first search of the cells in sight."""
    first_steps = {cell: cell for cell in _open_neighbours(here, terrain)}
    frontier = deque(first_steps if goals else ())
    while frontier:
        cell = frontier.popleft()
        if cell in goals:
            return first_steps[cell]
        for there in _open_neighbours(cell, terrain):
            in_sight = max(abs(there[0] - here[0]), abs(there[1] - here[1])) <= SIGHT
            if in_sight and there not in first_steps:
                first_steps[there] = first_steps[cell]
                frontier.append(there)
    return None
