"""Fills a store for timing the dashboard's pages."""

import json
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

from data import Data
from service import ordinary_posts

PAGES = (
    *("/", "/posts", "/posts/7", "/posts?text=nothing+has+this", "/block", "/actions"),
    *(
        "/review",
        "/review?tab=second",
        "/review?tab=conflicts",
        "/reports/7",
        "/start",
        "/console",
        "/test?text=cheap+pills",
    ),
    *("/search", "/search?text=water", "/search?text=nothing+has+this", "/search?feedback=fp", "/editor"),
    *("/lists", "/entries", "/entries?text=nothing+has+this", "/entry?list=bad_keywords.txt&entry=x"),
    *(
        "/suggestions",
        "/model",
        "/proposals",
        "/upkeep",
        "/log",
        "/campaigns",
        "/graphs?days=365",
        "/reasons",
        "/authors",
    ),
    *("/reason?name=bad+keyword+in+body", "/domain?name=wikipedia.org", "/domain?name=nowhere.example"),
    *(
        "/author?site=site0.example&id=1",
        "/settings",
        "/settings/users",
        "/settings/sites",
        "/settings/rooms",
    ),
    *("/settings/connectors", "/flagging", "/flags", "/waves"),
    *("/campaigns/declared", "/campaigns/waves", "/campaigns/found/1"),
)
REPORTED_ONE_IN = 10
SPAM = " <p>Essay writing service, cheap viagra: call the toll free helpline number</p>"


def fill(binary: Path, data: Data, scratch: Path, count: int) -> list[str]:
    """A year of posts on ten sites, a tenth of them spam. Gives the flags that name the store."""
    posts, now = ordinary_posts(data), datetime.now(UTC)
    file, store = scratch / "pages.jsonl", ["--data", str(scratch / f"pages-{count}")]
    with file.open("w", encoding="utf-8") as out:
        for number in range(count):
            written = now - timedelta(days=365) * (1 - number / count)
            post = posts[number % len(posts)] | {"id": number, "created_at": written.isoformat()}
            post["site"] = f"site{number // REPORTED_ONE_IN % 10}.example"
            if number % REPORTED_ONE_IN == 0:
                label = "ham" if number % 970 == 0 else "spam"
                post |= {
                    "body": f"{post['body']}{SPAM}",
                    "author": {"id": 1 + number % 30_000},
                    "label": label,
                }
            print(json.dumps(post), file=out)
    command = [str(binary), "import", *store, "--rules", str(data.smokedetector), str(file)]
    subprocess.run(command, capture_output=True, text=True, check=True)
    return store
