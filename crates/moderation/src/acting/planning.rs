//! Queues what reports, verdicts and people call for.

use std::collections::{BTreeMap, BTreeSet};

use smokejumper_scan::Verdict;
use smokejumper_store::actions::{ActionRow, Target};
use smokejumper_store::reports::Marks;
use smokejumper_store::{Db, Hash};

use super::history::{Histories, Wish};
use super::{Action, ActionCause, ActionState, Actions};
use crate::connectors::{ActionKind, Fate, Removal};
use crate::events::{Change, Consequence, Event, Judged, Reported};
use crate::mandate::SiteMode;
use crate::reports::{FeedbackKind, Report};
use crate::{Actor, Error, Result, Role};

const NOBODY: &str = "system";
const NO_WAY_BACK: &str =
    "Akismet's protocol cannot carry a verdict to the site, so do the same there";

/// What the verdicts on a report now say of its post.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ruling {
    Spam,
    NotSpam,
    /// The last one was taken back.
    None,
}

impl Ruling {
    /// The latest verdict holds, since whoever gave it saw the others. `None` if nothing follows.
    fn after(judged: &Judged) -> Option<Self> {
        use FeedbackKind::{Fp, Fpu, Ignore, Naa, Tp, Tpu};
        let standing = Self::of(judged.change.after.marks);
        match judged.given {
            Some(Tp | Tpu) => Some(Self::Spam),
            Some(Fp | Fpu | Naa) => Some(Self::NotSpam),
            Some(Ignore) | None => {
                let before = judged.change.before.marks;
                let was_conflicted = before.is_tp && Self::of(before) == Self::NotSpam;
                (standing != Self::of(before) || was_conflicted).then_some(standing)
            }
        }
    }

    /// In a conflict, the post has the benefit of the doubt.
    fn of(marks: Marks) -> Self {
        match marks {
            _ if marks.is_fp || marks.is_naa => Self::NotSpam,
            _ if marks.is_tp => Self::Spam,
            _ => Self::None,
        }
    }
}

/// An archive may have used the post's id for another, and a reviewer may have made the post up.
fn may_be_taken_down(target: &Target) -> bool {
    target.mode == SiteMode::Protect.name() && target.is_counted && !target.is_archive
}

fn is_by_trusted(target: &Target) -> bool {
    matches!(target.author_role.as_deref(), Some("trusted" | "moderator"))
}

/// A site that asked before saving has had its answer.
fn calls_for_action(reported: &Reported) -> bool {
    reported.is_vouched && !reported.was_asked && reported.verdict != Verdict::Clean
}

impl Consequence for Actions {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let reported = Vec::from_iter(
            events
                .iter()
                .filter_map(Event::reported)
                .filter(|it| calls_for_action(it)),
        );
        let judged = Vec::from_iter(events.iter().filter_map(|event| match event {
            Event::Judged(judged) => Some(judged),
            _ => None,
        }));
        let judged_ids = BTreeSet::from_iter(judged.iter().map(|judged| judged.change.after.id));
        let mut ids = judged_ids.clone();
        ids.extend(reported.iter().map(|reported| reported.report.id));

        let mut targets = db.action_targets(&Vec::from_iter(ids))?;
        targets
            .retain(|target| may_be_taken_down(target) || judged_ids.contains(&target.report_id));
        let targets = BTreeMap::from_iter(targets.into_iter().map(|it| (it.report_id, it)));
        let caused = db.actions_caused_by(&Vec::from_iter(judged_ids))?;
        let keys = targets.values().map(|target| target.post_key);
        let keys = keys.chain(caused.iter().map(|row| row.post_key));
        let mut histories = Histories::read(db, keys, self.clock.now())?;

        for reported in reported {
            if let Some(target) = targets.get(&reported.report.id) {
                plan_for_report(&mut histories, target, reported.verdict);
            }
        }
        let mut with_reversals = BTreeSet::new();
        for judged in judged {
            let (Some(target), Some(ruling)) =
                (targets.get(&judged.change.after.id), Ruling::after(judged))
            else {
                continue;
            };
            let is_mistake = ruling == Ruling::NotSpam;
            if histories.mark_reversed(target.post_key, is_mistake) && is_mistake {
                with_reversals.insert(target.site_id);
            }
            plan_for_post(&mut histories, target, judged, ruling);
            plan_for_author(&mut histories, target, judged, ruling, &caused);
            if target.is_nameless {
                histories.give_up(target.post_key, NO_WAY_BACK);
            }
        }
        histories.write(db)?;
        with_reversals
            .into_iter()
            .try_for_each(|site| self.fall_back_if_due(db, site))
    }

    fn follow_up(&self, events: &[Event]) -> Result<()> {
        // A reversal may have made a site fall back, and its next check must know.
        let is_reversal = |change: &Change| {
            change.after.fate.is_some() && Ruling::of(change.after.marks) == Ruling::NotSpam
        };
        match events.iter().filter_map(Event::judged).any(is_reversal) {
            true => self.sites.refresh_sites(),
            false => Ok(()),
        }
    }
}

fn plan_for_report(histories: &mut Histories, target: &Target, verdict: Verdict) {
    // A verdict can be applied before its report is.
    if !may_be_taken_down(target) || is_by_trusted(target) || target.feedback_count > 0 {
        return;
    }
    let is_meant =
        |action: &Action| matches!(action.state, ActionState::Waiting | ActionState::Done);
    let kind = match histories.fate_by(target.post_key, is_meant) {
        Fate::Removed => return,
        _ if verdict == Verdict::Spam => ActionKind::Remove,
        _ => ActionKind::Hold,
    };
    histories.bring_to(Wish::about(target, ActionCause::Automatic, NOBODY), kind);
}

fn plan_for_post(histories: &mut Histories, target: &Target, judged: &Judged, ruling: Ruling) {
    let is_done_there = judged.is_sites_own && judged.given.is_some();
    let cause = if is_done_there {
        ActionCause::Site
    } else {
        ActionCause::Verdict
    };
    let wish = Wish::about(target, cause, &judged.by);
    match ruling {
        Ruling::Spam if may_be_taken_down(target) => histories.bring_to(wish, ActionKind::Remove),
        Ruling::Spam => {}
        Ruling::NotSpam => histories.bring_to(wish, ActionKind::Restore),
        Ruling::None => {
            // Back to what the scan alone made of it.
            let is_automatic = |action: &Action| {
                action.cause == ActionCause::Automatic && action.state == ActionState::Done
            };
            match histories.fate_by(target.post_key, is_automatic) {
                Fate::Held if may_be_taken_down(target) => {
                    histories.bring_to(wish, ActionKind::Hold)
                }
                Fate::Removed if may_be_taken_down(target) => {
                    histories.bring_to(wish, ActionKind::Remove)
                }
                Fate::Untouched => histories.bring_to(wish, ActionKind::Restore),
                _ => {}
            }
        }
    }
}

/// `caused` has the actions that the report led to before.
fn plan_for_author(
    histories: &mut Histories,
    target: &Target,
    judged: &Judged,
    ruling: Ruling,
    caused: &[ActionRow],
) {
    let wish = Wish::about(target, ActionCause::Verdict, &judged.by);
    if ruling != Ruling::Spam {
        histories.bring_author_to(wish, ActionKind::Readmit);
        histories.call_off(target.post_key, |kind| kind == ActionKind::ClearAuthor);
        let own = caused
            .iter()
            .filter(|row| row.report_id == target.report_id);
        let cleared: BTreeSet<Hash> = own
            .map(|row| row.post_key)
            .filter(|key| *key != target.post_key)
            .collect();
        for post_key in cleared {
            // Unless it has since been dealt with for its own sake.
            if histories
                .of(post_key)
                .last()
                .is_some_and(|latest| latest.report == target.report_id)
            {
                histories.bring_to(Wish { post_key, ..wish }, ActionKind::Restore);
            }
        }
        return;
    }
    // A site's moderators deal with authors there.
    if judged.given != Some(FeedbackKind::Tpu) || judged.is_sites_own || !may_be_taken_down(target)
    {
        return;
    }
    if target.stops_authors {
        histories.bring_author_to(wish, ActionKind::StopAuthor);
    }
    if target.clears_authors {
        histories.add(wish, ActionKind::ClearAuthor);
    }
}

/// What a verdict can do to a post on its site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    None,
    /// It can restore the post, but not remove it.
    Restores,
    Removes,
    /// The site cannot bring a removed post back.
    RemovesForGood,
}

impl Actions {
    pub fn reach(&self, report: &Report) -> Result<Reach> {
        let target = self.store.read(|db| db.action_targets(&[report.id]))?.pop();
        let connector = self
            .connectors
            .only_connector_of_site(report.post.site.as_deref().unwrap_or_default());
        let removal = connector.and_then(|it| Some(it.acting()?.abilities(&report.post).removal));
        Ok(match target.filter(|target| !target.is_nameless) {
            None => Reach::None,
            Some(target) if !may_be_taken_down(&target) => Reach::Restores,
            Some(_) if removal == Some(Removal::Final) => Reach::RemovesForGood,
            Some(_) => Reach::Removes,
        })
    }

    /// Queues one action about a report's post, without a verdict.
    pub fn order_action(
        &self,
        actor: &Actor,
        report: i64,
        kind: ActionKind,
    ) -> Result<Vec<Action>> {
        actor.require(Role::Reviewer)?;
        self.store.write(|db| {
            let target = db.action_targets(&[report])?.pop();
            let target = target.ok_or_else(|| Error::not_found(format_args!("report {report}")))?;
            if !kind.is_undoing() && !may_be_taken_down(&target) {
                return Err(Error::refused(
                    "not_protected",
                    "this needs a site in the mode `protect`, and a post that came from that site",
                ));
            }
            let mut histories = Histories::read(db, [target.post_key], self.clock.now())?;
            let wish = Wish::about(&target, ActionCause::Person, &actor.name);
            match kind {
                ActionKind::Hold | ActionKind::Remove | ActionKind::Restore => {
                    histories.bring_to(wish, kind)
                }
                ActionKind::StopAuthor | ActionKind::Readmit => {
                    histories.bring_author_to(wish, kind)
                }
                ActionKind::ClearAuthor => histories.add(wish, kind),
                ActionKind::Refuse => {
                    return Err(Error::invalid(
                        "a post can be refused only before it is saved",
                    ));
                }
            }
            histories.write(db)
        })?;
        self.actions_of_report(actor, report)
    }

    /// Logs what a site was told to do with a post that it had not saved yet.
    pub(crate) fn note_answer(&self, report: i64, kind: ActionKind) -> Result<()> {
        self.store.write(|db| {
            let Some(target) = db.action_targets(&[report])?.pop() else {
                return Ok(());
            };
            let mut histories = Histories::read(db, [target.post_key], self.clock.now())?;
            let is_done = |action: &Action| action.state == ActionState::Done;
            // The same post may be sent any number of times.
            if Some(histories.fate_by(target.post_key, is_done)) != kind.fate() {
                let wish = Wish::about(&target, ActionCause::Automatic, NOBODY);
                histories.add_in_state(wish, kind, ActionState::Done);
            }
            histories.write(db)
        })
    }

    fn fall_back_if_due(&self, db: &mut Db, site: i64) -> Result<()> {
        let latest = self.policy.fall_back_among;
        let reversed = db.count_reversed_removals(site, latest)?;
        if reversed < self.policy.fall_back_after {
            return Ok(());
        }
        let because =
            format!("people reversed {reversed} of its latest {latest} automatic removals");
        if !db.let_site_only_hold(site, &because)? {
            return Ok(());
        }
        let host = self.sites.stored_host(db, site)?;
        let news = format!(
            "{host} now only holds what it would remove, until an admin sets its mode again: {because}."
        );
        self.outbox.announce(db, news)
    }
}
