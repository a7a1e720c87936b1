"""The bulk services against the services for one object."""

import numpy as np
import pytest
import treaty
from support import Gadget, Thing, listen


def test_arrays_agree_with_rows(fed):
    dice = np.random.default_rng(1)
    things = fed.register_many(Thing, {"position": np.zeros((500, 2), np.float32)})
    columns = {
        "position": dice.random((2, 500)).T,
        "count": dice.integers(-(2**63), 2**63, 1000)[::2],
        "lit": dice.random(500) < 0.5,
    }
    fed.update_many(things, columns)
    fed.advance_to(1)
    box = {"position": ((0.2, 0.2), (0.7, 0.7))}
    inside = ((columns["position"] >= 0.2) & (columns["position"] <= 0.7)).all(axis=1)
    found, arrays = fed.query_arrays(Thing, box, list(columns))
    rows = fed.query(Thing, box)
    assert found.tolist() == things[inside].tolist() == [row.object for row in rows] != []
    for name, sent in columns.items():
        np.testing.assert_array_equal(arrays[name], sent[inside], strict=True)
        np.testing.assert_array_equal(arrays[name], [row.values[name] for row in rows])


def test_rows_carry_their_own_ranks(fed):
    events = listen(fed, "reflect")
    fed.subscribe(Thing)
    things = fed.register_many(Thing, {"count": [0, 0, 0]})
    fed.update_many(things, {"count": [1, 2, 3]}, ranks=[0, -5, 5], time=1)
    fed.advance_to(1)
    assert [(event.rank, event.values["count"]) for event in events] == [(5, 3), (0, 1), (-5, 2)]


def test_numpy_values_suit_the_services_for_one_object(fed):
    (thing,) = fed.register_many(Thing, {"count": [0]})
    fed.update(thing, {"position": np.ones(2, np.float32), "count": np.int8(3), "lit": np.True_})
    fed.advance_to(np.float64(1))
    expected = {"position": (1, 1), "count": 3, "lit": True}
    assert fed.read_many([thing], list(expected)) == [expected]


def test_missing_values_are_masked_and_nothing_is_empty(fed):
    assert len(fed.register_many(Thing, {"position": []})) == 0
    fed.update_many([], {"count": []})
    assert fed.query_arrays(Thing, select=["position"])[1]["position"].shape == (0, 2)
    fed.register(Thing, {"position": (1, 2)})
    fed.register(Thing)
    fed.advance_to(1)
    column = fed.query_arrays(Thing, select=["position"])[1]["position"]
    assert column.tolist() == [[1, 2], [None, None]]


@pytest.mark.parametrize(
    ("columns", "error", "words"),
    [
        ({"count": [1, 2, 3]}, treaty.ArgumentError, "shape"),
        ({"position": [1, 2]}, treaty.ArgumentError, "shape"),
        ({"count": [1.5, 2]}, treaty.DatatypeError, "float64"),
        ({"count": np.array([0, 2**63], np.uint64)}, treaty.DatatypeError, "does not fit"),
        ({"count": np.ma.masked_equal([1, 2], 2)}, treaty.DatatypeError, "masked"),
        ({"label": ["a", "b"]}, treaty.DatatypeError, "only numbers"),
        ({"serial": [1, 40_000]}, treaty.DatatypeError, "row 1"),
    ],
)
def test_a_bad_column_is_explained(fed, columns, error, words):
    gadgets = fed.register_many(Gadget, {"count": [0, 0]})
    with pytest.raises(error, match=words):
        fed.update_many(gadgets, columns)
