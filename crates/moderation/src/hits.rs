//! The hits of a report, as they are stored.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use smokejumper_scan::{Field, Hit, Post};

use crate::hash::{self, Hash};
use crate::{Error, Result};

/// The reasons that the service adds to a scan's.
pub(crate) const BLACKLISTED_REASON: &str = "blacklisted user";
/// Its first word makes it experimental.
pub const BURST_REASON: &str = "potentially part of a wave";

/// A hit as a scan gave it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReportedHit {
    pub reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub list: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry: Option<String>,
    pub field: String,
    /// It is not stored, but cut from the post again when it is shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    pub start: usize,
    pub end: usize,
    pub disguised: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub disguises: Vec<String>,
}

impl ReportedHit {
    pub fn all(hits: &[Hit]) -> Result<Vec<Self>> {
        serde_json::to_value(hits)
            .and_then(serde_json::from_value)
            .map_err(Error::internal)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Hits(Vec<ReportedHit>);

impl Hits {
    pub(crate) fn of(hits: &[Hit]) -> Result<Self> {
        Ok(Self(
            ReportedHit::all(hits)?
                .into_iter()
                .map(|hit| ReportedHit { text: None, ..hit })
                .collect(),
        ))
    }

    pub(crate) fn parse(json: &str) -> Result<Self> {
        serde_json::from_str(json)
            .map(Self)
            .map_err(Error::internal)
    }

    pub(crate) fn to_json(&self) -> Result<String> {
        serde_json::to_string(&self.0).map_err(Error::internal)
    }

    pub(crate) fn reasons(&self) -> BTreeSet<&str> {
        self.0.iter().map(|hit| &*hit.reason).collect()
    }

    /// Each entry once, with one of its reasons.
    pub(crate) fn entries(&self) -> BTreeMap<EntryName<'_>, &str> {
        self.0
            .iter()
            .filter_map(|hit| {
                Some((
                    EntryName {
                        list: hit.list.as_ref()?,
                        entry: hit.entry.as_ref()?,
                    },
                    &*hit.reason,
                ))
            })
            .collect()
    }

    /// As a scan gives them. The text is empty if its field has been erased.
    pub(crate) fn shown(self, post: &Post) -> Vec<ReportedHit> {
        let with_text = |hit: ReportedHit| {
            let field = Field::ALL.iter().find(|field| field.name() == hit.field);
            let text = field.and_then(|&field| post.field(field)?.get(hit.start..hit.end));
            ReportedHit {
                text: Some(text.unwrap_or_default().into()),
                ..hit
            }
        };
        self.0.into_iter().map(with_text).collect()
    }
}

/// The hits of one report, parsed when they are first asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct LazyHits(OnceCell<Hits>);

impl LazyHits {
    pub(crate) fn get_or_parse(&self, json: &str) -> Result<&Hits> {
        if let Some(hits) = self.0.get() {
            return Ok(hits);
        }
        let hits = Hits::parse(json)?;
        Ok(self.0.get_or_init(|| hits))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct EntryName<'a> {
    pub(crate) list: &'a str,
    pub(crate) entry: &'a str,
}

impl EntryName<'_> {
    pub(crate) fn key(self) -> Hash {
        hash::of(&[self.list, self.entry])
    }
}
