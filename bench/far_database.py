"""Intake with PostgreSQL at a distance, which a relay on loopback makes. Needs `cc`, `psql` and `wrk`."""

import contextlib
import json
import re
import secrets
import statistics
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from dashboard import SPAM
from data import Data
from product import BENCH
from replicas import Database
from service import Running, ordinary_posts
from timing import BenchError, seconds

CLIENTS = 64
SPAM_ONE_IN = 5
#: For connections, prepared statements and the entries that are compiled on first use.
WARM_UP_SECONDS = 2
LOAD_SECONDS = 8
#: A guess: far more than tallies need that keep up, and less than those that fall behind for a whole load.
TALLY_SECONDS = 3
PINGS = 200


@contextlib.contextmanager
def relayed(url: str, round_trip: float, scratch: Path) -> Iterator[str]:
    """The URL of the same database, with `round_trip` seconds added."""
    parts = urlsplit(url)
    if not parts.hostname:
        raise BenchError("BENCH_POSTGRES must name a host, for the relay to connect to")
    program = scratch / "relay"
    if not program.exists():
        build = ["cc", "-O2", "-pthread", "-o", str(program), str(BENCH / "relay.c")]
        subprocess.run(build, capture_output=True, text=True, check=True)
    command = [str(program), parts.hostname, str(parts.port or 5432), str(round(round_trip * 1e6))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as relay:
        try:
            port = relay.stdout.readline().strip() if relay.stdout else ""
            if not port:
                raise BenchError("the relay did not start")
            user, at, _ = parts.netloc.rpartition("@")
            yield parts._replace(netloc=f"{user}{at}127.0.0.1:{port}").geturl()
        finally:
            relay.terminate()


def round_trip(url: str) -> float:
    """The median seconds of a statement that does nothing."""
    script = "\\timing on\n" + "SELECT 1;\n" * PINGS
    printed = subprocess.check_output(["psql", "-XAtq", url], input=script, text=True)
    times = re.findall(r"(\d+)[.,](\d+) ms", printed)
    return statistics.median(float(f"{whole}.{fraction}") for whole, fraction in times) / 1e3


def write_posts(binary: Path, data: Data, scratch: Path) -> Path:
    """The load. It leaves out the ordinary posts that are hit, so that only its spam is reported."""
    command = [str(binary), "scan", "--rules", str(data.smokedetector), "--format", "jsonl"]
    results = subprocess.check_output([*command, str(data.ordinary.path)]).splitlines()
    scanned = zip(ordinary_posts(data), map(json.loads, results), strict=True)
    clean = [post for post, result in scanned if not result["hits"]]
    path = scratch / "distance.jsonl"
    with path.open("w", encoding="utf-8") as file:
        for number, post in enumerate(clean):
            # A reason names the kind of post, so one kind gives all the spam the same reasons.
            spam = {"kind": "question", "body": SPAM + post["body"]}
            print(json.dumps(post | spam if number % SPAM_ONE_IN == 0 else post), file=file)
    return path


@dataclass(frozen=True)
class Intake:
    """Services on a new store, each under the load of its own clients."""

    binary: Path
    data: Data
    posts: Path
    #: The direct way to the server, for the checks.
    url: str

    def posts_a_second(self, through: str, replicas: int = 1) -> float:
        """Nothing is left running between measurements, so that none pays for another's background work."""
        with Database(self.url) as database, contextlib.ExitStack() as stack:
            # Making the schema takes many round trips, so it is done at hand.
            lists = ["import", *database.store(0), "--rules", str(self.data.smokedetector)]
            subprocess.run([str(self.binary), *lists], capture_output=True, text=True, check=True)
            stores = [database.store(number, through) for number in range(replicas)]
            services = [stack.enter_context(Running(self.binary, self.data, store)) for store in stores]
            self._load(services, WARM_UP_SECONDS)
            before = database.count("posts")
            taken = seconds(lambda: self._load(services, LOAD_SECONDS))
            stored = database.count("posts") - before
            check_reports(services, database)
            return stored / taken

    def _load(self, services: list[Running], duration: int) -> None:
        """Lasts until the requests that `wrk` leaves behind are stored, since a slow batch takes seconds."""

        def load(running: Running) -> None:
            running.load("posts", self.posts, CLIENTS, duration)
            last = {"site": "bench.example", "id": secrets.token_hex(8), "body": "That was all."}
            running.call("POST", "/api/v1/posts", last)

        with ThreadPoolExecutor() as pool:
            list(pool.map(load, services))


def check_reports(services: list[Running], database: Database) -> None:
    """A service that made no reports, or put off what follows from them, would look fast."""
    posts = database.count("posts")
    reports = database.count("reports")
    # A tenth is allowed for a short load, which ends anywhere in the cycle of five.
    if not posts or abs(reports * SPAM_ONE_IN / posts - 1) > 0.1:
        raise BenchError(f"{reports} of {posts} posts were reported, and not one in {SPAM_ONE_IN}")
    deadline = time.perf_counter() + TALLY_SECONDS
    for running in services:
        while (tallied := tallied_reports(running)) != database.count("reports"):
            if time.perf_counter() > deadline:
                raise BenchError(f"`GET /reasons` accounts for {tallied} of {reports} reports")
            time.sleep(0.05)


def tallied_reports(running: Running) -> int:
    """All the spam has the same text, so its commonest reason is one of every report."""
    reasons = running.call("GET", "/api/v1/reasons")["items"]
    return max((int(reason["reports"]) for reason in reasons), default=0)
