"""Figures, their targets, and the table that shows them."""

import os
import platform
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{_rounded(seconds / size)} {unit}"
    return f"{_rounded(seconds * 1e6)} µs"


def megabytes(size: float) -> str:
    return f"{_rounded(size / 1e6)} MB"


def rate(per_second: float) -> str:
    return f"{_rounded(per_second)} a second"


def share(value: float) -> str:
    return f"{value:.3f}"


def percent(value: float) -> str:
    return f"{_rounded(value)}%"


def _ratio(ratio: float) -> str:
    return f"1/{_rounded(1 / ratio)}" if ratio < 1 else f"{_rounded(ratio)} times"


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


@dataclass(frozen=True)
class Peer:
    name: str
    figure: float


@dataclass(frozen=True)
class Result:
    work: str
    ours: float
    peer: Peer | None = None
    #: The target: a ratio to the peer's figure or, without a peer, the figure itself.
    at_most: float | None = None
    show: Callable[[float], str] = duration
    #: A target for a figure of which more is better.
    at_least: float | None = None

    @property
    def is_missed(self) -> bool:
        judged = self.ours / self.peer.figure if self.peer else self.ours
        return (self.at_most is not None and judged > self.at_most) or judged < (self.at_least or 0)

    def cells(self) -> list[str]:
        peer, target = ["", "", ""], ["", ""]
        if self.peer:
            peer = [self.peer.name, self.show(self.peer.figure), _ratio(self.ours / self.peer.figure)]
        if bound := self.at_most or self.at_least:
            limit = _ratio(bound) if self.peer else self.show(bound)
            target = [f"{'≤' if self.at_most else '≥'} {limit}", "**missed**" if self.is_missed else "met"]
        return [self.work, self.show(self.ours), *peer, *target]


def table(results: list[Result], rounds: int) -> str:
    rows = [
        ["Work", "Smokejumper", "Peer", "Peer's figure", "Ratio", "Target", "Result"],
        ["---", "---:", "---", "---:", "---:", "---:", "---"],
        *(result.cells() for result in results),
    ]
    machine = f"{_processor()}, {os.cpu_count()} cores, {platform.system()}"
    lines = [f"| {' | '.join(cells)} |" for cells in rows]
    return "\n".join([*lines, "", f"Medians of up to {rounds} interleaved runs on {machine}."])


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.machine()
