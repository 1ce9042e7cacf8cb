//! A text, whose links are found in each kind of markup, judged and excused.

#![no_main]

use std::sync::LazyLock;

use smokejumper_fuzz::{posts, scan, scanner};
use smokejumper_scan::lists::Format;
use smokejumper_scan::{Scanner, contacts};

static SCANNER: LazyLock<Scanner> = LazyLock::new(|| {
    scanner(&[
        (Format::SpamBlacklist, "\\bspam\\.example\\b\n[^a-z]{3}\n"),
        (Format::SpamWhitelist, "good\\.example\n"),
        (Format::LinkKeywords, "pills é (.$) ([^!-~])"),
        (Format::BlockedDomains, r#"[{"domain": "spam.example"}]"#),
        (Format::BlacklistedWebsites, "example\n"),
        (Format::BlacklistedCidrs, "items: [ip: 192.0.2.0/24]"),
    ])
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    for post in posts(text) {
        scan(&SCANNER, &post);
        SCANNER.hosts_to_look_up(&post);
        contacts::hosts(&post);
    }
});
