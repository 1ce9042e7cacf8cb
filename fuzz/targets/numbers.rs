//! An entry of a number list, a line break and a text.

#![no_main]

use std::sync::LazyLock;

use smokejumper_authoring::lint;
use smokejumper_fuzz::{scan, scanner};
use smokejumper_scan::lists::{Entry, Format};
use smokejumper_scan::{Post, Scanner};

const FORMAT: Format = Format::BlacklistedNumbers;

static SCANNER: LazyLock<Scanner> =
    LazyLock::new(|| scanner(&[(FORMAT, "1-800-555-0100\n1111111111\n")]));

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (entry, text) = input.split_once('\n').unwrap_or((input, input));
    lint::number_forms(entry);
    let mut scanner = SCANNER.clone();
    scanner
        .add_entry(FORMAT.file_name(), Entry::new(3, entry))
        .unwrap();
    let mut post = Post::new(text);
    post.title = Some(text.into());
    scan(&scanner, &post);
});
