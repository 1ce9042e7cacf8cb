"""Fails if the top-level modules of a crate depend on each other in a circle.

Modules in a circle can only be understood together, and the compiler does not mind them. A module depends
on another if it names it, in a `use` or in a path that begins with `crate` or `super`. A name that the
crate's root imports stands for the module that it came from. The root's own items can close a circle of two
modules or more, but the root and one module may use each other, as any parent and child may.

Only names are followed: a call of a method that another module adds to a type is not seen.
"""

import re
import sys
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parent.parent
CRATE_ROOT = "(root)"

LEXEME = re.compile(
    r"""
      (?P<comment>/\*)
    | (?P<skipped>
          //[^\n]*
        | [bc]?r(?P<hashes>\#*)".*?"(?P=hashes)
        | [bc]?"(?:\\.|[^"\\])*"
        | b?'(?:\\.[^']*|[^'\\])'
      )
    | (?:r\#)?\w+ | :: | \S
    """,
    re.VERBOSE | re.DOTALL,
)
#: Without its strings, which the tokens leave out. A `testing` feature is not enough: others can turn it on.
TEST_ONLY = re.compile(r"#!?\[(test\]|cfg\(test\)|cfg\(all\(test[,)])")
ITEMS = {"const", "enum", "fn", "impl", "mod", "static", "struct", "trait", "type", "use", "let"}
OPENING = {"(", "[", "{"}
CLOSING = {")", "]", "}"}

Module = tuple[str, ...]
#: For each module, those that it names, and where.
Graph = dict[str, dict[str, list[str]]]


@dataclass(frozen=True)
class Token:
    text: str
    line: int


@dataclass(frozen=True)
class Mention:
    """A path, as it is written in a module."""

    path: Module
    #: The name that it is imported under, if it is in a `use`.
    alias: str | None
    module: Module
    place: str


def tokens_of(source: str) -> Iterator[Token]:
    """The code, without comments, strings and characters."""
    at = 0
    line = 1
    counted = 0
    while lexeme := LEXEME.search(source, at):
        at = end_of_comment(source, lexeme.start()) if lexeme["comment"] else lexeme.end()
        if not lexeme["comment"] and not lexeme["skipped"]:
            line += source.count("\n", counted, at)
            counted = at
            yield Token(lexeme[0].removeprefix("r#"), line)


def end_of_comment(source: str, start: int) -> int:
    depth = 0
    for mark in re.compile(r"/\*|\*/").finditer(source, start):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    return len(source)


class Reader:
    """Finds the paths in one file, and the files of the modules that it declares."""

    def __init__(self, file: str, source: str, module: Module) -> None:
        self.file = file
        self.tokens = deque(tokens_of(source))
        self.mentions: list[Mention] = []
        self.declared: list[Module] = []
        self.read_block(module)

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[ahead].text if ahead < len(self.tokens) else ""

    def take(self) -> str:
        return self.tokens.popleft().text

    def read_block(self, module: Module) -> None:
        """Up to and with the bracket that closes it."""
        while self.tokens and self.peek() not in CLOSING:
            if self.at_test_attribute():
                self.skip_test_code()
            elif self.peek() == "pub" and self.peek(1) == "(" and self.peek(2) == "in":
                self.take()
                self.skip_tree()
            elif self.peek() == "mod" and self.peek(2) in (";", "{"):
                self.take()
                child = (*module, self.take())
                if self.take() == ";":
                    self.declared.append(child)
                else:
                    self.read_block(child)
            elif self.peek() == "use" and self.peek(1) != "<":
                self.take()
                self.read_use((), module)
            elif self.peek(1) == "::" and self.peek().isidentifier():
                place = self.place()
                self.mentions.append(Mention(self.read_path(), None, module, place))
            elif self.take() in OPENING:
                self.read_block(module)
        if self.tokens:
            self.take()

    def place(self) -> str:
        return f"{self.file}:{self.tokens[0].line}"

    def read_path(self) -> Module:
        path = [self.take()]
        while self.peek() == "::" and (self.peek(1).isidentifier() or self.peek(1) == "*"):
            self.take()
            path.append(self.take())
        return tuple(path)

    def read_use(self, prefix: Module, module: Module) -> None:
        if self.peek() == "{":
            self.take()
            while self.peek() != "}":
                self.read_use(prefix, module)
                if self.peek() == ",":
                    self.take()
            self.take()
            return
        place = self.place()
        path = prefix + self.read_path()
        if self.peek() == "::":
            self.take()
            self.read_use(path, module)
            return
        path = path[:-1] if prefix and path[-1] == "self" else path
        alias = path[-1]
        if self.peek() == "as":
            self.take()
            alias = self.take()
        self.mentions.append(Mention(path, alias, module, place))

    def at_test_attribute(self) -> bool:
        return self.peek() == "#" and bool(TEST_ONLY.match("".join(map(self.peek, range(9)))))

    def skip_tree(self) -> str:
        """A token, or a pair of brackets with all that is in them. Gives the first token."""
        first = self.take()
        if first in OPENING:
            while self.peek() not in CLOSING:
                self.skip_tree()
            self.take()
        return first

    def skip_test_code(self) -> None:
        """An item, a statement or a field; or, after `#!`, the rest of the block."""
        is_inner = self.peek(1) == "!"
        is_item = False
        while self.tokens and self.peek() not in CLOSING:
            skipped = self.skip_tree()
            is_item = is_item or skipped in ITEMS
            if not is_inner and (skipped in (";", "{") or (skipped == "," and not is_item)):
                return


def read_crate(sources: dict[str, str]) -> Iterator[Reader]:
    """Follows the `mod` declarations, so the files of test-only modules are never read."""
    waiting: list[Module] = [()]
    while waiting:
        module = waiting.pop()
        folder = PurePosixPath(*module)
        candidates = (f"{folder}.rs", f"{folder}/mod.rs") if module else ("lib.rs", "main.rs")
        file = next((file for file in candidates if file in sources), None)
        if not file:
            sys.exit(f"circles.py: found neither {' nor '.join(candidates)}")
        reader = Reader(file, sources[file], module)
        waiting += reader.declared
        yield reader


def from_root(mention: Mention) -> Module | None:
    """The path from the crate's root, if it is known to lead through there."""
    if mention.path[0] == "crate":
        return mention.path[1:]
    path = mention.path[1:] if mention.path[0] == "self" else mention.path
    module = mention.module
    while module and path[:1] == ("super",):
        module = module[:-1]
        path = path[1:]
    return None if module else path


def graph_of(sources: dict[str, str]) -> Graph:
    readers = list(read_crate(sources))
    mentions = [mention for reader in readers for mention in reader.mentions]
    modules = {module[0] for reader in readers for module in reader.declared}
    modules |= {mention.module[0] for mention in mentions if mention.module}
    imports = [mention for mention in mentions if mention.alias and not mention.module]
    origins = {mention.alias: path[0] for mention in imports if (path := from_root(mention))}
    globbed = {path[0] for one in imports if one.alias == "*" and (path := from_root(one))} & modules

    def homes(name: str, is_explicit: bool) -> set[str]:
        """The modules that a name in the root may stand for. One from another crate has none."""
        if name in modules:
            return {name}
        if name == "*":
            return modules | {CRATE_ROOT}
        if name in origins:
            return {origins[name]} & modules
        return globbed | {CRATE_ROOT} if is_explicit else set()

    graph: Graph = {}
    for mention in mentions:
        path = from_root(mention)
        # A root's import only passes a name on. Those who use the name depend on its module.
        if not path or (mention.alias and not mention.module):
            continue
        user = mention.module[0] if mention.module else CRATE_ROOT
        for used in homes(path[0], is_explicit=bool(mention.module)) - {user}:
            graph.setdefault(user, {}).setdefault(used, []).append(mention.place)
    return graph


def shortest_way(graph: Graph, start: str, goal: str) -> list[str]:
    """With both ends; empty if there is none."""
    ways = deque([[start]])
    seen = {start}
    while ways:
        way = ways.popleft()
        if way[-1] == goal:
            return way
        for step in sorted(graph.get(way[-1], {}).keys() - seen):
            seen.add(step)
            ways.append([*way, step])
    return []


def circles_of(graph: Graph) -> list[Module]:
    """The shortest circle through each dependency, beginning with its first module by name."""
    circles = set()
    for user, dependencies in graph.items():
        for used in dependencies:
            way = shortest_way(graph, used, user)
            if len(set(way) - {CRATE_ROOT}) > 1:
                first = way.index(min(way))
                circles.add((*way[first:], *way[:first]))
    return sorted(circles, key=lambda circle: (len(circle), circle))


def complaints(crate: str, sources: dict[str, str]) -> Iterator[str]:
    graph = graph_of(sources)
    for circle in circles_of(graph):
        closed = (*circle, circle[0])
        yield f"{crate}: {' -> '.join(closed)}"
        for user, used in pairwise(closed):
            for place in sorted(set(graph[user][used])):
                yield f"    crates/{crate}/src/{place}: {user} uses {used}"


def test_the_check() -> None:
    """In each case `a` uses `b`, and the question is whether `b` closes the circle."""
    root = "mod a; mod b; pub use a::{A, inner::Deep as Renamed}; pub use std::fmt::Error;"
    closing = (
        "use crate::a::A;",
        "use crate::{b::B, a::{self}};",
        "use crate::A;",
        "use super::Renamed;",
        "use crate::*;",
        "fn f() { crate::a::f(); }",
        "mod inner { fn f() -> super::super::A {} }",
        "fn f<'a>(x: &'a str) { g('\"', crate::A, '\"'); }",
        "#[cfg(test)] use std::fmt; use crate::A;",
        "#[cfg(test)] mod tests {} use crate::A;",
        "struct B { #[cfg(test)] x: u8, y: crate::A }",
        "#[cfg(not(test))] use crate::A;",
    )
    harmless = (
        "use crate::Error;",
        "/// See [`crate::A`].\nfn f() {}",
        "/* /* nested */ crate::A */",
        'const S: &str = "\\" crate::A";',
        'const S: &str = r#"" crate::A "#;',
        "mod inner { use super::A; }",
        "#[cfg(test)] mod tests { use crate::A; }",
        "#[cfg(test)] mod tests;",
        "#[cfg(test)] fn f<T, U>() -> crate::A {}",
        "#![cfg(test)] fn f() {} use crate::A;",
    )
    for code in (*closing, *harmless):
        sources = {"lib.rs": root, "a/mod.rs": "use crate::b::B;", "b.rs": f"\n{code}"}
        found = list(complaints("x", sources))
        expected = [
            "x: a -> b -> a",
            "    crates/x/src/a/mod.rs:1: a uses b",
            "    crates/x/src/b.rs:2: b uses a",
        ]
        assert found == (expected if code in closing else []), f"{code}: {found}"
    longer = {
        "main.rs": "mod a; mod b; struct Cli; fn main() { a::run() }",
        "a.rs": "use crate::b;",
        "b.rs": "use crate::Cli;",
    }
    assert circles_of(graph_of(longer)) == [(CRATE_ROOT, "a", "b")]


def main() -> None:
    test_the_check()
    folders = sorted(ROOT.glob("crates/*/src"))
    found: list[str] = []
    for folder in folders:
        crate = folder.parent.name
        files = folder.rglob("*.rs")
        sources = {file.relative_to(folder).as_posix(): file.read_text(encoding="utf-8") for file in files}
        found += complaints(crate, sources)
    if found:
        sys.exit("\n".join(found))
    print(f"No circles in {len(folders)} crates")


if __name__ == "__main__":
    main()
