"""Fails unless every crate that a build can use, on any platform, has a permissive licence."""

import json
import subprocess
import sys
from pathlib import Path

from license_expression import ExpressionError, Licensing  # type: ignore[import-untyped]

# None of these asks more of a binary than that it carry their notices.
PERMISSIVE = {
    "Apache-2.0",
    "BSD-3-Clause",
    "CDLA-Permissive-2.0",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Zlib",
}
# These name a file in place of a licence. It was read at this version.
IN_A_FILE = {("libyaml-safer", "0.3.0"): "MIT"}


def is_permissive(expression: str | None) -> bool:
    licensing = Licensing()
    try:
        # Older crates write `MIT/Apache-2.0`.
        terms = licensing.parse((expression or "none").replace("/", " OR "))
    except ExpressionError:
        return False
    return bool(terms(**{str(symbol): str(symbol) in PERMISSIVE for symbol in terms.symbols}))


def main() -> None:
    command = ["cargo", "metadata", "--quiet", "--locked", "--all-features", "--format-version", "1"]
    crates = json.loads(subprocess.check_output(command, cwd=Path(__file__).parent))["packages"]
    refused = [
        f"{crate['name']} {crate['version']}: the licence {crate['license']} is not known to be permissive"
        for crate in crates
        if not is_permissive(IN_A_FILE.get((crate["name"], crate["version"]), crate["license"]))
    ]
    if refused:
        sys.exit("\n".join(refused))
    print(f"All {len(crates)} crates have a permissive licence")


if __name__ == "__main__":
    main()
