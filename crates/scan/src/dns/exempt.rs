//! The hosts that are never looked up.

use std::iter::successors;
use std::net::IpAddr;

use foldhash::HashSet;

use super::hosts::ascii_name;

/// Names that mean nothing outside one network, and must not leak from it.
const LOCAL: &str = "localhost localdomain local internal lan home corp arpa invalid onion";

/// Hosts that people cite everywhere. Many share their providers with spammers.
const CITED: &str = "
    edu gov mil int ac.uk gov.uk europa.eu example.com example.net example.org
    stackoverflow.com stackexchange.com askubuntu.com mathoverflow.net serverfault.com stackapps.com
    superuser.com stackoverflow.blog stackoverflow.co sstatic.net s.tk imgur.com
    wikipedia.org wikimedia.org wiktionary.org wikidata.org mediawiki.org archive.org arxiv.org doi.org
    github.com githubusercontent.com gitlab.com bitbucket.org sourceforge.net readthedocs.io
    pastebin.com jsfiddle.net codepen.io google.com youtube.com youtu.be microsoft.com apple.com
    mozilla.org w3.org ietf.org apache.org gnu.org python.org wordpress.org reddit.com asp.net";

#[derive(Debug)]
pub(crate) struct Exempt(HashSet<String>);

impl Exempt {
    /// The built-in hosts and `more`.
    pub(crate) fn with<'a>(more: impl Iterator<Item = &'a str>) -> Self {
        let hosts = LOCAL
            .split_whitespace()
            .chain(CITED.split_whitespace())
            .chain(more);
        Self(hosts.filter_map(with_those_below).collect())
    }

    /// A test of whether a host is spared in a post on `site`.
    pub(crate) fn on_site(&self, site: Option<&str>) -> impl Fn(&str) -> bool {
        let site = site.and_then(with_those_below);
        move |host| match host.parse() {
            Ok(address) => is_local(address) || self.0.contains(host),
            Err(_) => successors(Some(host), |host| Some(host.split_once('.')?.1))
                .any(|name| site.as_deref() == Some(name) || self.0.contains(name)),
        }
    }
}

fn with_those_below(host: &str) -> Option<String> {
    let name = ascii_name(host.trim().trim_start_matches(['*', '.']))?;
    Some(
        name.strip_prefix("www.")
            .filter(|rest| rest.contains('.'))
            .unwrap_or(&name)
            .into(),
    )
}

fn is_local(address: IpAddr) -> bool {
    address.is_loopback()
        || address.is_unspecified()
        || match address {
            IpAddr::V4(address) => address.is_private() || address.is_link_local(),
            IpAddr::V6(address) => address.is_unique_local() || address.is_unicast_link_local(),
        }
}
