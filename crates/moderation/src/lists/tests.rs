use std::fs;

use smokejumper_scan::lists::Source;
use smokejumper_scan::{Label, Post};

use super::*;
use crate::testing::{TestService, person};
use crate::{Actor, DAY, Error, Paging, Result, Role, Service, chores};

const KEYWORDS: &str = "bad_keywords.txt";
const WATCHED: &str = "watched_keywords.txt";

fn manager() -> Actor {
    person("manager", Role::Manager)
}

fn new(list: &str, entry: &str) -> NewEntry {
    NewEntry {
        list: list.into(),
        entry: entry.into(),
        reason: Some("a test".into()),
        ..NewEntry::default()
    }
}

fn add(service: &Service, new: NewEntry) -> Result<Changed> {
    service.lists.change_list(&manager(), Request::Add(new))
}

fn refusal(result: Result<impl std::fmt::Debug>) -> &'static str {
    match result {
        Err(Error::Refused { code, .. }) => code,
        other => panic!("{other:?}"),
    }
}

fn lists_hit(service: &Service, text: &str) -> Vec<String> {
    service
        .shelf
        .scanner()
        .scan(&Post::new(text))
        .hits
        .into_iter()
        .filter_map(|hit| Some(hit.origin?.list))
        .collect()
}

fn bytes(service: &Service, list: &str) -> Vec<u8> {
    service
        .shelf
        .live()
        .shelf
        .get(list)
        .unwrap()
        .file
        .bytes
        .clone()
}

fn store(service: &Service, body: &str, count: usize, label: Option<Label>) {
    let posts = (0..count).map(|number| {
        let mut post = Post::new(format!("{body}, number {number}"));
        post.label = label;
        post
    });
    service
        .archives
        .import_posts(&Actor::system(), posts)
        .unwrap();
}

#[test]
fn blacklisting_ends_the_watch_and_undoing_gives_both_files_back() {
    let service = TestService::new();
    add(
        &service,
        NewEntry {
            reason: None,
            ..new(WATCHED, "zorblax")
        },
    )
    .unwrap();
    assert_eq!(add(&service, new(WATCHED, "ZORBLAX")).unwrap().change, None);
    let before = [KEYWORDS, WATCHED].map(|list| bytes(&service, list));

    let change = add(&service, new(KEYWORDS, "zorblax"))
        .unwrap()
        .change
        .unwrap();
    assert_eq!(lists_hit(&service, "zorblax"), [KEYWORDS]);
    let undo = service
        .lists
        .undo_change(&manager(), change, None, false)
        .unwrap();
    assert_eq!(lists_hit(&service, "zorblax"), [WATCHED]);
    assert_eq!(
        [KEYWORDS, WATCHED].map(|list| bytes(&service, list)),
        before
    );
    assert!(matches!(
        service.lists.undo_change(&manager(), change, None, false),
        Err(Error::Conflict(_))
    ));
    service
        .lists
        .undo_change(&manager(), undo.id, None, false)
        .unwrap();
    assert_eq!(lists_hit(&service.reopened(), "zorblax"), [KEYWORDS]);
}

#[test]
fn two_processes_lose_none_of_each_others_changes() {
    let service = TestService::new();
    let other = service.reopened();
    add(&service, new(KEYWORDS, "zorblax")).unwrap();
    add(&other, new(KEYWORDS, "quuxle")).unwrap();
    chores::refresh(&service).unwrap();
    for service in [&*service, &other] {
        assert_eq!(lists_hit(service, "zorblax quuxle").len(), 2);
    }
}

#[test]
fn another_process_patches_in_single_changes_and_compiles_whole_files() {
    let service = TestService::new();
    let other = service.reopened();
    let change = add(&service, new(KEYWORDS, "zorblax"))
        .unwrap()
        .change
        .unwrap();
    add(&service, new(KEYWORDS, "quuxle")).unwrap();
    chores::refresh(&other).unwrap();
    assert!(other.shelf.live().is_patched && lists_hit(&other, "zorblax quuxle").len() == 2);

    service
        .lists
        .undo_change(&manager(), change, None, false)
        .unwrap();
    assert!(
        add(&other, new(KEYWORDS, "zorblax"))
            .unwrap()
            .change
            .is_some()
    );
    other.shelf.merge_patches();
    assert!(!other.shelf.live().is_patched && lists_hit(&other, "zorblax quuxle").len() == 2);

    service
        .lists
        .replace_list(&manager(), KEYWORDS, None, b"frobnitz".into(), None)
        .unwrap();
    chores::refresh(&other).unwrap();
    assert_eq!(
        ["zorblax", "frobnitz"].map(|text| lists_hit(&other, text).len()),
        [0, 1]
    );
}

#[test]
fn some_refusals_are_final_and_others_can_be_forced() {
    let service = TestService::new();
    let numbers = "blacklisted_numbers.txt";
    for (list, entry) in [(KEYWORDS, "zorblax"), (numbers, "202-555-0143")] {
        add(&service, new(list, entry)).unwrap();
    }
    let final_ones = [
        (KEYWORDS, "(open", "syntax"),
        (KEYWORDS, ".", "matches-anything"),
        (KEYWORDS, "one\ntwo", "unwritable"),
        (KEYWORDS, "#quux", "unwritable"),
        (numbers, "222333444", "patterned-number"),
        (numbers, "53535353", "patterned-number"),
        (numbers, "+91 123456789", "patterned-number"),
        (numbers, "8153", "never-matches"),
        (numbers, "1 (202) 555 0143", "same-number"),
    ];
    for (list, entry, code) in final_ones {
        assert_eq!(
            refusal(add(
                &service,
                NewEntry {
                    force: true,
                    ..new(list, entry)
                }
            )),
            code,
            "{entry}"
        );
    }
    for (entry, code) in [
        ("buy zorblax", "covered"),
        ("quux.example", "unescaped-dot"),
        (r"quux\.blogspot\.com", "blogspot-domain"),
    ] {
        assert_eq!(refusal(add(&service, new(KEYWORDS, entry))), code);
        assert_eq!(
            add(
                &service,
                NewEntry {
                    force: true,
                    ..new(KEYWORDS, entry)
                }
            )
            .unwrap()
            .status,
            Status::Live
        );
    }
    assert_eq!(
        refusal(add(
            &service,
            NewEntry {
                reason: None,
                ..new(KEYWORDS, "quuxle")
            }
        )),
        "no-reason"
    );
}

#[test]
fn an_entry_must_be_forced_above_one_ordinary_post_in_a_thousand_and_three_authors() {
    let service = TestService::new();
    store(&service, "We baked bread", 995, None);
    store(&service, "We saw a heron", 2, None);
    store(&service, "We saw a stork", 3, None);
    add(&service, new(WATCHED, "heron")).unwrap();
    assert_eq!(
        refusal(add(&service, new(WATCHED, "stork"))),
        "hits-ordinary"
    );
}

#[test]
fn every_format_takes_a_first_entry() {
    use smokejumper_scan::lists::Format::{self, *};
    let service = TestService::new();
    for (number, format) in Format::all().enumerate() {
        let entry = match format.proven() {
            BlacklistedNumbers => format!("+44 7700 9{number:02}481"),
            BlacklistedNses => format!("ns{number}.example."),
            BlacklistedCidrs => format!("192.0.2.{number}"),
            WatchedAsns => "64500".into(),
            BlockedDomains | BlockedEmailDomains => "quux.example".into(),
            Rules => "body: zorblax\naction: filter".into(),
            BlockedIps => "198.51.100.0/24".into(),
            _ => format!("zorb{number}lax"),
        };
        let before = service.shelf.scanner().entry_count();
        add(&service, new(format.name(), &entry))
            .unwrap_or_else(|error| panic!("{format}: {error}"));
        assert_eq!(
            service.shelf.scanner().entry_count(),
            before + 1,
            "{format}"
        );
    }
}

#[test]
fn a_link_entry_lapses_after_a_year_unless_it_should_stay() {
    let service = TestService::new();
    add(&service, new("spam-blacklist.txt", r"quux\.example")).unwrap();
    let stays_because = Some("malware".into());
    add(
        &service,
        NewEntry {
            stays_because,
            ..new("spam-blacklist.txt", r"zorb\.example")
        },
    )
    .unwrap();
    for (days, hits) in [(364, 2), (1, 1)] {
        service.advance(days * DAY);
        chores::maintain(&service).unwrap();
        assert_eq!(
            lists_hit(&service, "https://quux.example https://zorb.example").len(),
            hits
        );
    }
    let log = service
        .lists
        .list_changes(&manager(), &ChangeFilter::default(), Paging::default())
        .unwrap();
    assert_eq!(log.items[0].action, Action::Lapse);
}

#[test]
fn a_proposal_is_settled_once() {
    let service = TestService::new();
    let reviewer = person("reviewer", Role::Reviewer);
    let propose = |entry| {
        service
            .lists
            .change_list(&reviewer, Request::Add(new(KEYWORDS, entry)))
            .unwrap()
            .proposal
            .unwrap()
    };
    let first = propose("zorblax");
    let second = propose("quuxle");
    assert_eq!(
        (propose("zorblax"), lists_hit(&service, "zorblax").len()),
        (first, 0)
    );
    assert!(matches!(
        service.lists.approve(&reviewer, first, None, false),
        Err(Error::Forbidden(_))
    ));
    assert_eq!(
        refusal(service.lists.reject(&manager(), second, None)),
        "no-reason"
    );
    service.lists.reject(&reviewer, second, None).unwrap();
    service
        .lists
        .approve(&manager(), first, None, false)
        .unwrap();
    assert!(matches!(
        service.lists.approve(&manager(), second, None, false),
        Err(Error::Conflict(_))
    ));
    assert_eq!(lists_hit(&service, "zorblax quuxle"), [KEYWORDS]);
}

#[test]
fn binding_criteria_are_relaxed_by_a_campaign() {
    let lists = Settings {
        binding_criteria: true,
        ..Settings::default()
    };
    let service = TestService::with(crate::Settings {
        lists,
        ..Default::default()
    });
    store(&service, "zorblax", 5, Some(Label::Spam));
    store(&service, "quuxle", 3, Some(Label::Spam));
    let found_on = |entry: &str| {
        let name = "Zorb".into();
        let evidence = "one account".into();
        service.lists.declare_campaign(
            &manager(),
            &NewCampaign {
                name,
                evidence,
                list: KEYWORDS.into(),
                entry: entry.into(),
            },
        )
    };
    assert_eq!(
        refusal(add(
            &service,
            NewEntry {
                force: true,
                ..new(KEYWORDS, "quuxle")
            }
        )),
        "criteria"
    );
    assert_eq!(refusal(found_on("quuxle")), "criteria");
    add(&service, new(KEYWORDS, "zorblax")).unwrap();
    let id = found_on("zorblax").unwrap().id;
    add(
        &service,
        NewEntry {
            campaign: Some(id),
            ..new(KEYWORDS, "quuxle")
        },
    )
    .unwrap();
    assert_eq!(
        service
            .lists
            .campaign(&manager(), id)
            .unwrap()
            .entries
            .len(),
        2
    );
}

#[test]
fn importing_the_same_file_again_keeps_later_changes() {
    let service = TestService::new();
    let folder = tempfile::tempdir().unwrap();
    let file = b"\xEF\xBB\xBF# Ours\r\nzorblax\r\n(broken\r\n";
    fs::write(folder.path().join(KEYWORDS), file).unwrap();
    let import = || {
        service
            .lists
            .import_lists(&Actor::system(), &[Source::within(folder.path(), KEYWORDS)])
            .unwrap()
    };
    assert!(import()[0].contains("bad_keywords.txt:3"));
    assert_eq!(bytes(&service, KEYWORDS), file);
    add(&service, new(KEYWORDS, "quuxle")).unwrap();
    import();
    assert_eq!(lists_hit(&service, "zorblax quuxle").len(), 2);

    let replaced = service
        .lists
        .replace_list(&manager(), KEYWORDS, None, "other".into(), None)
        .unwrap();
    assert!(replaced.warnings[0].contains("added by hand"));
    service
        .lists
        .undo_change(&manager(), replaced.change.unwrap(), None, false)
        .unwrap();
    let filter = EntryFilter {
        list: None,
        text: Some("QUUX".into()),
    };
    let found = service
        .lists
        .entries(&manager(), &filter, Paging::default())
        .unwrap();
    assert_eq!(found.items[0].added_by.as_deref(), Some("manager"));
}

#[test]
fn a_followed_list_keeps_its_last_good_copy() {
    let service = TestService::new();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shared");
    let good = "aaa\nbbb\nccc\n";
    fs::write(&path, "aaa\nbbb\nxxx\nyyy\n").unwrap();
    service
        .lists
        .follow_list(
            &Actor::system(),
            "Shared_1.txt",
            Some("bad-keywords"),
            path.to_str().unwrap(),
            None,
        )
        .unwrap();
    assert_eq!(
        refusal(add(&service, new("Shared_1.txt", "zorblax"))),
        "followed"
    );
    for copy in [
        Some(good),
        Some(""),
        Some("aaa\n"),
        Some("Bad\ngateway\nsorry\n"),
        Some("<html>\naaa\nbbb\n"),
        None,
    ] {
        copy.map_or_else(|| fs::remove_file(&path), |copy| fs::write(&path, copy))
            .unwrap();
        service.advance(15 * 60);
        service.lists.fetch_due_lists().unwrap();
        assert_eq!(bytes(&service, "Shared_1.txt"), good.as_bytes(), "{copy:?}");
        let following = service
            .lists
            .list(&manager(), "Shared_1.txt")
            .unwrap()
            .following
            .unwrap();
        assert_eq!(
            (following.error.is_none(), following.source),
            (copy == Some(good), None)
        );
    }
}

#[test]
fn a_watch_is_offered_for_promotion_on_past_spam_and_for_removal_after_an_idle_year() {
    let service = TestService::new();
    service
        .lists
        .replace_list(&manager(), WATCHED, None, Vec::new(), None)
        .unwrap();
    store(&service, "zorblax", 5, Some(Label::Spam));
    add(&service, new(WATCHED, "zorblax")).unwrap();
    let advice = || {
        Vec::from_iter(
            service
                .lists
                .offers(&manager(), Paging::default(), None)
                .unwrap()
                .items
                .iter()
                .map(|offer| offer.advice),
        )
    };
    assert_eq!(advice(), [Advice::Promote]);
    service.advance(365 * DAY);
    assert_eq!(advice(), [Advice::Remove]);
}

#[test]
fn an_upload_is_told_by_its_name_or_else_by_its_content() {
    let service = TestService::new();
    let upload = |name, text: &str| {
        let lists = &service.lists;
        lists.replace_list(&manager(), name, None, text.into(), None)
    };
    upload("BlockedExternalDomains.json", r#"[{"domain": "a.test"}]"#).unwrap();
    upload("blocked-domains.txt", "a.test").unwrap();
    upload("MediaWiki:Spam-blacklist", r"\ba\.test").unwrap();
    let warnings = upload("scams", "0.0.0.0 a.test\n").unwrap().warnings;
    assert!(
        warnings[0].contains("read as blocked-domains"),
        "{warnings:?}"
    );
    let refused = upload("stop.txt", "easy money").unwrap_err().to_string();
    assert!(
        refused.contains("most like disallowed-keys or blocked-words"),
        "{refused}"
    );

    add(
        &service,
        NewEntry {
            force: true,
            ..new("MediaWiki:Spam-blacklist", r"\bb\.test")
        },
    )
    .unwrap();
    assert_eq!(
        lists_hit(&service.reopened(), "http://a.test/"),
        [
            "blocked-domains.txt",
            "BlockedExternalDomains.json",
            "MediaWiki-Spam-blacklist",
            "scams"
        ]
    );
}

#[test]
fn a_followed_list_is_told_by_its_source_too() {
    let service = TestService::new();
    let folder = tempfile::tempdir().unwrap();
    let follow = |name, file, text| {
        let path = folder.path().join(file);
        fs::write(&path, text).unwrap();
        let source = path.to_str().unwrap();
        service
            .lists
            .follow_list(&Actor::system(), name, None, source, None)
    };
    let wiki = follow("meta", "Spam_blacklist", r"\ba\.test").unwrap();
    assert_eq!(
        (wiki.format, wiki.warnings.len()),
        (Some("spam-blacklist"), 0)
    );
    let mail = follow("throwaway", "email.conf", "a.test\n").unwrap();
    assert_eq!(
        (mail.format, mail.warnings.len()),
        (Some("blocked-email-domains"), 1)
    );
    assert_eq!(refusal(follow("all", "ranges", "0.0.0.0/0")), "bad-list");
}

#[test]
fn an_entry_of_a_block_list_is_backtested_added_and_removed() {
    let service = TestService::new();
    let mut spam = Post::new("Easy money at https://www.xn--bcher-kva.shops.test/");
    spam.author.email = Some("ann@mx.burner.test".into());
    spam.author.ip = Some("::ffff:192.0.2.7".into());
    spam.label = Some(Label::Spam);
    let archives = &service.archives;
    archives
        .import_posts(&Actor::system(), [spam.clone()])
        .unwrap();
    store(&service, "An ordinary question", 40, None);
    let cases = [
        (
            "blocked-domains.txt",
            "||Bücher.shops.test^",
            "bücher.shops.test",
        ),
        (
            "blocked-email-domains.txt",
            "@burner.test # throwaway",
            "burner.test",
        ),
        ("blocked-ips.txt", "192.0.2.0/24 ; SBL1", "192.0.2.0/24"),
        ("blocked-words.txt", "easy money", "easy money"),
    ];
    for (list, pasted, entry) in cases {
        let is_hit = || {
            let hits = service.shelf.scanner().scan(&spam).hits;
            hits.into_iter()
                .any(|hit| hit.origin.is_some_and(|it| it.list == list))
        };
        let added = add(&service, new(list, pasted)).unwrap();
        assert_eq!((&*added.entry, added.backtest.unwrap().tp), (entry, 1));
        assert!(is_hit(), "{list}");
        let removal = Removal {
            list: list.into(),
            entry: entry.into(),
            reason: Some("a test".into()),
            watch: false,
        };
        service
            .lists
            .change_list(&manager(), Request::Remove(removal))
            .unwrap();
        assert!(!is_hit(), "{list}");
    }
    for (list, entry, code) in [
        ("blocked-domains.txt", "https://video.test/watch", "syntax"),
        ("blocked-email-domains.txt", "co.uk", "matches-anything"),
        ("blocked-ips.txt", "198.51.100.7/8", "bits-beyond-mask"),
    ] {
        assert_eq!(refusal(add(&service, new(list, entry))), code);
    }
}

#[test]
fn a_word_that_the_first_release_quoted_in_a_download_keeps_its_meaning() {
    let service = TestService::new();
    let name = "forum.test-watched-words-flag.csv";
    let text = "\"so, quoted\"\n\"by, hand\"\n";
    let lists = &service.lists;
    lists
        .replace_list(&manager(), name, None, text.into(), None)
        .unwrap();
    let note_word =
        |draft: &mut draft::Draft<'_>| draft.put_note(name, "by, hand", &draft::Note::default());
    lists
        .edit_lists(draft::Cause::default(), note_word)
        .unwrap();

    assert_eq!(
        bytes(&service.reopened(), name),
        b"\"so, quoted\"\nby, hand\n"
    );
}
