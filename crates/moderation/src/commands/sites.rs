//! Commands that need a site: they fetch a post by its URL, or concern flags.

use smokejumper_scan::Post;

use super::replies::Subject;
use super::{Call, Command, aloud, replies};
use crate::flagging::Mode;
use crate::reports::FeedbackKind;
use crate::{Actor, Error, Result, Role};

const MOST_URLS: usize = 5;
/// A user with more than this is hardly just a spammer.
const MOST_REPUTATION: i64 = 100;
const MOST_POSTS: usize = 15;

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    Command { names: &["scan", "scan-force"], role: None, usage: "URL…", run: scan, help: "fetches up to five posts, and reports those that are caught; scan-force announces an earlier report again" },
    Command { names: &["report", "report-force", "report-direct"], role: Some(Role::Reviewer), usage: "URL… [\"REASON\"]", run: report,
        help: "reports up to five posts as spam, caught or not; all but report-direct blacklist the author, and report-force announces an earlier report again" },
    Command { names: &["allspam", "reportuser"], role: Some(Role::Reviewer), usage: "PROFILE-URL", run: report_user, help: "reports every post of a user" },
    Command { names: &["feedback"], role: Some(Role::Reviewer), usage: "URL WORD", run: feedback, help: "gives a verdict on a post's report" },
    Command { names: &["stopflagging"], role: Some(Role::Reviewer), usage: "[REASON]", run: stop_flagging, help: "stops all flagging, until an admin starts it again" },
    Command { names: &["apiquota"], role: None, usage: "", run: quota, help: "says how many calls each connector has left today" },
];

fn fetch(call: &Call<'_>, url: &str) -> Result<Post> {
    call.service
        .connectors
        .connector_of_url(url)?
        .platform()?
        .fetch(url)
}

/// A connector's site is not known until its first post.
fn add_site_of(call: &Call<'_>, post: &Post) -> Result<()> {
    call.service
        .sites
        .add_site(&Actor::system(), post.site.as_deref().unwrap_or_default())
        .map(drop)
}

/// Answers for each URL, so that one which fails spoils no other.
fn for_each_post(
    call: &Call<'_>,
    act: impl Fn(Post, Option<&str>) -> Result<String>,
) -> Result<String> {
    let (urls, reason) = call
        .argument
        .split_once(['"', '“'])
        .map_or((call.argument, None), |(urls, reason)| {
            (urls, Some(reason.trim_end().trim_end_matches(['"', '”'])))
        });
    let urls = Vec::from_iter(urls.split_whitespace());
    let answer = |url: &str| fetch(call, url).and_then(|post| act(post, reason));
    match urls[..] {
        [] => Err(call.misuse()),
        [url] => answer(url).map(|mut answer| {
            answer[..1].make_ascii_uppercase();
            answer
        }),
        _ if urls.len() > MOST_URLS => Err(Error::invalid(format_args!(
            "give at most {MOST_URLS} URLs"
        ))),
        _ => Ok(Vec::from_iter(
            (1..)
                .zip(urls)
                .map(|(at, url)| format!("Post {at}: {}", aloud(answer(url), false))),
        )
        .join("\n")),
    }
}

fn earlier_report(call: &Call<'_>, post: &Post) -> Result<Option<i64>> {
    let Some(site) = call
        .service
        .sites
        .site_named(post.site.as_deref().unwrap_or_default())
    else {
        return Ok(None);
    };
    call.service
        .reports
        .report_of_post(site.id, post.id.as_deref().unwrap_or_default())
}

/// Gives the sentence that says what was done. A stranger must not be able to fill the rooms.
fn announce_again(call: &Call<'_>, report: i64) -> Result<&'static str> {
    if call.actor().is_err() {
        return Ok(" Only a member can have it announced anew.");
    }
    call.service.outbox.announce_again(report)?;
    Ok(" It is announced again.")
}

fn scan(call: &Call<'_>) -> Result<String> {
    for_each_post(call, |post, _| {
        add_site_of(call, &post)?;
        let earlier = earlier_report(call, &post)?;
        // Not as the site, so that nobody can pick posts to be flagged.
        let judged = call.service.intake.submit_fetched(post)?;
        let answer = match (judged.report, judged.outcome.reasons.join(", ")) {
            (None, _) => "nothing catches it.".into(),
            (Some(id), reasons) if reasons.is_empty() => {
                format!("nothing catches it now, but it is report #{id}.")
            }
            (Some(id), reasons) => format!("it is report #{id}, for {reasons}."),
        };
        match judged.report {
            Some(id) if earlier == Some(id) && call.name == "scan-force" => {
                Ok(answer + announce_again(call, id)?)
            }
            _ => Ok(answer),
        }
    })
}

fn report_one(call: &Call<'_>, post: Post, reason: Option<&str>) -> Result<i64> {
    add_site_of(call, &post)?;
    let kind = if call.name == "report-direct" {
        FeedbackKind::Tp
    } else {
        FeedbackKind::Tpu
    };
    Ok(call
        .service
        .reviews
        .report_fetched_post(call.actor()?, post, kind, reason)?
        .id)
}

fn report(call: &Call<'_>) -> Result<String> {
    for_each_post(call, |post, reason| {
        let earlier = earlier_report(call, &post)?;
        let id = report_one(call, post, reason)?;
        let again = match call.name {
            _ if earlier != Some(id) => "",
            "report-force" => announce_again(call, id)?,
            _ => " It had that report already; `report-force` announces it again.",
        };
        Ok(format!("reported as #{id}.{again}"))
    })
}

fn report_user(call: &Call<'_>) -> Result<String> {
    let [url] = call.words()[..] else {
        return Err(call.misuse());
    };
    let posts = call
        .service
        .connectors
        .connector_of_url(url)?
        .platform()?
        .posts_of(url)?;
    let doubt = |why: String| {
        Err(Error::refused(
            "not_possible",
            format_args!("{why}; report their posts one by one"),
        ))
    };
    if posts
        .iter()
        .any(|post| post.author.reputation > Some(MOST_REPUTATION))
    {
        return doubt(format!("that user has over {MOST_REPUTATION} reputation"));
    }
    if posts.len() > MOST_POSTS {
        return doubt(format!("that user has over {MOST_POSTS} posts"));
    }
    let ids = posts
        .into_iter()
        .map(|post| Ok(format!("#{}", report_one(call, post, None)?)));
    Ok(match &ids.collect::<Result<Vec<_>>>()?[..] {
        [] => "That user has no posts.".into(),
        [id] => format!("Reported their one post as {id}, and blacklisted them."),
        ids => format!(
            "Reported {} posts, and blacklisted their author: {}.",
            ids.len(),
            ids.join(", ")
        ),
    })
}

fn feedback(call: &Call<'_>) -> Result<String> {
    let [url, word] = call.words()[..] else {
        return Err(call.misuse());
    };
    let word = word.trim_end_matches('-');
    word.parse::<FeedbackKind>()?;
    // The store first, since a site no longer gives a post that it has deleted.
    let report = match call.service.reports.report_of_url(url)? {
        Some(report) => Some(report),
        None => earlier_report(call, &fetch(call, url)?)?,
    };
    let report = report.ok_or_else(|| Error::not_found("report of that post"))?;
    replies::run(
        call.service,
        call.speaker,
        &Subject::of_report(report),
        word,
        None,
    )
}

fn stop_flagging(call: &Call<'_>) -> Result<String> {
    call.service
        .flags
        .turn_flagging(call.actor()?, Mode::Off, Some(call.argument))?;
    call.service
        .actions
        .turn_actions(call.actor()?, true, Some(call.argument))?;
    let mut reply = "All flagging is stopped. Only an admin can start it again.".to_owned();
    if call.service.sites.is_any_protected() {
        reply += " The actions on protected sites wait too.";
    }
    Ok(reply)
}

fn quota(call: &Call<'_>) -> Result<String> {
    let connectors = call.service.connectors.connectors(&Actor::system())?;
    let quotas = Vec::from_iter(
        connectors
            .iter()
            .filter_map(|state| Some(format!("{} for {}", state.quota?, state.name))),
    );
    Ok(if quotas.is_empty() {
        "No connector has a quota.".into()
    } else {
        format!("Calls left today: {}.", quotas.join(", "))
    })
}
