//! What a scan found. These types serialize to the JSON that scripts rely on.

use serde::Serialize;

use crate::lists::{Entry, List};
use crate::{Disguise, Field, Verdict};

/// The result of scanning one post.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Outcome {
    /// What the hits add up to.
    pub verdict: Verdict,
    /// The reasons of the hits, sorted, each once.
    pub reasons: Vec<String>,
    /// The checks that could not be finished. They may have missed a hit.
    pub incomplete: Vec<Incomplete>,
    /// Every entry that matched, once for each field, in order of field and then of position.
    pub hits: Vec<Hit>,
}

impl Outcome {
    /// Adds a hit in its place. The post is then at least as bad as `verdict`.
    #[doc(hidden)]
    pub fn add_hit(&mut self, mut hit: Hit, verdict: Verdict) {
        // Built-in detections share the reasons of watchlists, and a reason is experimental or not as a whole.
        hit.experimental = (hit.origin.is_some() && verdict < Verdict::Spam)
            || hit.reason.starts_with("potentially ");
        self.insert_hit(hit, verdict);
    }

    /// The same for a hit that knows whether it is experimental. A rule that only holds a post can earn weight.
    #[doc(hidden)]
    pub fn insert_hit(&mut self, hit: Hit, verdict: Verdict) {
        self.verdict = self.verdict.max(verdict);
        if let Err(at) = self.reasons.binary_search(&hit.reason) {
            self.reasons.insert(at, hit.reason.clone());
        }
        let at = self
            .hits
            .partition_point(|known| (known.field, known.start) <= (hit.field, hit.start));
        self.hits.insert(at, hit);
    }

    pub(crate) fn add_incomplete(&mut self, check: Incomplete) {
        self.verdict = self.verdict.max(Verdict::Suspect);
        self.incomplete.push(check);
    }
}

/// One match in one field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Hit {
    /// Why this counts against the post, such as `bad keyword in title`.
    pub reason: String,
    /// The entry that matched. A built-in detection has none.
    #[serde(flatten)]
    pub origin: Option<Origin>,
    /// The field that it matched in.
    pub field: Field,
    /// The part of the field from `start` to `end`.
    pub text: String,
    /// Byte offset of the match in the field as the post gave it.
    pub start: usize,
    /// Byte offset just past the match.
    pub end: usize,
    /// Whether it matched only once a disguise was undone.
    pub disguised: bool,
    /// The disguises that were undone where it matched.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub disguises: Vec<Disguise>,
    /// Whether its reason is on trial, and so can earn next to no weight.
    #[serde(skip)]
    pub experimental: bool,
}

impl Hit {
    /// A hit that is about a field as a whole, such as one of a blacklisted author.
    #[doc(hidden)]
    pub fn without_text(reason: &str, field: Field) -> Self {
        let (text, disguises) = Default::default();
        Self {
            reason: reason.into(),
            origin: None,
            field,
            text,
            start: 0,
            end: 0,
            disguised: false,
            disguises,
            experimental: false,
        }
    }
}

/// A match that the whitelist kept from being a hit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Excusal {
    /// What would have been reported.
    #[serde(flatten)]
    pub hit: Hit,
    /// The entry of the whitelist.
    pub by: Origin,
}

/// An entry and where it is written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Origin {
    /// The name of the list's file.
    pub list: String,
    /// The line in that file, from 1.
    pub line: u32,
    /// The entry as written.
    pub entry: String,
}

impl Origin {
    /// The origin of `entry`, which is in `list`.
    #[doc(hidden)]
    pub fn of(list: &List, entry: &Entry) -> Self {
        Self {
            list: list.name().into(),
            line: entry.line,
            entry: entry.text.clone(),
        }
    }
}

/// A check that was given up.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Incomplete {
    /// The entry that was given up, if the check was one.
    #[serde(flatten)]
    pub origin: Option<Origin>,
    /// The field that was being searched.
    pub field: Field,
    /// What stopped it, in words.
    pub cause: String,
}
