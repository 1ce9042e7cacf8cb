//! The hits of a report, as they are stored.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use smokejumper_scan::{Field, Hit, Post};
use smokejumper_store::records::EntryName;

use crate::{Error, Result, hash};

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

pub(super) struct Hits(Vec<ReportedHit>);

impl Hits {
    pub(super) fn of(hits: &[Hit]) -> Result<Self> {
        Ok(Self(
            ReportedHit::all(hits)?
                .into_iter()
                .map(|hit| ReportedHit { text: None, ..hit })
                .collect(),
        ))
    }

    pub(super) fn parse(json: &str) -> Result<Self> {
        serde_json::from_str(json)
            .map(Self)
            .map_err(Error::internal)
    }

    pub(super) fn to_json(&self) -> Result<String> {
        serde_json::to_string(&self.0).map_err(Error::internal)
    }

    pub(super) fn reasons(&self) -> BTreeSet<&str> {
        self.0.iter().map(|hit| &*hit.reason).collect()
    }

    /// Each entry once, with one of its reasons.
    pub(super) fn entries(&self) -> BTreeMap<EntryName<'_>, &str> {
        self.0
            .iter()
            .filter_map(|hit| {
                Some((
                    entry_name(hit.list.as_ref()?, hit.entry.as_ref()?),
                    &*hit.reason,
                ))
            })
            .collect()
    }

    /// As a scan gives them. The text is empty if its field has been erased.
    pub(super) fn shown(self, post: &Post) -> Vec<ReportedHit> {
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

pub(super) fn entry_name<'a>(list: &'a str, entry: &'a str) -> EntryName<'a> {
    (hash::of(&[list, entry]), list, entry)
}
