//! What the scanner asks of a resolver, and what it takes back.

use std::collections::{BTreeMap, BTreeSet};
use std::net::IpAddr;

use crate::public_suffix;

/// One host to look up, and which of its records are needed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// A name in lower-case ASCII without a final dot, or an IP address.
    pub host: String,
    /// The registered domain of the host, if its name servers are needed.
    pub domain: Option<String>,
    /// Whether the host's IPv4 addresses are needed.
    pub addresses: bool,
    /// Whether the IPv4 addresses of the name servers are needed.
    pub name_server_addresses: bool,
    /// Whether IPv6 addresses are needed wherever IPv4 addresses are.
    pub ipv6: bool,
    /// Whether the autonomous systems of the host's IPv4 addresses are needed.
    pub asns: bool,
}

/// The answers to one [`Query`]. A name that does not exist has no records and no failures.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HostRecords {
    /// All name servers of the registered domain, in any letter case, with or without a final dot.
    pub name_servers: Vec<String>,
    /// The addresses of the host.
    pub addresses: Vec<IpAddr>,
    /// The addresses of the name servers.
    pub name_server_addresses: Vec<IpAddr>,
    /// The autonomous systems that announce the host's addresses.
    pub asns: Vec<u32>,
    /// Each look-up that got no answer, and why, in words.
    pub failures: Vec<String>,
}

impl Query {
    /// Asks for the addresses of `host`, and for the name servers of its domain.
    pub fn about(host: &str) -> Self {
        let host = host.trim_end_matches('.').to_lowercase();
        let domain = public_suffix::domain(&host).map(String::from);
        Self {
            host,
            domain,
            addresses: true,
            name_server_addresses: false,
            ipv6: true,
            asns: false,
        }
    }
}

impl HostRecords {
    /// Whether the host's IPv4 addresses are exactly those of its name servers.
    pub(crate) fn is_own_name_server(&self) -> bool {
        let ipv4 =
            |all: &[IpAddr]| BTreeSet::from_iter(all.iter().copied().filter(IpAddr::is_ipv4));
        let own = ipv4(&self.addresses);
        // A missing answer may be the one that differs.
        self.failures.is_empty() && !own.is_empty() && own == ipv4(&self.name_server_addresses)
    }
}

/// The answers for the hosts of a post.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Records(BTreeMap<String, HostRecords>);

impl Records {
    /// Keeps what was found for the [`Query::host`] `host`.
    pub fn insert(&mut self, host: String, found: HostRecords) {
        self.0.insert(host, found);
    }

    /// What was found for `host`, if it was looked up.
    pub fn get(&self, host: &str) -> Option<&HostRecords> {
        self.0.get(host)
    }
}

impl FromIterator<(String, HostRecords)> for Records {
    fn from_iter<I: IntoIterator<Item = (String, HostRecords)>>(hosts: I) -> Self {
        Self(hosts.into_iter().collect())
    }
}
