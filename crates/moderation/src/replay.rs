//! Runs a labelled archive through the whole loop, as if its posts were arriving now.
//!
//! Each post is judged before its label is known. The label then comes as a moderator would give it: spam is
//! confirmed or reported by hand, a false alarm is dismissed, and an ordinary post that passed is left alone.

use smokejumper_scan::{Label, Post, Verdict};

use crate::reports::FeedbackKind;
use crate::{Actor, DAY, Result, Service};

/// The models catch up whenever the posts have grown by one in so many. A live service learns after every verdict,
/// but to do so here would take the square of the time.
const GROWTH: usize = 20;
/// In seconds, between two posts of which one has no date. It decides what counts as a wave.
const USUAL_GAP: i64 = 10 * 60;

/// What became of a post.
#[derive(Clone, Debug)]
pub struct Step {
    /// As the archive has it.
    pub id: String,
    pub label: Option<Label>,
    pub verdict: Verdict,
    pub reasons: Vec<String>,
}

/// It writes to its service, so give it one on a throwaway store.
pub struct Replay<'s> {
    service: &'s Service,
    actor: Actor,
    posts: usize,
    posts_at_lesson: usize,
    latest_date: Option<i64>,
}

impl<'s> Replay<'s> {
    pub fn new(service: &'s Service) -> Self {
        Self {
            service,
            actor: Actor::system(),
            posts: 0,
            posts_at_lesson: 0,
            latest_date: None,
        }
    }

    pub fn step(&mut self, mut post: Post) -> Result<Step> {
        self.wait_for(&post);
        self.posts += 1;
        let label = post.label.take();
        // An archive may give two posts one id, and the second would pass for an edit.
        let id = post.id.replace(self.posts.to_string()).unwrap_or_default();
        let judged = self.service.intake.submit(&self.actor, post.clone())?;
        let reviews = &self.service.reviews;
        match (label, judged.report) {
            (Some(Label::Spam), Some(report)) => {
                _ = reviews.give_feedback(&self.actor, report, FeedbackKind::Tp, None)?
            }
            (Some(Label::Spam), None) => {
                _ = reviews.report_fetched_post(&self.actor, post, FeedbackKind::Tp, None)?
            }
            (Some(Label::Ham), Some(report)) => {
                _ = reviews.give_feedback(&self.actor, report, FeedbackKind::Fp, None)?
            }
            (Some(Label::Ham) | None, _) => {}
        }
        if self.posts - self.posts_at_lesson >= self.posts_at_lesson / GROWTH {
            self.service.learning.catch_up()?;
            self.posts_at_lesson = self.posts;
        }
        Ok(Step {
            id,
            label,
            verdict: judged.outcome.verdict,
            reasons: judged.outcome.reasons,
        })
    }

    /// Moves the clock on by the time since the latest post.
    fn wait_for(&mut self, post: &Post) {
        let date = post.created_at.map(|time| time.as_second());
        let gap = date
            .zip(self.latest_date)
            .map(|(date, latest)| (date - latest).clamp(0, DAY));
        self.service.clock.advance(gap.unwrap_or(USUAL_GAP));
        self.latest_date = self.latest_date.max(date);
    }
}
