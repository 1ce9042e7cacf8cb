"""Builds and runs Smokejumper, as a whole command wherever that can show the figure."""

import json
import statistics
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from data import Posts
from timing import BenchError, seconds

BENCH = Path(__file__).resolve().parent


def build() -> Path:
    messages = _cargo("build", "--release", "--bin=smokejumper", "--message-format=json-render-diagnostics")
    return next(Path(path) for line in messages if (path := json.loads(line).get("executable")))


def engine_figures(data: Path) -> dict[str, float]:
    """What no command shows: `add_ms`, `remove_ms` and `literal_pass_us`."""
    lines = _cargo("bench", "-q", "-p", "smokejumper-scan", "--bench", "engine", "--", str(data))
    return {name: float(value) for name, value in json.loads(lines[-1]).items()}


def post_seconds(rules: Path, posts: Path, rounds: int) -> list[list[float]]:
    """For each post, the time of its scan alone: as written, and with everything on."""
    arguments = str(rules), str(posts), str(rounds)
    lines = _cargo("bench", "-q", "-p", "smokejumper-scan", "--bench", "posts", "--", *arguments)
    return [list(map(float, line.split())) for line in lines]


def _cargo(*arguments: str) -> list[str]:
    return subprocess.check_output(["cargo", *arguments], cwd=BENCH.parent, text=True).splitlines()


@dataclass(frozen=True)
class Scan:
    """`smokejumper scan` with some lists, from a file of posts to a file of results."""

    binary: Path
    rules: Path
    posts: Posts
    scratch: Path
    threads: int = 1
    as_written: bool = True
    model: Path | None = None

    def start(self) -> float:
        """Seconds for a file of one post, so a little more than the time to the first result."""
        return self._seconds(1)

    def per_post(self, extra_copies: int) -> Callable[[], float]:
        """Measures the extra seconds that one more post takes, by giving the posts several times over."""
        count = len(self.posts.lines)
        extra = count * extra_copies
        return lambda: (self._seconds(count + extra) - self._seconds(count)) / extra

    def per_post_in_two_processes(self, extra_copies: int) -> Callable[[], float]:
        """The same for two scans at once. They share nothing, so it shows what a second core can give."""
        twins = [replace(self, scratch=self.scratch / name) for name in ("left", "right")]
        for twin in twins:
            twin.scratch.mkdir(exist_ok=True)
        count = len(self.posts.lines)
        extra = count * extra_copies // 2

        def both(posts: int) -> float:
            with ThreadPoolExecutor() as pool:
                return statistics.fmean(pool.map(lambda twin: twin._seconds(posts), twins))

        return lambda: (both(count + extra) - both(count)) / (2 * extra)

    def peak_bytes(self, copies: int) -> float:
        count = len(self.posts.lines) * copies
        report = self.scratch / "peak.txt"
        self._run([sys.executable, "-S", BENCH / "peak_memory.py", report, *self._command(count)], count)
        return float(report.read_text())

    def _seconds(self, count: int) -> float:
        return self._run(self._command(count), count)

    def _command(self, count: int) -> list[str | Path]:
        options = ["--threads", str(self.threads), "--format", "jsonl", *["--as-written"] * self.as_written]
        options += ["--model", str(self.model)] * bool(self.model)
        return [self.binary, "scan", "--rules", self.rules, *options, self._file_of(count)]

    def _file_of(self, count: int) -> Path:
        path = self.scratch / f"{self.posts.path.stem}-{count}.jsonl"
        if not path.exists():
            with path.open("wb") as file:
                file.writelines(self.posts.lines[index % len(self.posts.lines)] for index in range(count))
        return path

    def _run(self, command: list[str | Path], count: int) -> float:
        with (self.scratch / "results.jsonl").open("w+b") as results:
            taken = seconds(
                lambda: subprocess.run(command, stdout=results, stderr=subprocess.PIPE, text=True, check=True)
            )
            results.seek(0)
            # A scan that skipped posts or gave up on entries would look fast.
            if (complete := sum(b'"incomplete":[]' in line for line in results)) != count:
                raise BenchError(f"{self.rules.name}: {count} posts gave {complete} complete results")
        return taken
