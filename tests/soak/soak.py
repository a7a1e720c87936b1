"""Seeded federations under random kills, pauses and cut links. Start it with tests/soak/run.

A seed fixes a run's layout and faults. Where in a step each fault lands is up to the scheduler.
"""

import argparse
import os
import queue
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

BUILD = Path(os.environ["TREATY_BUILD"])
FOM = Path(os.environ["TREATY_SOURCE"]) / "tests/faults/faults.xml"
STEPS = 150
TIME_LIMIT = 30.0
SHORT, LONG = 0.1, 1.6  # Seconds that a pause or cut lasts; a long one passes the liveness timeout
TOLD_OF_A_LOSS = 3


class RunError(Exception):
    """A run broke a promise."""


def ip(words: str) -> None:
    subprocess.run(["ip", *words.split()], check=True)


class Cable:
    """A second host, in a network namespace, and the link to it."""

    def __init__(self, number: int) -> None:
        self.host = f"far{number}"
        self.near_address = f"10.99.{number}.1"
        ip(f"netns add {self.host}")
        ip(f"link add name {self.host} type veth peer name eth0 netns {self.host}")
        ip(f"address add {self.near_address}/24 dev {self.host}")
        ip(f"-netns {self.host} address add 10.99.{number}.2/24 dev eth0")
        ip(f"-netns {self.host} link set eth0 up")
        ip(f"-netns {self.host} link set lo up")
        ip(f"link set {self.host} up")

    def cut_for(self, seconds: float) -> None:
        ip(f"link set {self.host} down")
        time.sleep(seconds)
        ip(f"link set {self.host} up")
        ip(f"-netns {self.host} neighbour flush all")


@dataclass
class Process:
    name: str
    handle: subprocess.Popen[bytes]
    log: Path
    far: bool
    is_member: bool
    harmed: bool = False  # It may have been lost
    killed: bool = False


class Run:
    def __init__(self, seed: int, cable: Cable, directory: Path) -> None:
        self.dice = random.Random(seed)
        self.cable = cable
        self.directory = directory
        self.deadline = time.monotonic() + TIME_LIMIT
        self.processes: list[Process] = []
        self.settings = {"TREATY_KEYS": str(directory / "keys")}
        self.policy = self.dice.choice(["stop", "delete", "delete", "release", "release"])
        kinds = ["kill", "kill", "short pause", "long pause", "short cut", "long cut"]
        self.faults = self.dice.choices(kinds, k=self.dice.randint(1, 3))
        self.impatient = any(fault.startswith("long") for fault in self.faults)
        self.counts: Counter[str] = Counter()

    def start(self, name: str, command: list[str], far: bool, **settings: str) -> Process:
        log = self.directory / f"{name}.log"
        entry = ["ip", "netns", "exec", self.cable.host] if far else []
        with log.open("wb") as output:
            handle = subprocess.Popen(
                entry + command,
                stdout=output,
                stderr=output,
                env=os.environ | self.settings | settings,
            )
        self.processes.append(Process(name, handle, log, far, "TREATY_NAME" in settings))
        return self.processes[-1]

    def await_line(self, process: Process, start: str) -> str:
        while time.monotonic() < self.deadline:
            ended = process.handle.poll() is not None
            for line in process.log.read_text().splitlines():
                if line.startswith(start):
                    return line.removeprefix(start)
            if ended:
                break
            time.sleep(0.005)
        raise RunError(f"{process.name} did not start")

    def start_server(self, name: str, arguments: list[str], far: bool) -> str:
        liveness = f"--liveness-timeout={1 if self.impatient else 10}"
        server = self.start(name, [str(BUILD / "treaty"), *arguments, liveness], far)
        return self.await_line(server, "listening on ")

    def start_member(self, far: bool, *arguments: str) -> Process:
        name = f"member-{len(self.processes)}"
        command = [str(BUILD / "tests/soak/member"), str(FOM), str(STEPS), *arguments]
        transport = self.dice.choice(["auto", "zmq"])
        return self.start(name, command, far, TREATY_NAME=name, TREATY_TRANSPORT=transport)

    def set_up(self) -> None:
        subprocess.run(
            [BUILD / "treaty", "keygen", self.directory / "keys"], check=True, capture_output=True
        )
        options = [
            f"--listen={self.cable.near_address}:0",
            f"--on-loss={self.policy}",
            f"--tree-depth={self.dice.randint(0, 2)}",
            f"--placement={self.dice.choice(['adaptive', 'restless', 'local'])}",
        ]
        endpoint = self.start_server("rti", ["rti", *options], far=False)
        for number in range(self.dice.choice([0, 0, 1, 2])):
            arguments = ["clp", f"--parent={endpoint}"]
            self.start_server(f"clp-{number}", arguments, far=self.dice.random() < 0.3)
        founders = self.dice.randint(3, 5)
        self.settings |= {"TREATY_RTI": endpoint, "TREATY_FOUNDERS": str(founders)}
        members = [self.start_member(far=number % 3 == 1) for number in range(founders)]
        for member in members:
            self.await_line(member, "running")

    def inflict(self, fault: str) -> None:
        time.sleep(self.dice.uniform(0, 0.15))
        seconds = LONG if fault.startswith("long") else SHORT
        on_member = self.dice.random() < 0.8
        target = self.dice.choice([each for each in self.processes if each.is_member == on_member])
        replace = self.dice.random() < 0.5
        if any(each.is_member and each.handle.poll() is None for each in self.processes):
            self.counts[fault] += 1
        if fault.endswith("cut"):
            for each in self.processes:
                each.harmed |= each.far and self.impatient
            self.cable.cut_for(seconds)
        elif fault.endswith("pause"):
            target.harmed |= self.impatient
            target.handle.send_signal(signal.SIGSTOP)
            time.sleep(seconds)
            target.handle.send_signal(signal.SIGCONT)
        else:
            target.harmed = target.killed = True
            target.handle.kill()
            if on_member and replace and self.policy != "stop":
                self.start_member(False, "late").harmed = True  # It may come too late

    def finish(self, process: Process) -> int:
        try:
            return process.handle.wait(max(self.deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            raise RunError(f"{process.name} did not end within {TIME_LIMIT:g} s") from None

    def judge(self) -> None:
        fatal = any(
            each.harmed and (self.policy == "stop" or not each.is_member) for each in self.processes
        )
        for member in (each for each in self.processes if each.is_member):
            code = self.finish(member)
            if member.killed and code == -signal.SIGKILL:
                continue
            if code != 0 and not (code == TOLD_OF_A_LOSS and (fatal or member.harmed)):
                raise RunError(f"{member.name} ended with {code}")
            self.counts["finished" if code == 0 else "told"] += 1
        for server in (each for each in reversed(self.processes) if not each.is_member):
            server.handle.terminate()
            code = self.finish(server)
            if code != 0 and not server.killed and not (code == 1 and fatal):
                raise RunError(f"{server.name} ended with {code}")

    def carry_out(self) -> None:
        try:
            self.set_up()
            for fault in self.faults:
                self.inflict(fault)
            self.judge()
        finally:
            for each in self.processes:
                each.handle.kill()
                each.handle.wait()


def try_seed(seed: int, cables: "queue.Queue[Cable]") -> tuple[Counter[str], float]:
    cable = cables.get()
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as directory:
        run = Run(seed, cable, Path(directory))
        try:
            run.carry_out()
            run.counts["passed"] += 1
        except RunError as failure:
            run.counts["failed"] += 1
            logs = "".join(f"--- {each.name}\n{each.log.read_text()}" for each in run.processes)
            print(f"seed {seed} ({run.policy}; {run.faults}): {failure}\n{logs}", flush=True)
        finally:
            cables.put(cable)
    return run.counts, time.monotonic() - began


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/soak/run", description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="how many (200)")
    parser.add_argument("--seed", type=int, default=1, help="that of the first run (1)")
    parser.add_argument("--jobs", type=int, default=3, help="runs at a time (3)")
    options = parser.parse_args()
    if options.runs < 1 or not 1 <= options.jobs <= 250:
        parser.error("--runs must be at least 1, and --jobs from 1 to 250")

    ip("link set lo up")
    cables: queue.Queue[Cable] = queue.Queue()
    for number in range(options.jobs):
        cables.put(Cable(number))
    seeds = range(options.seed, options.seed + options.runs)
    with ThreadPoolExecutor(options.jobs) as pool:
        results = list(pool.map(lambda seed: try_seed(seed, cables), seeds))
    total = sum((counts for counts, _ in results), Counter[str]())
    faults = ["kill", "short pause", "long pause", "short cut", "long cut"]
    print(", ".join(f"{total[fault]} {fault}s" for fault in faults))
    print(f"{total['finished']} federates finished, and {total['told']} were told of a loss")
    print(f"the longest run took {max(seconds for _, seconds in results):.1f} s")
    print(f"{total['passed']} passed, {total['failed']} failed")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
