//! Looks a link's host, and the author's e-mail and IP address, up in the block lists.
//!
//! `www.spam.example` is looked up as itself, as `spam.example` and as `example`, and an address as each
//! range that holds it. So the work does not grow with the lists.

use std::borrow::Cow;
use std::iter::once;
use std::net::IpAddr;
use std::ops::Range;

use ipnet::IpNet;
use smokejumper_engine::Visitor;

use super::catalog::{Catalog, Key};
use super::findings::{Findings, Found};
use super::usage::Target;
use crate::dns::ascii_name;
use crate::lists::blocked::Blocked;
use crate::{Field, Post, sender};

/// In DNS, and so in any entry.
const LONGEST_NAME: usize = 253;
const LONGEST_LABEL: usize = 63;

/// Gives `visitor` each entry that blocks `host`, which is as a link has it, as a match of all of it.
pub(super) fn search_host(catalog: &Catalog, host: &str, visitor: &mut impl Visitor) {
    if catalog.block_lists(Target::Host).next().is_none() {
        return;
    }
    each_blocking_domain(catalog, Target::Host, &comparable(host), |key| {
        if visitor.wants(key.0) {
            // An entry has no second match to go on to.
            _ = visitor.matched(key.0, 0..host.len());
        }
    });
}

/// Adds the hits of the lists that are about the author's e-mail or IP address, if `field` is one of those.
pub(super) fn judge_sender(catalog: &Catalog, post: &Post, field: Field, findings: &mut Findings) {
    let text = post.field(field).unwrap_or_default();
    let mut hit = |key, range: &Range<usize>| {
        if catalog.list_of(key).applies_to(post, field) {
            findings.hit(field, key, Found::plain(range.clone()));
        }
    };
    let is_judged = |target| catalog.block_lists(target).next().is_some();
    match field {
        Field::AuthorEmail if is_judged(Target::EmailDomain) => {
            if let Some(range) = mail_domain(text) {
                // No later search undoes disguises here, so all that a resolver would undo is undone.
                let written = &text[range.clone()];
                let domain = ascii_name(written).map_or_else(|| comparable(written), Cow::from);
                each_blocking_domain(catalog, Target::EmailDomain, &domain, |key| {
                    hit(key, &range)
                });
            }
        }
        Field::AuthorIp if is_judged(Target::AuthorIp) => {
            let range = sender::first_word(text);
            if let Some(address) = sender::address_of(&post.author) {
                each_blocking_address(catalog, address, |key| hit(key, &range));
            }
        }
        _ => {}
    }
}

fn each_blocking_domain(catalog: &Catalog, target: Target, name: &str, mut visit: impl FnMut(Key)) {
    let after_dots = name.rmatch_indices('.').map(|(dot, _)| &name[dot + 1..]);
    let domains = after_dots.chain(once(name));
    for domain in domains.take_while(|domain| domain.len() <= LONGEST_NAME) {
        let blocked = Blocked::Domain(domain.into());
        for list in catalog.block_lists(target) {
            list.standing_for(&blocked).for_each(&mut visit);
        }
    }
}

fn each_blocking_address(catalog: &Catalog, address: IpAddr, mut visit: impl FnMut(Key)) {
    for list in catalog.block_lists(Target::AuthorIp) {
        let ranges = list.index.prefix_lens().map(|len| IpNet::new(address, len));
        for range in ranges.flatten() {
            let blocked = Blocked::Network(range.trunc());
            list.standing_for(&blocked).for_each(&mut visit);
        }
    }
}

/// In lower case and punycode. Any other way to spell a host is a disguise, and makes a hit of that kind.
fn comparable(host: &str) -> Cow<'_, str> {
    if !host
        .bytes()
        .any(|it| !it.is_ascii() || it.is_ascii_uppercase())
    {
        return host.into();
    }
    // What is further from the end than the longest name cannot matter, and punycode is slow.
    let start = host.ceil_char_boundary(host.len().saturating_sub(4 * (LONGEST_NAME + 1)));
    let encoded = |label: &str| {
        let lower = String::from_iter(label.chars().flat_map(char::to_lowercase));
        if lower.is_ascii() || lower.chars().count() > LONGEST_LABEL {
            return lower;
        }
        idna::punycode::encode_str(&lower).map_or(lower, |it| format!("xn--{it}"))
    };
    Vec::from_iter(host[start..].split('.').map(encoded))
        .join(".")
        .into()
}

/// Where the domain is in `ann@spam.example.` or `Ann <ann@spam.example>`.
fn mail_domain(email: &str) -> Option<Range<usize>> {
    let start = email.rfind('@')? + 1;
    let after = &email[start..];
    let ends_domain = |c: char| c.is_whitespace() || matches!(c, '>' | '(' | ',' | ';');
    let domain = after.split(ends_domain).next()?.trim_end_matches('.');
    Some(start..start + domain.len())
}

#[cfg(test)]
mod tests;
