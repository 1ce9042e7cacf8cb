//! Answers a site that asks before it saves a post.

use std::sync::Arc;

use serde::Serialize;
use smokejumper_post::AuthorRole;
use smokejumper_scan::Post;
use utoipa::ToSchema;

use crate::acting::Actions;
use crate::connectors::ActionKind;
use crate::hash::{self, Hash};
use crate::intake::{Intake, Scanned, Source};
use crate::judging::Judgement;
use crate::mandate::{Answer, Asker, Question, SiteMode};
use crate::sites::Sites;
use crate::{Actor, Error, Result, Store};

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Checked {
    pub answer: Answer,
    #[serde(flatten)]
    pub judgement: Judgement,
}

pub struct Gate {
    pub(crate) store: Arc<Store>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) intake: Arc<Intake>,
    pub(crate) actions: Arc<Actions>,
}

impl Gate {
    /// Stores and reports the post like any other. The answer is logged as an action, and none is queued.
    pub fn check(&self, actor: &Actor, post: Post, asker: Asker) -> Result<Checked> {
        self.check_scanned(self.intake.prepare(actor, post)?, asker)
    }

    pub(crate) fn check_scanned(&self, mut scanned: Scanned, asker: Asker) -> Result<Checked> {
        let site = self.sites.site_with_id(scanned.site_id);
        let mut site = site.ok_or_else(|| Error::not_found("such site"))?;
        // Somebody who only tries a post out sets no mode, and takes nothing down.
        let is_from_site = scanned.source == Source::Vouched;
        if is_from_site {
            site = self.sites.note_asking(site)?;
        }
        let role = scanned.post.author.role;
        let wording = Wording::of(&scanned.post);
        scanned.was_asked = true;
        let judgement = self.intake.submit_scanned(scanned)?;
        let mut answer = Question {
            mode: site.acting.mode,
            has_fallen_back: site.holds_only_because.is_some(),
            asker,
            verdict: judgement.outcome.verdict,
            is_by_trusted: matches!(role, Some(AuthorRole::Trusted | AuthorRole::Moderator)),
        }
        .answer();
        let is_protected = is_from_site && site.acting.mode == SiteMode::Protect;
        if let Some(report) = judgement
            .report
            .filter(|_| is_protected && answer != Answer::Allow)
        {
            // The site has its answer whatever becomes of the log.
            match self.log(report, wording, answer, asker) {
                Ok(logged) => answer = logged,
                Err(error) => {
                    tracing::warn!(report, cause = ?error.to_string(), "cannot log the answer to a check")
                }
            }
        }
        Ok(Checked { answer, judgement })
    }

    /// Gives the answer that stands: a text that people have called not spam may be sent again.
    fn log(&self, report: i64, wording: Wording, answer: Answer, asker: Asker) -> Result<Answer> {
        let cleared = self.store.read(|db| {
            let report = db
                .report(report)?
                .filter(|it| it.marks.is_fp && !it.marks.is_tp);
            report.map_or(Ok(None), |report| db.post(report.post_id))
        })?;
        if cleared.is_some_and(|cleared| Wording::of(&cleared.post) == wording) {
            return Ok(Answer::Allow);
        }
        let kind = match answer {
            Answer::Hold => ActionKind::Hold,
            _ if asker.keeps_spam => ActionKind::Remove,
            _ => ActionKind::Refuse,
        };
        self.actions.note_answer(report, kind)?;
        Ok(answer)
    }
}

/// Stands for all that a post's readers see of it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Wording(Hash);

impl Wording {
    fn of(post: &Post) -> Self {
        let [title, name, url] = [&post.title, &post.author.name, &post.author.url]
            .map(|it| it.as_deref().unwrap_or_default());
        Self(hash::of(&[&post.body, title, name, url]))
    }
}
