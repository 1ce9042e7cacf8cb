//! What an entry of a block list stands for: a domain with all below it, or a range of addresses.
//!
//! Such lists run to millions of entries. So an entry is no pattern, but a value that can be looked up.

use std::borrow::Cow;
use std::iter::successors;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use ipnet::{IpNet, Ipv4Net, Ipv6Net};

use crate::dns::ascii_name;
use crate::public_suffix;

/// The bits of `::ffff:0:0/96` that come before an IPv4 address in its mapped form.
const MAPPED_PREFIX_LEN: u8 = 96;
/// No provider has a range that is wider.
const WIDEST_PROVIDER: u8 = 8;
/// Multicast and reserved addresses, which send no posts. Lists for firewalls have them all.
const UNUSED_V4: IpNet = IpNet::V4(Ipv4Net::new_assert(Ipv4Addr::new(224, 0, 0, 0), 3));
/// All that is given out of IPv6.
const USED_V6: IpNet = IpNet::V6(Ipv6Net::new_assert(
    Ipv6Addr::new(0x2000, 0, 0, 0, 0, 0, 0, 0),
    3,
));

/// What the entries of a block list are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockedKind {
    /// Domains, each with all below it.
    Domain,
    /// Addresses and ranges.
    Network,
}

/// Two spellings of one entry are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Blocked<'a> {
    /// In lower case and punycode, without a final dot.
    Domain(Cow<'a, str>),
    /// Without bits beyond its mask. IPv4 is never in its mapped form.
    Network(IpNet),
}

impl Blocked<'_> {
    /// Reads the text of an entry, or says what is wrong with it.
    pub fn parse(kind: BlockedKind, text: &str) -> Result<Blocked<'static>, String> {
        match kind {
            BlockedKind::Domain => ascii_name(text)
                .map(|name| Blocked::Domain(name.into()))
                .ok_or_else(|| no_domain(text)),
            BlockedKind::Network => network(text)
                .map(Blocked::Network)
                .ok_or_else(|| no_network(text)),
        }
    }

    /// Every other entry that hits wherever this one does, from the narrowest.
    pub fn wider(&self) -> Vec<Blocked<'static>> {
        match self {
            Self::Domain(name) => name
                .match_indices('.')
                .map(|(dot, _)| Blocked::Domain(name[dot + 1..].to_owned().into()))
                .collect(),
            Self::Network(net) => successors(net.supernet(), IpNet::supernet)
                .map(Blocked::Network)
                .collect(),
        }
    }

    /// Whether it takes in all of a registry such as `co.uk`, or more authors than any provider has.
    pub fn is_too_broad(&self) -> bool {
        match self {
            Self::Domain(name) => public_suffix::suffix(name).is_some_and(|suffix| {
                suffix == &**name && suffix.typ() != Some(psl::Type::Private)
            }),
            Self::Network(net) if net.prefix_len() >= WIDEST_PROVIDER => false,
            Self::Network(net @ IpNet::V4(_)) => !UNUSED_V4.contains(net),
            Self::Network(net @ IpNet::V6(_)) => USED_V6.contains(net) || net.contains(&USED_V6),
        }
    }
}

/// The range that an address or a CIDR range stands for. As in firewalls, bits beyond the mask do not count.
pub(super) fn network(text: &str) -> Option<IpNet> {
    // `ipnet` would take `010` for ten, which other tools take for eight.
    let net = match text.split_once('/') {
        Some((address, bits)) => IpNet::new(address.parse().ok()?, bits.parse().ok()?).ok()?,
        None => IpNet::from(text.parse::<IpAddr>().ok()?),
    };
    let net = match net.addr().to_canonical() {
        IpAddr::V4(mapped) if net.addr().is_ipv6() => {
            let len = net.prefix_len().checked_sub(MAPPED_PREFIX_LEN)?;
            IpNet::new(mapped.into(), len).ok()?
        }
        _ => net,
    };
    Some(net.trunc())
}

pub(super) fn no_domain(text: &str) -> String {
    format!("`{text:.80}` is not a domain like spam.example")
}

pub(super) fn no_network(text: &str) -> String {
    format!("`{text:.80}` is not an address or a range like 192.0.2.0/24")
}

#[cfg(test)]
mod tests {
    use super::BlockedKind::*;
    use super::*;

    #[test]
    fn spellings_of_one_entry_are_equal() {
        let pairs = [
            (Domain, "Bücher.TEST.", "xn--bcher-kva.test"),
            (Network, "192.0.2.77/24", "192.0.2.0/24"),
            (Network, "::ffff:192.0.2.0/120", "192.0.2.0/24"),
            (Network, "::FFFF:c000:201", "192.0.2.1/32"),
            (Network, "2001:DB8:0::1", "2001:db8::1/128"),
        ];
        for (kind, one, other) in pairs {
            let one = Blocked::parse(kind, one).unwrap();
            assert_eq!(Ok(one), Blocked::parse(kind, other));
        }
    }

    #[test]
    fn a_mapped_address_needs_a_mask_that_counts_its_prefix() {
        assert!(Blocked::parse(Network, "::ffff:192.0.2.0/24").is_err());
    }

    #[test]
    fn only_what_takes_in_many_strangers_is_too_broad() {
        let cases = [
            (Domain, "co.uk", true),
            (Domain, "shop.co.uk", false),
            (Domain, "blogspot.com", false),
            (Network, "0.0.0.0/0", true),
            (Network, "::/0", true),
            (Network, "10.0.0.0/8", false),
            (Network, "224.0.0.0/3", false),
            (Network, "fc00::/7", false),
        ];
        for (kind, text, want) in cases {
            let blocked = Blocked::parse(kind, text).unwrap();
            assert_eq!(blocked.is_too_broad(), want, "{text}");
        }
    }
}
