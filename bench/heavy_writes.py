"""How long the heaviest writes make others wait, in a store with a long past and many volunteers.

Two probes write all the time: one pulls the kill switch, and one submits posts. Their slowest answer
during a heavy write is the wait, with the probe's own work included.
"""

import itertools
import json
import secrets
import subprocess
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from dashboard import SPAM
from data import Data
from service import Running, ordinary_posts
from timing import BenchError, seconds

REPORTS = 300_000
VOLUNTEERS = 60
SITES = 10
#: They come first, to give the reasons weights. That takes more than 20.
FIRST_REPORTS = 100
#: They share a tenth of the reports, so 1,000 each. Every other author has one.
PROLIFIC_AUTHORS = 30
#: What a write leaves to the background may hold others up too. The length is a guess.
AFTERMATH_SECONDS = 2
#: Leaves the cores to the service, and is too short to hide a wait that matters.
PROBE_PAUSE_SECONDS = 0.002
LIST = "watched_keywords.txt"


def site_of(author: int) -> str:
    return f"site{author % SITES}.example"


def past_report(number: int, text: str, now: datetime) -> dict[str, Any]:
    author = 1 + (number // 10 % PROLIFIC_AUTHORS if number % 10 == 0 else PROLIFIC_AUTHORS + number)
    written = now - timedelta(days=365) * (1 - number / REPORTS)
    return {
        "id": number,
        "site": site_of(author),
        "created_at": written.isoformat(),
        "body": f"{SPAM} {text[:200]}",
        "author": {"id": author, "name": f"author{author}", "reputation": 1 + number % 7},
        "label": "spam",
    }


def terms_of(volunteer: int) -> dict[str, int]:
    """No two are alike, and a report with a weight of 100 and a reputation of 1 meets all."""
    return {"min_weight": 100 - volunteer, "max_reputation": 7 + volunteer}


def run(binary: Path, *arguments: str | Path) -> None:
    subprocess.run([binary, *arguments], capture_output=True, text=True, check=True)


def fill(binary: Path, data: Data, scratch: Path) -> list[str]:
    """A year of confirmed spam, and the volunteers. Gives the flags that name the store."""
    store = ["--data", str(scratch / "waits")]
    file = scratch / "waits.jsonl"
    texts = [post["body"] for post in ordinary_posts(data)]
    now = datetime.now(UTC)
    # Terms go by the weight that a report had at first, so the weights must be there before the rest.
    for step in (range(FIRST_REPORTS), range(FIRST_REPORTS, REPORTS)):
        with file.open("w", encoding="utf-8") as out:
            for number in step:
                print(json.dumps(past_report(number, texts[number % len(texts)], now)), file=out)
        run(binary, "import", *store, "--rules", data.smokedetector, file)
    with Running(binary, data, store) as running:
        for number in range(VOLUNTEERS):
            name = f"volunteer{number}"
            running.call("POST", "/api/v1/users", {"name": name, "role": "reviewer"})
            token = running.call("POST", "/api/v1/tokens", {"name": "bench", "user": name})["token"]
            running.call("PUT", "/api/v1/me/flagging", terms_of(number), {"Authorization": f"Bearer {token}"})
    return store


def copy(binary: Path, source: list[str], target: list[str], scratch: Path) -> None:
    backup = scratch / "waits-backup.db"
    run(binary, "backup", *source, backup)
    run(binary, "import", *target, backup)


class Writes:
    """The heavy writes. Each fails if it had nothing to do, since that would look fast."""

    def __init__(self, running: Running) -> None:
        self.running = running
        self.authors = itertools.count(1)

    def by_name(self) -> dict[str, Callable[[], None]]:
        return {
            "an `fp` on a report that meets all terms": self.call_not_spam,
            "the start of a dry run": self.begin_dry_run,
            "the upload of a list": self.upload_list,
            "the addition of an entry": self.add_entry,
            "the erasure of an author": self.erase_author,
        }

    def call_not_spam(self) -> None:
        judged = submit(self.running, SPAM)
        if judged["weight"] < terms_of(0)["min_weight"]:
            raise BenchError(f"a report weighs {judged['weight']}, which does not meet all terms")
        self.running.call("POST", f"/api/v1/reports/{judged['report']}/feedback", {"kind": "fp"})

    def begin_dry_run(self) -> None:
        self.running.call("PUT", "/api/v1/flagging", {"mode": "dry-run"})

    def upload_list(self) -> None:
        path = f"/api/v1/lists/{LIST}"
        line = f"1700000000\tbench\t{new_word()}\n".encode()
        answer = self.running.send("PUT", path, line + self.running.send("GET", path))
        if not json.loads(answer)["change"]:
            raise BenchError("the upload changed nothing")

    def add_entry(self) -> None:
        if not self.running.call("POST", "/api/v1/entries", {"list": LIST, "entry": new_word()})["change"]:
            raise BenchError("the entry was not added")

    def erase_author(self) -> None:
        author = next(self.authors)
        name = {"site": site_of(author), "id": str(author)}
        if not self.running.call("POST", "/api/v1/authors/erase", name)["posts"]:
            raise BenchError("the erased author had no posts")


def new_word() -> str:
    return f"zorbly{secrets.token_hex(4)}"


def submit(running: Running, body: str) -> Any:
    post = {"site": site_of(0), "id": secrets.token_hex(8), "body": body, "author": {"reputation": 1}}
    return running.call("POST", "/api/v1/posts", post)


def check_volunteers(running: Running) -> None:
    """Terms that are suspended, or that few reports meet, cost little to check."""
    volunteers = running.call("GET", "/api/v1/volunteers")["items"]
    active = sum(not volunteer["suspended_because"] for volunteer in volunteers)
    met = running.call("POST", "/api/v1/flagging/backtest", terms_of(0))["reports"]
    if active != VOLUNTEERS or met < REPORTS - FIRST_REPORTS:
        raise BenchError(f"{active} volunteers are active, and {met} reports meet the strictest terms")


def longest_wait(running: Running, write: Callable[[], None]) -> float:
    bodies = itertools.cycle([SPAM, *["How long does bread keep?"] * 4])
    is_over = threading.Event()

    def probe(request: Callable[[], object]) -> float:
        longest = 0.0
        while not is_over.wait(PROBE_PAUSE_SECONDS):
            longest = max(longest, seconds(request))
        return longest

    with ThreadPoolExecutor() as pool:
        switch = pool.submit(probe, lambda: running.call("PUT", "/api/v1/flagging", {"mode": "off"}))
        posts = pool.submit(probe, lambda: submit(running, next(bodies)))
        try:
            write()
            time.sleep(AFTERMATH_SECONDS)
        finally:
            is_over.set()
    return max(switch.result(), posts.result())


def longest_waits(running: Running, rounds: int) -> dict[str, float]:
    """For each heavy write, and for none, the longest wait of all rounds."""
    check_volunteers(running)
    # The first post compiles the entries that it hits, which is no wait for a write.
    submit(running, SPAM)
    writes = {"no other write": lambda: None} | Writes(running).by_name()
    longest = dict.fromkeys(writes, 0.0)
    for _ in range(rounds):
        for name, write in writes.items():
            longest[name] = max(longest[name], longest_wait(running, write))
    check_volunteers(running)
    return longest
