//! What a connector can tell the service.

use serde::Serialize;
use serde::de::DeserializeOwned;
use smokejumper_scan::Post;

use super::Connector;
use crate::intake::Intake;
use crate::json::to_json;
use crate::lists::Lists;
use crate::reports::{FeedbackKind, Reports};
use crate::reviews::Reviews;
use crate::sites::Sites;
use crate::{Actor, Clock, Error, Result, Role, Stop, Store, Time};

/// For so long after its report, a post is watched for its deletion.
const WATCH_SECONDS: i64 = 2 * 3600;
const MOST_WATCHED: i64 = 2000;

pub struct Feed<'a> {
    pub(crate) store: &'a Store,
    pub(crate) clock: &'a Clock,
    pub(crate) sites: &'a Sites,
    pub(crate) intake: &'a Intake,
    pub(crate) reports: &'a Reports,
    pub(crate) reviews: &'a Reviews,
    pub(crate) lists: &'a Lists,
    pub(crate) connector: &'a Connector,
    pub stop: &'a Stop,
}

impl Feed<'_> {
    /// On disk once this returns. Each post names its site and its id; the same again changes nothing. One
    /// that is refused, such as for its size, is logged and skipped, so that it cannot hold up the feed.
    pub fn submit(&self, posts: Vec<Post>) -> Result<()> {
        let newest = posts.iter().filter_map(|post| post.created_at).max();
        self.submit_as_of(posts, newest.map(|newest| Time(newest.as_second())))
    }

    /// The same, with the lag counted from `newest`: an edited post is older than its edit.
    pub fn submit_as_of(&self, posts: Vec<Post>, newest: Option<Time>) -> Result<()> {
        if posts.is_empty() {
            return Ok(());
        }
        for result in self.intake.submit_all(&Actor::system(), posts) {
            match result {
                Err(error @ (Error::Invalid(_) | Error::Refused { .. })) => {
                    tracing::warn!(connector = self.connector.name, cause = ?error.to_string(), "skipped a post");
                }
                other => drop(other?),
            }
        }
        let lag = newest.map(|newest| self.now().since(newest).max(0));
        Ok(self
            .store
            .write(|db| db.set_feed_arrival(self.connector.id, self.now().0, lag))?)
    }

    pub fn deleted(&self, site: &str, id: &str, at: Option<Time>) -> Result<()> {
        self.sites.site_named(site).map_or(Ok(()), |_| {
            self.reviews
                .note_deletion(&Actor::system(), Some(site), id, at)
                .map(drop)
        })
    }

    /// The site had these posts at `as_of`, so a deletion from before then has been undone.
    pub fn seen_undeleted(&self, site: &str, ids: &[String], as_of: Time) -> Result<()> {
        match self.sites.site_named(site) {
            Some(site) => self.reviews.note_recoveries(site.id, ids, as_of),
            None => Ok(()),
        }
    }

    pub fn now(&self) -> Time {
        self.clock.now()
    }

    /// A verdict of the site's own moderators. Spam that nothing caught gets a report, if the post is stored.
    pub fn judged(&self, site: &str, id: &str, kind: FeedbackKind) -> Result<()> {
        let Some(site) = self.sites.site_named(site) else {
            return Ok(());
        };
        let moderators = Actor {
            key: format!("site:{}", site.id),
            name: site.host.clone(),
            role: Role::Site,
            site: Some(site.id),
        };
        match (self.reports.report_of_post(site.id, id)?, kind) {
            (Some(report), FeedbackKind::Tp) if self.has_said_tpu(&moderators, report)? => Ok(()),
            (Some(report), _) => self
                .reviews
                .give_feedback(&moderators, report, kind, None)
                .map(drop),
            (None, FeedbackKind::Tp | FeedbackKind::Tpu) => {
                match self.reviews.report_stored_post(&moderators, None, id, None) {
                    Err(Error::NotFound(_)) => Ok(()),
                    result => result.map(drop),
                }
            }
            (None, _) => Ok(()),
        }
    }

    /// A decision can come twice. If the first time made the report, the second must not weaken its `tpu`.
    fn has_said_tpu(&self, moderators: &Actor, report: i64) -> Result<bool> {
        let feedback = self.store.read(|db| db.feedback(report))?;
        Ok(feedback.iter().any(|row| {
            row.giver == moderators.key
                && row.ended_at.is_none()
                && row.kind == FeedbackKind::Tpu.name()
        }))
    }

    /// Its posts that were reported in the last two hours, and are neither deleted nor cleared.
    pub fn watched(&self) -> Result<Vec<Post>> {
        self.reported_lately(false)
    }

    /// Those that would be watched if they were not deleted.
    pub fn deleted_lately(&self) -> Result<Vec<Post>> {
        self.reported_lately(true)
    }

    fn reported_lately(&self, are_deleted: bool) -> Result<Vec<Post>> {
        let since = self.now().0 - WATCH_SECONDS;
        let rows = self
            .store
            .read(|db| db.reported_posts(since, MOST_WATCHED, are_deleted))?;
        let posts = rows.into_iter().map(|mut row| {
            row.post.site = Some(self.sites.host_of_site(row.site_id));
            row.post
        });
        Ok(posts
            .filter(|post| {
                post.site
                    .as_deref()
                    .is_some_and(|site| self.connector.serves(site))
            })
            .collect())
    }

    /// `None` at the first start.
    pub fn position<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        Ok(self
            .store
            .read(|db| db.feed_position(self.connector.id))?
            .and_then(|json| serde_json::from_str(&json).ok()))
    }

    /// Only once all before it is submitted. This also shows that the feed works, and clears its error.
    pub fn save_position(&self, position: &impl Serialize) -> Result<()> {
        let json = to_json(position)?;
        Ok(self
            .store
            .write(|db| db.set_feed_position(self.connector.id, Some(&json)))?)
    }

    /// How many calls are left today.
    pub fn note_quota(&self, quota: i64) -> Result<()> {
        Ok(self
            .store
            .write(|db| db.set_connector_quota(self.connector.id, quota))?)
    }

    pub fn note_error(&self, error: &Error) -> Result<()> {
        tracing::warn!(connector = self.connector.name, cause = ?error.to_string(), "a feed failed");
        Ok(self
            .store
            .write(|db| db.set_connector_error(self.connector.id, Some(&error.to_string())))?)
    }

    /// Makes a list a copy of a page of the site that only the connector can read.
    pub fn copy_list(&self, name: &str, format: &str, text: &str) -> Result<()> {
        let system = Actor::system();
        // The site may have been public before.
        if self
            .lists
            .list(&system, name)
            .is_ok_and(|list| list.following.is_some())
        {
            self.lists.unfollow_list(&system, name)?;
        }
        self.lists
            .replace_list(
                &system,
                name,
                Some(format),
                text.into(),
                Some("its source changed"),
            )
            .map(drop)
    }

    /// Keeps a list in step with a URL of the site. If it follows that already, nothing changes.
    pub fn follow_list(&self, name: &str, format: &str, url: &str) -> Result<()> {
        let following = self
            .lists
            .list(&Actor::system(), name)
            .ok()
            .and_then(|list| list.following?.source);
        if following.as_deref() != Some(url) {
            self.lists
                .follow_list(&Actor::system(), name, Some(format), url, Some(5))?;
        }
        Ok(())
    }
}
