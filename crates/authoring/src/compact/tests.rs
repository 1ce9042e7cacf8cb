use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use smokejumper_scan::lists::Format::{self, *};
use smokejumper_scan::lists::{List, ListFile};
use smokejumper_scan::{Post, Scanner, Settings};

use super::compact;

fn parsed(format: Format, text: &str) -> List {
    List::parse(format.name(), format, text).0
}

fn compacted(format: Format, text: &str) -> String {
    let file = ListFile::new(format.name(), Some(format), text);
    String::from_utf8(compact(&parsed(format, text), &file, true).unwrap().bytes).unwrap()
}

#[test]
fn each_format_is_shortened_and_keeps_its_comments() {
    let cases = [
        (
            BlacklistedWebsites,
            "# a\r\nshop\\.com\r\nx\r\nshop\\.net\r\n",
            "# a\r\nshop\\.(?:com|net)\r\nx\r\n",
        ),
        (
            BadKeywords,
            "cheap pills(?#why)\npills\nPills\npillsbox\n",
            "# cheap pills(?#why)\npills\npillsbox\n",
        ),
        (BadKeywords, "ab\\W*+cd\nabcd\nab-cd\n", "ab\\W*+cd\n"),
        (
            WatchedKeywords,
            "1\tme\tshop a\n2\tme\tshop b\n3\tyou\tshop c\n",
            "1\tme\tshop (?:a|b)\n3\tyou\tshop c\n",
        ),
        (
            SpamBlacklist,
            "\\ba\\.test\\b\nwww\\.a\\.test/x # why\n",
            "\\ba\\.test\\b\n# www\\.a\\.test/x # why\n",
        ),
        (
            SpamWhitelist,
            "a\\.test\na\\.test/x\na\\.test\n",
            "a\\.test\na\\.test/x\n",
        ),
        (BadContent, "a.test\nmy-a\\.test\n", "a.test\n"),
        (DisallowedKeys, "a.b\n#xa.by\naxb\n", "a.b\naxb\n"),
        (
            LinkKeywords,
            "## xbet ## bet xbet\nshop.a shop.b\n",
            "## xbet ## bet\nshop\\.(?:a|b)\n",
        ),
        (
            WatchedWords,
            "bet\nbig bet\nbets\nbet now,later\n",
            "bet\nbets\nbet now,later\n",
        ),
        (
            BlacklistedNumbers,
            "2025550143\n202-555-0143\n+1 202 555 0143\n",
            "202-555-0143\n",
        ),
        (
            WatchedCidrs,
            "items:\n- ip: 192.0.2.1\n- ip: 192.0.2.0/24\n",
            "items:\n- ip: 192.0.2.0/24\n",
        ),
        (
            BlockedWords,
            "big bet\nbet\nbets\nb.t\n",
            "bet\nbets\nb.t\n",
        ),
        (
            BlockedIps,
            "192.0.2.1 # why\n192.0.2.0/24\n",
            "# 192.0.2.1 # why\n192.0.2.0/24\n",
        ),
        (
            BlockedEmailDomains,
            ":: x.a.test b.test\n:: a.test\n",
            ":: b.test\n:: a.test\n",
        ),
        (
            BlockedDomains,
            "a.test,silence\nx.a.test,suspend\ny.a.test,silence\n",
            "a.test,silence\nx.a.test,suspend\n",
        ),
        (
            BlockedDomains,
            r#"[{"domain": "x.a.test"}, 1, {"domain": "a.test"}, {"domain": "y.a.test", "notes": "n"}]"#,
            r#"[1, {"domain": "a.test"}, {"domain": "y.a.test", "notes": "n"}]"#,
        ),
    ];
    for (format, text, want) in cases {
        assert_eq!(compacted(format, text), want, "{format}");
    }
}

#[test]
fn what_cannot_be_proved_stays() {
    let cases = [
        (BadKeywords, "dog\ndogs\ndog_x\n"),
        (BadKeywords, "pin\nPIN\n"),
        (BadKeywords, "shop (a)\\1\nshop (b)\\1\n"),
        (BadKeywords, "(?-i)shop a\n(?-i)shop b\n"),
        (BadKeywords, "shop a|x\nshop b\n"),
        (BadKeywords, "shop a\n# b\nshop b\n"),
        (BadKeywords, "shop(\nshop( a\nshop(\n"),
        (BadContent, "pills|\nessay\n"),
        (BadContent, "a\\w*+\nx\nab\n"),
        (SpamBlacklist, "b\\.test\na\\.test/b\\.test\n"),
        (BlacklistedWebsites, "bad\nto=http://bad\n"),
        (LinkKeywords, "(?<!g)rape grapes\n"),
    ];
    for (format, text) in cases {
        assert_eq!(compacted(format, text), text, "{format}");
    }
}

#[rustfmt::skip]
const IN_ENTRIES: &[&str] = &[
    "shop", "shop", "shop", "Shop", "bazaar", "bazaar", "a", "i", "I", r"\.", r"\.", ".", "-", " ", "/", r"\b",
    r"\W*", r"\W*+", r"\w+", "a?", "(?:a|i)", "(a|-)?", "|", "^", "$", "(?!a)", "(?<!-)", "(?-i:S)", r"(a)\1", "*",
];
#[rustfmt::skip]
const IN_TEXTS: &[&str] = &[
    "shop", "shop", "SHOP", "sh\u{43e}p", "bazaar", "baz<b>aar", "a", "i", "\u{131}", ".", ".", "-", " ", "/", "_", "\n",
    "\u{200d}", "http://", "http://shop.a/",
];

fn strung(parts: &'static [&str], most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(select(parts), 1..=most).prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_same_posts_are_hit(
        format in select(&[
            BadKeywords, BlacklistedWebsites, SpamBlacklist, LinkKeywords, DisallowedKeys, BadContent, WatchedWords,
        ][..]),
        stems in prop::collection::vec(strung(IN_ENTRIES, 2), 2),
        affixes in prop::collection::vec((0..2usize, 0..3, strung(IN_ENTRIES, 2)), 2..7),
        texts in prop::collection::vec(strung(IN_TEXTS, 5), 60),
        as_written: bool,
    ) {
        let entries = Vec::from_iter(affixes.iter().map(|(stem, side, affix)| match side {
            0 => format!("{affix}{}", stems[*stem]),
            1 => format!("{}{affix}", stems[*stem]),
            _ => stems[*stem].clone(),
        }));
        let before = entries.join("\n");
        let after = compacted(format, &before);
        let [old, new] = [&before, &after].map(|text| {
            let lists = vec![parsed(format, text), parsed(SpamWhitelist, r"shop\.a")];
            let mut settings = Settings::default();
            settings.as_written = as_written;
            Scanner::new(lists, settings).0
        });
        let near_misses = entries.iter().map(|entry| entry.replace(r"\b", "").replace('\\', ""));
        for text in texts.into_iter().chain(near_misses) {
            for post in [format!("http://{text}"), text].map(Post::new) {
                let is_hit = |scanner: &Scanner| scanner.scan(&post).hits.iter().any(|hit| hit.origin.is_some());
                prop_assert_eq!(is_hit(&old), is_hit(&new), "{:?} as {:?} on {:?}", before, after, post.body);
            }
        }
    }
}
