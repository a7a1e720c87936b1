"""Exceptions, signals, threads, forks and the ways that a federate ends."""

import logging
import signal
import subprocess
import sys
import textwrap
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import treaty
from support import FOM, Note, Thing, listen


@pytest.fixture
def pair(rti):
    """Two founders, which one thread can drive as long as it does not wait for both."""
    with ThreadPoolExecutor() as pool:
        a, b = pool.map(lambda name: treaty.Federate(FOM, rti=rti, name=name, founders=2), "ab")
    with a, b:
        yield a, b


def start(code):
    command = [sys.executable, "-u", "-c", textwrap.dedent(code)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_an_exception_in_a_handler_reaches_the_caller_and_loses_no_event(fed):
    heard = []

    @fed.on("interaction")
    def hear(event):
        heard.append(event.values["number"])
        if event.values["number"] in (1, 2):
            raise ZeroDivisionError

    fed.subscribe(Note)
    for number in range(5):
        fed.send(Note, {"number": number})
    for expected in [0, 1], [0, 1, 2]:
        with pytest.raises(ZeroDivisionError):
            fed.advance_to(fed.time + 1)
        assert (heard, fed.time) == (expected, 1)
    fed.advance_to(2)
    assert (heard, fed.time) == ([0, 1, 2, 3, 4], 2)


def test_an_exception_in_a_handler_ends_a_wait_that_would_go_on(pair):
    a, b = pair
    a.on("sync_announced")(lambda event: 1 / 0)
    b.register_sync_point("surprise")
    with pytest.raises(ZeroDivisionError):
        a.advance_to(1)
    assert a.advancing
    b.advance_to(1)
    assert a.wait_for_grant()


def test_signals_that_raise_between_events_lose_none(fed):
    class Alarm(BaseException):
        pass

    def ring(_, frame):
        # Only where a signal that came while C was running surfaces.
        if frame.f_code.co_name == "_on_event" and "delivery" not in frame.f_locals:
            raise Alarm

    heard, alarms = listen(fed, "interaction"), 0
    fed.subscribe(Note)
    sent, previous = 0, signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    try:
        while alarms < 3:
            for _ in range(2000):
                fed.send(Note, {"number": sent})
                sent += 1
            try:
                fed.advance_to(fed.time + 1)
            except Alarm:
                alarms += 1
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    fed.advance_to(fed.time + 1)
    assert [event.values["number"] for event in heard] == list(range(sent))


@pytest.mark.parametrize("misdeed", [lambda fed: fed.advance_to(9), lambda fed: fed.resign()])
def test_a_handler_may_query_but_not_advance_or_resign(fed, misdeed):
    counts = []
    fed.on("discover")(lambda event: (counts.append(fed.count(Thing)), misdeed(fed)))
    fed.subscribe(Thing)
    fed.register(Thing)
    with pytest.raises(treaty.StateError, match="handler"):
        fed.advance_to(1)
    assert (counts, fed.time) == ([1], 1)


def test_a_wait_releases_the_gil_and_can_be_interrupted_and_resumed(pair):
    a, b = pair
    threading.Timer(0.05, a.interrupt).start()
    with pytest.raises(treaty.WaitInterruptedError):
        a.advance_to(1)
    a.set_timeout(0.05)
    with pytest.raises(TimeoutError):
        a.advance_to(1)
    a.set_timeout(120)
    b.advance_to(1)
    a.advance_to(1)
    assert (a.time, a.round) == (1, 0)


@pytest.mark.parametrize("transport", ["shm", "zmq"])
@pytest.mark.parametrize("wait", ["fed.advance_to(1)", "join(federation='late', founders=2)"])
def test_ctrl_c_ends_a_wait(wait, transport):
    with treaty.RTI(listen="tcp://127.0.0.1:0") as rti, treaty.Federate(rti=rti, name="slow"):
        process = start(f"""
            import functools, signal, treaty
            signal.signal(signal.SIGINT, signal.default_int_handler)
            join = functools.partial(treaty.Federate, rti={rti.endpoint!r}, transport={transport!r})
            with join() as fed:
                try:
                    print("waiting")
                    {wait}
                except KeyboardInterrupt:
                    print("interrupted")
            """)
        assert process.stdout.readline() == "waiting\n"
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=50) == ("interrupted\n", "")


def test_an_exception_tells_the_others_and_the_log_why(rti, pair, caplog):
    caplog.set_level(logging.INFO, "treaty.rti")
    a, b = pair
    with pytest.raises(KeyError), a:
        raise KeyError("the cause")
    with pytest.raises(treaty.StoppedError, match="KeyError: 'the cause'"), b:
        b.advance_to(1)
    rti.stop()
    assert "the cause" in caplog.text


def test_a_federate_that_has_left_refuses_every_call(fed):
    thing = fed.register(Thing)
    fed.resign()
    fed.resign()
    fed.interrupt()
    for call in fed.next_round, lambda: fed.update(thing, {"count": 1}), lambda: fed.time:
        with pytest.raises(treaty.StateError, match="has left"):
            call()


def test_threads_that_share_a_federate_take_turns(fed):
    def work(_):
        for number in range(200):
            fed.register(Thing, {"count": number})
            fed.query(Thing, {"count": (0, 0)})

    with ThreadPoolExecutor() as pool:
        list(pool.map(work, range(4)))
    fed.advance_to(1)
    assert fed.count(Thing) == 800


def test_stopping_the_rti_ends_a_wait():
    rti = treaty.RTI()
    with pytest.raises(ConnectionError), treaty.Federate(rti=rti) as fed:
        threading.Timer(0.05, rti.stop).start()
        while True:
            fed.evoke(120)


def test_a_forked_child_and_a_forgotten_federate_end_quietly():
    process = start("""
        import os, sys, warnings, treaty
        warnings.simplefilter("ignore")
        rti = treaty.RTI()
        forgotten = treaty.Federate(rti=rti, federation="other")
        with treaty.Federate(rti=rti) as fed:
            if os.fork() == 0:
                sys.exit()
            print(os.wait()[1])
            fed.advance_to(1)
            print(fed.time)
        """)
    assert (*process.communicate(timeout=120), process.returncode) == ("0\n1.0\n", "", 0)


def test_a_failed_join_is_explained(rti, tmp_path):
    with pytest.raises(treaty.FomError, match=r"absent\.xml"):
        treaty.Federate(tmp_path / "absent.xml", rti=rti)
    with pytest.raises(TypeError, match="founders"):
        treaty.Federate(rti=rti, founder=2)
    with pytest.raises(treaty.ArgumentError, match="sideways"):
        treaty.RTI(placement="sideways")


@pytest.mark.parametrize("transport", ["shm", "zmq"])
def test_a_federate_can_resign_after_its_handler_raised(transport):
    with treaty.RTI(listen="tcp://127.0.0.1:0") as rti:
        treaty.Connection(rti).create_federation("treaty", FOM)
        with treaty.Federate(rti=rti, transport=transport, existing=True) as fed:
            fed.on("grant")(lambda event: 1 / 0)
            with pytest.raises(ZeroDivisionError):
                fed.advance_to(1)
            fed.publish(Thing)
            fed.register(Thing, name="last")
            fed.resign(keep_objects=True)
        with treaty.Federate(rti=rti, name="heir", existing=True) as fed:
            fed.advance_to(2)
            assert fed.find("last")


def test_a_signal_that_does_not_raise_leaves_the_wait_alone(pair):
    a, b = pair
    previous = signal.signal(signal.SIGALRM, lambda *_: b.advancing or b.request_advance(1))
    signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)
    try:
        a.advance_to(1)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert (a.time, a.round) == (1, 0)
