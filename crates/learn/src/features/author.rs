//! The keys of an author: name, website, e-mail domain, network, age, role and record.

use std::net::IpAddr;

use smokejumper_scan::{AuthorRole, Field, Post};
use smokejumper_text::links::Link;

use super::keys::{Keys, hash};
use super::links::FoundLink;
use super::{Group, Subject};

/// In bytes.
const LONGEST_NAME: usize = 200;
const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;

/// `hosts` are those that the post links to.
pub(super) fn read(
    post: &Post,
    is_whitelisted: &dyn Fn(&Link<'_>) -> bool,
    hosts: &[String],
    keys: &mut Keys,
) {
    let author = &post.author;
    // A text that somebody tries is put in every field, but is meant as a body.
    let is_its_own = |text: &&str| !text.is_empty() && *text != post.body;
    if let Some(name) = author.name.as_deref().filter(is_its_own) {
        read_name(&name[..name.floor_char_boundary(LONGEST_NAME)], keys);
    }
    let mail_domain = author
        .email
        .as_deref()
        .and_then(|email| email.rsplit_once('@'));
    let mail_domain = mail_domain.map(|(_, domain)| domain.trim().to_lowercase());
    // Evidence is shown to people who may not see an address, so these two are traits, with no place.
    if let Some(domain) = &mail_domain {
        keys.about(Subject::Trait("the author's e-mail domain"), |keys| {
            let (_, ending) = domain.rsplit_once('.').unwrap_or_default();
            keys.add(Group::Author, hash("mail", domain));
            keys.add(Group::Author, hash("mail ending", ending));
        });
    }
    if let Some(network) = author.ip.as_deref().and_then(network_of) {
        keys.about(Subject::Trait("the author's network"), |keys| {
            keys.add(Group::Author, hash("network", "").with(network));
        });
    }
    read_past(post, keys);
    let website = author
        .url
        .as_deref()
        .filter(is_its_own)
        .and_then(Link::typed);
    let website = website.filter(|link| !is_whitelisted(link));
    let Some(website) = website.and_then(|link| FoundLink::new(&link, Field::AuthorUrl, 0)) else {
        return;
    };
    website.add_to(keys, Group::Author, Group::Author);
    let traits = [
        ("the author gives a website", true),
        (
            "it links to its author's website",
            hosts.contains(&website.host),
        ),
        (
            "the author's e-mail address is at their website",
            mail_domain.is_some_and(|domain| domain == website.host),
        ),
    ];
    for (name, _) in traits.into_iter().filter(|&(_, holds)| holds) {
        keys.about(Subject::Trait(name), |keys| {
            keys.add(Group::Style, hash(name, ""))
        });
    }
}

/// A newcomer to the store gets no key for that. Most of a site's good posts may be by newcomers too.
fn read_past(post: &Post, keys: &mut Keys) {
    let author = &post.author;
    let times = post.created_at.zip(author.created_at);
    let age = times.map(|(written, joined)| written.as_second() - joined.as_second());
    let record = author
        .record
        .filter(|record| record.good_posts > 0)
        .unwrap_or_default();
    let traits = [
        (
            "the account is under an hour old",
            age.is_some_and(|age| age < HOUR),
        ),
        (
            "the account is under a week old",
            age.is_some_and(|age| age < 7 * DAY),
        ),
        (
            "the account is over a month old",
            age.is_some_and(|age| age > 30 * DAY),
        ),
        (
            "the site trusts the author",
            author.role.is_some_and(|role| role != AuthorRole::Member),
        ),
        (
            "the author has written here for days",
            record.seen_for > DAY,
        ),
        (
            "the author has written here for months",
            record.seen_for > 60 * DAY,
        ),
        ("the author has a few good posts", record.good_posts >= 2),
        ("the author has many good posts", record.good_posts >= 10),
    ];
    for (name, _) in traits.into_iter().filter(|&(_, holds)| holds) {
        keys.about(Subject::Trait(name), |keys| {
            keys.add(Group::Author, hash(name, ""))
        });
    }
}

fn read_name(name: &str, keys: &mut Keys) {
    keys.about(Subject::Name(0..name.len()), |keys| {
        let lower = name.to_lowercase();
        keys.add(Group::Author, hash("name", &lower));
        for word in lower.split_whitespace() {
            keys.add(Group::Author, hash("in name", word));
        }
        // `Ann Lee` is `Aa Aa`, and `ann1987` is `a0`.
        let mut shape = Vec::from_iter(name.chars().map(|c| match c {
            _ if c.is_uppercase() => 'A',
            _ if c.is_alphabetic() => 'a',
            _ if c.is_numeric() => '0',
            _ => c,
        }));
        shape.dedup();
        let hash_of = |sort, part: &[char]| {
            part.iter()
                .fold(hash(sort, ""), |hash, &c| hash.with(c.into()))
        };
        keys.add(Group::Author, hash_of("shape", &shape));
        for part in shape.windows(3) {
            keys.add(Group::Author, hash_of("in shape", part));
        }
    });
}

/// The first 24 bits of an IPv4 address, or the first 48 of an IPv6 address.
fn network_of(ip: &str) -> Option<u64> {
    Some(match ip.trim().parse::<IpAddr>().ok()?.to_canonical() {
        IpAddr::V4(ip) => u64::from(ip.to_bits() >> 8),
        IpAddr::V6(ip) => (ip.to_bits() >> 80) as u64 | 1 << 48,
    })
}
