//! What the stored posts say about an entry. Any criterion is judged on this.

use serde::Serialize;
use smokejumper_scan::Field;
use utoipa::ToSchema;

use crate::Time;

pub const MOST_LISTED: usize = 10_000;

/// What an entry would have caught among all stored posts.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub struct Evidence {
    /// The posts that it hits, reported or not. Each revision counts.
    pub total: i64,
    /// Their reports that are spam, with no verdict against.
    pub tp: i64,
    /// Their reports that someone called not spam.
    pub fp: i64,
    /// Their other reports.
    pub unreviewed: i64,
    /// The hits in posts that have no report.
    pub ordinary: i64,
    /// How many stored posts have no report.
    pub ordinary_posts: i64,
    /// The newest few of each class.
    pub samples: Vec<Sample>,
    /// False if the time limit, or the entry's budget on some post, left posts unsearched. The counts
    /// are then too low.
    pub complete: bool,
    /// The time limit.
    pub time_limit_ms: u64,
    #[serde(skip)]
    pub true_positives: Vec<Catch>,
    /// How many different authors the ordinary hits have.
    #[serde(skip)]
    pub ordinary_authors: i64,
    /// The ordinary hits that have no author.
    #[serde(skip)]
    pub anonymous: i64,
    /// The store's ids of the ordinary hits, or of the first [`MOST_LISTED`] that were found.
    #[serde(skip)]
    pub ordinary_ids: Vec<i64>,
}

/// A report that is spam.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Catch {
    pub report: i64,
    /// When the post was written, if that is known, or else when it arrived.
    pub at: Time,
    /// What the report weighed when it was made.
    pub weight: i64,
    pub site: i64,
    /// The same for all posts of one account on one site. `None` if the post has no author.
    pub author: Option<[u8; 16]>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Sample {
    pub class: Class,
    pub site: String,
    /// The post's number among the stored posts.
    pub number: i64,
    /// The site's id of the post.
    pub id: String,
    pub url: Option<String>,
    pub title: Option<String>,
    pub author: Option<String>,
    pub report: Option<i64>,
    pub field: Field,
    /// What matched.
    pub text: String,
    /// The match with some of the field on either side.
    pub context: String,
    /// For a link list's hit in wikitext: the post's body with the links that hit wrapped in `<nowiki>`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub defused: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    Tp,
    Fp,
    Unreviewed,
    Ordinary,
}

impl Class {
    pub fn name(self) -> &'static str {
        ["tp", "fp", "unreviewed", "ordinary"][self as usize]
    }
}

/// What an entry has done since it went live. It is kept by list name and text, so it outlasts a removal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
pub struct Record {
    /// The reports that it had a hit in.
    pub hits: i64,
    pub tp: i64,
    pub fp: i64,
    pub last_hit_at: Option<Time>,
    pub last_tp_at: Option<Time>,
    /// Its work in steps of the matcher, a few nanoseconds each. Estimated from a sample of posts.
    pub steps: i64,
    /// The reason of its latest hit.
    pub reason: Option<String>,
}
