"""Posts that are built to be slow for the lists in hand, and ordinary posts of the same size."""

import base64
import itertools
import json
import random
import re
import statistics
import string
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from urllib.parse import quote

import product
import specimens
from data import Data

SEED = 1
CHARACTERS = 30_000
MODES = ("as written", "everything on")
FINALISTS = 10
GENERATIONS = 3

#: Repeated, each of these keeps some real entries or detections busy from every position.
RUNS = (
    "a",
    "1",
    "-",
    " ",
    "\n",
    "é",
    "毕",
    "😍",
    "\U0001f1fa",
    "\u0301",
    "a ",
    "a.",
    "a-",
    "1 ",
    "1-",
    "a1",
    "a@",
    "&a;",
    "&#",
    "(1)",
    "asdf",
)
#: Repeated, each of these opens something that is never closed, or nests without end.
MARKUP = {
    "html": (
        "<b>",
        "<blockquote>",
        "<code>",
        "<a href='",
        "<a href=//a.b>a",
        "<",
        "<!--",
        "<p>a</p>",
        "<svg><a></b>",
        "</a>",
    ),
    "markdown": ("[", "[a](", "![", "*a _b ", "> ", "- ", "`a", "[a]: ", "[a][b]", "<a "),
    "wikitext": ("[[", "{{", "[http://a.b ", "<nowiki>", "<ref>", "<!--", "{|\n", "'''"),
}
LOOK_ALIKES = str.maketrans("aceiopxy", "асеіорху")  # noqa: RUF001
DIGITS = str.maketrans("ilo", "110")
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
#: A long repeat or a look-around, with which an entry can stray from where its words are.
WIDE = re.compile(r"(?:\.|\\[WwSs]|\]|\))(?:[*+]|\{\d*,\d{2,}\})|\(\?<?[=!]")
#: A repeat that can cross other words, and so other matches of the same entry.
FAR = re.compile(r"(?<!\\)\.[*+{]|\[\^.*?\][*+|]|\)\{\d*,\d*\}|^\\[Ww]\*")

Body = tuple[str, str]  #: The text and its format.


class Search:
    """Times every post roughly, and the slowest few with care."""

    def __init__(self, data: Data, scratch: Path, rounds: int) -> None:
        self.rules, self.file, self.rounds = data.smokedetector, scratch / "slow.jsonl", rounds
        self.maker = Maker(data)

    def slowest_of_each_kind(self) -> Iterator[tuple[str, list[float], list[float]]]:
        """Each kind, the seconds of its slowest post and those of an ordinary one, in each mode."""
        ordinary = [self.maker.ordinary() for _ in range(100)]
        finalists: dict[str, list[Body]] = {}
        for kind, make in KINDS.items():
            finalists[kind] = self._slowest(list(make(self.maker)))
        parents = list(itertools.chain(*finalists.values()))
        for _ in range(GENERATIONS):
            parents = self._slowest(parents + [self.maker.splice(parents) for _ in range(100)])
        finalists["the slowest, spliced"] = parents
        for kind, bodies in finalists.items():
            times = self._seconds(ordinary + bodies, self.rounds)
            slowest = map(max, zip(*times[len(ordinary) :], strict=True))
            yield kind, list(slowest), list(map(statistics.mean, zip(*times[: len(ordinary)], strict=True)))

    def _slowest(self, bodies: list[Body]) -> list[Body]:
        # The lesser of two runs, since the first compiles the entries that it wakes.
        times = dict(zip(bodies, self._seconds(bodies, 2), strict=True))
        ranks = [sorted(times, key=lambda body: -times[body][mode]) for mode in range(len(MODES))]
        return list(dict.fromkeys(body for rank in ranks for body in rank[:FINALISTS]))

    def _seconds(self, bodies: list[Body], rounds: int) -> list[list[float]]:
        with self.file.open("w") as file:
            file.writelines(json.dumps({"body": text, "format": form}) + "\n" for text, form in bodies)
        return product.post_seconds(self.rules, self.file, rounds)


def _filled(pieces: Iterable[str], form: str = "html") -> Body:
    """As many of `pieces` as fit, from the first again if they run out."""
    endless, taken, length = itertools.cycle(pieces), [], 0
    while length < CHARACTERS:
        taken.append(next(endless))
        length += len(taken[-1])
    return "".join(taken)[:CHARACTERS], form


class Maker:
    def __init__(self, data: Data) -> None:
        self.random = random.Random(SEED)
        self.bodies = [post.body for post in data.ordinary.all]
        entries = itertools.chain(*data.regexes.values())
        found = {entry: text for entry in entries if (text := specimens.of(entry, self.random))}
        #: For each entry, a text that it matches or nearly does.
        self.all = list(found.values())
        self.wide = [text for entry, text in found.items() if WIDE.search(entry)]
        self.far = [text for entry, text in found.items() if FAR.search(entry)]
        self.longest = [found[entry] for entry in sorted(found, key=len)[-300:]]

    def draw(self, pieces: list[str], change: Callable[[str], str] = str) -> Iterator[str]:
        while True:
            yield change(self.random.choice(pieces))

    def ordinary(self) -> Body:
        return _filled(self.draw(self.bodies))

    def splice(self, parents: list[Body]) -> Body:
        """Several posts in one. Each keeps its ends, which is where the words that wake an entry are."""
        chosen = self.random.choices(parents, k=self.random.randint(2, 6))
        half = CHARACTERS // len(chosen) // 2
        return _filled(text[:half] + text[-half:] for text, _ in chosen)

    def stutters(self) -> Iterator[Body]:
        """A match of one entry that begins, or ends, again and again."""
        for text in self.far:
            word = re.findall(r"\W*\w*\W?", text)[0]
            pieces = text[0], word, text[: len(text) // 2], text[:-1], text[:-1] + "毕", text[1:] + " "
            for piece in dict.fromkeys(pieces):
                whole = f" x{text}x"
                yield _filled([(piece or " ") * 100])[0][len(whole) :] + whole, "html"

    def near_misses(self) -> Iterator[Body]:
        for texts in (self.all, self.wide, self.longest):
            yield _filled(self.draw(texts, lambda text: text[:-1] + " "))
            yield _filled(self.draw(texts, lambda text: f"x{text}x "))
            yield _filled(self.draw(texts, lambda text: re.sub(r"\W", "", text)))
            yield _filled(self.draw(texts, lambda text: " ".join(text)))
            words = [word + " " for text in texts for word in re.findall(r"\w+", text)]
            yield _filled(self.draw(words))

    def near_misses_among_runs(self) -> Iterator[Body]:
        """The words get many entries past their gates, and the run then keeps each of them busy."""
        for texts, run in itertools.product((self.wide, self.longest), RUNS):
            words = _filled(self.draw(texts, lambda text: f"x{text}x "))[0][: CHARACTERS // 2]
            yield _filled([run * (CHARACTERS // 2 // len(run)), words])

    def runs(self) -> Iterator[Body]:
        yield from (_filled([run]) for run in RUNS)
        for alphabet in (string.digits, string.digits + " -", string.punctuation, string.ascii_lowercase):
            yield _filled(self.draw(list(alphabet)))

    def disguises(self) -> Iterator[Body]:
        disguises: list[Callable[[str], str]] = [
            lambda text: text.translate(LOOK_ALIKES),
            lambda text: text.translate(FULL_WIDTH),
            "\u2060".join,
            "\u0301\u0302\u0303".join,
            "<b></b>".join,
            " ".join,
            lambda text: text.translate(DIGITS).replace(" ", "\xa0"),
            lambda text: f"{text.translate(DIGITS)} dot com \u200c<i>{text}</i>\u2060",
            lambda text: "".join(f"&#{ord(letter)};" for letter in text),
        ]
        for disguise in disguises:
            yield _filled(disguise(text) + " " for text in self.draw(self.longest, lambda text: text[:-1]))
            yield _filled(map(disguise, self.draw(list(string.digits), lambda digit: digit * 2)))
        # One disguise is enough to have the whole post searched twice.
        yield _filled(self.draw(self.longest, lambda text: f"x{text}x \uff41 "))
        # One character that stands for eighteen.
        yield _filled(["a\ufdfa"])

    def links(self) -> Iterator[Body]:
        names = [name for text in self.all if (name := re.sub(r"[^a-z0-9.-]", "", text.lower())[:-1])]
        forms: list[Callable[[str], str]] = [
            lambda name: f"http://{name}.com ",
            lambda name: f'<a href="https://{name}.com/{name}">{name}</a> ',
            lambda name: f"http://a@{name}\u3002com./%61?u={quote(f'http://{name}.com', safe='')} ",
            lambda name: f"http://a.b/?u={base64.b64encode(f'http://{name}.com'.encode()).decode()} ",
            lambda name: f"http://{name}.com/?u=",
            lambda name: f"http%3A%2F%2F{name}.com%2F?http://",
            lambda name: f"http://xn--{name}-9za.",
            lambda name: f"www.{name}.com/./%61 {name}[.]com ",
            lambda name: f"http://{name}.a\u3002b\u3002c\u3002d ",
        ]
        yield from (_filled(self.draw(names, form)) for form in forms)
        yield _filled(f"http://{number:x}.co " for number in itertools.count())

    def markup(self) -> Iterator[Body]:
        return (_filled([piece], form) for form, pieces in MARKUP.items() for piece in pieces)


KINDS: dict[str, Callable[[Maker], Iterator[Body]]] = {
    "near-misses of entries": Maker.near_misses,
    "near-misses after a long run": Maker.near_misses_among_runs,
    "one entry, begun again and again": Maker.stutters,
    "long runs": Maker.runs,
    "dense disguises": Maker.disguises,
    "many links": Maker.links,
    "deep markup": Maker.markup,
}
