"""Made-up block lists of a million entries, and posts that give them something to look up."""

import json
import random
import shutil
import string
from collections.abc import Callable
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_network
from pathlib import Path

from data import Posts

ENTRIES = 1_000_000
ENDINGS = ("com", "com", "com", "net", "org", "xyz", "top", "info", "ru", "co.uk")
#: One in so many addresses and ranges is of IPv6.
IPV6_EVERY = 5


def _hosts_line(dice: random.Random) -> str:
    """The longest of the forms that domains come in. A name has 21 characters on average."""
    name = "".join(dice.choices(string.ascii_lowercase, k=dice.randint(8, 22)))
    return f"0.0.0.0 {dice.choice(('', '', 'www.', 'shop.'))}{name}.{dice.choice(ENDINGS)}"


def _address(dice: random.Random) -> IPv4Address | IPv6Address:
    if dice.randrange(IPV6_EVERY):
        return IPv4Address(dice.randrange(1 << 24, 224 << 24))
    return IPv6Address(1 << 125 | dice.getrandbits(125))


def _range_line(dice: random.Random) -> str:
    """Of many lengths, since each length costs a look-up. Most are narrow, so that few posts are hit."""
    address = _address(dice)
    shortest, longest = (16, 32) if address.version == 4 else (29, 64)
    length = max(shortest, longest - int(dice.expovariate(1 / 2)))
    return str(ip_network((address, length), strict=False))


@dataclass(frozen=True)
class Kind:
    name: str
    file_name: str
    line: Callable[[random.Random], str]

    def write(self, folder: Path) -> Path:
        dice = random.Random(1)
        folder.mkdir(exist_ok=True)
        path = folder / self.file_name
        with path.open("w") as file:
            file.writelines(f"{self.line(dice)}\n" for _ in range(ENTRIES))
        return path


KINDS = (Kind("domains", "blocked-domains.txt", _hosts_line), Kind("ranges", "blocked-ips.txt", _range_line))


def with_other_lists(block_list: Path, others: Path) -> Path:
    """Copies the lists in the folder `others` to that of `block_list`, and gives that."""
    return shutil.copytree(others, block_list.parent, dirs_exist_ok=True, copy_function=shutil.copyfile)


def with_addresses(posts: Posts, path: Path) -> Posts:
    dice = random.Random(2)
    with path.open("w") as file:
        for post in map(json.loads, posts.lines):
            post["author"] = {**(post.get("author") or {}), "ip": str(_address(dice))}
            file.write(json.dumps(post) + "\n")
    return Posts(path)
