"""The lists and posts that are measured."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from timing import BenchError

KEYWORD_LISTS = ("bad_keywords.txt", "watched_keywords.txt")
WEBSITE_LIST = "blacklisted_websites.txt"
USERNAME_LIST = "blacklisted_usernames.txt"


@dataclass(frozen=True)
class Post:
    title: str
    body: str
    author: str


class Posts:
    """A JSON Lines file of posts."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines = [line + b"\n" for line in path.read_bytes().splitlines() if line.strip()]
        if not self.lines:
            raise BenchError(f"{path}: there are no posts")

    @cached_property
    def all(self) -> list[Post]:
        return [
            Post(post.get("title") or "", post["body"], (post.get("author") or {}).get("name") or "")
            for post in map(json.loads, self.lines)
        ]

    def sample(self, count: int) -> list[Post]:
        """A few posts for a slow peer, spread evenly over the range of lengths."""
        by_length = sorted(self.all, key=lambda post: len(post.body))
        return [by_length[len(by_length) * (2 * index + 1) // (2 * count)] for index in range(count)]


class Data:
    LAYOUT = """\
  lists/smokedetector/  SmokeDetector's four regex lists, and their NAME.list files
  lists/mediawiki/spam-blacklist.txt
  lists/wordpress/disallowed-keys.txt
  posts/ordinary.jsonl  everyday posts
  posts/links.jsonl     HTML posts that are mostly links
  comments/*.csv        labelled comments, in the columns CONTENT and CLASS
  automoderator/*.yaml  real AutoModerator files
  spam/*.jsonl          five sets of labelled posts, the oldest first
"""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.smokedetector = root / "lists/smokedetector"
        self.mediawiki = root / "lists/mediawiki/spam-blacklist.txt"
        self.wordpress = root / "lists/wordpress/disallowed-keys.txt"
        ordinary, links = root / "posts/ordinary.jsonl", root / "posts/links.jsonl"
        for path in (self.smokedetector, self.mediawiki, self.wordpress, ordinary, links):
            if not path.exists():
                raise BenchError(f"{path} is missing. DATA_DIR must hold:\n{self.LAYOUT}")
        self.ordinary, self.links = Posts(ordinary), Posts(links)

    @cached_property
    def regexes(self) -> dict[str, list[str]]:
        """The entries of SmokeDetector's lists, by file name."""
        return {
            name: [line.split("\t")[-1] for line in _lines(self.smokedetector / name) if line[0] != "#"]
            for name in (*KEYWORD_LISTS, WEBSITE_LIST, USERNAME_LIST)
        }

    @cached_property
    def named_lists(self) -> dict[str, list[str]]:
        return {path.stem: _lines(path) for path in self.smokedetector.glob("*.list")}


def _lines(path: Path) -> list[str]:
    return [line.rstrip() for line in path.read_text("utf-8-sig").split("\n") if line.strip()]
