//! A report as it is shown.

use serde::Serialize;
use smokejumper_learn::Learned;
use smokejumper_scan::{Hit, Post};
use smokejumper_store::Db;
use smokejumper_store::feedback::FeedbackRow;
use smokejumper_store::posts::PostRow;
use smokejumper_store::reports::ReportRow;
use utoipa::ToSchema;

use super::{FeedbackKind, ReportedHit, Reports, learned};
use crate::feedback::is_conflicted;
use crate::hits::Hits;
use crate::identity::post_key;
use crate::json::named;
use crate::{Actor, Error, Fate, Result, Role, Time};

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Report {
    pub id: i64,
    pub created_at: Time,
    /// The `number` of its post, among the stored posts.
    pub post_number: i64,
    /// Only an admin and the post's own site see the author's e-mail address, IP address and user agent.
    pub post: Post,
    pub reasons: Vec<String>,
    #[schema(value_type = Vec<Hit>)]
    pub hits: Vec<ReportedHit>,
    /// What the model made of the post then, if the site had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub learned: Option<Learned>,
    /// The sum of what its reasons weigh now.
    pub weight: i64,
    /// What it weighed when it was made.
    pub first_weight: i64,
    pub is_tp: bool,
    pub is_fp: bool,
    pub is_naa: bool,
    pub is_ignored: bool,
    pub is_conflicted: bool,
    /// False if somebody with only the reviewer's role sent the post in. Its verdicts then change no weight.
    pub is_counted: bool,
    /// What was done to the post on its site, from here or by a verdict there.
    pub fate: Fate,
    /// Whether only a person reported it, who then took that back.
    #[serde(skip)]
    pub is_retracted: bool,
    /// When the site deleted the post.
    pub deleted_at: Option<Time>,
    /// The flags that were cast from here, and how many of them without a person.
    pub flags: i64,
    pub autoflags: i64,
    /// Each giver's current verdict.
    pub feedback: Vec<Feedback>,
    /// The verdicts that were replaced, withdrawn or overruled.
    pub history: Vec<Feedback>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Feedback {
    pub id: i64,
    pub kind: FeedbackKind,
    pub by: String,
    /// The key of the actor.
    #[serde(skip)]
    pub giver: String,
    pub comment: Option<String>,
    pub created_at: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ended_at: Option<Time>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ended_because: Option<String>,
}

impl Feedback {
    pub(crate) fn of(row: FeedbackRow) -> Result<Self> {
        Ok(Self {
            id: row.id,
            kind: row.kind.parse()?,
            by: row.giver_name,
            giver: row.giver,
            comment: row.comment,
            created_at: Time(row.created_at),
            ended_at: row.ended_at.map(Time),
            ended_because: row.ended_because,
        })
    }
}

pub(crate) fn is_retracted(report: &ReportRow) -> bool {
    report.marks.feedback_count == 0 && report.verdict.as_deref() == Some("clean")
}

/// A report with its post and its feedback.
pub(crate) struct Case {
    pub(crate) report: ReportRow,
    pub(crate) post: PostRow,
    /// Oldest first, ended ones too.
    pub(crate) feedback: Vec<FeedbackRow>,
}

impl Case {
    pub(crate) fn load(db: &mut Db, actor: &Actor, id: i64) -> Result<Self> {
        let missing = || Error::not_found(format_args!("report {id}"));
        let report = db
            .report(id)?
            .filter(|report| actor.can_reach(report.site_id))
            .ok_or_else(missing)?;
        Ok(Self {
            post: db.post(report.post_id)?.ok_or_else(missing)?,
            feedback: db.feedback(id)?,
            report,
        })
    }
}

impl Reports {
    pub fn report(&self, actor: &Actor, id: i64) -> Result<Report> {
        actor.require(Role::Reviewer)?;
        self.show(actor, self.store.read(|db| Case::load(db, actor, id))?)
    }

    /// The latest report of the post with this id on a site.
    pub(crate) fn report_of_post(&self, site: i64, id: &str) -> Result<Option<i64>> {
        Ok(self
            .store
            .read(|db| db.revisions(post_key(site, id)))?
            .iter()
            .filter_map(|revision| revision.report_id)
            .max())
    }

    /// The latest report of the post at this URL.
    pub(crate) fn report_of_url(&self, url: &str) -> Result<Option<i64>> {
        Ok(self.store.read(|db| db.report_of_url(url))?)
    }

    pub(crate) fn show(
        &self,
        actor: &Actor,
        Case {
            report,
            post,
            feedback,
        }: Case,
    ) -> Result<Report> {
        let hits = Hits::parse(&report.hits)?;
        let marks = report.marks;
        let mut post = post.post;
        let reasons: Vec<_> = hits.reasons().into_iter().map(String::from).collect();
        let hits = hits.shown(&post);
        let learned = learned::parse(&report, &post)?;
        post.site = Some(self.sites.host_of_site(report.site_id));
        actor.hide_private_fields(&mut post);
        let all = feedback
            .into_iter()
            .map(Feedback::of)
            .collect::<Result<Vec<_>>>()?;
        let (feedback, history) = all
            .into_iter()
            .partition(|feedback| feedback.ended_at.is_none());
        Ok(Report {
            id: report.id,
            post_number: report.post_id,
            created_at: Time(report.created_at),
            post,
            weight: self.weights.weigh(&reasons),
            reasons,
            hits,
            learned,
            first_weight: report.first_weight,
            is_tp: marks.is_tp,
            is_fp: marks.is_fp,
            is_naa: marks.is_naa,
            is_ignored: marks.is_ignored,
            is_counted: report.is_counted,
            fate: report.fate.as_deref().map_or(Ok(Fate::Untouched), named)?,
            is_retracted: is_retracted(&report),
            deleted_at: report.deleted_at.map(Time),
            flags: report.flags,
            autoflags: report.autoflags,
            is_conflicted: is_conflicted(marks),
            feedback,
            history,
        })
    }
}
