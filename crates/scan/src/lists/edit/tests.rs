use super::*;
use crate::lists::Format::{self, *};

fn file(format: Format, bytes: impl Into<Vec<u8>>) -> (ListFile, Vec<Entry>) {
    let file = ListFile::new(format.file_name(), Some(format), bytes);
    let entries = file.entries(&mut Vec::new()).unwrap();
    (file, entries)
}

fn add(
    (file, entries): &(ListFile, Vec<Entry>),
    text: &str,
) -> Result<(ListFile, Vec<Entry>), Unwritable> {
    file.with_entry(
        entries,
        text,
        &Signature {
            author: "Ann\tLee".into(),
            time: 7,
        },
    )
}

#[test]
fn an_entry_is_written_in_the_format_of_its_list_and_leaves_no_trace() {
    let cases = [
        (
            BadKeywords,
            "\u{feff}# c\r\na\r\n",
            "b",
            "\u{feff}# c\r\na\r\nb\r\n",
        ),
        (BadKeywords, "a\rb", "c", "a\rb\rc"),
        (WatchedKeywords, "", "b", "7\tAnn Lee\tb\n"),
        (
            SpamBlacklist,
            " #<pre>\na # why\n #</pre>\n",
            "b",
            " #<pre>\na # why\nb\n #</pre>\n",
        ),
        (
            WatchedWords,
            "a,,true\n",
            "b, \"c\"",
            "a,,true\n\"b, \"\"c\"\"\"\n",
        ),
        (
            WatchedAsns,
            "items:\n  - asn: 1\n    comment: x\nz: 1\n",
            "2",
            "items:\n  - asn: 1\n    comment: x\n  - asn: '2'\nz: 1\n",
        ),
        (
            WatchedNses,
            "items:\n",
            "[a.test., b.test.]",
            "items:\n- ns:\n  - a.test.\n  - b.test.\n",
        ),
        (
            BlockedDomains,
            "[\n  {\"domain\": \"a.test\"}\n]",
            "b.test",
            "[\n  {\"domain\": \"a.test\"},\n  {\"domain\": \"b.test\", \"notes\": \"\", \"addedBy\": \"Ann\\tLee\"}\n]",
        ),
    ];
    for (format, before, text, want) in cases {
        let (after, entries) = add(&file(format, before), text).unwrap();
        assert_eq!(String::from_utf8_lossy(&after.bytes), want);
        assert_eq!(
            after.without_entry(&entries, text).unwrap().0.bytes,
            before.as_bytes(),
            "{format}"
        );
    }
}

#[test]
fn a_file_keeps_its_encoding() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(
        add(&file(BadKeywords, utf16("\u{feff}a\r\n")), "é")
            .unwrap()
            .0
            .bytes,
        utf16("\u{feff}a\r\né\r\n")
    );

    let latin = file(BadKeywords, b"caf\xe9 cr\xe8me br\xfbl\xe9e\n");
    assert!(add(&latin, "thé").unwrap().0.bytes.ends_with(b"\nth\xe9\n"));
    assert!(
        add(&latin, "茶")
            .unwrap_err()
            .to_string()
            .contains("lacks a character")
    );
}

#[test]
fn an_entry_that_would_read_back_as_another_is_refused() {
    let cases = [
        (BadKeywords, "a\nb"),
        (BadKeywords, "#a"),
        (BadKeywords, "a "),
        (BadKeywords, ""),
        (WatchedKeywords, "a\tb"),
        (SpamBlacklist, "a#b"),
        (BadContent, "a # b"),
        (LinkKeywords, "a b"),
        (BlockedDomains, "https://a.test/"),
        (WatchedCidrs, "192.0.2.1 # a"),
    ];
    for (format, text) in cases {
        assert!(add(&file(format, ""), text).is_err(), "{format}: {text:?}");
    }
}

#[test]
fn what_is_cut_goes_back_where_it_was() {
    let cases = [
        (
            WatchedKeywords,
            "1\tme\ta\r\n2\tyou\tb\r\n3\tme\ta",
            "a",
            "2\tyou\tb",
        ),
        (SpamBlacklist, "a # why\nb\n", "a", "b\n"),
        (
            WatchedNses,
            "items:\n- comment: x\n  ns: a.test.\n- ns: b.test.\n",
            "a.test.",
            "items:\n- ns: b.test.\n",
        ),
    ];
    for (format, before, text, want) in cases {
        let (file, entries) = file(format, before);
        let (after, entries, cuts) = file.without_entry(&entries, text).unwrap();
        assert_eq!(String::from_utf8_lossy(&after.bytes), want);
        assert_eq!(after.with_cuts(&entries, text, &cuts).unwrap().0, file);
    }
}

#[test]
fn a_link_keyword_leaves_its_neighbours_on_their_line() {
    let (file, entries) = file(LinkKeywords, "## b ## ab b c\n");
    assert_eq!(
        file.without_entry(&entries, "b").unwrap().0.bytes,
        b"## b ## ab c\n"
    );
}

fn named(name: &str, text: &str) -> (ListFile, Vec<Entry>) {
    let file = ListFile::new(name, Format::of_file(name), text);
    let entries = file.entries(&mut Vec::new()).unwrap();
    (file, entries)
}

#[test]
fn a_new_line_is_in_the_style_of_its_file() {
    let domains = "blocked-domains.txt";
    let cases = [
        (domains, "", "b.test", "b.test\n"),
        (
            domains,
            "0.0.0.0 a.test\r\n::1 localhost\r\n",
            "b.test",
            "0.0.0.0 b.test\r\n",
        ),
        (domains, "||a.test^$all\n/ad.js\n", "b.test", "||b.test^\n"),
        (domains, "[Adblock Plus 2.0]\n", "b.lan", "||b.lan^\n"),
        (
            domains,
            "a.test,silence,true,\"x,\ny\"\n",
            "b.test",
            "b.test,suspend,false,\n",
        ),
        ("blocked-ips.txt", "192.0.2.0/24 ; SBL1\n", "::1", "::1\n"),
        ("a-watched-words-flag.csv", "a\n", "\"b\", c", "\"b\", c\n"),
        ("a-watched-words-tag.csv", "a,x\n", "b,c", "\"b,c\"\n"),
    ];
    for (name, before, text, line) in cases {
        let (after, entries) = add(&named(name, before), text).unwrap();
        assert_eq!(
            String::from_utf8_lossy(&after.bytes),
            format!("{before}{line}")
        );
        let (back, ..) = after.without_entry(&entries, text).unwrap();
        assert_eq!(back.bytes, before.as_bytes());
    }
}

#[test]
fn a_domain_goes_with_all_of_its_row_and_without_its_neighbours() {
    let cases = [
        (
            "0.0.0.0 a.test B.test c.test # why\n",
            "0.0.0.0 a.test c.test # why\n",
        ),
        (
            "b.test,suspend,\"as\na.test\"\nc.test,suspend,\n",
            "c.test,suspend,\n",
        ),
    ];
    for (before, want) in cases {
        let (file, entries) = named("blocked-domains.txt", before);
        let (after, left, cuts) = file.without_entry(&entries, "b.test").unwrap();
        assert_eq!(String::from_utf8_lossy(&after.bytes), want);
        let (_, restored) = after.with_cuts(&left, "b.test", &cuts).unwrap();
        assert_eq!(restored.len(), entries.len());

        let change = |entry: &Entry| match &*entry.text {
            "b.test" => Change::Remove,
            _ => Change::Keep,
        };
        let changes = Vec::from_iter(entries.iter().map(change));
        assert_eq!(file.with_changes(&entries, &changes), Ok(after));
    }
}

#[test]
fn a_remark_is_written_only_where_the_lists_own_tool_takes_one() {
    let before = "0.0.0.0 a.test\nb.test,suspend\n||c.test^\n";
    let (file, entries) = named("blocked-domains.txt", before);
    let remarks = HashMap::from_iter(entries.iter().map(|it| (it.text.clone(), "why".into())));
    let after = file.with_remarks(&entries, &remarks).unwrap();
    assert_eq!(
        after.bytes,
        b"0.0.0.0 a.test # why\nb.test,suspend\n||c.test^\n"
    );
    assert_eq!(after.remark_on(&entries[0]).as_deref(), Some("why"));
}
