//! The log of flags, and those of one report.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::FlagKind;
use smokejumper_moderation::flagging::{Flag, FlagState};
use smokejumper_moderation::reports::Report;

use crate::dashboard::forms::confirmed;
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{badge, more, table_or};
use crate::dashboard::text::{ago, sentence, shown};
use crate::dashboard::visit::Visit;

fn state(flag: &Flag) -> Markup {
    let tone = match flag.state {
        FlagState::Cast => "good",
        FlagState::Unknown | FlagState::Refused => "warn",
        _ => "",
    };
    badge(&flag.state.name().replace('-', " "), tone)
}

fn cause(flag: &Flag) -> Markup {
    html! { (flag.cause.name()) @if flag.kind == FlagKind::Abusive { ", rude or abusive" } }
}

pub(in crate::dashboard) fn log(visit: &Visit<'_>) -> Result<Page> {
    let found = visit.service.flags.flag_log(visit.actor, visit.paging())?;
    let row = |flag: &Flag| {
        html! {
            td {
                a href={ "/reports/" (flag.report) } { "Report " (flag.report) }
                small { (shown(&flag.site)) }
            }
            td { (shown(&flag.user)) small { (cause(flag)) } }
            td.wide {
                (state(flag))
                @if let Some(remark) = &flag.remark { small { (sentence(remark)) } }
            }
            td.dim { (ago(flag.created_at, visit.service.clock.now())) }
        }
    };
    let advice = html! {
        "No flag has been cast or tried. Begin a dry run under "
        a href="/flagging" { "Flagging" }
        "."
    };
    let body = html! {
        div #flags data-live {
            (table_or("Flags", &["Report", "Flagger", "Outcome", "Queued"], &found.items, row, advice))
        }
        (more(visit, found.next))
    };
    Ok(Page::new("Flag log", body))
}

/// Nothing, on a site that takes no flags.
pub(super) fn of_report(visit: &Visit<'_>, report: &Report) -> Result<Markup> {
    let flags = visit
        .service
        .flags
        .flags_of_report(visit.actor, report.id)?;
    let site = report.post.site.as_deref().unwrap_or_default();
    let connectors = visit.service.connectors.live_connectors();
    if flags.items.is_empty()
        && !connectors
            .iter()
            .any(|it| it.serves(site) && it.flagging().is_some())
    {
        return Ok(html! {});
    }
    let route = format!("POST /reports/{}/flags", report.id);
    Ok(html! {
        section.card {
            div.heading {
                h2 { "Flags" }
                @if flags.can_be_flagged {
                    div.actions {
                        (confirmed("Flag as spam", "Flag this post on its site, with your own account?", &route, json!({})))
                        (confirmed("Flag as rude or abusive", "Flag this post as rude or abusive, with your own account?", &route, json!({"kind": FlagKind::Abusive})))
                    }
                }
            }
            p.dim { (sentence(&flags.why)) }
            ul.rows {
                @for flag in &flags.items {
                    li {
                        (state(flag))
                        span {
                            (shown(&flag.user)) " "
                            span.dim { (cause(flag)) }
                            @if let Some(remark) = &flag.remark { small { (sentence(remark)) } }
                        }
                    }
                }
            }
        }
    })
}

/// On every page, since the flagger may be in no room.
pub(in crate::dashboard) fn reminder(visit: &Visit<'_>) -> Markup {
    let flags = visit
        .service
        .flags
        .flags_to_retract(visit.actor)
        .unwrap_or_default();
    html! {
        @if !flags.is_empty() {
            p.notice.warn {
                "Your flag is on a post that was called not spam. Please look, and retract it on the site:"
                @for flag in &flags {
                    " "
                    a href={ "/reports/" (flag.report) } { "report " (flag.report) }
                }
            }
        }
    }
}
