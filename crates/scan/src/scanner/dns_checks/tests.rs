use super::*;
use crate::dns::HostRecords;
use crate::lists::Format::*;
use crate::lists::{Entry, List};
use crate::{EditError, Scanner};

const BODY: &str = "The manual at http://a.shop.co.uk/manual has all the steps that I followed.";

fn scanner_with(format: Format, items: &str, settings: Settings) -> Scanner {
    let (list, problems) = List::parse("list", format, &format!("items: [{items}]"));
    assert_eq!(problems, []);
    Scanner::new(vec![list], settings).0
}

fn scanner(format: Format, items: &str) -> Scanner {
    scanner_with(
        format,
        items,
        Settings {
            as_written: true,
            ..Settings::default()
        },
    )
}

fn shop() -> HostRecords {
    HostRecords {
        name_servers: vec!["NS2.park.test.".into(), "ns1.park.test".into()],
        addresses: vec!["192.0.2.7".parse().unwrap(), "2001:db8::7".parse().unwrap()],
        name_server_addresses: vec!["198.51.100.1".parse().unwrap()],
        asns: vec![64496],
        failures: Vec::new(),
    }
}

fn scan(scanner: &Scanner, post: &Post, found: &HostRecords) -> Outcome {
    let queries = scanner.hosts_to_look_up(post).into_iter();
    scanner.scan_with(
        post,
        &queries.map(|query| (query.host, found.clone())).collect(),
    )
}

#[test]
fn each_kind_of_entry_hits_only_its_own_records() {
    let cases = [
        (
            BlacklistedNses,
            "ns: park.test.",
            Some("bad NS for domain in body"),
        ),
        (
            BlacklistedNses,
            "ns: ark.test., ns: ns1.park.test., {ns: [ns1.park.test.]}",
            None,
        ),
        (
            WatchedNses,
            "{ns: [ns2.park.test., ns1.park.test.]}",
            Some("potentially bad NS for domain in body"),
        ),
        (
            BlacklistedCidrs,
            "ip: 192.0.2.7",
            Some("bad IP for hostname in body"),
        ),
        (
            BlacklistedCidrs,
            "cidr: '2001:db8::/32'",
            Some("bad IP for hostname in body"),
        ),
        (BlacklistedCidrs, "ip: 192.0.2.8/29, ip: 192.0.2.6", None),
        (
            WatchedCidrs,
            "ip: 198.51.100.0/24",
            Some("potentially bad IP for hostname in body"),
        ),
        (
            WatchedAsns,
            "asn: '64496'",
            Some("potentially bad ASN for hostname in body"),
        ),
        (WatchedAsns, "asn: 6449", None),
    ];
    for (format, items, reason) in cases {
        let scanner = scanner(format, items);
        let post = Post::new(BODY);
        let outcome = scan(&scanner, &post, &shop());
        let hits = Vec::from_iter(outcome.hits.iter().map(|hit| (&*hit.reason, &*hit.text)));
        assert_eq!(
            hits,
            Vec::from_iter(reason.map(|reason| (reason, "a.shop.co.uk"))),
            "{items}"
        );
        assert_eq!(
            outcome.verdict == Verdict::Spam,
            reason.is_some() && !format.is_experimental()
        );
        assert_eq!(scanner.scan(&post), Outcome::default());
    }
}

#[test]
fn only_what_a_list_needs_is_looked_up() {
    let queries = scanner(BlacklistedNses, "ns: a.test").hosts_to_look_up(&Post::new(BODY));
    let asked = Vec::from_iter(
        queries
            .iter()
            .map(|it| (it.domain.as_deref(), it.addresses, it.asns)),
    );
    assert_eq!(asked, [(Some("shop.co.uk"), false, false)]);
}

#[test]
fn established_authors_exempt_hosts_and_old_links_are_not_looked_up() {
    let mut settings = Settings::default();
    settings.dns.exempt_hosts.push("*.Ours.test".into());
    let scanner = scanner_with(WatchedAsns, "asn: 1", settings);
    let mut post = Post::new(
        "http://a.ours.test http://i.imgur.com http://10.0.0.1 http://nas.local http://b.site.test \
         http://old.test http://yours.test",
    );
    post.site = Some("site.test".into());
    post.previous_body = Some("http://old.test/a".into());
    assert_eq!(
        Vec::from_iter(scanner.hosts_to_look_up(&post).iter().map(|it| &*it.host)),
        ["yours.test"]
    );
    post.author.reputation = Some(2);
    assert_eq!(scanner.hosts_to_look_up(&post), []);
}

#[test]
fn what_was_not_looked_up_is_named() {
    let scanner = scanner(WatchedAsns, "asn: 1");
    let causes =
        |outcome: Outcome| Vec::from_iter(outcome.incomplete.into_iter().map(|gap| gap.cause));
    let post = Post::new(String::from_iter(
        (0..=MAX_HOSTS).map(|n| format!("http://h{n}.test ")),
    ));
    assert_eq!(scanner.hosts_to_look_up(&post).len(), MAX_HOSTS);
    assert_eq!(
        causes(scan(
            &scanner,
            &post,
            &HostRecords {
                failures: vec!["timed out".into()],
                ..shop()
            }
        )),
        [
            "timed out",
            "only the first 20 hosts of the post were looked up"
        ]
    );
    assert_eq!(
        causes(scanner.scan_with(&Post::new(BODY), &Records::default())),
        ["a.shop.co.uk was not looked up"]
    );
}

#[test]
fn a_host_that_is_its_own_name_server_is_suspect_only_on_full_evidence() {
    let scanner = scanner_with(WatchedAsns, "", Settings::default());
    let is_hit = |found: &HostRecords| {
        scan(&scanner, &Post::new(BODY), found)
            .reasons
            .iter()
            .any(|reason| reason.contains("NS configuration"))
    };
    let own = HostRecords {
        name_server_addresses: vec!["192.0.2.7".parse().unwrap()],
        ..shop()
    };
    let partial = HostRecords {
        failures: vec!["timed out".into()],
        ..own.clone()
    };
    assert_eq!(
        [own, partial, shop(), HostRecords::default()]
            .each_ref()
            .map(is_hit),
        [true, false, false, false]
    );
}

#[test]
fn entries_are_added_and_removed_in_any_spelling() {
    let mut scanner = scanner(BlacklistedNses, "");
    assert!(matches!(
        scanner.add_entry("list", Entry::new(2, "a b")),
        Err(EditError::BadEntry(_))
    ));
    scanner
        .add_entry("list", Entry::new(2, "ns1.park.test, ns2.park.test"))
        .unwrap();
    assert_eq!(
        scan(&scanner, &Post::new(BODY), &shop()).verdict,
        Verdict::Spam
    );
    assert_eq!(
        scanner.remove_entry("list", "[NS2.park.test., ns1.park.test.]"),
        Ok(1)
    );
    assert_eq!(
        (
            scanner.entry_count(),
            scan(&scanner, &Post::new(BODY), &shop()).verdict
        ),
        (0, Verdict::Clean)
    );
}
