//! The addresses that serve only spam.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::net::IpAddr;

use smokejumper_scan::dns::Query;

use super::clues::{Clue, TieKind};
use super::grouping::{Shared, Suspect};
use crate::judging::LookUp;
use crate::{DAY, Time};

/// Of reports, and as many of good posts.
pub(super) const MOST_HOSTS: usize = 1000;
const HOSTS_PER_LOOK_UP: usize = 20;
const HOSTS_PER_ROUND: usize = 200;
/// An address with more domains is taken for a shared host, even if none of them is known to be good.
const MOST_DOMAINS: usize = 12;

/// The hosts of the latest posts, each with its domain.
#[derive(Default)]
pub(super) struct Hosts {
    pub(super) reported: BTreeMap<String, String>,
    pub(super) good: BTreeMap<String, String>,
}

#[derive(Default)]
pub(super) struct Answers(HashMap<String, (Time, Vec<IpAddr>)>);

impl Answers {
    /// Asks about some of the hosts that have no answer from the last day. Says whether all now have one.
    pub(super) fn refresh(&mut self, dns: &dyn LookUp, hosts: &Hosts, now: Time) -> bool {
        let all = BTreeSet::from_iter(hosts.reported.keys().chain(hosts.good.keys()));
        self.0.retain(|host, _| all.contains(host));
        let due = all.iter().filter(|host| {
            self.0
                .get(**host)
                .is_none_or(|(at, _)| now.since(*at) > DAY)
        });
        let mut queries = Vec::from_iter(due.take(HOSTS_PER_ROUND).map(|host| Query::about(host)));
        queries.iter_mut().for_each(|query| query.domain = None);
        for some in queries.chunks(HOSTS_PER_LOOK_UP) {
            let records = dns.look_up(some);
            for Query { host, .. } in some {
                let addresses = records.get(host).map(|found| found.addresses.clone());
                self.0
                    .insert(host.clone(), (now, addresses.unwrap_or_default()));
            }
        }
        self.0.len() == all.len()
    }

    /// The addresses with several domains, each of which is a clue and in a report that is spam.
    pub(super) fn clues(
        &self,
        hosts: &Hosts,
        suspects: &[Suspect],
        clues: &HashMap<Clue, Vec<usize>>,
    ) -> Vec<Shared> {
        let mut domains = BTreeMap::<IpAddr, BTreeSet<&String>>::new();
        for (host, domain) in hosts.reported.iter().chain(&hosts.good) {
            for &address in self.0.get(host).iter().flat_map(|(_, addresses)| addresses) {
                domains.entry(address).or_default().insert(domain);
            }
        }
        let spam_with = |domain: &String| {
            let holders = clues.get(&Clue {
                kind: TieKind::Domain,
                value: domain.clone(),
            })?;
            holders
                .iter()
                .any(|&holder| suspects[holder].is_tp)
                .then_some(holders)
        };
        let tie = |(address, domains): (IpAddr, BTreeSet<&String>)| {
            // Resolvers give these for every domain that they block.
            let is_sink = address.is_loopback() || address.is_unspecified();
            let holders = domains
                .iter()
                .map(|domain| spam_with(domain))
                .collect::<Option<Vec<_>>>()?;
            let holders = BTreeSet::from_iter(holders.into_iter().flatten().copied());
            (!is_sink && (2..=MOST_DOMAINS).contains(&domains.len())).then(|| {
                (
                    Clue {
                        kind: TieKind::Address,
                        value: address.to_string(),
                    },
                    Vec::from_iter(holders),
                )
            })
        };
        domains.into_iter().filter_map(tie).collect()
    }
}
