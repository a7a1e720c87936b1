"""One way to locate, place and lift an agent in each family of Mesa's spaces."""

from typing import Any

import mesa.discrete_space
import mesa.experimental.continuous_space
import mesa.space

from .errors import ArgumentError


class Places:
    """For the spaces of `mesa.space`. A position is a tuple, or on a network a node's number."""

    def __init__(self, space: Any) -> None:
        self.space = space

    def dimensions(self) -> int:
        """0 on a network."""
        return 0 if isinstance(self.space, mesa.space.NetworkGrid) else 2

    def locate(self, agent: Any) -> Any:
        return agent.pos

    def place(self, agent: Any, position: Any) -> None:
        """Leaves the agent out if the position is not in the space."""
        if isinstance(self.space, mesa.space.NetworkGrid):
            inside = position in self.space.G
        else:
            inside = not self.space.out_of_bounds(position)
        if inside:
            continuous = isinstance(self.space, mesa.space.ContinuousSpace)
            self.space.place_agent(agent, position if continuous else _whole(position))

    def lift(self, agent: Any) -> None:
        if agent.pos is not None:
            self.space.remove_agent(agent)

    def move(self, agent: Any, position: Any) -> None:
        self.lift(agent)
        self.place(agent, position)


class _CellPlaces(Places):
    """For the spaces of `mesa.discrete_space`."""

    def __init__(self, space: Any) -> None:
        super().__init__(space)
        self._cells = {cell.coordinate: cell for cell in space.all_cells}
        if any(cell.capacity for cell in self._cells.values()):
            raise _crowding(space)

    def dimensions(self) -> int:
        coordinate = next(iter(self._cells))
        return len(coordinate) if isinstance(coordinate, tuple) else 0

    def locate(self, agent: Any) -> Any:
        return None if agent.cell is None else agent.cell.coordinate

    # `cell` is a property that some agent types allow to be set only once.
    def place(self, agent: Any, position: Any) -> None:
        if position in self._cells:
            agent._mesa_cell = self._cells[position]
            agent._mesa_cell.add_agent(agent)

    def lift(self, agent: Any) -> None:
        if agent._mesa_cell is not None:
            agent._mesa_cell.remove_agent(agent)
            agent._mesa_cell = None


class _ContinuousPlaces(Places):
    """For `mesa.experimental.continuous_space`, which has no public way to add a foreign agent."""

    def dimensions(self) -> int:
        return int(self.space.ndims)

    def locate(self, agent: Any) -> Any:
        return tuple(agent.position.tolist())

    def place(self, agent: Any, position: Any) -> None:
        agent.space = self.space
        if agent not in self.space._agent_to_index:
            self.space._add_agent(agent)
        self.space.agent_positions[self.space._agent_to_index[agent]] = position

    def lift(self, agent: Any) -> None:
        if agent in self.space._agent_to_index:
            self.space._remove_agent(agent)

    def move(self, agent: Any, position: Any) -> None:
        # Lifting shifts every later agent in the space's array.
        self.place(agent, position)


def places_in(space: Any) -> Places:
    if isinstance(space, mesa.discrete_space.DiscreteSpace):
        return _CellPlaces(space)
    if isinstance(space, mesa.experimental.continuous_space.ContinuousSpace):
        return _ContinuousPlaces(space)
    if isinstance(space, mesa.space.SingleGrid):
        raise _crowding(space)
    if isinstance(
        space, mesa.space.MultiGrid | mesa.space.ContinuousSpace | mesa.space.NetworkGrid
    ):
        return Places(space)
    raise ArgumentError(f"{space!r} is not one of Mesa's spaces")


def _whole(position: Any) -> Any:
    return tuple(map(int, position)) if isinstance(position, tuple) else position


def _crowding(space: Any) -> ArgumentError:
    return ArgumentError(
        f"this {type(space).__name__} limits the agents in a cell, but two federates may fill one"
        " in the same step: use a space with no capacity, and claim cells by exclusive attributes"
    )
