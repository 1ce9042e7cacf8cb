//! A text, whose disguises are undone. That may add hits, but must leave those as written alone.

#![no_main]

use std::sync::LazyLock;

use smokejumper_fuzz::{posts, scan};
use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::{Hit, Scanner, Settings};

/// Short and broad entries, so that hits begin and end at every sort of place.
const LISTS: [(Format, &str); 3] = [
    (Format::BadKeywords, "pills\n[a-z]{3}\n\\d\\d\n"),
    (
        Format::BadContent,
        "a.\n.e\n[a-z]$\n^[a-z]\n(?<=[a-z]{2})\n\\w{5,}\n",
    ),
    (Format::DisallowedKeys, "pills\nab\n"),
];

static SCANNERS: LazyLock<[Scanner; 2]> = LazyLock::new(|| {
    [true, false].map(|as_written| {
        let lists = LISTS.map(|(format, text)| List::parse(format.file_name(), format, text).0);
        let mut settings = Settings::default();
        settings.as_written = as_written;
        Scanner::new(lists.into(), settings).0
    })
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    for post in posts(text) {
        let [as_written, mut undone] = SCANNERS.each_ref().map(|scanner| scan(scanner, &post).hits);
        undone.retain(|hit: &Hit| hit.origin.is_some() && !hit.disguised);
        assert_eq!(undone, as_written);
    }
});
