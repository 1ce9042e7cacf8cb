//! What an entry of a DNS list stands for.

use std::collections::BTreeSet;
use std::iter::successors;
use std::net::IpAddr;

use ipnet::IpNet;

use super::HostRecords;
use super::hosts::ascii_name;
use crate::public_suffix;

/// The records that a list is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    NameServer,
    Address,
    Asn,
}

/// Two spellings of one entry are equal. Names are in lower-case ASCII, without a final dot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Listed {
    /// Any name server below this name.
    NameServersBelow(String),
    /// Exactly these name servers.
    NameServerSet(BTreeSet<String>),
    Network(IpNet),
    Asn(u32),
}

impl Listed {
    /// Reads the text of an entry, or says what is wrong with it.
    pub fn parse(kind: RecordKind, text: &str) -> Result<Self, String> {
        let text = text.trim();
        match kind {
            RecordKind::NameServer => name_servers(text),
            RecordKind::Address => network(text).map(Self::Network),
            RecordKind::Asn => {
                let number = text.strip_prefix("AS").unwrap_or(text).parse();
                number
                    .map(Self::Asn)
                    .map_err(|_| format!("{text:?} is not an AS number like 64496"))
            }
        }
    }

    /// Every entry that `records` would be a hit of.
    pub fn matching(records: &HostRecords) -> Vec<Self> {
        let servers: BTreeSet<_> = records
            .name_servers
            .iter()
            .map(|name| name.trim_end_matches('.').to_ascii_lowercase())
            .collect();
        let mut all = Vec::from_iter(records.asns.iter().copied().map(Self::Asn));
        all.extend(servers.iter().flat_map(|server| Self::above(server)));
        all.push(Self::NameServerSet(servers));
        for &address in records
            .addresses
            .iter()
            .chain(&records.name_server_addresses)
        {
            all.extend(successors(Some(IpNet::from(address)), IpNet::supernet).map(Self::Network));
        }
        all
    }

    /// Every other entry that hits wherever this one does.
    pub fn wider(&self) -> Vec<Self> {
        match self {
            Self::NameServersBelow(name) => Self::above(name).collect(),
            Self::NameServerSet(names) => names.iter().flat_map(|name| Self::above(name)).collect(),
            Self::Network(net) => successors(net.supernet(), IpNet::supernet)
                .map(Self::Network)
                .collect(),
            Self::Asn(_) => Vec::new(),
        }
    }

    /// Whether it takes in a whole top-level domain, or more addresses than any one provider has.
    pub fn is_too_broad(&self) -> bool {
        match self {
            Self::NameServersBelow(name) => public_suffix::suffix(name).is_some_and(|suffix| {
                suffix == name.as_str() && suffix.typ() != Some(psl::Type::Private)
            }),
            Self::Network(net) => net.prefix_len() < 8,
            Self::NameServerSet(_) | Self::Asn(_) => false,
        }
    }

    fn above(name: &str) -> impl Iterator<Item = Self> {
        name.match_indices('.')
            .map(|(dot, _)| Self::NameServersBelow(name[dot + 1..].into()))
    }
}

/// A set has commas or brackets. Only the brackets can tell a set of one from a name.
fn name_servers(text: &str) -> Result<Listed, String> {
    let name = |text: &str| {
        ascii_name(text.trim())
            .ok_or_else(|| format!("{:?} is not a name like ns.example.", text.trim()))
    };
    let bracketed = text
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    match bracketed.or(text.contains(',').then_some(text)) {
        Some("") => Err("the set of name servers is empty".into()),
        Some(set) => set
            .split(',')
            .map(name)
            .collect::<Result<_, _>>()
            .map(Listed::NameServerSet),
        None => name(text).map(Listed::NameServersBelow),
    }
}

fn network(text: &str) -> Result<IpNet, String> {
    let net = text
        .parse()
        .or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
    let net =
        net.map_err(|_| format!("{text:?} is not an address or a range like 192.0.2.0/24"))?;
    // A slip in the mask would otherwise list a great many strangers.
    if net != net.trunc() {
        return Err(format!(
            "{text} has bits beyond its mask; write {} or {}",
            net.addr(),
            net.trunc()
        ));
    }
    Ok(net)
}
