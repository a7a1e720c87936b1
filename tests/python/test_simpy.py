"""The SimPy adapter."""

import random

import pytest
import simpy
import treaty
import treaty.simpy
from support import FOM, Note, Thing


class Reply(treaty.Interaction):
    number: int


def player(env, inbox, outbox, log, seed):
    """Returns each number one higher, after a pause that is often none."""
    dice = random.Random(seed)
    if seed == 0:
        yield outbox.put({"number": 0})
    while (number := (yield inbox.get())["number"]) < 200:
        log.append((number, env.now))
        yield env.timeout(dice.choice([0, 0, 0.1, 3]))
        yield outbox.put({"number": number + 1})


def test_a_rally_is_the_same_in_simpy_alone_in_one_federate_and_in_two(together):
    env, expected = simpy.Environment(), []
    stores = [simpy.Store(env), simpy.Store(env)]
    for side in 0, 1:
        env.process(player(env, stores[side], stores[1 - side], expected, side))
    env.run()

    def federate(*sides):
        def play(options):
            classes, log = [Note, Reply], []
            with treaty.simpy.Environment(classes, **options) as env:
                for side in sides:
                    boxes = env.inbox(classes[side]), env.outbox(classes[1 - side])
                    env.process(player(env, *boxes, log, side))
                env.run()
            return log

        return play

    assert len(expected) == 200
    assert together(federate(0, 1)) == [expected]
    first, second = together(federate(0), federate(1))
    assert sorted(first + second) == expected


def test_a_remote_event_wakes_a_process_before_its_timeout(together):
    def sender(options):
        with treaty.simpy.Environment(FOM, **options) as env:
            env.federate.publish(Thing)
            env.run(until=3)
            env.federate.register(Thing, {"count": 1})
            env.run(until=20)

    def sleeper(options):
        with treaty.simpy.Environment(FOM, **options) as env:
            env.federate.subscribe(Thing)
            news = env.events("discover").get()
            env.run(news | env.timeout(10))
            return env.now, news.value.values

    assert together(sender, sleeper)[1] == (3, {"count": 1})


def test_a_process_waits_for_its_claim_at_the_same_time(rti):
    def rival(env, thing, rank):
        yield env.timeout(2)
        outcome = yield env.decided(env.federate.claim({thing: {"holder": "me"}}, rank=rank))
        return env.now, bool(outcome)

    with treaty.simpy.Environment(FOM, rti=rti) as env:
        env.federate.publish(Thing)
        thing = env.federate.register(Thing)
        rivals = [env.process(rival(env, thing, rank)) for rank in (1, 2)]
        env.run()
    assert [process.value for process in rivals] == [(2, False), (2, True)]


def test_a_delay_must_cover_the_lookahead(rti):
    with treaty.simpy.Environment(Note, rti=rti, lookahead=1) as env:
        inbox, outbox = env.inbox(Note), env.outbox(Note)
        with pytest.raises(treaty.LogicalTimeError):
            outbox.put({"number": 0}, delay=0.5)
        outbox.put({"number": 1}, delay=1.5)
        assert (env.run(inbox.get()), env.now) == ({"number": 1}, 1.5)
