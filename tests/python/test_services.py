"""Each group of services, as far as the binding carries it. The C tests cover their rules."""

import math
import select

import pytest
import treaty
from support import FOM, Gadget, Note, Thing, listen


def test_events_carry_what_was_sent(together):
    def sender(options):
        with treaty.Federate(FOM, **options) as fed:
            fed.publish(Gadget)
            fed.publish(Note)
            gadget = fed.register(Gadget, {"count": 1}, name="first")
            fed.update(gadget, {"count": 2}, time=2.5, rank=-7, user_tag=b"\0why")
            fed.send(Note, {"number": 9}, time=3)
            fed.delete(gadget, time=4)
            return gadget

    def receiver(options):
        with treaty.Federate(FOM, **options) as fed:
            events = listen(fed, "discover", "reflect", "interaction", "remove")
            notes = listen(fed, "discover", "interaction", of=Note)
            fed.subscribe(Thing)
            fed.subscribe("Note")
            fed.advance_to(5)
            assert (fed.name, fed.federates, notes) == ("b", ["a", "b"], [events[2]])
            return events

    gadget, events = together(sender, receiver)
    assert [(e.kind, e.time, e.round, e.class_name, e.object, e.values) for e in events] == [
        ("discover", 0, 1, "Thing", gadget, {"count": 1}),
        ("reflect", 2.5, 0, "Thing", gadget, {"count": 2}),
        ("interaction", 3, 0, "Note", 0, {"number": 9}),
        ("remove", 4, 0, "Thing", gadget, {}),
    ]
    assert events[0].name == "first"
    assert (events[1].sender, events[1].rank, events[1].user_tag) == ("a", -7, b"\0why")


def test_outcomes(fed):
    thing = fed.register(Thing, {"depth": 1, "count": 0})
    fed.advance_to(1)
    outcomes = [
        fed.claim({thing: {"holder": "low"}}, rank=0),
        fed.claim({thing: {"holder": "high"}}, rank=1),
        fed.adjust(thing, "depth", -1),
        fed.adjust(thing, "depth", -1),
        fed.update_if(thing, {"count": 1}, {"count": 0}),
        fed.update_if(thing, {"count": 2}, {"count": 0}),
    ]
    with pytest.raises(treaty.StateError, match="not decided"):
        bool(outcomes[0])
    fed.next_round()
    statuses = [outcome.status for outcome in outcomes]
    assert statuses == ["lost_claim", "ok", "ok", "out_of_bounds", "ok", "guard_failed"]
    assert outcomes[2].value == 0
    assert not fed.claim_and_wait({thing: {"holder": "late"}}, rank=9)
    assert fed.claim_and_wait({thing: {"holder": "next"}}, time=2)
    assert fed.read_many([thing], ["holder", "count"]) == [{"holder": "next", "count": 1}]


def test_a_refusal_raises_unless_it_is_handled(fed):
    fed.register(Thing, name="twin")
    fed.register(Thing, name="twin")
    with pytest.raises(treaty.ExistsError, match="refused"):
        fed.advance_to(1)
    assert fed.time == 1
    refusals = listen(fed, "outcome")
    fed.register(Thing, name="twin")
    fed.advance_to(2)
    assert [event.status for event in refusals] == ["exists"]


def test_queries(fed):
    things = [
        fed.register(Thing, {"position": (n, n), "count": n, "weight": n / 2}, name=f"t{n}")
        for n in range(5)
    ]
    fed.advance_to(1)
    box = {"position": ((1, 1), (3, 3))}
    assert [row.object for row in fed.query(Thing, box)] == things[1:4]
    assert fed.query(Thing, {"weight": (2, math.inf)}) == [(things[4], "t4", {"weight": 2})]
    assert fed.query_many(
        [treaty.Query(Thing, name="*2", select="count"), treaty.Query(Gadget)]
    ) == [
        [(things[2], "t2", {"count": 2})],
        [],
    ]
    assert fed.aggregate(Thing, "count", box) == (3, 6, 1, 3, 2)
    assert fed.count(Thing, {**box, "count": (3, 9)}) == 1
    assert (fed.find("t3"), fed.name_of(things[3])) == (things[3], "t3")
    fed.delete(things[0])
    fed.advance_to(2)
    assert fed.read_many(things[:2], ["count"]) == [None, {"count": 1}]


def test_regions(fed):
    events = listen(fed, "enter", "leave")
    thing = fed.register(Thing, {"count": 0})
    fed.subscribe_region(7, treaty.Query(Thing, {"count": (1, 2)}, ["count"]))
    for time in range(1, 5):
        fed.update(thing, {"count": time}, time=time)
    fed.advance_to(5)
    assert [(e.kind, e.time, e.region) for e in events] == [("enter", 1, 7), ("leave", 3, 7)]
    fed.unsubscribe_region(7)
    fed.update(thing, {"count": 1})
    fed.advance_to(6)
    assert len(events) == 2


def test_ownership(together):
    def giver(options):
        with treaty.Federate(FOM, **options) as fed:
            fed.publish(Thing)
            thing = fed.register(Thing, {"count": 1}, name="it")
            asked = listen(fed, "provide")

            @fed.on("release_requested")
            def release(event):
                fed.change_ownership("divest_if_wanted", event.object, event.values)

            while fed.time < 2:
                fed.next_message(2)
            assert (fed.owns(thing, "count"), fed.owns(thing, "label")) == (False, True)
            assert [list(event.values) for event in asked] == [["label"]]
            fed.hand_over(thing, "b")

    def taker(options):
        with treaty.Federate(FOM, **options) as fed:
            fed.publish(Thing)
            acquired = listen(fed, "acquired")
            fed.advance_to(1)
            thing = fed.find("it")
            fed.request_update(thing, ["label"])
            fed.change_ownership("acquire", thing, ["count"])
            fed.advance_to(2)
            assert acquired[0].values == {"count": 1}
            owners = [fed.owner(thing, name) for name in ("count", "label", "holder", "born")]
            assert owners == ["b", "a", treaty.OWNER_RTI, None]
            fed.advance_to(3)
            assert fed.owns(thing, treaty.PRIVILEGE_TO_DELETE)

    together(giver, taker)


def test_time(fed):
    fed.subscribe(Note)
    fed.send(Note, time=2)
    assert fed.next_message()
    assert (fed.time, fed.round) == (2, 0)
    assert not fed.next_message()
    fed.advance_to(3, available=False)
    assert fed.round == treaty.ROUND_LAST
    fed.advance_to(4)
    fed.lookahead = 2
    assert (fed.lookahead, fed.earliest_timestamp, fed.query_galt()) == (2, 6, math.inf)
    fed.set_regulating(False)
    fed.set_constrained(False)
    assert (fed.regulating, fed.constrained) == (False, False)


def test_another_event_loop_can_wait_for_the_grant(fed):
    grants = listen(fed, "grant")
    fed.request_advance(1)
    while fed.evoke() or fed.advancing:
        assert select.select([fed], [], [], 120)[0]
    assert [event.time for event in grants] == [1]


def test_synchronisation_points(together):
    def federate(options):
        with treaty.Federate(**options) as fed:
            done = listen(fed, "synchronized")
            fed.on("sync_announced")(lambda e: e.name == "pair" and fed.achieve_sync_point("pair"))
            fed.synchronize("ready")
            if fed.name == "a":
                fed.register_sync_point("pair", ["a", "b"])
            while not done or done[-1].name != "pair":
                fed.evoke(1)
            return [event.name for event in done]

    assert together(federate, federate) == [["ready", "pair"]] * 2


def test_managing_federations(rti):
    connection = treaty.Connection(rti)
    connection.create_federation("plain", FOM)
    with treaty.Federate(rti=rti, federation="plain", name="x", existing=True) as fed:
        fed.publish(Thing)
        fed.register(Thing, name="kept")
        assert (connection.federations(), connection.federates("plain")) == (["plain"], ["x"])
        fed.advance_to(1)
        fed.resign(keep_objects=True)
    with treaty.Federate(rti=rti, federation="plain", name="y", existing=True) as fed:
        fed.advance_to(2)
        assert fed.count(Thing) == 1
    connection.destroy_federation("plain")
    assert connection.federations() == []


@pytest.mark.parametrize(
    ("error", "words", "call"),
    [
        (treaty.NotFoundError, "Thing", lambda fed, it: fed.publish("Thingy")),
        (treaty.NotFoundError, "count", lambda fed, it: fed.update(it, {"cuont": 1})),
        (treaty.NotFoundError, "handle", lambda fed, it: fed.update(0, {"count": 1})),
        (treaty.NotFoundError, "nobody", lambda fed, it: fed.register_sync_point("x", ["nobody"])),
        (treaty.NotAllowedError, "born", lambda fed, it: fed.update(it, {"born": 1})),
        (treaty.LogicalTimeError, "0.5", lambda fed, it: fed.advance_to(0.5)),
        (treaty.ArgumentError, "NUL", lambda fed, it: fed.register(Thing, name="a\0b")),
        (treaty.ArgumentError, "range", lambda fed, it: fed.delete(it, rank=2**63)),
        (treaty.ArgumentError, "2 numbers", lambda fed, it: fed.query(Thing, {"position": (0, 1)})),
        (treaty.ArgumentError, "reflect", lambda fed, it: fed.on("reflection")),
        (treaty.ArgumentError, "divest", lambda fed, it: fed.change_ownership("steal", it)),
        (treaty.ArgumentError, "a dict", lambda fed, it: fed.update(it, 6)),
        (treaty.ArgumentError, "a dict", lambda fed, it: fed.send("Note", 0)),
        (treaty.ArgumentError, "{object:", lambda fed, it: fed.claim(it)),
        (treaty.ArgumentError, "low, high", lambda fed, it: fed.query(Thing, {"count": 5})),
        (treaty.ArgumentError, "low, high", lambda fed, it: fed.query(Thing, "count")),
        (treaty.ArgumentError, "treaty.Query", lambda fed, it: fed.subscribe_region(1, Thing)),
        (TypeError, "timestamp", lambda fed, it: fed.delete(it, timestamp=3)),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(fed, error, words, call):
    thing = fed.register(Thing, {"count": 5})
    fed.advance_to(1)
    with pytest.raises(error, match=words):
        call(fed, thing)
    fed.advance_to(2)
    assert [row.values for row in fed.query(Thing, select=["count"])] == [{"count": 5}]
