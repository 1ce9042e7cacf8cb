//! Every stored post, reported or not: finding one, and what to do about spam that got through.

mod offers;
mod search;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::Serialize;
use smokejumper_scan::Post;
use smokejumper_store::Db;
use smokejumper_store::posts::PostRow;
use utoipa::ToSchema;

pub use offers::{BlockOffer, Offers};
pub use search::PostFilter;

use crate::json::named;
use crate::judging::{Judge, Judgement};
use crate::lists::Lists;
use crate::reports::is_retracted;
use crate::sites::Sites;
use crate::{Actor, Error, Fate, Policy, Result, Role, Store, Time};

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = PostInStore)]
pub struct StoredPost {
    /// The store's own number for this revision.
    pub number: i64,
    /// Only an admin sees the author's e-mail address, IP address and user agent.
    #[serde(flatten)]
    pub post: Post,
    pub received_at: Time,
    pub report: Option<i64>,
    /// Whether somebody has called it spam, and whether somebody has called it not spam.
    pub is_tp: bool,
    pub is_fp: bool,
    pub fate: Fate,
    /// Whether it has a report that stands.
    #[serde(skip)]
    pub is_reported: bool,
}

pub struct Posts {
    pub(crate) store: Arc<Store>,
    pub(crate) policy: Arc<Policy>,
    pub(crate) sites: Arc<Sites>,
    pub(crate) judge: Arc<Judge>,
    pub(crate) lists: Arc<Lists>,
}

impl Posts {
    pub fn post(&self, actor: &Actor, number: i64) -> Result<StoredPost> {
        let row = self.row(actor, number)?;
        let shown = self
            .store
            .read(|db| self.shown(db, actor, vec![row]))?
            .pop();
        shown.ok_or_else(|| missing(number))
    }

    /// What the lists and the model make of it now, which may not be what they made of it when it came.
    pub fn judge_again(&self, actor: &Actor, number: i64) -> Result<Judgement> {
        self.judge.scan(actor, &self.row(actor, number)?.post)
    }

    /// With its site's name.
    fn row(&self, actor: &Actor, number: i64) -> Result<PostRow> {
        actor.require(Role::Reviewer)?;
        let mut row = self
            .store
            .read(|db| db.post(number))?
            .ok_or_else(|| missing(number))?;
        row.post.site = Some(self.sites.host_of_site(row.site_id));
        Ok(row)
    }

    fn shown(&self, db: &mut Db, actor: &Actor, rows: Vec<PostRow>) -> Result<Vec<StoredPost>> {
        let reports = db.reports(rows.iter().filter_map(|row| row.report_id))?;
        let show = |row: PostRow| {
            let report = row.report_id.and_then(|id| reports.get(&id));
            let marks = report.map(|report| report.marks).unwrap_or_default();
            let fate = report.and_then(|report| report.fate.as_deref());
            let mut post = row.post;
            post.site = Some(self.sites.host_of_site(row.site_id));
            actor.hide_private_fields(&mut post);
            Ok(StoredPost {
                number: row.id,
                post,
                received_at: Time(row.received_at),
                report: row.report_id,
                is_reported: report.is_some_and(|report| !is_retracted(report)),
                is_tp: marks.is_tp,
                is_fp: marks.is_fp,
                fate: fate.map_or(Ok(Fate::Untouched), named)?,
            })
        };
        rows.into_iter().map(show).collect()
    }
}

fn missing(number: i64) -> Error {
    Error::not_found(format_args!("stored post {number}"))
}
