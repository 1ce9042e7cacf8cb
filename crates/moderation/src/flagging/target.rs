//! A report that might be flagged, with all that the decision needs.

use std::sync::Arc;

use smokejumper_scan::Post;
use smokejumper_store::Db;
use smokejumper_store::flags::FlagRow;
use smokejumper_store::reports::ReportRow;

use super::rules::{Offer, Quota};
use super::{FlagCause, FlagState, Flags, Volunteer};
use crate::connectors::Connector;
use crate::floor::has_site;
use crate::hash::Hash;
use crate::identity::post_key;
use crate::waves::Wave;
use crate::{DAY, Error, Result};

/// An edit in a post's first five minutes makes no revision on its site, and a feed may bring it late. So within
/// this time only the site can say whether a second text is an edit, and its connector asks before each flag.
const GRACE_SECONDS: i64 = 3600;

pub(super) struct Target {
    pub(super) report: ReportRow,
    /// With its site.
    pub(super) post: Post,
    pub(super) key: Hash,
    /// On any report of the post.
    pub(super) flags: Vec<FlagRow>,
    /// `None` if none can flag on its site.
    pub(super) connector: Option<Arc<Connector>>,
    pub(super) wave: Option<Wave>,
    pub(super) quota: Quota,
    /// Whether any of its reports was called not spam.
    is_cleared: bool,
    is_edited: bool,
}

impl Target {
    pub(super) fn load(flags: &Flags, db: &mut Db, id: i64) -> Result<Self> {
        let missing = || Error::not_found(format_args!("report {id}"));
        let report = db.report(id)?.ok_or_else(missing)?;
        let mut post = db.post(report.post_id)?.ok_or_else(missing)?.post;
        let host = flags.sites.stored_host(db, report.site_id)?;
        let key = post_key(report.site_id, post.id.as_deref().unwrap_or_default());
        let connector = flags
            .connectors
            .only_connector_of_site(&host)
            .filter(|connector| connector.flagging().is_some());
        let to_delete = connector
            .as_ref()
            .and_then(|connector| Some(connector.flagging()?.flags_to_delete(&host)));
        let wave = flags.waves.wave_of(db, &post, &host)?;
        let quota = flags.flagging_limits().quota(
            to_delete.unwrap_or(0),
            wave.as_ref().map_or(0, |wave| wave.max_flags),
        );
        let is_in_grace = post
            .created_at
            .is_some_and(|written| report.created_at - written.as_second() <= GRACE_SECONDS);
        let is_edited =
            post.previous_body.is_some() || (!is_in_grace && db.revisions(key)?.len() > 1);
        post.site = Some(host);
        Ok(Self {
            flags: db.flags_of_post(key)?,
            report,
            post,
            key,
            connector,
            wave,
            quota,
            is_cleared: db.is_post_cleared(key)?,
            is_edited,
        })
    }

    /// Why nobody may flag it for this cause.
    pub(super) fn obstacle(&self, cause: FlagCause) -> Option<&'static str> {
        let report = &self.report;
        let is_automatic = cause != FlagCause::Manual;
        // The record was earned on new posts. An old one has been seen by people, and has stayed.
        let age = self
            .post
            .created_at
            .map(|written| report.created_at - written.as_second());
        let obstacles = [
            (
                self.connector.is_none(),
                "its site needs exactly one connector, which can flag",
            ),
            (report.deleted_at.is_some(), "the post is deleted"),
            (self.is_cleared, "someone has called it not spam"),
            (
                is_automatic && report.marks.is_ignored,
                "the report is ignored",
            ),
            (
                is_automatic && !report.is_proven,
                "it has only experimental reasons, or was reported by hand",
            ),
            (is_automatic && self.is_edited, "the post has been edited"),
            (
                is_automatic && age > Some(DAY),
                "the post is over a day old",
            ),
        ];
        obstacles
            .into_iter()
            .find_map(|(holds, why)| holds.then_some(why))
    }

    pub(super) fn offer(&self, volunteer: &Volunteer) -> Offer {
        let terms = &volunteer.terms;
        let host = self.post.site.as_deref().unwrap_or_default();
        Offer {
            user: volunteer.user,
            by_terms: volunteer.suspended_because.is_none() && terms.are_met(&self.report, host),
            in_wave: self.wave.is_some() && terms.waves && has_site(&terms.sites, host),
        }
    }

    pub(super) fn flags_in(&self, states: &[FlagState]) -> impl Iterator<Item = &FlagRow> {
        self.flags
            .iter()
            .filter(|flag| states.iter().any(|state| state.name() == flag.state))
    }
}
