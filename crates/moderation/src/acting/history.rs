//! The actions on some posts: read once, changed in memory, and written together.

use std::collections::{BTreeMap, BTreeSet};

use smokejumper_store::actions::{NewFate, Target};
use smokejumper_store::{Db, Hash};

use super::{Action, ActionCause, ActionState};
use crate::connectors::{ActionKind, Fate};
use crate::{Result, Time};

/// Stands for the id of an action that is not stored yet.
const UNSTORED: i64 = 0;
const OVERTAKEN: &str = "a later decision replaced it";

/// Who wants something done, and because of which report.
#[derive(Clone, Copy)]
pub(super) struct Wish<'a> {
    pub(super) site: i64,
    pub(super) report: i64,
    pub(super) post_key: Hash,
    pub(super) cause: ActionCause,
    pub(super) by: &'a str,
}

impl<'a> Wish<'a> {
    pub(super) fn about(target: &Target, cause: ActionCause, by: &'a str) -> Self {
        Self {
            site: target.site_id,
            report: target.report_id,
            post_key: target.post_key,
            cause,
            by,
        }
    }
}

pub(super) struct Histories {
    now: Time,
    /// Oldest first.
    by_post: BTreeMap<Hash, Vec<Action>>,
    changed: BTreeSet<i64>,
    fates: BTreeMap<Hash, Fate>,
}

impl Histories {
    pub(super) fn read(
        db: &mut Db,
        keys: impl IntoIterator<Item = Hash>,
        now: Time,
    ) -> Result<Self> {
        let keys = Vec::from_iter(BTreeSet::from_iter(keys));
        let mut by_post = BTreeMap::<_, Vec<_>>::new();
        for row in db.actions_on_posts(&keys)? {
            by_post
                .entry(row.post_key)
                .or_default()
                .push(Action::of(row)?);
        }
        Ok(Self {
            now,
            by_post,
            changed: BTreeSet::new(),
            fates: BTreeMap::new(),
        })
    }

    pub(super) fn of(&self, post: Hash) -> &[Action] {
        self.by_post.get(&post).map_or(&[], Vec::as_slice)
    }

    /// What the chosen actions have made of a post.
    pub(super) fn fate_by(&self, post: Hash, is_chosen: impl Fn(&Action) -> bool) -> Fate {
        let mut chosen = self
            .of(post)
            .iter()
            .rev()
            .filter(|action| is_chosen(action));
        chosen
            .find_map(|action| action.kind.fate())
            .unwrap_or(Fate::Untouched)
    }

    /// Calls off what waits to be done to the post, and queues what it takes to give it this fate.
    pub(super) fn bring_to(&mut self, wish: Wish<'_>, kind: ActionKind) {
        let is_about_post = |other: ActionKind| other.fate().is_some();
        let is_under_way =
            |action: &Action| action.state == ActionState::Waiting && action.kind == kind;
        // The site may be at it already, and must not get the same order under another id.
        let adopt = |action: &mut Action| {
            if wish.cause != ActionCause::Automatic {
                action.cause = wish.cause;
                action.by = wish.by.into();
            }
        };
        if wish.cause != ActionCause::Site && self.change(wish.post_key, is_under_way, adopt) {
            return;
        }
        self.call_off(wish.post_key, is_about_post);
        let is_there = |fate: Fate| match kind {
            ActionKind::Restore => fate.is_published(),
            ActionKind::Remove => matches!(fate, Fate::Removed | Fate::Refused),
            _ => Some(fate) == kind.fate(),
        };
        let surely = self.fate_by(wish.post_key, |action| action.state == ActionState::Done);
        let perhaps = self.fate_by(wish.post_key, Action::may_be_done);
        if !is_there(surely) || !is_there(perhaps) {
            self.add(wish, kind);
        }
    }

    /// The same for the author, with `StopAuthor` or `Readmit`.
    pub(super) fn bring_author_to(&mut self, wish: Wish<'_>, kind: ActionKind) {
        let is_about_author = |other| matches!(other, ActionKind::StopAuthor | ActionKind::Readmit);
        let is_under_way =
            |action: &Action| action.state == ActionState::Waiting && action.kind == kind;
        if self.of(wish.post_key).iter().any(is_under_way) {
            return;
        }
        self.call_off(wish.post_key, is_about_author);
        let latest = self
            .of(wish.post_key)
            .iter()
            .rfind(|action| is_about_author(action.kind) && action.may_be_done());
        let is_there = match latest {
            Some(latest) => latest.kind == kind && latest.state == ActionState::Done,
            None => kind == ActionKind::Readmit,
        };
        if !is_there {
            self.add(wish, kind);
        }
    }

    /// What the site's moderators have done is done already. Anything else waits.
    pub(super) fn add(&mut self, wish: Wish<'_>, kind: ActionKind) {
        let is_done = wish.cause == ActionCause::Site;
        self.add_in_state(
            wish,
            kind,
            if is_done {
                ActionState::Done
            } else {
                ActionState::Waiting
            },
        );
    }

    pub(super) fn add_in_state(&mut self, wish: Wish<'_>, kind: ActionKind, state: ActionState) {
        if state == ActionState::Done {
            self.fates
                .extend(kind.fate().map(|fate| (wish.post_key, fate)));
        }
        self.by_post.entry(wish.post_key).or_default().push(Action {
            id: UNSTORED,
            site: String::new(),
            report: wish.report,
            kind,
            cause: wish.cause,
            by: wish.by.into(),
            state,
            remark: None,
            attempts: 0,
            is_reversed: false,
            created_at: self.now,
            due_at: self.now,
            site_id: wish.site,
            post_key: wish.post_key,
        });
    }

    pub(super) fn call_off(&mut self, post: Hash, is_chosen: impl Fn(ActionKind) -> bool) {
        let now = self.now;
        self.change(
            post,
            |action| action.state == ActionState::Waiting && is_chosen(action.kind),
            |action| {
                action.state = ActionState::Withheld;
                action.remark = Some(OVERTAKEN.into());
                action.due_at = now;
            },
        );
    }

    /// For a post that no order can reach.
    pub(super) fn give_up(&mut self, post: Hash, why: &str) {
        self.change(
            post,
            |action| action.state == ActionState::Waiting,
            |action| {
                action.state = ActionState::Impossible;
                action.remark = Some(why.into());
            },
        );
    }

    /// Says whether that changed any of the post's automatic removals.
    pub(super) fn mark_reversed(&mut self, post: Hash, is_reversed: bool) -> bool {
        let is_meant = |action: &Action| {
            action.cause == ActionCause::Automatic
                && matches!(action.kind, ActionKind::Remove | ActionKind::Refuse)
                && action.may_be_done()
                && action.is_reversed != is_reversed
        };
        self.change(post, is_meant, |action| action.is_reversed = is_reversed)
    }

    /// Puts a stored action in its own place, as it now is.
    pub(super) fn replace(&mut self, new: &Action) {
        self.change(
            new.post_key,
            |action| action.id == new.id,
            |action| action.clone_from(new),
        );
        if new.state == ActionState::Done && new.kind.fate().is_some() {
            // Its outcome may have come after that of a later one.
            let fate = self.fate_by(new.post_key, |action| action.state == ActionState::Done);
            self.fates.insert(new.post_key, fate);
        }
    }

    fn change(
        &mut self,
        post: Hash,
        is_meant: impl Fn(&Action) -> bool,
        change: impl Fn(&mut Action),
    ) -> bool {
        let mut has_changed = false;
        let actions = self.by_post.get_mut(&post).into_iter().flatten();
        for action in actions.filter(|action| is_meant(action)) {
            change(action);
            self.changed.insert(action.id);
            has_changed = true;
        }
        has_changed
    }

    pub(super) fn write(self, db: &mut Db) -> Result<()> {
        let mut added = Vec::new();
        let mut changed = Vec::new();
        for action in self.by_post.values().flatten() {
            if action.id == UNSTORED {
                added.push(action.row());
            } else if self.changed.contains(&action.id) {
                changed.push(action.row());
            }
        }
        db.update_actions(&changed)?;
        db.add_actions(&added)?;
        let fates = self.fates.iter().map(|(&post_key, fate)| NewFate {
            post_key,
            fate: fate.name(),
        });
        Ok(db.set_fates(&Vec::from_iter(fates))?)
    }
}
