//! One name in a list of domains, however it is adorned.

use std::borrow::Cow;
use std::net::Ipv4Addr;

use crate::dns::ascii_name;
use crate::lists::blocked::no_domain;
use crate::public_suffix;

pub(super) const LOCAL: Unusable = Unusable::Skipped("skipped names of the local machine");
const WILDCARD: Unusable = Unusable::Skipped("skipped names that are partly hidden by `*`");
const TOP_LEVEL: Unusable = Unusable::Skipped("skipped whole top-level domains");
/// What lists put before a domain to say that all below it, or all its mailboxes, are meant.
const PREFIXES: [&str; 4] = ["*.", ".", "*@", "@"];
/// The endings that are set aside for examples, which the Public Suffix List lacks.
const RESERVED_ENDINGS: [&str; 3] = [".example", ".test", ".invalid"];

/// Why something in a list is no entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Unusable {
    /// It is sound in its own tool, and is counted under this heading.
    Skipped(&'static str),
    /// It is a mistake, with this cause.
    Bad(String),
}

/// The domain or the IPv4 address that `written` lists, in lower case.
pub(super) fn domain(written: &str) -> Result<Cow<'_, str>, Unusable> {
    let host = match written.split_once("://") {
        // A URL with a path lists a page, and its site may be anybody's.
        Some((_scheme, rest)) => rest.trim_end_matches('/'),
        None => written,
    };
    let below = PREFIXES.iter().find_map(|prefix| host.strip_prefix(prefix));
    let name = below.unwrap_or(host);
    let name = name.strip_suffix('.').unwrap_or(name);
    if name.contains('*') && !name.contains(['/', ' ']) {
        return Err(WILDCARD);
    }
    let bad = || Unusable::Bad(no_domain(written));
    let ascii = ascii_name(name).ok_or_else(bad)?;
    if is_local(&ascii) {
        return Err(LOCAL);
    }
    let Some((_, ending)) = ascii.rsplit_once('.') else {
        return Err(below.map_or_else(bad, |_| TOP_LEVEL));
    };
    if ending.bytes().all(|byte| byte.is_ascii_digit()) && !is_address(&ascii) {
        return Err(bad());
    }
    Ok(match name.is_ascii() {
        true if ascii == name => name.into(),
        true => ascii.into(),
        // `str::to_lowercase` would make a final sigma of the last Σ, and that is another name.
        false => name.chars().flat_map(char::to_lowercase).collect(),
    })
}

pub(super) fn is_address(name: &str) -> bool {
    name.parse::<Ipv4Addr>().is_ok()
}

/// Whether a site could have this name, which `index.html` could not.
pub(super) fn has_real_ending(name: &str) -> bool {
    public_suffix::is_known(name) || RESERVED_ENDINGS.iter().any(|it| name.ends_with(it))
}

fn is_local(name: &str) -> bool {
    let ending = name.rsplit('.').next().unwrap_or_default();
    let is_own = |ip: Ipv4Addr| ip.is_unspecified() || ip.is_loopback() || ip.is_broadcast();
    name == "localhost" || ending.starts_with("localdomain") || name.parse().is_ok_and(is_own)
}
