//! The `[detections]` table of the configuration.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use super::table::TABLE;

/// Which detections run, where, and for whom. Each key overrides those above it.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Settings {
    /// Ready-made choices for a network of sites.
    pub preset: Option<Preset>,
    /// Detections to run on every site.
    pub enable: Vec<Name>,
    /// Detections to run on no site.
    pub disable: Vec<Name>,
    /// Choices for single sites, by host name.
    pub sites: BTreeMap<String, SiteSettings>,
    /// Hosts that, with those below them, links may lead to without suspicion.
    pub trusted_hosts: Vec<String>,
    /// Limits in place of a detection's usual ones.
    pub limits: BTreeMap<Name, LimitSettings>,
}

/// Which detections run on one site.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SiteSettings {
    /// Detections to run here.
    pub enable: Vec<Name>,
    /// Detections not to run here, even if `enable` names them.
    pub disable: Vec<Name>,
}

/// Changes to the limits of a detection. One that is left out keeps its usual value.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LimitSettings {
    /// The highest reputation that is checked.
    pub reputation: Option<i64>,
    /// The highest score that is checked.
    pub score: Option<i64>,
}

/// Ready-made choices for a network of sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// Trusts Stack Exchange's hosts, and fits the detections to each site's language and subject.
    StackExchange,
}

/// The name of a detection that exists.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(try_from = "String")]
pub struct Name {
    pub(super) row: usize,
}

impl FromStr for Name {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let row = TABLE.iter().position(|detection| detection.name == name);
        row.map(|row| Self { row })
            .ok_or_else(|| UnknownName(name.to_owned()))
    }
}

impl TryFrom<String> for Name {
    type Error = UnknownName;

    fn try_from(name: String) -> Result<Self, UnknownName> {
        name.parse()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(TABLE[self.row].name)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        TABLE[self.row].name.fmt(f)
    }
}

/// A name that no detection has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName(String);

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NEAR: f64 = 0.8;
        write!(f, "no detection is named `{}`", self.0.escape_debug())?;
        let typed = self.0.to_lowercase();
        let scored = TABLE
            .iter()
            .map(|detection| (strsim::jaro_winkler(&typed, detection.name), detection));
        match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((score, nearest)) if score >= NEAR => {
                write!(f, "; did you mean `{}`?", nearest.name)
            }
            _ => Ok(()),
        }
    }
}

impl std::error::Error for UnknownName {}
