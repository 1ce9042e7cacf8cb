//! A cluster as it is shown.

use serde::{Deserialize, Serialize};
use smokejumper_store::clusters::ClusterRow;
use utoipa::ToSchema;

use super::{Clusters, TieKind};
use crate::json::from_json;
use crate::reports::Report;
use crate::{Actor, DAY, Error, Page, Paging, Result, Role, Time};

const HOUR: i64 = 3600;
const MOST_SPANS: i64 = 90;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
#[schema(as = FoundStatus)]
pub enum ClusterStatus {
    #[default]
    Open,
    Confirmed,
    Rejected,
}

impl ClusterStatus {
    pub const ALL: [Self; 3] = [Self::Open, Self::Confirmed, Self::Rejected];

    pub fn name(self) -> &'static str {
        ["open", "confirmed", "rejected"][self as usize]
    }
}

/// Something that several reports have in common.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Tie {
    pub kind: TieKind,
    /// Null for an account or a text, which the examples show.
    pub value: Option<String>,
    /// How many reports have it.
    pub reports: i64,
    /// The ids of the latest few.
    pub examples: Vec<i64>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = FoundCampaign)]
pub struct Cluster {
    pub id: i64,
    /// That of its campaign once it is confirmed, and until then its widest tie.
    pub name: String,
    pub status: ClusterStatus,
    pub reports: i64,
    pub tp: i64,
    pub first_at: Time,
    pub last_at: Time,
    /// The widest first.
    pub ties: Vec<Tie>,
    /// The id of the campaign that it became.
    pub campaign: Option<i64>,
    pub settled_by: Option<String>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Timeline {
    /// The length of each span: an hour, or whole days.
    pub seconds: i64,
    pub spans: Vec<Span>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Span {
    pub from: Time,
    pub reports: i64,
    pub tp: i64,
}

impl Cluster {
    fn of(row: ClusterRow) -> Result<Self> {
        let ties: Vec<Tie> = from_json(&row.ties)?;
        let name = row
            .campaign_name
            .or_else(|| ties.iter().find_map(|tie| tie.value.clone()));
        Ok(Self {
            id: row.id,
            name: name.unwrap_or_else(|| format!("Series {}", row.id)),
            status: ClusterStatus::ALL
                .into_iter()
                .find(|it| it.name() == row.status)
                .unwrap_or_default(),
            reports: row.reports,
            tp: row.tp,
            first_at: Time(row.first_at),
            last_at: Time(row.last_at),
            ties,
            campaign: row.campaign,
            settled_by: row.settled_by,
        })
    }
}

impl Clusters {
    /// Newest first.
    pub fn clusters(
        &self,
        actor: &Actor,
        status: ClusterStatus,
        paging: Paging,
    ) -> Result<Page<Cluster>> {
        actor.require(Role::Reviewer)?;
        let before = paging.cursor.unwrap_or(i64::MAX);
        let rows = self
            .store
            .read(|db| db.clusters(status.name(), before, paging.limit() + 1))?;
        let found = rows.into_iter().map(Cluster::of).collect::<Result<_>>()?;
        let mut page = Page::of(found, paging, |found| found.id);
        // A round is still writing these.
        page.items.retain(|found| found.reports > 0);
        Ok(page)
    }

    pub fn cluster(&self, actor: &Actor, id: i64) -> Result<Cluster> {
        actor.require(Role::Reviewer)?;
        let row = self.store.read(|db| db.cluster(id))?;
        Cluster::of(row.ok_or_else(|| Error::not_found(format_args!("found campaign {id}")))?)
    }

    /// From its first post to its last, quiet spans included.
    pub fn timeline_of_found(&self, actor: &Actor, id: i64) -> Result<Timeline> {
        let found = self.cluster(actor, id)?;
        let length = found.last_at.since(found.first_at);
        let seconds = if length < 3 * DAY {
            HOUR
        } else {
            (length / DAY / MOST_SPANS + 1) * DAY
        };
        let counts = self.store.read(|db| db.timeline_of_found(id, seconds))?;
        let span = |number| {
            let found = counts.iter().find(|span| span.number == number);
            Span {
                from: Time(number * seconds),
                reports: found.map_or(0, |span| span.reports),
                tp: found.map_or(0, |span| span.tp),
            }
        };
        Ok(Timeline {
            seconds,
            spans: (found.first_at.0 / seconds..=found.last_at.0 / seconds)
                .map(span)
                .collect(),
        })
    }

    /// Newest first.
    pub fn reports_of_found(&self, actor: &Actor, id: i64, paging: Paging) -> Result<Page<Report>> {
        self.cluster(actor, id)?;
        let before = paging.cursor.unwrap_or(i64::MAX);
        let ids = self
            .store
            .read(|db| db.reports_of_found(id, before, paging.limit() + 1))?;
        let reports = ids
            .into_iter()
            .map(|id| self.reports.report(actor, id))
            .collect::<Result<_>>()?;
        Ok(Page::of(reports, paging, |report| report.id))
    }
}
