use crate::lists::Format::{BlockedDomains, BlockedEmailDomains};
use crate::lists::List;
use crate::lists::syntax::tests::assert_parses;

#[test]
fn a_bare_domain_loses_what_lists_put_around_it() {
    let text = "A.test.\n*.b.test # c.test\n.d.test#why\nhttps://e.test/\nBÜ.test\n; f.test\n// g.test\n192.0.2.1";
    let entries = [
        (1, "a.test"),
        (2, "b.test"),
        (3, "d.test"),
        (4, "e.test"),
        (5, "bü.test"),
        (8, "192.0.2.1"),
    ];
    assert_parses(BlockedDomains, text, &entries, &[]);
}

#[test]
fn what_would_block_more_than_it_says_is_no_entry() {
    let text =
        "https://a.test/page\nann@b.test\nshop\n2.1\nc.test d.test\ne.test,f.test\n*.top\n@g.test";
    let problems = [
        (1, "not a domain"),
        (2, "not a domain"),
        (3, "not a domain"),
        (4, "not a domain"),
        (5, "not a domain"),
        (6, "several domains"),
        (0, "top-level domains: 1, the first on line 7"),
    ];
    assert_parses(BlockedEmailDomains, text, &[(8, "g.test")], &problems);
}

#[test]
fn a_hosts_file_lists_every_name_but_the_machines_own() {
    let text = "127.0.0.1 localhost localhost.localdomain\n255.255.255.255 broadcasthost\nfe80::1%lo0 localhost\n\
                ff02::1 ip6-allnodes\n0.0.0.0 0.0.0.0\n0.0.0.0\ta.test  b.test\t# c.test\n:: d.test";
    let entries = [(6, "a.test"), (6, "b.test"), (7, "d.test")];
    let problems = [(0, "local machine: 6, the first on line 1")];
    assert_parses(BlockedDomains, text, &entries, &problems);
}

#[test]
fn only_adblock_rules_that_block_a_whole_host_are_entries() {
    let blocking = [
        "||a.test^",
        "||a.test",
        "||a.test^|",
        "||*.a.test^$all",
        "||a.test$third-party,domain=~b.test",
        "a.test",
    ];
    let others = [
        "@@||a.test^",
        "||a.test/ads/",
        "||a.test^*?id=",
        "||a.test^$badfilter",
        "||a.test^$removeparam=ref",
        "||ads.a.",
        "||top^",
        "a.test##.banner",
        "a.test,b.test#@#.banner",
        "a.test#%#//scriptlet('x')",
        "##.banner",
        "-miner.pl",
        "banner.gif",
        "/ads[0-9]/",
    ];
    for rule in blocking {
        let text = format!("[Adblock Plus 2.0]\n! b.test\n{rule}");
        assert_parses(BlockedDomains, &text, &[(3, "a.test")], &[]);
    }
    for rule in others {
        let text = format!("! Title: Ads\n{rule}");
        assert_parses(BlockedDomains, &text, &[], &[(0, "no whole host: 1")]);
    }
}

#[test]
fn a_row_of_mastodons_is_read_with_or_without_a_header() {
    let rows = "a.test,suspend,\"bots, as on\nb.test\nand \"\"others\"\"\"\nc.test,silence,#1\nd.test,noop,\ne**e.test,suspend,";
    let problems = [(0, "blocks nothing: 1"), (0, "hidden by `*`: 1")];
    for first in [
        "#domain,#severity,#public_comment",
        "domain,severity,comment",
        "",
    ] {
        let entries = [(2, "a.test"), (5, "c.test")];
        assert_parses(
            BlockedDomains,
            &format!("{first}\n{rows}"),
            &entries,
            &problems,
        );
    }
}

#[test]
fn a_header_says_where_the_domain_is() {
    let text = "\"Severity\";\"Domain\"\n\"suspend\";\"a.test\"\n;b.test\n;\n# added by hand, domain\nc.test";
    let entries = [(2, "a.test"), (3, "b.test"), (6, "c.test")];
    assert_parses(BlockedDomains, text, &entries, &[]);
}

#[test]
fn bad_lines_past_the_first_are_only_counted() {
    let text = "no domain\na.test\n".repeat(1000);
    let (list, problems) = List::parse("list", BlockedDomains, &text);
    assert_eq!(list.entries().len(), 1000);
    assert_eq!(problems.len(), 21);
    assert_eq!(
        problems[20].to_string(),
        "list: skipped further bad lines: 980, the first on line 41"
    );
}

#[test]
fn a_file_that_is_named_as_json_must_be_json() {
    let (list, problems) = List::parse("BlockedExternalDomains.json", BlockedDomains, "a.test");
    assert_eq!(list.entries(), []);
    assert!(problems[0].cause.contains("invalid JSON"));
}
