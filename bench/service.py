"""Runs Smokejumper's service, and puts load on it. Needs `wrk` and `rg`."""

import json
import os
import re
import secrets
import socket
import statistics
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlencode

from data import Data
from product import BENCH
from timing import BenchError, seconds

ARCHIVED_POSTS = 500_000
LOAD_SECONDS = 4
CHANGES = 21
#: One for all, since replicas share it.
SECRET_KEY = secrets.token_hex(32)
WITHOUT_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass(frozen=True)
class Trial:
    name: str
    list: str
    entry: str


TRIALS = (
    Trial("a word", "bad_keywords.txt", "casino"),
    Trial("a domain", "blacklisted_websites.txt", r"beeradvocate\.com"),
    Trial("a regex with no literal", "blacklisted_websites.txt", r"\d{3}\W\d{3}\W\d{4}"),
)


def ordinary_posts(data: Data) -> list[dict[str, Any]]:
    """The ordinary posts, without their ids."""
    posts = [json.loads(line) for line in data.ordinary.lines]
    return [{key: value for key, value in post.items() if key != "id"} for post in posts]


class Archive:
    """The ordinary posts many times over: as an archive to import, and as bare text for ripgrep."""

    def __init__(self, binary: Path, data: Data, scratch: Path) -> None:
        self.binary, self.data, self.scratch = binary, data, scratch
        self.file, self.text = scratch / "archive.jsonl", scratch / "archive.txt"
        self.counts: dict[Trial, int] = {}
        posts = ordinary_posts(data)
        with self.file.open("w", encoding="utf-8") as file, self.text.open("w", encoding="utf-8") as text:
            for number in range(ARCHIVED_POSTS):
                post = posts[number % len(posts)]
                print(json.dumps({"id": number, **post}), file=file)
                fields = (post.get("title"), post["body"], post.get("author", {}).get("name"))
                print(" ".join(filter(None, fields)).replace("\n", " "), file=text)

    def import_into(self, store: list[str]) -> None:
        command = [
            str(self.binary),
            "import",
            *store,
            "--rules",
            str(self.data.smokedetector),
            str(self.file),
        ]
        subprocess.run(command, capture_output=True, text=True, check=True)

    def hits(self, trial: Trial) -> int:
        """How many posts `scan` finds the entry in."""
        if trial not in self.counts:
            rules = self.scratch / trial.list
            rules.write_text(trial.entry)
            command = [str(self.binary), "scan", "--rules", str(rules), "--format", "jsonl", str(self.file)]
            self.counts[trial] = sum(
                b'"list":' in line for line in subprocess.check_output(command).splitlines()
            )
        return self.counts[trial]

    def ripgrep(self, trial: Trial) -> Callable[[], float]:
        command = ["rg", "--count", "--ignore-case", trial.entry, str(self.text)]
        return partial(seconds, lambda: subprocess.run(command, capture_output=True, text=True, check=True))


class Running:
    """`smokejumper serve` on loopback, with SmokeDetector's lists or else the starter rules."""

    def __init__(self, binary: Path, data: Data, store: list[str], has_lists: bool = True) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            address = f"127.0.0.1:{probe.getsockname()[1]}"
        self.data, self.url, self.token = data, f"http://{address}", secrets.token_hex(16)
        rules = ["--rules", str(data.smokedetector)] * has_lists
        self.process = subprocess.Popen(
            [str(binary), "serve", "--listen", address, *rules, *store],
            env={**os.environ, "SMOKEJUMPER_ADMIN_TOKEN": self.token, "SMOKEJUMPER_SECRET_KEY": SECRET_KEY},
            stderr=subprocess.DEVNULL,
        )

    def __enter__(self) -> Self:
        while self.process.poll() is None:
            try:
                self.call("GET", "/healthz")
            except OSError:
                time.sleep(0.1)
            else:
                return self
        raise BenchError("the service did not start")

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait()

    def per_post(self, route: str) -> Callable[[], float]:
        """Measures the seconds for each post, with the load's own work on the same cores."""

        def measure() -> float:
            with tempfile.NamedTemporaryFile("w") as posts:
                posts.writelines(f"{json.dumps(post)}\n" for post in ordinary_posts(self.data))
                posts.flush()
                return 1 / self.load(route, Path(posts.name), 32, LOAD_SECONDS)

        return measure

    def load(self, route: str, posts: Path, clients: int, duration: int) -> float:
        """Sends the posts round and round, each time under a new id. Gives the answers a second."""
        options = ["-t1", f"-c{clients}", f"-d{duration}s", f"--timeout={2 * duration}s"]
        script = ["-s", str(BENCH / "load.lua"), f"{self.url}/api/v1/{route}"]
        command = ["wrk", *options, f"-HAuthorization: Bearer {self.token}", *script]
        printed = subprocess.check_output([*command, "--", str(posts), secrets.token_hex(4)], text=True)
        requests, microseconds, failed = map(int, printed.splitlines()[-1].split())
        if failed:
            raise BenchError(f"{failed} of {requests} requests to /{route} failed")
        return requests / microseconds * 1e6

    def list_changes(self) -> tuple[float, float]:
        """The median seconds to add an entry, and to remove it. The next scan must show each."""
        adding, removing = [], []
        for number in range(CHANGES):
            word = f"zorbly{number}x"
            entry = {"list": "watched_keywords.txt", "entry": word}
            started = time.perf_counter()
            self.call("POST", "/api/v1/entries", entry)
            adding.append(time.perf_counter() - started)
            was_live = self.is_hit(word)
            removing.append(seconds(partial(self.call, "DELETE", f"/api/v1/entries?{urlencode(entry)}")))
            if not was_live or self.is_hit(word):
                raise BenchError("a change of a list was not live for the next request")
        return statistics.median(adding), statistics.median(removing)

    def backtest(self, trial: Trial, hits: int) -> Callable[[], float]:
        def run() -> None:
            found = self.call("POST", "/api/v1/backtest", {"list": trial.list, "entry": trial.entry})
            if found["total"] != hits or not found["complete"]:
                raise BenchError(f"the backtest of {trial.name} counts {found['total']}, and `scan` {hits}")

        return partial(seconds, run)

    def page(self, path: str) -> Callable[[], float]:
        return partial(seconds, partial(self.call, "GET", path))

    def peak_bytes(self) -> float:
        peak = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{self.process.pid}/status").read_text())
        if not peak:
            raise BenchError("this system does not tell a process's peak memory")
        return int(peak[1]) * 1024

    def is_hit(self, text: str) -> bool:
        return bool(self.call("POST", "/api/v1/scan", {"body": text})["hits"])

    def call(self, method: str, path: str, body: object = None, headers: dict[str, str] | None = None) -> Any:
        content = None if body is None else json.dumps(body).encode()
        answer = self.send(method, path, content, headers)
        return json.loads(answer) if answer.startswith(b"{") else None

    def send(
        self, method: str, path: str, content: bytes | None = None, headers: dict[str, str] | None = None
    ) -> bytes:
        headers = headers or {"Authorization": f"Bearer {self.token}"}
        request = urllib.request.Request(self.url + path, content, headers, method=method)
        with WITHOUT_PROXY.open(request) as response:
            return bytes(response.read())
