use std::time::Duration;

use serde_json::json;
use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::{Post, Scanner};

use crate::evidence::{Class, Evidence};
use crate::testing::TestService;
use crate::{Actor, Paging, Policy, Settings};

fn list(format: Format, entry: &str) -> List {
    List::parse(format.file_name(), format, entry).0
}

/// Every seventh is about zorblax, some of them in disguise, and some of those are labelled.
fn posts() -> Vec<Post> {
    let post = |id: usize| {
        let body = match id % 21 {
            0 => "Try Zorblax at http://www.zorblax.example/ or 202 555 0143",
            7 => "Try zоrb<b></b>lax at http://me@%7Aorblax.example/",
            14 => "What is zorblax?",
            _ => "An ordinary remark",
        };
        let label = id
            .is_multiple_of(21)
            .then_some(if id == 0 { "ham" } else { "spam" });
        json!({"id": id, "body": format!("{body} ({id})"), "label": label, "author": {"id": 1 + id % 2}})
    };
    (0..210)
        .map(|id| serde_json::from_value(post(id)).unwrap())
        .collect()
}

#[test]
fn a_backtest_counts_what_a_scan_does_with_or_without_signatures() {
    let service = TestService::new();
    service
        .archives
        .import_posts(&Actor::system(), posts())
        .unwrap();
    let entries = [
        (Format::BadKeywords, "zorblax", 30),
        (Format::BadKeywords, r"\w+\W\(\d\)", 9),
        (Format::SpamBlacklist, r"\bzorblax\.example", 20),
        (Format::BlacklistedNumbers, "202-555-0143", 10),
        (Format::BadKeywords, "unseen", 0),
    ];
    for _ in 0..2 {
        for (format, entry, want) in entries {
            let scanner = Scanner::new(vec![list(format, entry)], Default::default()).0;
            let scanned = posts()
                .iter()
                .filter(|post| {
                    scanner
                        .scan(post)
                        .hits
                        .iter()
                        .any(|hit| hit.origin.is_some())
                })
                .count();
            let evidence = service.backtests.evidence(&list(format, entry)).unwrap();
            assert_eq!(
                (evidence.total, scanned as i64, evidence.complete),
                (want, want, true),
                "{entry}"
            );
        }
        service.backtests.index_posts().unwrap();
    }
    let evidence = service
        .backtests
        .evidence(&list(Format::BadKeywords, "zorblax"))
        .unwrap();
    assert_eq!(
        (
            evidence.tp,
            evidence.tp + evidence.fp + evidence.unreviewed + evidence.ordinary
        ),
        (9, 30)
    );
    let newest_tp = evidence
        .samples
        .iter()
        .find(|sample| sample.class == Class::Tp)
        .unwrap();
    assert_eq!(
        (&*newest_tp.id, &*newest_tp.text, evidence.ordinary_authors),
        ("189", "Zorblax", 2)
    );
}

#[test]
fn entries_that_are_tried_together_count_what_each_does_alone() {
    let service = TestService::new();
    service
        .archives
        .import_posts(&Actor::system(), posts())
        .unwrap();
    service.backtests.index_posts().unwrap();
    let counts = |it: Evidence| {
        (
            it.total,
            it.fp,
            it.ordinary,
            it.ordinary_authors,
            it.complete,
            it.true_positives,
        )
    };
    let entries = ["zorblax", "what is", "unseen", "try"];
    let together = service
        .backtests
        .evidence_of_each(&list(Format::BadKeywords, &entries.join("\n")))
        .unwrap();
    let alone = entries.map(|entry| {
        service
            .backtests
            .evidence(&list(Format::BadKeywords, entry))
            .unwrap()
    });
    assert_eq!(
        Vec::from_iter(together.into_iter().map(counts)),
        alone.map(counts)
    );
}

#[test]
fn a_backtest_that_runs_out_of_time_says_so() {
    let service = TestService::with(Settings {
        policy: Policy {
            time_limit_ms: 0,
            ..Policy::default()
        },
        ..Settings::default()
    });
    service
        .archives
        .import_posts(&Actor::system(), posts())
        .unwrap();
    assert!(
        !service
            .backtests
            .evidence(&list(Format::BadKeywords, "zorblax"))
            .unwrap()
            .complete
    );
}

#[test]
fn a_link_search_pages_through_every_post() {
    let service = TestService::new();
    service
        .archives
        .import_posts(&Actor::system(), posts())
        .unwrap();
    let mut ids = Vec::new();
    let mut paging = Paging {
        cursor: None,
        limit: Some(7),
    };
    while let found = service
        .backtests
        .posts_linking_to(&Actor::system(), "zorblax.example", paging, None)
        .unwrap()
        && let () = ids.extend(
            found
                .items
                .iter()
                .map(|post| post.id.parse::<usize>().unwrap()),
        )
        && found.next.is_some()
    {
        paging.cursor = found.next;
    }
    assert_eq!(
        ids,
        Vec::from_iter((0..210).rev().filter(|id| matches!(id % 21, 0 | 7)))
    );
}

#[test]
fn a_link_search_without_patience_to_spare_goes_on_in_small_steps_and_misses_nothing() {
    let service = TestService::new();
    let post = |id: usize| {
        let host = if id.is_multiple_of(50) {
            "zorblax"
        } else {
            "other"
        };
        serde_json::from_value::<Post>(
            json!({"id": id, "body": format!("See http://{host}.example/{id}")}),
        )
        .unwrap()
    };
    service
        .archives
        .import_posts(&Actor::system(), Vec::from_iter((0..600).map(post)))
        .unwrap();
    let mut paging = Paging {
        cursor: None,
        limit: None,
    };
    let mut ids = Vec::new();
    let mut steps = 0;
    while steps == 0 || paging.cursor.is_some() {
        let found = service
            .backtests
            .posts_linking_to(
                &Actor::system(),
                "zorblax.example",
                paging,
                Some(Duration::ZERO),
            )
            .unwrap();
        ids.extend(
            found
                .items
                .iter()
                .map(|post| post.id.parse::<usize>().unwrap()),
        );
        paging.cursor = found.next;
        steps += 1;
    }
    assert_eq!(
        (ids, steps),
        (Vec::from_iter((0..600).step_by(50).rev()), 3)
    );
}

#[test]
fn a_wiki_page_is_offered_with_its_links_defused() {
    let service = TestService::new();
    let page = json!({"format": "wikitext", "body": "[http://a.example/1 one], http://a.example/2 and http://b.example"});
    service
        .intake
        .submit(&Actor::system(), serde_json::from_value(page).unwrap())
        .unwrap();
    let evidence = service
        .backtests
        .evidence(&list(Format::SpamBlacklist, r"\ba\.example"))
        .unwrap();
    let want = "[<nowiki>http://a.example/1</nowiki> one], <nowiki>http://a.example/2</nowiki> and http://b.example";
    assert_eq!(evidence.samples[0].defused.as_deref(), Some(want));
}
