"""Files of rules for the benchmark."""

import itertools
import re
import shutil
from pathlib import Path

from data import Data
from timing import BenchError


def beside_smokedetector(data: Data, count: int, folder: Path) -> Path:
    """SmokeDetector's lists, and the real rules over and over until they are `count`."""
    files = sorted((data.root / "automoderator").glob("*.yaml"))
    pieces = [piece for file in files for piece in re.split(r"(?m)^---+", file.read_text("utf-8"))]
    rules = [piece for piece in pieces if re.search(r"(?m)^\s*[^#\s].*:", piece)]
    if not rules:
        raise BenchError(f"{data.root}/automoderator has no rules")
    shutil.copytree(data.smokedetector, folder)
    (folder / "rules.yaml").write_text("\n---".join(itertools.islice(itertools.cycle(rules), count)), "utf-8")
    return folder


def rate(by: str) -> str:
    """A rule that counts every post. It asks for so many that the load does not trip it."""
    return f"rate: {{posts: 1000, within: 1 second, by: {by}}}\naction: filter"
