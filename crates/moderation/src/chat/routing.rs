//! Which room gets which report. These are pure functions.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const ALL: &str = "*";

/// Sites are given by host, and `*` stands for all of them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Wants {
    /// The main room gets every report and notice at once, whatever else is set here.
    pub main: bool,
    /// Their reports that have a reason which is not experimental.
    pub sites: Vec<String>,
    /// Their reports whose reasons are all experimental.
    pub experimental_sites: Vec<String>,
    pub except_sites: Vec<String>,
    /// If there are any, a report must have one of them.
    pub reasons: Vec<String>,
    pub except_reasons: Vec<String>,
    /// A report waits five minutes, and is dropped if by then it is dismissed or its post is deleted.
    pub delayed: bool,
    /// Proposals, and news of the service itself.
    pub notices: bool,
    /// Every link that is newly added on these sites, hit or not.
    pub links: Vec<String>,
    /// An offensive title is left out.
    pub mask_offensive: bool,
}

fn has_site(sites: &[String], host: &str) -> bool {
    sites
        .iter()
        .any(|site| site == ALL || site.eq_ignore_ascii_case(host))
}

impl Wants {
    pub(super) fn report(&self, host: &str, reasons: &[String], is_experimental: bool) -> bool {
        let has_any = |names: &[String]| {
            names.iter().any(|name| {
                reasons
                    .iter()
                    .any(|reason| reason.eq_ignore_ascii_case(name))
            })
        };
        self.main
            || (has_site(
                if is_experimental {
                    &self.experimental_sites
                } else {
                    &self.sites
                },
                host,
            ) && !has_site(&self.except_sites, host)
                && (self.reasons.is_empty() || has_any(&self.reasons))
                && !has_any(&self.except_reasons))
    }

    pub(super) fn links_of(&self, host: &str) -> bool {
        has_site(&self.links, host) && !has_site(&self.except_sites, host)
    }

    pub(super) fn is_delayed(&self) -> bool {
        self.delayed && !self.main
    }
}
