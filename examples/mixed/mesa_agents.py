"""Tileworld agents as a Mesa model. The board's things are proxies on the model's own grid."""

import mesa
import treaty
import treaty.mesa
from game import (
    AGENT_MODULE,
    OFF_BOARD,
    SIDE,
    SIGHT,
    Agent,
    Navigator,
    agent_numbers,
    wait_for_start,
)
from mesa.space import MultiGrid


class MesaAgent(Agent):
    carrying: bool = treaty.attribute("viewable")


class Terrain(mesa.Agent):
    pass


class Tile(mesa.Agent):
    isHeld: bool


class Hole(mesa.Agent):
    initialDepth: int
    currentDepth: int


class Player(mesa.Agent):
    def __init__(self, model: "Team", number: int, seed: int) -> None:
        super().__init__(model)
        self.rank = -number
        self.navigator = Navigator(number, seed)
        self.score = self.claims_lost = 0
        self.tile = None
        self.attempt = None
        model.grid.place_agent(self, self.navigator.start)

    @property
    def carrying(self) -> bool:
        return self.tile is not None

    def act(self) -> None:
        federate = self.model.federate
        seen = self.model.grid.get_neighbors(self.pos, True, include_center=True, radius=SIGHT)
        if self.carrying:
            goals = {it.pos: it for it in seen if isinstance(it, Hole) and it.currentDepth}
        else:
            goals = {it.pos: it for it in seen if isinstance(it, Tile) and not it.isHeld}
        goal = goals.get(self.pos)
        if isinstance(goal, Tile):
            self.attempt = goal, self.claim(goal, isHeld=True)
        elif isinstance(goal, Hole):
            self.attempt = goal, federate.adjust(goal.unique_id, "currentDepth", -1, rank=self.rank)
        else:
            terrain = {it.pos for it in seen if isinstance(it, Terrain)}
            self.model.grid.move_agent(self, self.navigator.next_cell(self.pos, goals, terrain))
            if self.carrying:
                self.claim(self.tile, position=self.pos)

    def settle(self) -> None:
        if self.attempt is None:
            return
        (goal, outcome), self.attempt = self.attempt, None
        if not outcome:
            self.claims_lost += outcome.status == "lost_claim"
        elif isinstance(goal, Tile):
            self.tile = goal
        else:
            self.claim(self.tile, position=OFF_BOARD)
            self.tile = None
            self.score += 1
            if outcome.value == 0:
                self.claim(goal, isFull=True)
                self.score += goal.initialDepth

    def claim(self, thing: mesa.Agent, **values: object) -> treaty.Outcome:
        return self.model.federate.claim({thing.unique_id: values}, rank=self.rank)


class Team(mesa.Model):
    def __init__(self, federate: treaty.Federate, numbers: list[int]) -> None:
        self.last_step, seed = wait_for_start(federate)
        super().__init__(seed=seed)
        self.federate = federate
        self.grid = MultiGrid(SIDE, SIDE, torus=False)
        for number in numbers:
            Player(self, number, seed)

        self.adapter = treaty.mesa.Adapter(self, federate, self.grid)
        self.adapter.share(Player, MesaAgent, ["score", "carrying"], rank=lambda it: it.rank)
        self.adapter.mirror("Terrain", Terrain)
        self.adapter.mirror("Tile", Tile, ["isHeld"])
        self.adapter.mirror("Hole", Hole, ["initialDepth", "currentDepth"])
        self.adapter.advance()

    def step(self) -> None:
        self.agents.do("act")
        self.adapter.exchange()
        self.agents.do("settle")
        if self.steps == self.last_step:
            self.running = False
            score, lost = sum(self.agents.get("score")), sum(self.agents.get("claims_lost"))
            self.federate.send("Report", {"toolkit": "mesa", "score": score, "claimsLost": lost})


if __name__ == "__main__":
    numbers = agent_numbers()
    with treaty.Federate([AGENT_MODULE, MesaAgent]) as federate:
        Team(federate, numbers).run_model()
