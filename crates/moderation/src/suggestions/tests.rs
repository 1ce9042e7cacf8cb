use smokejumper_scan::Post;

use super::*;
use crate::lists::Status;
use crate::testing::{TestService, person};
use crate::{Service, commands};

const WORDS: [&str; 13] = [
    "oak", "rye", "fog", "tin", "elm", "ash", "ivy", "dew", "fern", "moss", "reed", "clay", "sand",
];

fn post(n: usize, text: &str) -> Post {
    let filler = Vec::from_iter([1, 3, 4, 7].map(|step| WORDS[(n * step + n / 13) % 13])).join(" ");
    let mut post = Post::new(format!("{filler} {text}"));
    post.id = Some(format!("{n} {text}"));
    post
}

fn with_missed_spam() -> TestService {
    let service = TestService::new();
    service
        .intake
        .submit_all(&Actor::system(), (0..170).map(|n| post(n, "")).collect());
    for (count, text) in [
        (9, "zorblax"),
        (7, "glowmira.com"),
        (5, "quuxle"),
        (6, "https://shop.example/buy-viagra"),
    ] {
        for n in 0..count {
            service
                .reviews
                .report_post(&Actor::system(), post(n * 5, text), None)
                .unwrap();
        }
    }
    service.suggestions.refresh_suggestions().unwrap();
    service
}

fn open(service: &Service) -> Vec<(i64, String)> {
    service
        .suggestions
        .suggestions(&Actor::system())
        .unwrap()
        .into_iter()
        .map(|found| (found.id, found.draft.entry))
        .collect()
}

#[test]
fn missed_spam_becomes_suggestions_that_are_one_step_from_a_list() {
    let service = with_missed_spam();
    let [(keyword, first), (website, second), (watch, third)] = open(&service).try_into().unwrap();
    assert_eq!(
        [first, second, third],
        ["zorblax", r"\bglowmira\.com", "quuxle"]
    );
    let reviewer = person("rae", Role::Reviewer);
    assert!(matches!(
        service
            .suggestions
            .decide_suggestion(&reviewer, keyword, Decision::Reject),
        Err(Error::Forbidden(_))
    ));
    let changed = service
        .suggestions
        .decide_suggestion(&reviewer, website, Decision::Blacklist)
        .unwrap()
        .unwrap();
    assert_eq!(
        (changed.status, &*changed.list),
        (Status::Proposed, "blacklisted_websites.txt")
    );
    let say = |text: String| commands::command(&service, &Actor::system(), &text, None).unwrap();
    assert!(
        say("!!/suggestions".into())
            .contains("`zorblax` for bad_keywords.txt would have caught 9 posts")
    );
    assert!(
        say(format!("!!/suggestion {watch} watch"))
            .starts_with("Added `quuxle` to watched_keywords.txt")
    );
    assert!(say(format!("!!/suggestion {watch} reject")).contains("has decided"));
    service.suggestions.refresh_suggestions().unwrap();
    assert_eq!(open(&service), [(keyword, "zorblax".into())]);
}

#[test]
fn one_that_was_turned_down_stays_away_and_one_that_is_caught_goes() {
    let service = with_missed_spam();
    let stale = open(&service)[2].0;
    service
        .suggestions
        .decide_suggestion(&Actor::system(), open(&service)[0].0, Decision::Reject)
        .unwrap();
    commands::command(&service, &Actor::system(), "!!/watch quuxle", None).unwrap();
    (20..30).for_each(|n| {
        drop(
            service
                .reviews
                .report_post(
                    &Actor::system(),
                    post(n, ["zorblax", "zorblaxes"][n % 2]),
                    None,
                )
                .unwrap(),
        )
    });
    let restarted = service.reopened();
    restarted.suggestions.refresh_suggestions().unwrap();
    assert_eq!(
        Vec::from_iter(open(&restarted).into_iter().map(|(_, entry)| entry)),
        [r"\bglowmira\.com"]
    );
    assert!(matches!(
        restarted
            .suggestions
            .decide_suggestion(&Actor::system(), stale, Decision::Watch),
        Err(Error::NotFound(_))
    ));
}

#[test]
fn one_that_the_evidence_cannot_carry_is_offered_as_a_watch() {
    let service = with_missed_spam();
    let open = service.suggestions.suggestions(&Actor::system()).unwrap();
    let said = open.last().unwrap().to_string();
    assert_eq!(open[0].draft.doubt, None);
    assert!(
        said.contains("`quuxle` for watched_keywords.txt")
            && said.contains("Only watch it: it is in too few"),
        "{said}"
    );
}

#[test]
fn unreported_spam_is_named_and_does_not_hide_an_entry() {
    let service = TestService::new();
    let system = Actor::system();
    let ordinary = (0..170).map(|n| post(n, ""));
    let overlooked = (0..4).map(|n| post(n * 7 + 1, "zorblax"));
    service
        .intake
        .submit_all(&system, ordinary.chain(overlooked).collect());
    for n in 0..40 {
        service
            .reviews
            .report_post(&system, post(n * 3 + 30, "zorblax"), None)
            .unwrap();
    }
    service.suggestions.refresh_suggestions().unwrap();
    let found = service.suggestions.suggestions(&system).unwrap().remove(0);
    assert_eq!(
        (&*found.draft.entry, found.draft.advised_list()),
        ("zorblax", "watched_keywords.txt")
    );
    assert_eq!(
        found.draft.suspects,
        ["1 zorblax", "8 zorblax", "15 zorblax", "22 zorblax"]
    );
    assert!(found.to_string().contains("missed spam: `1 zorblax`"));
}

#[test]
fn a_draft_of_the_first_release_is_still_read() {
    let service = with_missed_spam();
    let open = service.suggestions.suggestions(&Actor::system()).unwrap();
    let mut stored = serde_json::to_value(&open[0].draft).unwrap();
    stored
        .as_object_mut()
        .unwrap()
        .retain(|key, _| key != "doubt" && key != "suspects");
    let draft: Drafted = from_json(&stored.to_string()).unwrap();
    assert_eq!(draft.advised_list(), "bad_keywords.txt");
}

#[test]
fn a_combination_of_words_is_not_refused() {
    let service = TestService::new();
    let system = Actor::system();
    service
        .intake
        .submit_all(&system, (0..170).map(|n| post(n, "")).collect());
    for n in 0..40 {
        let word = |place: usize| format!("{}{}ax", WORDS[place % 13], WORDS[place / 13]);
        let words = [n, (n * 3 + 7) % 40, (n * 7 + 20) % 40].map(word);
        service
            .reviews
            .report_post(&system, post(n, &words.join(" ")), None)
            .unwrap();
    }
    service.suggestions.refresh_suggestions().unwrap();
    let is_combination = |(_, entry): &(i64, String)| entry.contains("(?P<word>");
    let (id, _) = open(&service).into_iter().find(is_combination).unwrap();
    let changed = service
        .suggestions
        .decide_suggestion(&system, id, Decision::Blacklist);
    assert_eq!(changed.unwrap().unwrap().status, Status::Live);
}
