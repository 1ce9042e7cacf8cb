use crate::lists::Format::{self, *};
use crate::lists::{Entry, List};
use crate::{Field, Post, Scanner, Settings};

fn scanner(lists: &[(Format, &str)]) -> Scanner {
    let parse = |&(format, text): &(Format, &str)| List::parse(format.name(), format, text).0;
    let (scanner, problems) = Scanner::new(lists.iter().map(parse).collect(), Settings::default());
    assert_eq!(problems, []);
    scanner
}

fn lines_hit(scanner: &Scanner, post: &Post) -> Vec<u32> {
    let hits = scanner.scan(post).hits.into_iter();
    hits.filter_map(|hit| Some(hit.origin?.line)).collect()
}

fn linking_to(host: &str) -> Post {
    Post::new(format!("<a href='https://{host}/'>See</a>"))
}

#[test]
fn a_domain_blocks_itself_and_those_below_in_any_case_and_in_punycode() {
    let scanner = scanner(&[(
        BlockedDomains,
        "a.test\nx.a.test\nbü.test\nxn--c-eha.test\n192.0.2.1",
    )]);
    let deep = format!("{}a.test", "é.".repeat(5000));
    let cases = [
        ("A.Test", &[1][..]),
        ("y.x.a.test:81", &[1, 2]),
        (&deep, &[1]),
        ("xn--b-eha.test", &[3]),
        ("www.CÜ.test", &[4]),
        ("192.0.2.1", &[5]),
        ("na.test", &[]),
        ("a.test.example", &[]),
        ("a.test@b.test", &[]),
    ];
    for (host, want) in cases {
        assert_eq!(lines_hit(&scanner, &linking_to(host)), want, "{host:.40}");
    }
}

#[test]
fn a_link_in_the_title_is_judged_and_the_whitelist_excuses_a_domain() {
    let scanner = scanner(&[
        (BlockedDomains, "a.test"),
        (SpamWhitelist, r"\bgood\.a\.test"),
    ]);
    let mut post = linking_to("good.a.test");
    post.title = Some("Cheap at https://a.test/ today".into());
    let hits = scanner.scan(&post).hits;
    let fields = hits
        .iter()
        .filter(|hit| hit.origin.is_some())
        .map(|hit| hit.field);
    assert_eq!(Vec::from_iter(fields), [Field::Title]);
    assert_eq!(scanner.excusals(&post).len(), 1);
}

#[test]
fn only_the_domain_of_the_authors_own_address_is_judged() {
    let scanner = scanner(&[(BlockedEmailDomains, "a.test\nbü.test")]);
    let cases = [
        ("ann@A.TEST.", &[1][..]),
        (" Ann <ann@mx.a.test> ", &[1]),
        ("\"ann@b.test\"@a.test", &[1]),
        ("ann@xn--b-eha.test", &[2]),
        ("ann@bu\u{308}.test", &[2]),
        ("a.test@b.test", &[]),
        ("ann@na.test", &[]),
        ("a.test", &[]),
    ];
    for (email, want) in cases {
        let mut post = linking_to("a.test");
        post.author.email = Some(email.into());
        assert_eq!(lines_hit(&scanner, &post), want, "{email}");
    }
}

#[test]
fn an_address_hits_every_range_that_holds_it() {
    let scanner = scanner(&[(
        BlockedIps,
        "192.0.2.64/26\n192.0.2.65\n2001:db8:40::/44\n::ffff:198.51.100.0/120",
    )]);
    let cases = [
        ("192.0.2.63", &[][..]),
        ("192.0.2.64", &[1]),
        ("192.0.2.128", &[]),
        ("::ffff:192.0.2.65", &[1, 2]),
        (" 192.0.2.127:4711, 10.0.0.1", &[1]),
        ("[2001:DB8:4f::1]:443", &[3]),
        ("2001:db8:40::1%eth0", &[3]),
        ("2001:db8:50::", &[]),
        ("198.51.100.9", &[4]),
        ("unknown", &[]),
    ];
    for (address, want) in cases {
        let mut post = Post::new("My server is at 192.0.2.65 now.");
        post.author.ip = Some(address.into());
        assert_eq!(lines_hit(&scanner, &post), want, "{address}");
    }
}

#[test]
fn an_edit_changes_only_the_clone_that_it_is_made_to() {
    let live = scanner(&[(BlockedDomains, "a.test\na.test\nb.test")]);
    let mut edited = live.clone();
    let list = BlockedDomains.name();
    assert_eq!(edited.remove_entry(list, "a.test"), Ok(2));
    assert_eq!(edited.remove_entry(list, "a.test"), Ok(0));
    edited.add_entry(list, Entry::new(9, "a.test")).unwrap();
    assert!(edited.add_entry(list, Entry::new(10, "no domain")).is_err());

    assert_eq!(lines_hit(&live, &linking_to("a.test")), [1, 2]);
    assert_eq!(lines_hit(&edited, &linking_to("a.test")), [9]);
    assert_eq!([live.entry_count(), edited.entry_count()], [3, 2]);
}

/// Among so many, some short hashes are sure to be the same.
#[test]
fn a_large_list_hits_its_own_entries_and_no_others() {
    let entries = (0..200_000).map(|number| Entry::new(number + 1, format!("in{number}.test")));
    let list = List::new("", "", BlockedDomains, entries.collect());
    let (scanner, _) = Scanner::new(vec![list], Settings::default());
    let mut found = Vec::new();
    for number in 0..200_000 {
        for name in [format!("in{number}.test"), format!("out{number}.test")] {
            let visit = |key| found.push(scanner.catalog.entry(key).1.line);
            super::each_blocking_domain(&scanner.catalog, super::Target::Host, &name, visit);
        }
    }
    assert!(found.into_iter().eq(1..=200_000));
}
