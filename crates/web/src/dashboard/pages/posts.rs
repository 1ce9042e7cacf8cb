//! Every stored post: the search, and one post with why it was or was not caught.

use maud::{Markup, html};
use smokejumper_moderation::connectors::Fate;
use smokejumper_moderation::judging::Judgement;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::posts::StoredPost;
use smokejumper_moderation::reports::ReportedHit;
use smokejumper_moderation::{Result, Time};
use smokejumper_scan::Verdict;

use super::reading::{Reading, source_button};
use super::{evidence, rules};
use crate::dashboard::forms::options;
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, badge, entry_link, results};
use crate::dashboard::text::{ago, shown};
use crate::dashboard::visit::{PATIENCE, Visit};

const CHOICES: [(&str, &str); 3] = [
    ("", "Caught or not"),
    ("false", "Let through"),
    ("true", "Reported"),
];

fn state(post: &StoredPost) -> Markup {
    match post.fate {
        _ if post.is_tp && post.is_fp => badge("conflict", "warn"),
        _ if post.is_tp => badge("spam", "bad"),
        _ if post.is_fp => badge("not spam", "good"),
        Fate::Held => badge("held", "warn"),
        Fate::Removed | Fate::Refused => badge("blocked", "bad"),
        _ if post.is_reported => badge("reported", "warn"),
        _ => badge("let through", ""),
    }
}

/// An imported post is older than its arrival.
fn written_at(post: &StoredPost) -> Time {
    let written = post.post.created_at.map(|time| Time(time.as_second()));
    written.map_or(post.received_at, |written| written.min(post.received_at))
}

pub(in crate::dashboard) fn search(visit: &Visit<'_>) -> Result<Page> {
    let sites = visit.sites()?;
    let hosts = sites.iter().map(|site| (&*site.host, &*site.host));
    let row = |post: &StoredPost| {
        let page = format!("/posts/{}", post.number);
        html! {
            td.wide {
                a href=(page) { (shown(&headline(&post.post))) }
                small {
                    @if let Some(name) = &post.post.author.name { (shown(name)) " on " }
                    (shown(post.post.site.as_deref().unwrap_or_default())) " · " (ago(written_at(post), visit.service.clock.now()))
                }
            }
            td { (state(post)) }
            td { div.actions {
                a.button.quiet href={ (page) "#why" } { @if post.is_reported { "Why caught?" } @else { "Why not caught?" } }
                @if !post.is_tp { a.button href={ (page) "#marking" } { "This is spam" } }
            } }
        }
    };
    let found = visit.parse().and_then(|filter| {
        visit
            .service
            .posts
            .search_posts_within(visit.actor, &filter, visit.paging(), PATIENCE)
    });
    let advice = match sites.is_empty() {
        true => {
            html! { "No site sends posts yet. Once one does, each of them is here, caught or not." }
        }
        false => html! { "No post matches." },
    };
    let body = html! {
        form.filters role="search" data-auto {
            input type="search" name="text" value=[visit.get("text")] aria-label="Text" placeholder="Words, a domain or a name" autocomplete="off" autofocus;
            select name="reported" aria-label="Caught" { (options(CHOICES, visit.get("reported"))) }
            @if sites.len() > 1 {
                select name="site" aria-label="Site" { (options([("", "All sites")].into_iter().chain(hosts), visit.get("site"))) }
            }
            button.primary { "Search" }
        }
        @match found {
            Ok(found) => (results(visit, &["Post", "State", "Actions"], &found, row, advice)),
            Err(error) => (parts::refusal(error)),
        }
    };
    Ok(Page::new("Posts", body))
}

pub(in crate::dashboard) fn one(visit: &Visit<'_>) -> Result<Page> {
    let stored = visit.service.posts.post(visit.actor, visit.id()?)?;
    let judged = visit
        .service
        .posts
        .judge_again(visit.actor, stored.number)?;
    let hits = ReportedHit::all(&judged.outcome.hits)?;
    let post = &stored.post;
    let body = html! {
        div.with-aside {
            div.card {
                p.meta {
                    (state(&stored))
                    @if let Some(name) = &post.author.name { strong.line { (shown(name)) } }
                    span { (shown(post.site.as_deref().unwrap_or_default())) }
                    (ago(written_at(&stored), visit.service.clock.now()))
                    @if let Some(report) = stored.report { a href={ "/reports/" (report) } { "Its report" } }
                }
                (Reading { post, hits: &hits, learned: judged.learned.as_ref() }.whole())
                p.meta.quiet-row {
                    (source_button())
                    button #from-selection .quiet type="button" data-key="e" { "Block the selected text" kbd aria-hidden="true" {} }
                }
            }
            section #marking .card data-fill={ "/posts/" (stored.number) "/marking" } {
                p.dim { "Looking for posts like it…" }
            }
            section #why .stack { (why(visit, &stored, &judged, &hits)?) }
        }
    };
    Ok(Page::new("Post", body))
}

fn why(
    visit: &Visit<'_>,
    stored: &StoredPost,
    judged: &Judgement,
    hits: &[ReportedHit],
) -> Result<Markup> {
    let service = visit.service;
    let was_caught = stored.is_reported;
    Ok(html! {
        h2 { @if was_caught { "Would it be caught now?" } @else { "Why was it not caught?" } }
        p {
            @match judged.outcome.verdict {
                Verdict::Clean if judged.learned.is_some() => "Nothing in it is on a list, no rule holds, and it is not like enough to the spam that the site's model knows.",
                Verdict::Clean => "Nothing in it is on a list, and no rule holds. The site has too little marked spam for a model yet, and marking this one helps.",
                Verdict::Suspect if was_caught => "Yes, it would be held, for these reasons.",
                Verdict::Spam if was_caught => "Yes, it would be blocked, for these reasons.",
                Verdict::Suspect => "Nothing hit it when it came. Today it would be held, for these reasons.",
                Verdict::Spam => "Nothing hit it when it came. Today it would be blocked, for these reasons.",
            }
            @if let Some(report) = stored.report { " " a href={ "/reports/" (report) } { "Its report" } " has the reasons that it had then." }
        }
        @for excusal in service.shelf.scanner().excusals(&stored.post) {
            p.notice { (shown(&excusal.hit.text)) " is excused by " (entry_link(&excusal.by.list, &excusal.by.entry)) }
        }
        @if !hits.is_empty() { (parts::hits(visit, hits)) }
        (rules::explanations(&service.rules.explain_scan(visit.actor, &stored.post, judged)?))
        @if let Some(learned) = &judged.learned { (evidence::card(learned, stored.report)) }
    })
}
