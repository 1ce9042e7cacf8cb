//! Chooses the hosts of a post to look up, and judges their records.
//!
//! A scanner asks no server, so this is done in two calls: `queries` says what to look up, and
//! `judge` is given the answers. Both choose the hosts in the same way. A host with no answer makes
//! the outcome incomplete.

use foldhash::HashSet;

use super::Settings;
use super::catalog::{Catalog, Compiled};
use super::findings::{Findings, Found};
use super::usage::PROSE;
use crate::detections::Preset;
use crate::dns::{self, Exempt, Mention, Query, RecordKind, Records};
use crate::lists::Format;
use crate::{BodyFormat, Field, Incomplete, Kind, Limits, Outcome, Post, Verdict};

/// Bounds the look-ups that one post can cause.
const MAX_HOSTS: usize = 20;
const NS_CONFIGURATION: &str = "potentially problematic NS configuration in {}";
const NS_CONFIGURATION_LIMITS: Limits = Limits::up_to(1, 0);

#[derive(Debug)]
pub(super) struct DnsChecks {
    exempt: Exempt,
    ns_configuration: bool,
    is_stack_exchange: bool,
}

/// The hosts of a post that are judged.
#[derive(Default)]
struct Hosts {
    /// The first mention of each in each field.
    mentions: Vec<(Field, Mention)>,
    /// The fields that have hosts beyond [`MAX_HOSTS`].
    cut_short: Vec<Field>,
}

impl DnsChecks {
    pub(super) fn new(settings: &Settings) -> Self {
        let configured = settings
            .dns
            .exempt_hosts
            .iter()
            .chain(&settings.detections.trusted_hosts);
        Self {
            exempt: Exempt::with(configured.map(String::as_str)),
            ns_configuration: settings.dns.ns_configuration && !settings.as_written,
            is_stack_exchange: settings.detections.preset == Some(Preset::StackExchange),
        }
    }

    pub(super) fn queries(&self, catalog: &Catalog, post: &Post) -> Vec<Query> {
        let needs = |kind| {
            self.lists(catalog, post)
                .any(|list| list.usage.target.record_kind() == Some(kind))
        };
        let by_address = needs(RecordKind::Address);
        let asns = needs(RecordKind::Asn);
        let name_server_addresses = by_address || self.checks_ns_configuration(post);
        let name_servers = name_server_addresses || needs(RecordKind::NameServer);
        let mut queries: Vec<Query> = Vec::new();
        for (_, mention) in self.hosts(catalog, post).mentions {
            if queries.iter().all(|query| query.host != mention.host) {
                queries.push(Query {
                    domain: mention.domain().filter(|_| name_servers).map(Into::into),
                    host: mention.host,
                    addresses: name_server_addresses || asns,
                    name_server_addresses,
                    ipv6: by_address && catalog.dns().has_ipv6(),
                    asns,
                });
            }
        }
        queries
    }

    /// Adds to `outcome` what `records` show, and what they lack.
    pub(super) fn judge(
        &self,
        catalog: &Catalog,
        post: &Post,
        records: &Records,
        outcome: &mut Outcome,
    ) {
        let Hosts {
            mentions,
            cut_short,
        } = self.hosts(catalog, post);
        let mut findings = Findings::default();
        let mut self_served = Vec::new();
        let mut gaps = Vec::new();
        for (field, Mention { host, range }) in mentions {
            let Some(found) = records.get(&host) else {
                gaps.push((field, format!("{host} was not looked up")));
                continue;
            };
            gaps.extend(
                found
                    .failures
                    .iter()
                    .map(|failure| (field, failure.clone())),
            );
            for key in catalog.dns().find(found) {
                if self.applies(catalog.list_of(key), post) && !findings.is_settled(field, key) {
                    findings.hit(field, key, Found::plain(range.clone()));
                }
            }
            if self.checks_ns_configuration(post)
                && found.is_own_name_server()
                && !self_served.contains(&field)
            {
                self_served.push(field);
                let hit = Found::plain(range).to_hit(post, field, NS_CONFIGURATION, None);
                outcome.add_hit(hit, Verdict::Suspect);
            }
        }
        findings.add_to(outcome, catalog, post);

        let too_many = || format!("only the first {MAX_HOSTS} hosts of the post were looked up");
        for (field, cause) in gaps
            .into_iter()
            .chain(cut_short.into_iter().map(|field| (field, too_many())))
        {
            // Hosts of one domain share their look-ups, and so their failures.
            let gap = Incomplete {
                origin: None,
                field,
                cause,
            };
            if !outcome.incomplete.contains(&gap) {
                outcome.add_incomplete(gap);
            }
        }
    }

    fn hosts(&self, catalog: &Catalog, post: &Post) -> Hosts {
        let mut hosts = Hosts::default();
        if !self.checks_ns_configuration(post) && self.lists(catalog, post).next().is_none() {
            return hosts;
        }
        let is_exempt = self.exempt.on_site(post.site.as_deref());
        let mut chosen = HashSet::default();
        for &field in PROSE {
            let (format, previous) = match field {
                Field::Body => (
                    post.format,
                    post.previous_body.as_deref().unwrap_or_default(),
                ),
                _ => (BodyFormat::Text, ""),
            };
            // An editor does not answer for the hosts that were there before.
            let mut seen: HashSet<_> = dns::mentions(previous, format)
                .into_iter()
                .map(|old| old.host)
                .collect();
            for mention in dns::mentions(post.field(field).unwrap_or_default(), format) {
                if is_exempt(&mention.host) || !seen.insert(mention.host.clone()) {
                    continue;
                }
                if chosen.len() < MAX_HOSTS || chosen.contains(&mention.host) {
                    chosen.insert(mention.host.clone());
                    hosts.mentions.push((field, mention));
                } else if !hosts.cut_short.contains(&field) {
                    hosts.cut_short.push(field);
                }
            }
        }
        hosts
    }

    fn lists<'a>(&self, catalog: &'a Catalog, post: &Post) -> impl Iterator<Item = &'a Compiled> {
        catalog
            .lists()
            .filter(|list| list.usage.target.record_kind().is_some() && self.applies(list, post))
    }

    fn applies(&self, list: &Compiled, post: &Post) -> bool {
        // People there ask about their own sites, on the cheap hosts that this list is full of.
        let is_spared = self.is_stack_exchange
            && list.format() == Format::WatchedNses
            && post.kind == Kind::Question
            && post
                .site
                .as_deref()
                .is_some_and(|site| site.eq_ignore_ascii_case("stackoverflow.com"));
        list.usage.limits.cover(post) && !is_spared
    }

    fn checks_ns_configuration(&self, post: &Post) -> bool {
        self.ns_configuration && NS_CONFIGURATION_LIMITS.cover(post)
    }
}

#[cfg(test)]
mod tests;
