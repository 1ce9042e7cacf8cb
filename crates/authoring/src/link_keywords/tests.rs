use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::{BodyFormat, Post};

use super::{Findings, Ordinary, find};

/// Twenty entries, with a different pair of letters for each `{}`.
fn family(template: &str) -> String {
    let pair = |n: u8| String::from_iter([b'a' + n, b'z' - n].map(char::from));
    (0..20)
        .map(|n| template.replace("{}", &pair(n)) + "\n")
        .collect()
}

fn findings(list: &str, posts: &[&str]) -> Findings {
    let mut ordinary = Ordinary::default();
    posts.iter().for_each(|&body| {
        let mut post = Post::new(body);
        post.format = BodyFormat::Text;
        ordinary.add(&post)
    });
    find(
        &List::parse("", Format::SpamBlacklist, list).0,
        &ordinary,
        8,
    )
}

#[test]
fn a_shared_word_is_offered_whole_and_catches_held_out_names() {
    let found = findings(
        &family(r"\b{}roulette{}\.(?:com|net)\b"),
        &["library.example"],
    );
    let keywords = Vec::from_iter(
        found
            .keywords
            .iter()
            .map(|it| (&*it.text, it.names, it.is_offered())),
    );
    assert_eq!(keywords, [("roulette", 20, true)]);
    assert_eq!(
        (
            found.names,
            found.held_out_names_caught,
            found.ordinary_sites
        ),
        (20, 20, 1)
    );
}

#[test]
fn an_innocent_link_turns_a_word_down_for_a_longer_one() {
    let list = family(r"{}slots\.com") + &family(r"x{}slote{}\.com");
    let found = findings(&list, &["See https://www.timeslot.example/a"]);
    let [slot] = &found.keywords[..] else {
        panic!("{found:?}")
    };
    assert_eq!(
        (&*slot.text, slot.is_offered(), &*slot.longer[0].text),
        ("slot", false, "slots")
    );
    assert_eq!(slot.innocent_links, ["www.timeslot.example"]);
}

#[test]
fn an_everyday_word_is_turned_down_though_no_link_has_it() {
    let found = findings(
        &family(r"{}garden{}\.com"),
        &["My garden https://library.example/"; 3],
    );
    assert_eq!(found.keywords[0].everyday_word, Some(("garden".into(), 3)));
}

#[test]
fn suffixes_hosting_services_pages_and_one_name_under_many_suffixes_give_nothing() {
    for template in [
        r"{}\.online",
        r"{}\.freepages\.example",
        r"onename\.{}",
        r"{}\.com/roulette",
    ] {
        assert!(
            findings(&family(template), &["library.example"])
                .keywords
                .is_empty(),
            "{template}"
        );
    }
}
