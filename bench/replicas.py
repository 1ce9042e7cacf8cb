"""Three replicas on one PostgreSQL: how soon they agree, and what a post costs. Needs `psql`."""

import contextlib
import secrets
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from http.server import ThreadingHTTPServer
from pathlib import Path
from typing import Self

from data import Data
from latency import StandIn
from service import Running
from timing import BenchError

CHANGES = 20


class Database:
    """A schema of its own, on the server at `url`."""

    def __init__(self, url: str) -> None:
        self.url, self.schema = url, f"bench_{secrets.token_hex(4)}"
        self.sql(f"CREATE SCHEMA {self.schema}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.sql(f"DROP SCHEMA {self.schema} CASCADE")

    def sql(self, query: str) -> str:
        return subprocess.check_output(
            ["psql", "-XAtqc", f"SET client_min_messages = warning; {query}", self.url], text=True
        )

    def count(self, table: str) -> int:
        return int(self.sql(f"SELECT COUNT(*) FROM {self.schema}.{table}"))

    def store(self, replica: int, through: str | None = None) -> list[str]:
        """The flags that name it. `through` is another URL of the same database."""
        url = through or self.url
        options = f"options=-csearch_path%3D{self.schema}&application_name=replica{replica}"
        return ["--database", f"{url}{'&' if '?' in url else '?'}{options}"]

    def cut_off(self, replica: int) -> None:
        name = f"application_name = 'replica{replica}'"
        self.sql(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {name}")

    def bytes_per_post(self) -> float:
        tables = f"pg_stat_user_tables WHERE schemaname = '{self.schema}'"
        size = f"SELECT SUM(pg_total_relation_size(relid)) FROM {tables}"
        return float(self.sql(f"SELECT ({size}) / COUNT(*) FROM {self.schema}.posts"))


@contextlib.contextmanager
def started(binary: Path, data: Data, database: Database) -> Iterator[list[Running]]:
    with contextlib.ExitStack() as stack:
        yield [stack.enter_context(Running(binary, data, database.store(number))) for number in range(3)]


def seconds_until(is_done: Callable[[], bool], patience: float = 30) -> float:
    start = time.perf_counter()
    while not is_done():
        if time.perf_counter() - start > patience:
            raise BenchError("the replicas did not agree")
        time.sleep(0.002)
    return time.perf_counter() - start


def slowest_change(replicas: list[Running], before: Callable[[], None] = lambda: None) -> float:
    """From the acknowledgement of an entry to its first hit on the last replica."""

    def change() -> float:
        word = f"zorbly{secrets.token_hex(4)}"
        before()
        replicas[0].call("POST", "/api/v1/entries", {"list": "watched_keywords.txt", "entry": word})
        return seconds_until(lambda: all(replica.is_hit(word) for replica in replicas))

    return max(change() for _ in range(CHANGES))


def per_post(replicas: list[Running]) -> float:
    """With load on each at once."""
    with ThreadPoolExecutor() as pool:
        return 1 / sum(pool.map(lambda replica: 1 / replica.per_post("posts")(), replicas))


def seconds_to_new_reader(replicas: list[Running]) -> float:
    """Kills one replica after another. The forum is polled once an hour, so each poll is a new reader's."""
    polls: list[str] = []

    class Forum(StandIn):
        def do_GET(self) -> None:
            polls.append(self.path)
            super().do_GET()

    def kill(replica: Running) -> float:
        time.sleep(2)
        before = len(polls)
        replica.process.kill()
        with contextlib.suppress(BenchError):
            return seconds_until(lambda: len(polls) > before, patience=5)
        return 0

    with ThreadingHTTPServer(("127.0.0.1", 0), Forum) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        settings = {"url": f"http://127.0.0.1:{server.server_port}", "api_key": "key", "poll_seconds": "3600"}
        replicas[0].call("PUT", "/api/v1/connectors/forum", {"kind": "discourse", "settings": settings})
        time.sleep(3)
        if len(polls) != 1:
            raise BenchError(f"the feed had {len(polls)} readers")
        # One that is not reading leaves no gap.
        longest = max(kill(replica) for replica in replicas[:2])
        server.shutdown()
    if not longest:
        raise BenchError("no replica took the feed over")
    return longest
