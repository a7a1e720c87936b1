"""Tileworld agents as SimPy processes, which sense by range query and sleep until claims settle."""

import treaty
import treaty.simpy
from game import AGENT_MODULE, OFF_BOARD, SIGHT, Agent, Navigator, agent_numbers, wait_for_start
from simpy.events import ProcessGenerator


class SimpyAgent(Agent):
    tilesDropped: int = treaty.attribute("viewable")


class Player:
    def __init__(self, env: treaty.simpy.Environment, number: int, seed: int) -> None:
        self.env = env
        self.federate = env.federate
        self.rank = -number
        self.navigator = Navigator(number, seed)
        self.position = self.navigator.start
        self.score = self.claims_lost = self.tiles_dropped = 0
        self.tile: int | None = None
        values = {"position": self.position, "score": 0, "tilesDropped": 0}
        self.handle = self.federate.register(SimpyAgent, values, rank=self.rank)

    def play(self, steps: int) -> ProcessGenerator:
        for _ in range(steps):
            yield self.env.timeout(1)
            terrain, goals = self.sense()
            if self.position not in goals:
                self.move(self.navigator.next_cell(self.position, goals, terrain))
            elif self.tile is None:
                yield from self.pick_up(goals[self.position])
            else:
                yield from self.drop(self.tile, goals[self.position])

    def sense(self) -> tuple[set[tuple[int, int]], dict[tuple[int, int], treaty.Row]]:
        x, y = self.position
        near = {"position": ((x - SIGHT, y - SIGHT), (x + SIGHT, y + SIGHT))}
        if self.tile is None:
            wanted = treaty.Query("Tile", {**near, "isHeld": (False, False)})
        else:
            wanted = treaty.Query("Hole", {**near, "currentDepth": (1, float("inf"))})
        terrain, goals = self.federate.query_many([treaty.Query("Terrain", near), wanted])
        return (
            {row.values["position"] for row in terrain},
            {row.values["position"]: row for row in goals},
        )

    def move(self, cell: tuple[int, int]) -> None:
        self.position = cell
        self.federate.update(self.handle, {"position": cell}, rank=self.rank)
        if self.tile is not None:
            self.claim(self.tile, position=cell)

    def pick_up(self, tile: treaty.Row) -> ProcessGenerator:
        outcome = yield self.env.decided(self.claim(tile.object, isHeld=True))
        if outcome:
            self.tile = tile.object
        self.claims_lost += outcome.status == "lost_claim"

    def drop(self, tile: int, hole: treaty.Row) -> ProcessGenerator:
        adjustment = self.federate.adjust(hole.object, "currentDepth", -1, rank=self.rank)
        if not (yield self.env.decided(adjustment)):
            return
        self.claim(tile, position=OFF_BOARD)
        self.tile = None
        self.tiles_dropped += 1
        self.score += 1
        if adjustment.value == 0:
            self.claim(hole.object, isFull=True)
            self.score += hole.values["initialDepth"]
        values = {"score": self.score, "tilesDropped": self.tiles_dropped}
        self.federate.update(self.handle, values, rank=self.rank)

    def claim(self, thing: int, **values: object) -> treaty.Outcome:
        return self.federate.claim({thing: values}, rank=self.rank)


def main() -> None:
    numbers = agent_numbers()
    with treaty.simpy.Environment([AGENT_MODULE, SimpyAgent]) as env:
        steps, seed = wait_for_start(env.federate)
        env.federate.publish(SimpyAgent)
        players = [Player(env, number, seed) for number in numbers]
        env.run(env.all_of([env.process(player.play(steps)) for player in players]))
        report = {
            "toolkit": "simpy",
            "score": sum(player.score for player in players),
            "claimsLost": sum(player.claims_lost for player in players),
        }
        env.federate.send("Report", report)
        env.run(until=steps + 1)


if __name__ == "__main__":
    main()
