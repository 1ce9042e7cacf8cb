//! A member's reaction to a report is their verdict, until it is taken back.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use smokejumper_moderation::reports::FeedbackKind;
use smokejumper_moderation::{Actor, Result, Service};

/// They must fit into one event of 64 KiB.
const MOST_REMEMBERED: usize = 150;

/// The latest, oldest first. A redaction names only the reaction, which by then says nothing.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Reactions(VecDeque<Reaction>);

#[derive(Serialize, Deserialize)]
pub(super) struct Reaction {
    pub(super) event: String,
    pub(super) sender: String,
    pub(super) report: i64,
    pub(super) kind: FeedbackKind,
}

/// `None` for a reaction that is only talk.
pub(super) fn verdict_of(key: &str) -> Option<FeedbackKind> {
    let is_variant = |c| matches!(c, '\u{fe0f}' | '\u{1f3fb}'..='\u{1f3ff}');
    match key.trim_end_matches(is_variant) {
        "👍" => Some(FeedbackKind::Tp),
        "🔨" => Some(FeedbackKind::Tpu),
        "👎" => Some(FeedbackKind::Fp),
        word => word.parse().ok(),
    }
}

impl Reactions {
    pub(super) fn remember(&mut self, reaction: Reaction) {
        self.forget(&reaction.event);
        if self.0.len() >= MOST_REMEMBERED {
            self.0.pop_front();
        }
        self.0.push_back(reaction);
    }

    pub(super) fn forget(&mut self, event: &str) -> Option<Reaction> {
        let place = self.0.iter().position(|it| it.event == event)?;
        self.0.remove(place)
    }
}

impl Reaction {
    /// Gives the answer.
    pub(super) fn give(&self, service: &Service, actor: &Actor) -> Result<String> {
        let report = service
            .reviews
            .give_feedback(actor, self.report, self.kind, None)?;
        let remark = match report.is_conflicted {
            true => " Others disagree, so it is in the queue of conflicts.",
            false => "",
        };
        Ok(format!(
            "Recorded {} on #{}.{remark}",
            self.kind.name(),
            self.report
        ))
    }

    /// Gives the answer, which is empty if the actor has since given another verdict.
    pub(super) fn withdraw(&self, service: &Service, actor: &Actor) -> Result<String> {
        let report = service.reports.report(actor, self.report)?;
        let mut standing = report.feedback.iter().filter(|it| it.ended_at.is_none());
        if !standing.any(|it| it.giver == actor.key && it.kind == self.kind) {
            return Ok(String::new());
        }
        service
            .reviews
            .withdraw_feedback(actor, self.report, None)?;
        Ok(format!(
            "Withdrew your {} on #{}.",
            self.kind.name(),
            self.report
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reaction_is_a_verdict_in_any_skin_tone_or_as_a_word() {
        use FeedbackKind::{Fp, Naa, Tp, Tpu};
        let keys = ["👍\u{fe0f}", "👎🏽", "🔨", "naa", "👀"];
        assert_eq!(
            keys.map(verdict_of),
            [Some(Tp), Some(Fp), Some(Tpu), Some(Naa), None]
        );
    }
}
