use tempfile::TempDir;

use super::*;

fn folder_of(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

/// Loads sources as a user types them, with `~` for the folder.
fn load_in(folder: &TempDir, sources: &[&str]) -> Result<Loaded, LoadError> {
    let root = folder.path().to_str().unwrap();
    load(
        &sources
            .iter()
            .map(|source| source.replace('~', root).parse().unwrap())
            .collect::<Vec<_>>(),
    )
}

fn shown(folder: &TempDir, message: impl ToString) -> String {
    message
        .to_string()
        .replace(folder.path().to_str().unwrap(), "~")
        .replace('\\', "/")
}

fn warnings(folder: &TempDir, loaded: &Loaded) -> Vec<String> {
    loaded
        .warnings
        .iter()
        .map(|warning| shown(folder, warning))
        .collect()
}

fn texts(list: &List) -> Vec<&str> {
    list.entries().iter().map(|entry| &*entry.text).collect()
}

#[test]
fn a_folder_gives_its_lists_in_order_and_names_the_rest() {
    let folder = folder_of(&[
        ("watched_keywords.txt", b"1\tme\ta\nb"),
        ("BAD_KEYWORDS.TXT", b"c"),
        ("city.list", b"d"),
        ("notes.txt", b""),
        (".DS_Store", b""),
        ("old/bad_keywords.txt", b"e"),
        ("watched_asns.yml", b"items: [asn: 1]"),
    ]);
    let loaded = load_in(&folder, &["~"]).unwrap();
    let lists: Vec<_> = loaded
        .lists
        .iter()
        .map(|list| (list.name(), list.format(), texts(list)))
        .collect();
    assert_eq!(
        lists,
        [
            ("BAD_KEYWORDS.TXT", Format::BadKeywords, vec!["c"]),
            ("watched_asns.yml", Format::WatchedAsns, vec!["1"]),
            ("watched_keywords.txt", Format::WatchedKeywords, vec!["a"])
        ]
    );
    assert_eq!(
        warnings(&folder, &loaded),
        [
            "~/old: skipped, as folders inside a folder are not searched",
            "~/watched_keywords.txt:2: expected 3 columns parted by tabs (time, user, entry), found 1",
            "~/notes.txt: skipped, as its name is not that of a list; FORMAT=PATH loads it",
        ]
    );
}

#[test]
fn a_file_loads_once_for_each_format_it_is_named_in() {
    let folder = folder_of(&[("bad_keywords.txt", b"a"), ("a=b.txt", b"b")]);
    let sources = [
        "~",
        "~/./bad_keywords.txt",
        "~/.",
        "bad-content=~/a=b.txt",
        "link-keywords=~/a=b.txt",
    ];
    let loaded = load_in(&folder, &sources).unwrap();
    let formats: Vec<_> = loaded.lists.iter().map(List::format).collect();
    assert_eq!(
        formats,
        [
            Format::BadKeywords,
            Format::BadContent,
            Format::LinkKeywords
        ]
    );
    assert_eq!(shown(&folder, loaded.lists[1].location()), "~/a=b.txt");
    assert_eq!(loaded.warnings, []);
}

#[test]
fn named_lists_come_from_beside_a_list_before_elsewhere() {
    let folder = folder_of(&[
        ("a/bad_keywords.txt", b"\\L<city>"),
        ("a/city.list", b" Agra \r\n\r\nNew Delhi"),
        ("a/packed.list", b"\x1f\x8b"),
        ("b/city.list", b"Pune"),
        ("b/drug.list", b"keto"),
    ]);
    let loaded = load_in(
        &folder,
        &["~/a/bad_keywords.txt", "~/b/city.list", "~/b/drug.list"],
    )
    .unwrap();
    let named = loaded.lists[0].named_lists();
    assert_eq!(named["city"], ["Agra", "New Delhi"]);
    assert_eq!(named["drug"], ["keto"]);
    assert_eq!(
        warnings(&folder, &loaded),
        ["~/a/packed.list: this is a gzip file; unpack it first"]
    );
}

#[test]
fn other_encodings_are_read_and_doubts_are_told() {
    let folder = folder_of(&[
        ("BadContent.txt", b"\xff\xfe\xe9\0\r\0\n\0b\0"),
        ("bad_keywords.txt", b"\xef\xbb\xbfa\n# \xff\nb\xff\nc"),
        (
            "disallowed-keys.txt",
            b"pr\xeat imm\xe9diat \xe0 taux z\xe9ro",
        ),
    ]);
    let loaded = load_in(&folder, &["~"]).unwrap();
    let lists: Vec<_> = loaded.lists.iter().map(texts).collect();
    assert_eq!(
        lists,
        [
            vec!["é", "b"],
            vec!["a", "c"],
            vec!["prêt immédiat à taux zéro"]
        ]
    );
    assert_eq!(
        warnings(&folder, &loaded),
        [
            "~/bad_keywords.txt:3: the entry has bytes that are invalid in the file's encoding",
            "~/disallowed-keys.txt: not UTF-8, so read as windows-1252; if that is wrong, save it as UTF-8",
        ]
    );
}

#[test]
fn what_cannot_be_loaded_is_refused_with_its_place_and_cause() {
    let folder = folder_of(&[
        ("other/words.txt", b"a"),
        ("BlockedExternalDomains.json", b"[\n{"),
    ]);
    fs::File::create(folder.path().join("bad_keywords.txt"))
        .unwrap()
        .set_len((256 << 20) + 1)
        .unwrap();
    let cases = [
        ("~/missing", "~/missing: ", false),
        (
            "~/other/words.txt",
            "~/other/words.txt: the name does not tell the list's format",
            true,
        ),
        (
            "bad-words=words.txt",
            "bad-words=words.txt: no such file, and what stands before `=`",
            true,
        ),
        (
            "~/other",
            "~/other: no file directly in this folder has the name of a list",
            true,
        ),
        (
            "bad-keywords=~/other",
            "~/other: FORMAT=PATH needs a file",
            false,
        ),
        (
            "~/bad_keywords.txt",
            "~/bad_keywords.txt: the list is larger than 256 MiB",
            false,
        ),
        (
            "~/BlockedExternalDomains.json",
            "~/BlockedExternalDomains.json:2: invalid JSON",
            false,
        ),
    ];
    for (source, start, lists_formats) in cases {
        let message = shown(&folder, load_in(&folder, &[source]).unwrap_err());
        assert!(message.starts_with(start), "{message}");
        assert_eq!(
            message.contains("\n  spam-whitelist         spam-whitelist.txt\n"),
            lists_formats,
            "{message}"
        );
    }
}

#[test]
fn a_file_given_by_itself_is_told_by_its_content_with_a_note() {
    let folder = folder_of(&[
        ("hosts", b"\xff\xfe:\0:\0 \0a\0.\0c\0o\0m\0\r\0\n\0"),
        ("blocked-ips.txt", b"192.0.2.1"),
        ("gravity.list", b"a.example"),
    ]);
    let loaded = load_in(&folder, &["~", "~/hosts", "~/./hosts", "~/gravity.list"]).unwrap();
    let lists = Vec::from_iter(loaded.lists.iter().map(|it| (it.format(), texts(it))));
    assert_eq!(
        lists,
        [
            (Format::BlockedIps, vec!["192.0.2.1"]),
            (Format::BlockedDomains, vec!["a.com"])
        ]
    );
    assert_eq!(
        warnings(&folder, &loaded),
        [
            "~/hosts: its name tells no format, so it is read as blocked-domains, which its content shows",
            "~/gravity.list: read as a named list, whose words block nothing by themselves; to block them, give it as blocked-domains=PATH",
        ]
    );
}

#[test]
fn a_file_that_leaves_doubt_or_is_of_another_format_is_refused_with_the_likeliest() {
    let folder = folder_of(&[
        ("stop.txt", "easy money\n".repeat(5).as_bytes()),
        ("ads.txt", b"||a.example^"),
        ("page.txt", b"<!DOCTYPE html>\na.example"),
    ]);
    let cases = [
        (
            "~/stop.txt",
            "it looks most like disallowed-keys or blocked-words; give it as FORMAT=",
        ),
        (
            "blocked-ips=~/stop.txt",
            "not a blocked-ips list: 5 lines are bad, as line 1 is (`easy money`",
        ),
        (
            "bad-keywords=~/ads.txt",
            "not a bad-keywords list, but a blocked-domains list",
        ),
        ("~/page.txt", "not a list but a web page"),
    ];
    for (source, want) in cases {
        let message = load_in(&folder, &[source]).unwrap_err().to_string();
        assert!(message.contains(want), "{message}");
    }
}
