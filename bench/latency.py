"""Times the way from a forum's webhook to a room and to the flags, with a stand-in that answers at once."""

import contextlib
import hmac
import json
import queue
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from service import Running, ordinary_posts
from timing import BenchError

SPAM_POSTS = 500
ORDINARY_BETWEEN = 10
#: Enough for the floor, besides those that came before the reason had a weight.
PAST_REPORTS = 1050
FLAGS = 3
SPAM = "Try zorblaxine today"
SECRET = "the-secret-of-the-webhook"
SPAM_FLAG = 8


def forum_post(number: int, text: str) -> dict[str, Any]:
    flag = {"id": SPAM_FLAG, "can_act": True}
    post = {"id": number, "topic_id": number, "post_number": 1, "user_id": number, "trust_level": 0}
    return post | {"raw": text, "actions_summary": [flag]}


class StandIn(BaseHTTPRequestHandler):
    """A Discourse forum and a room in one."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    arrivals: queue.SimpleQueue[str] = queue.SimpleQueue()

    def do_GET(self) -> None:
        volunteer = {"id": 1, "admin": False, "moderator": False, "trust_level": 2}
        weights = {
            "username": "spammer",
            "reviewable_id": 1,
            "reviewables": [],
            "reviewable_score_types": [{"id": SPAM_FLAG, "reviewable_priority": 0}],
            "reviewable_explanation": {"total_score": 0, "hide_post_score": 25},
        }
        self._answer(forum_post(1, SPAM) | weights | {"latest_posts": [], "current_user": volunteer})

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        if self.path != "/room" or SPAM.encode() in body:
            self.arrivals.put(self.path)
        self._answer(forum_post(1, SPAM))

    def handle(self) -> None:
        with contextlib.suppress(ConnectionError):
            super().handle()

    def log_message(self, *_: object) -> None:
        pass

    def _answer(self, answer: object) -> None:
        body = json.dumps(answer).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def set_up(running: Running, host: str) -> None:
    running.call("POST", "/api/v1/commands", {"text": "!!/blacklist-keyword zorblaxine"})
    for number in range(PAST_REPORTS):
        post = {"site": host, "id": f"past-{number}", "body": SPAM, "author": {"reputation": 1}}
        report = running.call("POST", "/api/v1/posts", post)["report"]
        running.call("POST", f"/api/v1/reports/{report}/feedback", {"kind": "tp"})
    settings = {"url": f"http://{host}", "api_key": "key", "webhook_secret": SECRET, "flags_to_delete": "6"}
    running.call("PUT", "/api/v1/connectors/forum", {"kind": "discourse", "settings": settings})
    room = {"place": {"kind": "webhook"}, "wants": {"main": True}}
    secrets = {"url": f"http://{host}/room", "password": SECRET}
    running.call("PUT", "/api/v1/rooms/main", {"settings": room, "secrets": secrets})
    for name in (f"volunteer{number}" for number in range(FLAGS)):
        running.call("POST", "/api/v1/users", {"name": name, "role": "reviewer"})
        token = running.call("POST", "/api/v1/tokens", {"name": "bench", "user": name})["token"]
        own = {"Authorization": f"Bearer {token}"}
        running.call("PUT", "/api/v1/me/accounts/forum", {"credential": f"{name}:key"}, own)
        running.call("PUT", "/api/v1/me/flagging", {"min_weight": 100, "flags_a_day": 1000}, own)
    for mode in ("dry-run", "on"):
        running.call("PUT", "/api/v1/flagging", {"mode": mode})


def send(running: Running, post: dict[str, Any]) -> None:
    event = {"post": post}
    signature = hmac.digest(SECRET.encode(), json.dumps(event).encode(), "sha256").hex()
    headers = {"X-Discourse-Event": "post_created", "X-Discourse-Event-Signature": f"sha256={signature}"}
    running.call("POST", "/hooks/forum", event, headers)


def seconds_to_flags(running: Running) -> list[float]:
    """For each spam post, in ascending order: until the room has its report and the forum its last flag."""
    ordinary, taken = ordinary_posts(running.data), []
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        set_up(running, f"127.0.0.1:{server.server_port}")
        for number in range(1, SPAM_POSTS * (ORDINARY_BETWEEN + 1) + 1):
            if number % (ORDINARY_BETWEEN + 1):
                # From a regular, so that one which is hit gets no flags.
                text = ordinary[number % len(ordinary)]["body"]
                send(running, forum_post(number, text) | {"trust_level": 1})
                continue
            started = time.perf_counter()
            send(running, forum_post(number, SPAM))
            try:
                arrived = [StandIn.arrivals.get(timeout=30) for _ in range(FLAGS + 1)]
            except queue.Empty:
                raise BenchError("a report or a flag did not arrive") from None
            taken.append(time.perf_counter() - started)
            if arrived.count("/room") != 1:
                raise BenchError(f"a spam post led to {arrived}")
        server.shutdown()
    return sorted(taken)
