//! What can be chosen about a scan.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::lists::Format;
use crate::{detections, dns};

/// How a [`Scanner`](super::Scanner) works. Start from the default and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Finds only what the lists' own tools would: no disguises and no built-in detections.
    pub as_written: bool,
    /// What to change about the lists of each format.
    pub lists: BTreeMap<Format, ListSettings>,
    /// Which built-in detections run, and where.
    pub detections: detections::Settings,
    /// Which hosts are judged by their DNS records.
    pub dns: dns::Settings,
}

/// Changes to how the lists of one format are used. What is `None` stays as the format has it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ListSettings {
    /// The highest reputation that is checked.
    pub reputation: Option<i64>,
    /// The highest score that is checked.
    pub score: Option<i64>,
    /// The reason of a hit, with `{}` for its place, such as `title`.
    pub reason: Option<String>,
    /// Whether a hit only makes a post suspect.
    pub experimental: Option<bool>,
}
