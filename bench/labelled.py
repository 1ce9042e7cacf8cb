"""The five labelled sets, each split into earlier posts to learn from and later ones to judge."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from data import Data, Posts
from timing import BenchError

SETS = ("judol", "stackexchange", "telegram-ru", "wordpress", "youtube")
#: How many of the first spam and ordinary posts are learned from.
SIZES = {"20 + 200": (20, 200), "100 + 1,000": (100, 1000), "all": (None, None)}
UNMARKED_ONE_IN = 20

Post = dict[str, Any]


def is_spam(post: Post) -> bool:
    return bool(post.get("label") == "spam")


def write(path: Path, posts: list[Post]) -> Path:
    path.write_text("".join(f"{json.dumps(post)}\n" for post in posts))
    return path


@dataclass(frozen=True)
class Split:
    earlier: list[Post]
    later: list[Post]

    @classmethod
    def of(cls, data: Data, name: str, size: str) -> Self:
        """The first 60% are earlier, and of those the first of each label are kept, in their order."""
        path = data.root / "spam" / f"{name}.jsonl"
        if not path.exists():
            raise BenchError(f"{path} is missing")
        posts = [json.loads(line) for line in Posts(path).lines]
        cut = len(posts) * 6 // 10
        spam, ordinary = SIZES[size]
        kept = [number for number in range(cut) if is_spam(posts[number])][:spam]
        kept += [number for number in range(cut) if not is_spam(posts[number])][:ordinary]
        return cls([posts[number] for number in sorted(kept)], posts[cut:])

    def with_unmarked_spam(self) -> "Split":
        unmarked = [post for post in self.earlier if is_spam(post)][UNMARKED_ONE_IN - 1 :: UNMARKED_ONE_IN]
        earlier = [{**post, "label": "ham"} if post in unmarked else post for post in self.earlier]
        return Split(earlier, self.later)

    def with_padded_spam(self) -> "Split":
        """Each later spam post stands between two later ordinary ones."""
        bodies = [post["body"] for post in self.later if not is_spam(post)]

        def padded(number: int, post: Post) -> Post:
            before, after = (bodies[(2 * number + side) % len(bodies)] for side in (0, 1))
            return {**post, "body": f"{before}\n\n{post['body']}\n\n{after}"} if is_spam(post) else post

        return Split(self.earlier, [padded(number, post) for number, post in enumerate(self.later)])


def splits(data: Data, size: str) -> list[Split]:
    return [Split.of(data, name, size) for name in SETS]
