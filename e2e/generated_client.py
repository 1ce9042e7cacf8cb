"""Takes a post from intake to a verdict, with the client that `.ci/try-client` generates."""

import sys

from generated import AuthenticatedClient
from generated.api.entries import post_entries
from generated.api.lists import get_lists
from generated.api.posts import post_posts
from generated.api.reports import get_reports, post_reports_id_feedback
from generated.models import FeedbackKind, NewEntry, NewFeedback, Post

url, token = sys.argv[1:]
client = AuthenticatedClient(base_url=url, token=token, raise_on_unexpected_status=True)

added = post_entries.sync(
    client=client, body=NewEntry(list_="bad_keywords.txt", entry="zorblax", reason="A test")
)
assert added.status == "live", added
assert "bad_keywords.txt" in [item.name for item in get_lists.sync(client=client).items]

result = post_posts.sync(client=client, body=Post(body="Try Zorblax", site="blog.example", id="1"))
assert (result.verdict, result.hits[0].text) == ("spam", "Zorblax"), result

report = post_reports_id_feedback.sync(result.report, client=client, body=NewFeedback(kind=FeedbackKind.TP))
assert report.is_tp, report
assert [item.id for item in get_reports.sync(client=client).items] == [result.report]
print("A generated client reaches a verdict")
