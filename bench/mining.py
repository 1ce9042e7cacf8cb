"""Judges `suggest` on later posts of five sets and on comments from another video, and times it."""

import csv
import json
import random
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import fmean

import labelled
from data import Data
from service import ordinary_posts
from timing import BenchError, seconds

#: Takes the files to learn from and the file to judge, and says which of its comments are spam.
Method = Callable[[list[Path], Path], list[bool]]
SPAM_ONE_IN = 5


@dataclass(frozen=True)
class Score:
    """What a list did on the later posts of one set."""

    #: `None` if it hit nothing.
    precision: float | None
    recall: float
    #: For each range that the list promised, whether it held.
    promises: list[bool]


def mean_precision(scores: list[Score]) -> float:
    """Over the sets in which something was hit."""
    return fmean([score.precision for score in scores if score.precision is not None] or [0])


def mean_recall(scores: list[Score]) -> float:
    return fmean(score.recall for score in scores)


def _score(listing: str, said: list[bool], is_spam: list[bool]) -> Score:
    caught = sum(hit and spam for hit, spam in zip(said, is_spam, strict=True))
    precision, recall = caught / sum(said) if any(said) else None, caught / sum(is_spam)
    seen = {"precision": precision, "recall": recall}
    ranges = re.findall(r"^#   (precision|recall) ([\d.]+) to ([\d.]+)$", listing, re.MULTILINE)
    promises = [
        float(least) <= figure <= float(most)
        for measure, least, most in ranges
        if (figure := seen[measure]) is not None
    ]
    return Score(precision, recall, promises)


def comments(*files: Path) -> tuple[list[str], list[bool]]:
    """The texts, and whether each is spam."""
    rows = [
        row for file in files for row in csv.DictReader(file.read_text("utf-8").splitlines(keepends=True))
    ]
    return [row["CONTENT"] for row in rows], [row["CLASS"] == "1" for row in rows]


def comment_files(data: Data) -> list[Path]:
    files = sorted((data.root / "comments").glob("*.csv"))
    if len(files) < 2:
        raise BenchError(f"{data.root / 'comments'} needs two CSV files or more")
    return files


def precision_and_recall(data: Data, method: Method) -> tuple[float, float]:
    """Pooled over the files, each judged by what was learned from the others."""
    files, pairs = comment_files(data), list[tuple[bool, bool]]()
    for held_out in files:
        said = method([file for file in files if file != held_out], held_out)
        pairs += zip(said, comments(held_out)[1], strict=True)
    caught = pairs.count((True, True))
    return caught / sum(said for said, _ in pairs), caught / sum(is_spam for _, is_spam in pairs)


@dataclass
class Suggest:
    binary: Path
    scratch: Path
    most_entries: int = 0

    def __call__(self, known: list[Path], unknown: Path) -> list[bool]:
        listing = self._run("suggest", *known)
        self.most_entries = max(self.most_entries, len(re.findall(r"^[^#\n]", listing, re.MULTILINE)))
        return self._hits(listing, unknown, "--as-written")

    def on_later_posts(self, data: Data, size: str, *flags: str) -> list[Score]:
        """Mines the first 60% of each set, and scans the rest with these flags."""
        scores = []
        for split in labelled.splits(data, size):
            listing = self._run("suggest", labelled.write(self.scratch / "earlier.jsonl", split.earlier))
            said = self._hits(listing, labelled.write(self.scratch / "later.jsonl", split.later), *flags)
            scores.append(_score(listing, said, [labelled.is_spam(post) for post in split.later]))
        return scores

    def _hits(self, listing: str, posts: Path, *flags: str) -> list[bool]:
        """Whether an entry of the list hits each post. A detection's hit has no entry."""
        rules = self.scratch / "bad_keywords.txt"
        rules.write_text(listing, "utf-8")
        results = self._run("scan", "--rules", rules, *flags, "--format", "jsonl", posts).split("\n")
        return [any(hit.get("entry") for hit in json.loads(line)["hits"]) for line in results if line]

    def timers(self, data: Data, count: int) -> tuple[Callable[[], float], Callable[[], float]]:
        """Mining, and a scan, of so many made-up posts."""
        file = self.spliced(data, count)
        scan = partial(self._run, "scan", "--rules", data.smokedetector, "--format", "jsonl", file)
        return partial(seconds, partial(self._run, "suggest", file)), partial(seconds, scan)

    def spliced(self, data: Data, count: int) -> Path:
        """Ordinary posts that are spliced so as not to be copies. Some get spam."""
        posts, draw = ordinary_posts(data), random.Random(1)
        spam = [text for text, is_spam in zip(*comments(*comment_files(data)), strict=True) if is_spam]
        file = self.scratch / f"labelled-{count}.jsonl"
        with file.open("w", encoding="utf-8") as out:
            for number in range(count):
                first, second = (draw.choice(posts)["body"] for _ in range(2))
                post = {"body": first[: len(first) // 2] + second[len(second) // 2 :]}
                if number % SPAM_ONE_IN == 0:
                    post = {"body": f"{post['body']} {draw.choice(spam)}", "label": "spam"}
                print(json.dumps(post), file=out)
        return file

    def _run(self, *arguments: str | Path) -> str:
        return subprocess.run(
            [self.binary, *arguments], capture_output=True, encoding="utf-8", check=True
        ).stdout
