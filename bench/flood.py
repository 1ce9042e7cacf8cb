"""Checks before saving, beside a flood of large posts. Needs `wrk`."""

import json
import secrets
import subprocess
import tempfile
import time

from product import BENCH
from service import Running, ordinary_posts
from timing import BenchError

LARGE_BYTES = 1 << 20
FLOODERS = 300
SECONDS = 12
#: For the flood to fill the service's queues.
LEAD_SECONDS = 2


def slowest_checks(running: Running, is_flooded: bool) -> float:
    """The seconds of a check at the 99th percentile. Any refusal fails the benchmark."""
    posts = ordinary_posts(running.data)
    text = "\n\n".join(post["body"] for post in posts).encode()[:LARGE_BYTES].decode(errors="ignore")
    with tempfile.NamedTemporaryFile("w") as large:
        large.write(json.dumps({"site": "flood.example", "body": text}) + "\n")
        large.flush()
        options = ["-t1", f"-c{FLOODERS}", f"-d{SECONDS}s", f"-HAuthorization: Bearer {running.token}"]
        script = ["-s", str(BENCH / "load.lua"), f"{running.url}/api/v1/posts"]
        command = ["wrk", *options, *script, "--", large.name, secrets.token_hex(4)]
        with subprocess.Popen(command if is_flooded else ["true"], stdout=subprocess.DEVNULL) as flood:
            time.sleep(LEAD_SECONDS)
            times = []
            end = time.perf_counter() + SECONDS - LEAD_SECONDS
            for post in posts:
                started = time.perf_counter()
                if started > end:
                    break
                running.call("POST", "/api/v1/check", {"post": {**post, "id": secrets.token_hex(8)}})
                times.append(time.perf_counter() - started)
    if flood.returncode:
        raise BenchError("the flood failed")
    return sorted(times)[len(times) * 99 // 100]
