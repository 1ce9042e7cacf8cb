//! The search of reports.

use maud::html;
use smokejumper_moderation::Result;

use crate::dashboard::forms::{field, select, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts;
use crate::dashboard::text::sentence;
use crate::dashboard::visit::Visit;

const VERDICTS: [(&str, &str); 6] = [
    ("", "Any"),
    ("tp", "Spam"),
    ("fp", "Not spam"),
    ("naa", "Not an answer"),
    ("none", "Unreviewed"),
    ("conflicted", "In conflict"),
];

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let given = |name| visit.get(name).unwrap_or_default();
    let reasons = visit.service.weights.reasons(visit.actor)?;
    let results = visit.parse().and_then(|filter| {
        parts::reports(
            visit,
            &filter,
            html! { "No report matches. Try fewer conditions." },
        )
    });
    let body = html! {
        form.card.grid role="search" {
            (field("Text", "text", given("text"), ""))
            (field("Regular expression", "regex", given("regex"), ""))
            (select("Reason", "reason", [("", "Any")].into_iter().chain(reasons.iter().map(|reason| (&*reason.name, &*reason.name))), visit.get("reason")))
            (select("Verdict", "feedback", VERDICTS, visit.get("feedback")))
            (field("Author", "author", given("author"), "Name or id"))
            (field("Site", "site", given("site"), ""))
            (typed("Least weight", "min_weight", "number", given("min_weight")))
            (typed("From", "since", "date", given("since")))
            (typed("Before", "until", "date", given("until")))
            button.primary { "Search" }
        }
        (results.unwrap_or_else(|error| html! {
            p.notice.bad { (sentence(&crate::ApiError::from(error).error.message)) }
        }))
    };
    let by_domain = html! {
        form.inline action="/domain" {
            input name="name" aria-label="Domain" placeholder="pills.example" required;
            button { "Find links" }
        }
    };
    Ok(Page::new("Reports", body).with_tools(by_domain))
}
