//! The look-ups for one host.
//!
//! They form two chains, which run side by side: from the domain to its name servers and their
//! addresses, and from the host to its addresses and their autonomous systems. A spammer controls
//! the answers, so each step follows only a few of them, and all share one deadline.

use std::fmt::Display;
use std::net::{IpAddr, Ipv4Addr};

use futures_util::future::{join, join_all};
use hickory_resolver::TokioResolver;
use hickory_resolver::net::{DnsError, NetError};
use hickory_resolver::proto::rr::{Name, RData, Record, RecordType};
use smokejumper_scan::dns::{HostRecords, Query};
use tokio::time::{Instant, timeout_at};

/// How many records of one answer lead to further look-ups. The domain's owner chooses how many it has.
const MAX_FOLLOWED: usize = 16;

pub(super) struct Inquiry<'a> {
    pub(super) client: &'a TokioResolver,
    pub(super) asn_zone: &'a Name,
    pub(super) deadline: Instant,
    pub(super) query: &'a Query,
}

/// What some look-ups found, and why some found nothing.
struct Answers<T> {
    found: Vec<T>,
    failures: Vec<String>,
}

struct OfDomain {
    servers: Answers<Name>,
    server_addresses: Answers<IpAddr>,
}

struct OfHost {
    addresses: Answers<IpAddr>,
    asns: Answers<u32>,
}

impl Inquiry<'_> {
    pub(super) async fn run(&self) -> HostRecords {
        let (domain, host) = join(self.of_domain(), self.of_host()).await;
        let OfDomain {
            servers,
            server_addresses,
        } = domain;
        let OfHost { addresses, asns } = host;
        let mut records = HostRecords::default();
        records.name_servers = servers.found.iter().map(Name::to_ascii).collect();
        records.name_server_addresses = server_addresses.found;
        records.addresses = addresses.found;
        records.asns = asns.found;
        records.failures = [
            servers.failures,
            server_addresses.failures,
            addresses.failures,
            asns.failures,
        ]
        .concat();
        records
    }

    async fn of_domain(&self) -> OfDomain {
        let Some(domain) = self.query.domain.as_deref().and_then(absolute) else {
            return OfDomain {
                servers: Answers::of([]),
                server_addresses: Answers::of([]),
            };
        };
        // An alias would bring the name servers of somebody else's domain.
        let read = |record: &Record| match &record.data {
            RData::NS(server) if record.name == domain => Some(server.0.clone()),
            _ => None,
        };
        let servers = self.ask(&domain, RecordType::NS, read).await;
        let followed = if self.query.name_server_addresses {
            &servers.found[..]
        } else {
            &[]
        };
        let look_up = |server| self.addresses(server);
        let server_addresses = follow(followed, "name servers", &domain, look_up).await;
        OfDomain {
            servers,
            server_addresses,
        }
    }

    async fn of_host(&self) -> OfHost {
        let host = &self.query.host;
        let addresses = match (host.parse(), absolute(host)) {
            (Ok(address), _) => Answers::of([address]),
            (_, Some(name)) if self.query.addresses => self.addresses(&name).await,
            _ => Answers::of([]),
        };
        let routed = addresses.found.iter().filter_map(|address| match address {
            IpAddr::V4(address) if self.query.asns && is_routed(address) => Some(*address),
            _ => None,
        });
        let routed: Vec<_> = routed.collect();
        let asns = follow(&routed, "addresses", host, |&address| self.asns(address)).await;
        OfHost { addresses, asns }
    }

    async fn addresses(&self, name: &Name) -> Answers<IpAddr> {
        let mut kinds = vec![RecordType::A];
        if self.query.ipv6 {
            kinds.push(RecordType::AAAA);
        }
        let read = |record: &Record| record.data.ip_addr();
        let look_ups = kinds.into_iter().map(|kind| self.ask(name, kind, read));
        Answers::merged(join_all(look_ups).await)
    }

    async fn asns(&self, address: Ipv4Addr) -> Answers<u32> {
        let [a, b, c, d] = address.octets();
        let zone = self.asn_zone.to_ascii();
        let reversed = format!("{d}.{c}.{b}.{a}.{}", zone.trim_end_matches('.'));
        let Some(name) = absolute(&reversed) else {
            return Answers::failure(format!("the ASN zone is too long to look up {address} in"));
        };
        let read = |record: &Record| match &record.data {
            RData::TXT(text) => Some(origins(&text.to_string())),
            _ => None,
        };
        let Answers { found, failures } = self.ask(&name, RecordType::TXT, read).await;
        Answers {
            found: found.concat(),
            failures,
        }
    }

    async fn ask<T>(
        &self,
        name: &Name,
        kind: RecordType,
        read: impl Fn(&Record) -> Option<T>,
    ) -> Answers<T> {
        let cause = match timeout_at(self.deadline, self.client.lookup(name.clone(), kind)).await {
            Ok(Ok(lookup)) => return Answers::of(lookup.answers().iter().filter_map(read)),
            // That there is no such name or record is an answer.
            Ok(Err(error)) if error.is_no_records_found() => return Answers::of([]),
            Err(_) | Ok(Err(NetError::Timeout)) => "timed out".into(),
            Ok(Err(NetError::Dns(DnsError::ResponseCode(code)))) => format!("failed: {code}"),
            Ok(Err(error)) => format!("failed: {error}"),
        };
        Answers::failure(format!(
            "the DNS look-up of {kind} for {} {cause}",
            name.to_ascii().trim_end_matches('.')
        ))
    }
}

impl<T> Answers<T> {
    fn of(found: impl IntoIterator<Item = T>) -> Self {
        Self {
            found: found.into_iter().collect(),
            failures: Vec::new(),
        }
    }

    fn failure(cause: String) -> Self {
        Self {
            found: Vec::new(),
            failures: vec![cause],
        }
    }

    fn merged(all: Vec<Self>) -> Self {
        let mut merged = Self::of([]);
        for answers in all {
            merged.found.extend(answers.found);
            merged.failures.extend(answers.failures);
        }
        merged
    }
}

/// Looks up the first of `leads` at once, and says if there were more.
async fn follow<'a, L, T, F: Future<Output = Answers<T>>>(
    leads: &'a [L],
    what: &str,
    owner: impl Display,
    look_up: impl Fn(&'a L) -> F,
) -> Answers<T> {
    let mut all = join_all(leads.iter().take(MAX_FOLLOWED).map(look_up)).await;
    if leads.len() > MAX_FOLLOWED {
        all.push(Answers::failure(format!(
            "only {MAX_FOLLOWED} {what} of {owner} were looked up"
        )));
    }
    Answers::merged(all)
}

/// Labels are taken as they are, since browsers go to names that the rules for hosts forbid.
fn absolute(name: &str) -> Option<Name> {
    Name::from_labels(name.split('.').map(str::as_bytes)).ok()
}

fn is_routed(address: &Ipv4Addr) -> bool {
    !(address.is_private()
        || address.is_loopback()
        || address.is_link_local()
        || address.is_unspecified())
}

/// The numbers in the first field of `64496 64497 | 192.0.2.0/24 | …`.
fn origins(text: &str) -> Vec<u32> {
    let field = text.split_once('|').map_or(text, |(first, _)| first);
    field
        .split_whitespace()
        .filter_map(|number| number.parse().ok())
        .collect()
}
