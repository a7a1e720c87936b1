"""The Mesa adapter, in each family of spaces. test_docs.py has the sequential comparison."""

import random
from functools import partial

import mesa
import networkx
import numpy as np
import pytest
import treaty
import treaty.mesa
from mesa.discrete_space import CellAgent, Network, OrthogonalMooreGrid
from mesa.experimental.continuous_space import ContinuousSpace, ContinuousSpaceAgent


class Plain:
    """How to make a space, put an agent at a spot along a line, and ask who is next to it."""

    base = mesa.Agent

    def __init__(self, space):
        self.space = space

    def spot(self, x):
        return x if isinstance(self.space, mesa.space.NetworkGrid) else (x, 0)

    def make(self, kind, model):
        return kind(model)

    def put(self, agent, x):
        place = self.space.place_agent if agent.pos is None else self.space.move_agent
        place(agent, self.spot(x))

    def near(self, agent):
        if isinstance(self.space, mesa.space.ContinuousSpace):
            return self.space.get_neighbors(agent.pos, 1.5, include_center=False)
        if isinstance(self.space, mesa.space.NetworkGrid):
            return self.space.get_neighbors(agent.pos)
        return self.space.get_neighbors(agent.pos, moore=True)


class Cells(Plain):
    base = CellAgent

    def put(self, agent, x):
        agent.cell = self.space[x if isinstance(self.space, Network) else (x, 0)]

    def near(self, agent):
        return list(agent.cell.neighborhood.agents)


class Continuous(Plain):
    base = ContinuousSpaceAgent

    def make(self, kind, model):
        return kind(self.space, model)

    def put(self, agent, x):
        agent.position = np.array([x, 0.0])

    def near(self, agent):
        return agent.get_neighbors_in_radius(1.5)[0]


WORLDS = {
    "multigrid": lambda: Plain(mesa.space.MultiGrid(9, 9, torus=False)),
    "continuous": lambda: Plain(mesa.space.ContinuousSpace(9, 9, torus=False)),
    "network": lambda: Plain(mesa.space.NetworkGrid(networkx.path_graph(9))),
    "cells": lambda: Cells(OrthogonalMooreGrid((9, 9), random=random.Random(0))),
    "cell network": lambda: Cells(Network(networkx.path_graph(9), random=random.Random(0))),
    "experimental": lambda: Continuous(ContinuousSpace([[0, 9], [0, 9]], random=random.Random(0))),
}
FIELDS = {"wealth": int, "heading": tuple[float, float]}


@pytest.mark.parametrize("make_world", WORLDS.values(), ids=WORLDS)
def test_a_remote_agent_comes_changes_and_goes(together, make_world):
    def set_up(x):
        world, model = make_world(), mesa.Model()
        kind = type("Person", (world.base,), {})
        agent = world.make(kind, model)
        agent.wealth, agent.heading = 1, np.zeros(2)
        world.put(agent, x)
        return world, model, agent

    def mover(options):
        world, model, agent = set_up(1)
        with treaty.mesa.join(model, {type(agent): FIELDS}, world.space, **options):
            agent.wealth = 2
            agent.heading += 1
            model.step()
            world.put(agent, 5)
            model.step()
            world.put(agent, 1)
            model.step()
            agent.remove()
            model.step()
            model.step()

    def watcher(options):
        world, model, agent = set_up(0)
        seen = []
        with treaty.mesa.join(model, {type(agent): FIELDS}, world.space, **options) as adapter:
            (proxy,) = world.near(agent)
            assert isinstance(proxy, type(agent)) and list(model.agents) == [agent]
            assert adapter.federate.read(adapter.handle(proxy), "wealth") == 1
            names = "wealth", "cell", "position", "unshared"
            writes = [partial(setattr, proxy, name, None) for name in names]
            for misdeed in proxy.remove, *writes:
                with pytest.raises(treaty.NotAllowedError, match="another federate"):
                    misdeed()
            with pytest.raises(AttributeError, match="'unshared': only the fields that are shared"):
                print(proxy.unshared)
            for _ in range(5):
                seen.append([(other.wealth, other.heading) for other in world.near(agent)])
                model.step()
            assert adapter.federate.time == model.steps == 5
        model.step()
        return seen

    changed = [(2, (1, 1))]
    assert together(mover, watcher)[1] == [[(1, (0, 0))], changed, [], changed, []]


def test_only_changes_are_sent_and_own_agents_get_no_proxies(rti):
    class Person(mesa.Agent):
        wealth = age = 0

    model, share = mesa.Model(), {Person: {"wealth": int, "age": int}}
    with treaty.mesa.join(model, share, rti=rti, hear_self=True) as adapter:
        heard = []
        adapter.federate.on("discover", "reflect")(lambda event: heard.append(event.values))
        person = Person(model)
        model.step()
        model.step()
        person.age = 1
        # Mesa 3.5 has a second way to step.
        model.run_for(1) if hasattr(model, "run_for") else model.step()
        assert heard == [{"wealth": 0, "age": 0}, {"age": 1}]
        assert adapter.proxies == {}


@pytest.mark.parametrize(
    "space",
    [mesa.space.SingleGrid(2, 2, False), OrthogonalMooreGrid((2, 2), False, 1, random.Random(0))],
)
def test_a_space_with_a_capacity_is_refused(rti, space):
    with pytest.raises(treaty.ArgumentError, match="capacity"):
        treaty.mesa.join(mesa.Model(), {}, space, rti=rti).__enter__()


@pytest.mark.parametrize("share", [[mesa.Agent], {mesa.Agent: ["age"]}, {"Agent": {"age": int}}])
def test_a_share_of_the_wrong_form_is_explained(rti, share):
    with pytest.raises(treaty.ArgumentError, match="with their fields and types"):
        treaty.mesa.join(mesa.Model(), share, rti=rti).__enter__()
