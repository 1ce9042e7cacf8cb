//! The text that an edit is compared with, so that its editor answers only for what they brought.
//!
//! That is nearly always its parent's. But after a vandal has blanked a page, or an admin has hidden a revision,
//! the whole page would seem to be new.

use std::collections::HashSet;

use smokejumper_moderation::Result;

use super::api::Api;
use super::edits::{Edit, Revision, history_of};

pub(super) enum Baseline {
    /// The edit made the page.
    Nothing,
    Text(String),
    /// Nothing in the edit can be laid to its editor.
    Itself,
}

pub(super) fn of(api: &Api, edit: &Edit, parent: Option<&Revision>) -> Result<Baseline> {
    let revision = &edit.revision;
    if revision.parentid == 0 {
        return Ok(Baseline::Nothing);
    }
    // It takes a right, and can only bring back what was there. Anyone can undo, and so a spammer does.
    if revision.has_tag("mw-rollback") {
        return Ok(Baseline::Itself);
    }
    if let Some(text) = parent
        .filter(|parent| !is_blanking(parent))
        .and_then(Revision::text)
    {
        return Ok(Baseline::Text(text.into()));
    }
    Ok(from_history(revision, &history_of(api, edit)?))
}

fn is_blanking(revision: &Revision) -> bool {
    revision.has_tag("mw-replace") || revision.text().is_some_and(|text| text.trim().is_empty())
}

/// `earlier` begins with the newest revision before `edit`.
fn from_history(edit: &Revision, earlier: &[Revision]) -> Baseline {
    let Some(parent) = earlier.first() else {
        return Baseline::Itself;
    };
    let is_own = |revision: &Revision| revision.user.is_some() && revision.user == edit.user;
    let mut whole = earlier
        .iter()
        .filter(|revision| revision.text().is_some() && !is_blanking(revision));
    if let Some(left) = parent.text() {
        // Whoever restores their own text answers for it again.
        let restored = whole
            .find(|revision| !is_own(revision))
            .and_then(Revision::text);
        return Baseline::Text([restored.unwrap_or_default(), left].join("\n"));
    }
    let visible = whole.next().and_then(Revision::text).unwrap_or_default();
    let old = HashSet::<_>::from_iter(visible.lines());
    let new_lines = edit
        .text()
        .unwrap_or_default()
        .lines()
        .filter(|line| !old.contains(line));
    // A hidden revision still has its size. Unless this edit grew the page by all that is new, some is not its own.
    let is_all_its_own = parent.size + new_lines.map(str::len).sum::<usize>() <= edit.size;
    if is_all_its_own || is_own(parent) {
        Baseline::Text(visible.into())
    } else {
        Baseline::Itself
    }
}
