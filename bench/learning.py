"""Judges the model on later posts, alone and in the service, and measures its time and memory."""

import json
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean

import labelled
from data import Data
from labelled import Split, is_spam
from service import Running, ordinary_posts
from timing import seconds

QUIET_SITES = 1000

#: Gives a score for each later post.
Scorer = Callable[[Split], list[float]]


def recall(splits: list[Split], scorer: Scorer) -> float:
    """The percentage of later spam that scores above all but 1% of the later ordinary posts, as a mean."""
    recalls = []
    for split in splits:
        scored = list(zip(scorer(split), split.later, strict=True))
        ordinary = sorted((score for score, post in scored if not is_spam(post)), reverse=True)
        line = ordinary[len(ordinary) // 100]
        recalls.append(100 * fmean(score > line for score, post in scored if is_spam(post)))
    return fmean(recalls)


@dataclass(frozen=True)
class Fates:
    """Percentages, as means over the sets. What is blocked is also stopped."""

    spam_stopped: float
    spam_blocked: float
    ordinary_stopped: float
    ordinary_blocked: float


@dataclass(frozen=True)
class Learner:
    binary: Path
    data: Data
    scratch: Path

    def scores(self, split: Split) -> list[float]:
        later = labelled.write(self.scratch / "later.jsonl", split.later)
        results = self._run("scan", "--model", self.model_of(split), "--format", "jsonl", later)
        return [json.loads(line)["learned"]["score"] for line in results.split("\n") if line]

    def model_of(self, split: Split) -> Path:
        model = self.scratch / "model"
        self._run("learn", "--out", model, labelled.write(self.scratch / "earlier.jsonl", split.earlier))
        return model

    def fates(self, splits: list[Split]) -> Fates:
        """In a new service with the starter rules, which has imported the earlier posts."""
        rows = []
        for split in splits:
            judged = list(zip(self._verdicts(split), split.later, strict=True))
            spam = [verdict for verdict, post in judged if is_spam(post)]
            ordinary = [verdict for verdict, post in judged if not is_spam(post)]
            row = []
            for verdicts in (spam, ordinary):
                row += [1 - verdicts.count("clean") / len(verdicts), verdicts.count("spam") / len(verdicts)]
            rows.append(row)
        return Fates(*(100 * fmean(column) for column in zip(*rows, strict=True)))

    def replayed(self) -> Fates:
        """The last 40% of each set, when `replay` is given all of it."""
        rows = []
        for name in labelled.SETS:
            score = json.loads(self._run("replay", "--format", "json", self.data.root / f"spam/{name}.jsonl"))
            row = []
            for label in ("spam", "ordinary"):
                tenths = [tenth[label] for tenth in score["table"][6:]]
                blocked, held, passed = (
                    sum(it[fate] for it in tenths) for fate in ("blocked", "held", "passed")
                )
                row += [(blocked + held) / (blocked + held + passed), blocked / (blocked + held + passed)]
            rows.append(row)
        return Fates(*(100 * fmean(column) for column in zip(*rows, strict=True)))

    def learning(self, posts: Path) -> Callable[[], float]:
        return partial(seconds, partial(self._run, "learn", "--out", self.scratch / "model", posts))

    def bytes_of_quiet_sites(self) -> float:
        """A service whose sites have each learned from 20 spam and 200 ordinary posts of Stack Exchange."""
        spam = [post for post in Split.of(self.data, "stackexchange", "all").earlier if is_spam(post)]
        ordinary, archive = ordinary_posts(self.data), self.scratch / "quiet.jsonl"
        with archive.open("w") as file:
            for site in range(QUIET_SITES):
                posts = [spam[(20 * site + number) % len(spam)] for number in range(20)]
                posts += [ordinary[(200 * site + number) % len(ordinary)] for number in range(200)]
                for number, post in enumerate(posts):
                    print(json.dumps({**post, "id": number, "site": f"site{site}.example"}), file=file)
        with tempfile.TemporaryDirectory() as store:
            self._run("import", "--data", store, archive)
            with Running(self.binary, self.data, ["--data", store]) as service:
                return service.peak_bytes()

    def _verdicts(self, split: Split) -> list[str]:
        with tempfile.TemporaryDirectory() as store:
            if split.earlier:
                self._run(
                    "import", "--data", store, labelled.write(self.scratch / "earlier.jsonl", split.earlier)
                )
            with Running(self.binary, self.data, ["--data", store], has_lists=False) as service:
                return [service.call("POST", "/api/v1/scan", post)["verdict"] for post in split.later]

    def _run(self, *arguments: str | Path) -> str:
        return subprocess.run(
            [self.binary, *arguments], capture_output=True, encoding="utf-8", check=True
        ).stdout


def without_earlier_posts(splits: list[Split]) -> list[Split]:
    return [replace(split, earlier=[]) for split in splits]
