"""Fails if `cargo semver-checks` finds that a promised library has lost something since the release.

The tool does not follow a re-export into another crate, and would call `Post` missing. So it is shown a copy
of `scan` in which the crates that it re-exports from are private modules. The copy has the same `pub use`
lines, and so the same public paths.

The tool's input is made here, with the versions in `Cargo.lock`. Left to itself, it would take the latest.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "95eb17b411870beace5fd52507e9167ee22e8e94"
#: It must know the format of rustdoc's JSON, which changes with Rust. If it does not, it says so and fails.
TOOL_VERSION = "0.51.0"
#: With the features that they promise.
LIBRARIES = {"smokejumper-engine": "", "smokejumper-scan": "openapi"}
#: The folders of the crates that `scan` re-exports from.
PARTS = ("post", "text")
#: Apart from other builds, which `RUSTC_BOOTSTRAP` would make start anew.
BUILD = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "semver"

Table = dict[str, Any]


def has_release() -> bool:
    command = ["git", "cat-file", "-e", f"{RELEASE}^{{commit}}"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, check=False).returncode == 0


def installed_tool() -> Path:
    """Unoptimised, which is many minutes quicker to build and seconds slower to run."""
    folder = BUILD / TOOL_VERSION
    tool = folder / "bin/cargo-semver-checks"
    if not tool.exists():
        print(f"Building cargo-semver-checks {TOOL_VERSION}", flush=True)
        command = ["cargo", "install", "--quiet", "--debug", "--locked", "--root", str(folder)]
        settings = ('package."*".opt-level=0', 'package."*".debug-assertions=false', "debug=0")
        command += [f"--config=profile.dev.{setting}" for setting in settings]
        subprocess.run([*command, f"cargo-semver-checks@{TOOL_VERSION}"], check=True)
    return tool


def copy_release(workspace: Path) -> None:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    # With their old times, the files would pass for built already.
    subprocess.run(["tar", "--extract", "--touch"], input=archive, cwd=workspace, check=True)


def copy_checkout(workspace: Path) -> None:
    for file in ("Cargo.toml", "Cargo.lock", "README.md"):
        shutil.copy(ROOT / file, workspace)
    shutil.copytree(ROOT / "crates", workspace / "crates", copy_function=shutil.copy)


def make_modules_of_parts(crates: Path) -> None:
    path_into_part = re.compile(rf"\bsmokejumper_({'|'.join(PARTS)})\b")
    for crate in ("scan", *PARTS):
        for file in (crates / crate / "src").rglob("*.rs"):
            code = file.read_text(encoding="utf-8")
            if crate in PARTS:
                code = re.sub(r"\bcrate::", f"crate::part_{crate}::", code)
            code = path_into_part.sub(r"crate::part_\1", code)
            file.write_text(code, encoding="utf-8")
    with (crates / "scan/src/lib.rs").open("a", encoding="utf-8") as root:
        for part in PARTS:
            root.write(f'#[path = "../../{part}/src/lib.rs"]\nmod part_{part};\n')


def merge_manifests(crates: Path) -> None:
    """`scan` takes on the dependencies and features of its parts, in place of the parts themselves."""
    names = [f"smokejumper-{part}" for part in PARTS]
    merged = manifest_of(crates / "scan")
    for part in PARTS:
        manifest = manifest_of(crates / part)
        for name, dependency in manifest["dependencies"].items():
            own = merged["dependencies"].setdefault(name, dependency)
            if "features" in dependency:
                own["features"] = [*own.get("features", []), *dependency["features"]]
        for feature, enabled in manifest.get("features", {}).items():
            merged["features"].setdefault(feature, []).extend(enabled)
    for name in names:
        del merged["dependencies"][name]
    for enabled in merged["features"].values():
        enabled[:] = [item for item in enabled if item.partition("/")[0] not in names]
    lines = (f"{key} = {as_toml(value)}\n" for key, value in merged.items())
    (crates / "scan/Cargo.toml").write_text("".join(lines), encoding="utf-8")


def manifest_of(crate: Path) -> Table:
    return tomllib.loads((crate / "Cargo.toml").read_text(encoding="utf-8"))


def as_toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {as_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def describe(workspace: Path) -> None:
    """Leaves rustdoc's JSON for each library in the workspace, as LIBRARY.json."""
    flags = "-Z unstable-options --output-format json --document-private-items --document-hidden-items"
    environment = os.environ | {"RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": f"{flags} --cap-lints allow"}
    for library, features in LIBRARIES.items():
        command = ["cargo", "doc", "--quiet", "--lib", "--no-deps", "--target-dir", str(BUILD)]
        command += ["--package", library, "--features", features]
        subprocess.run(command, cwd=workspace, env=environment, check=True)
        shutil.move(BUILD / "doc" / f"{library.replace('-', '_')}.json", workspace / f"{library}.json")


def is_whole(tool: Path, released: Path, current: Path) -> bool:
    command = [str(tool), "semver-checks", "--release-type", "minor"]
    command += ["--baseline-rustdoc", str(released), "--current-rustdoc", str(current)]
    return subprocess.run(command, check=False).returncode == 0


def main() -> None:
    if not has_release():
        print(f"SKIPPING the check of the libraries' interfaces: this copy lacks the commit {RELEASE}.")
        return
    tool = installed_tool()
    with TemporaryDirectory() as released, TemporaryDirectory() as current:
        copy_release(Path(released))
        describe(Path(released))
        copy_checkout(Path(current))
        make_modules_of_parts(Path(current, "crates"))
        merge_manifests(Path(current, "crates"))
        describe(Path(current))
        broken = [
            library
            for library in LIBRARIES
            if not is_whole(tool, Path(released, f"{library}.json"), Path(current, f"{library}.json"))
        ]
    if broken:
        sys.exit(f"Not shown to have all of the released interface: {', '.join(broken)}")
    print(f"The released interface is whole: {', '.join(LIBRARIES)}")


if __name__ == "__main__":
    main()
