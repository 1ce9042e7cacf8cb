"""Posts of the largest size, each one piece repeated, that are built to take memory."""

import json
from collections.abc import Iterator
from pathlib import Path

from data import Posts

LARGEST = 4 << 20
#: Each is an edit, a link or a piece of code in as few bytes as its markup allows.
PIECES = {
    "html": ("a<b>", "&lt", "<a href=%61>", "<code>a</code>", "<svg>", "\xada"),
    "markdown": ("[", "![a](", "[a](b)", "*a", "`a` ", "|a", "> "),
    "wikitext": ("[[a|", "[//a b]", "tel:1 ", "a''"),
    "text": (
        "a ",
        "a\n",
        "a://b ",
        "a.co/ ",
        "a1a1a ",
        "\ufdf2",
        "\u0430a ",
        "http://\u0430a.b/%61?http://c ",
    ),
}


def each(scratch: Path) -> Iterator[tuple[str, Posts]]:
    """A name, and a file with that one post."""
    for form, pieces in PIECES.items():
        for number, piece in enumerate(pieces):
            size = len(json.dumps(piece, ensure_ascii=False).encode()) - len('""')
            post = {"body": piece * ((LARGEST - 100) // size), "format": form}
            path = scratch / f"large-{form}-{number}.jsonl"
            path.write_text(json.dumps(post, ensure_ascii=False), encoding="utf-8")
            yield f"{piece!a} in {form}", Posts(path)
