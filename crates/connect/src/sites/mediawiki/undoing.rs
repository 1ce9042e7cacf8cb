//! Takes an edit out of its page, and puts it back.
//!
//! An edit is undone, which keeps what others wrote after it, and is restored by undoing that. The edit
//! that made a page has nothing to go back to, so the page is deleted, unless somebody else has worked on it.

use serde::Deserialize;
use serde_json::Value;
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::{Order, Outcome};

use super::api::{Api, Written};
use super::summaries::{self, Step};

/// The most values that one parameter takes.
const MOST_UNDELETED: usize = 50;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Pages {
    pages: Vec<Page>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Page {
    pageid: u64,
    title: String,
    missing: bool,
    #[serde(alias = "deletedrevisions")]
    revisions: Vec<Revision>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Revision {
    revid: u64,
    parentid: u64,
    timestamp: String,
    /// Empty if it is hidden.
    user: String,
    comment: String,
}

/// An edit that is in its page's history.
struct Trail {
    page: String,
    edit: Revision,
    /// Oldest first.
    later: Vec<Revision>,
}

/// An edit that was made from here.
#[derive(Clone, Copy)]
struct OwnEdit {
    step: Step,
    revision: u64,
}

fn impossible(why: &str) -> Result<Outcome> {
    Ok(Outcome::Impossible(why.into()))
}

/// Of `prop=revisions` or `prop=deletedrevisions`.
fn page_with(api: &Api, property: &str, revision: u64) -> Result<Option<Page>> {
    let Pages { pages } = api.query(&[("prop", property), ("revids", &revision.to_string())])?;
    Ok(pages.into_iter().find(|page| !page.revisions.is_empty()))
}

fn all_revisions(api: &Api, query: &[(&str, &str)]) -> Result<Vec<Revision>> {
    let mut revisions = Vec::new();
    api.query_all(query, |Pages { pages }| {
        revisions.extend(pages.into_iter().flat_map(|page| page.revisions));
        Ok(true)
    })?;
    Ok(revisions)
}

impl Trail {
    /// `None` if the page is deleted.
    fn of(api: &Api, revision: u64) -> Result<Option<Self>> {
        let Some(page) = page_with(api, "revisions", revision)? else {
            return Ok(None);
        };
        let page = page.pageid.to_string();
        let query = [
            ("prop", "revisions"),
            ("pageids", &page),
            ("rvstartid", &revision.to_string()),
            ("rvdir", "newer"),
            ("rvlimit", "max"),
            ("rvprop", "ids|user|comment"),
        ];
        let revisions = all_revisions(api, &query)?.into_iter();
        let mut revisions = revisions.skip_while(|other| other.revid != revision);
        Ok(revisions.next().map(|edit| Self {
            page,
            edit,
            later: revisions.collect(),
        }))
    }

    fn latest_own_edit(&self, api: &Api) -> Option<OwnEdit> {
        self.later.iter().rev().find_map(|later| {
            Some(OwnEdit {
                step: Step::told_by(api, &later.user, &later.comment, self.edit.revid)?,
                revision: later.revid,
            })
        })
    }

    fn is_one_editors_work(&self, api: &Api) -> bool {
        self.later.iter().all(|later| {
            let is_same_editor = !later.user.is_empty() && later.user == self.edit.user;
            is_same_editor || summaries::is_own(api, &later.user, &later.comment)
        })
    }

    fn undo(&self, api: &Api, revision: u64, summary: &str) -> Result<Written> {
        let latest = self.later.last().unwrap_or(&self.edit);
        let fields = [
            ("pageid", &*self.page),
            ("undo", &revision.to_string()),
            ("baserevid", &latest.revid.to_string()),
            ("summary", summary),
            ("nocreate", "1"),
            ("watchlist", "nochange"),
        ];
        api.write("edit", &fields)
    }

    /// Whether the page now has any of the lines that the edit added.
    fn still_shows(&self, api: &Api, added: &str) -> Result<bool> {
        let found: Value = api.query(&[
            ("prop", "revisions"),
            ("pageids", &self.page),
            ("rvslots", "main"),
            ("rvprop", "content"),
        ])?;
        let text = found["pages"][0]["revisions"][0]["slots"]["main"]["content"].as_str();
        let mut lines = added.lines().filter(|line| !line.trim().is_empty());
        Ok(lines.any(|line| text.is_none_or(|text| text.contains(line))))
    }
}

pub(super) fn remove(api: &Api, order: &Order, revision: u64) -> Result<Outcome> {
    let Some(trail) = Trail::of(api, revision)? else {
        return Ok(Outcome::Done);
    };
    if order.post.author.name.as_deref() != Some(&trail.edit.user) {
        return impossible("the wiki does not show that revision as this editor's");
    }
    let summary = Step::Removal.summary(revision, order);
    if trail.edit.parentid == 0 {
        if !trail.is_one_editors_work(api) {
            return impossible(
                "it made a page that others have edited since, so delete that on the wiki",
            );
        }
        let fields = [
            ("pageid", &*trail.page),
            ("reason", &summary),
            ("watchlist", "nochange"),
        ];
        return Ok(api.write("delete", &fields)?.outcome("delete the page"));
    }
    let to_undo = match trail.latest_own_edit(api) {
        Some(own) if own.step == Step::Removal => return Ok(Outcome::Done),
        Some(restoral) => restoral.revision,
        None => revision,
    };
    match trail.undo(api, to_undo, &summary)? {
        Written::Refused(code) if code == "undofailure" => impossible(
            "later edits changed the same lines, so see on the wiki whether any of it is left",
        ),
        written => Ok(written.outcome("undo the edit")),
    }
}

pub(super) fn restore(api: &Api, order: &Order, revision: u64) -> Result<Outcome> {
    let Some(trail) = Trail::of(api, revision)? else {
        return undelete(api, order, revision);
    };
    let removal = match trail.latest_own_edit(api) {
        Some(own) if own.step == Step::Removal => own.revision,
        Some(_) => return Ok(Outcome::Done),
        None if trail.edit.parentid == 0 || trail.still_shows(api, &order.post.body)? => {
            return Ok(Outcome::Done);
        }
        None => return impossible("somebody undid it on the wiki, so it is for them to restore"),
    };
    match trail.undo(api, removal, &Step::Restoral.summary(revision, order))? {
        Written::Refused(code) if code == "undofailure" => {
            impossible("later edits changed the same lines, so restore it on the wiki")
        }
        written => Ok(written.outcome("restore the edit")),
    }
}

fn undelete(api: &Api, order: &Order, revision: u64) -> Result<Outcome> {
    let not_own = "its page was not deleted from here for this edit, so restore that on the wiki";
    // Without the right to see what is deleted, nothing was deleted from here either.
    let own: Value = api.query(&[("meta", "userinfo"), ("uiprop", "rights")])?;
    let mut rights = own["userinfo"]["rights"].as_array().into_iter().flatten();
    if !rights.any(|right| right == "deletedhistory") {
        return impossible(
            "the account of `bot_name`, or its bot password, may not see deleted pages",
        );
    }
    let Some(page) = page_with(api, "deletedrevisions", revision)? else {
        return impossible(not_own);
    };
    if !page.missing {
        return impossible("the page has been made anew, so restore the edit on the wiki");
    }
    let log: Value = api.query(&[
        ("list", "logevents"),
        ("letype", "delete"),
        ("letitle", &page.title),
        ("lelimit", "1"),
    ])?;
    let text = |key: &str| log["logevents"][0][key].as_str().unwrap_or_default();
    if Step::told_by(api, text("user"), text("comment"), revision) != Some(Step::Removal) {
        return impossible(not_own);
    }
    let query = [
        ("prop", "deletedrevisions"),
        ("titles", &page.title),
        ("drvprop", "ids|timestamp"),
        ("drvlimit", "max"),
    ];
    let mut revisions = all_revisions(api, &query)?;
    let all = revisions.len();
    // An earlier page of that name was deleted for reasons of its own.
    revisions.retain(|deleted| deleted.revid >= revision);
    let times = Vec::from_iter(revisions.iter().map(|deleted| &*deleted.timestamp)).join("|");
    let summary = Step::Restoral.summary(revision, order);
    let mut fields = vec![
        ("title", &*page.title),
        ("reason", &summary),
        ("watchlist", "nochange"),
    ];
    if revisions.len() < all {
        if revisions.len() > MOST_UNDELETED {
            return impossible("the page has too long a history, so restore it on the wiki");
        }
        fields.push(("timestamps", &times));
    }
    Ok(api.write("undelete", &fields)?.outcome("restore the page"))
}
