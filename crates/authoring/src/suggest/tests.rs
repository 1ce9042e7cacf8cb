use super::*;

const THINGS: [&str; 12] = [
    "bread", "bicycle", "garden", "kettle", "piano", "ladder", "window", "letter", "river",
    "candle", "basket", "engine",
];
const DEEDS: [&str; 11] = [
    "mended", "painted", "carried", "dropped", "found", "washed", "measured", "moved", "borrowed",
    "opened", "watched",
];
const WHO: [&str; 7] = [
    "neighbour",
    "sister",
    "teacher",
    "baker",
    "uncle",
    "friend",
    "doctor",
];

/// Everyday words, in a mix that differs with `n`.
fn chatter(n: usize) -> String {
    let part = |n: usize| format!("the {} {} a {}", WHO[n % 7], DEEDS[n % 11], THINGS[n % 12]);
    format!("{} and {}", part(n), part(n * 5 + n / 7 + 3))
}

fn posts(count: usize, text: impl Fn(usize) -> String) -> Vec<Post> {
    (0..count)
        .map(|n| Post::new(format!("<p>{} {}</p>", chatter(n), text(n))))
        .collect()
}

fn mined(spam: &[Post], ordinary: &[Post], options: &Options) -> (Vec<Suggestion>, Estimate) {
    let spam = spam.iter().map(|post| (post, Class::Missed));
    suggest(
        &Vec::from_iter(spam.chain(ordinary.iter().map(|post| (post, Class::Ordinary)))),
        options,
    )
}

fn ordinary() -> Vec<Post> {
    posts(400, |n| {
        [
            "",
            "at 10",
            "see https://library.example/a",
            "cheap",
            "call 7",
            "for pills",
            "我们今天买了苹果",
        ][n / 3 % 7]
            .into()
    })
}

#[test]
fn a_few_posts_get_their_own_word_and_not_its_chance_neighbours() {
    let spam = posts(8, |n| {
        format!("{} {} zorblax", ["cheap", "call"][n % 2], THINGS[n])
    });
    let (found, _) = mined(&spam, &ordinary(), &Options::default());
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| &it.draft.entry)),
        ["zorblax"]
    );
}

#[test]
fn each_kind_of_spam_gets_the_entry_that_a_keeper_would_write() {
    type Writer = fn(usize) -> String;
    let cases: [(Writer, &str, Format); 8] = [
        (|_| "zorblax".into(), "zorblax", Format::BadKeywords),
        (
            |n| format!("zorbl{}", ["ax", "ing", "ed"][n % 3]),
            r"zorbl\w*",
            Format::BadKeywords,
        ),
        (
            |n| format!("cheap{}pills", [" ", "-", "!  "][n % 3]),
            r"cheap\W+pills",
            Format::BadKeywords,
        ),
        (
            |n| format!("cheap {}pills", ["", "blue ", "very good "][n % 3]),
            r"cheap\W+(?:\w+\W+){0,2}pills",
            Format::BadKeywords,
        ),
        (
            |n| format!("glow-mira.com/{n}x{n}"),
            r"\bglow-mira\.com",
            Format::BlacklistedWebsites,
        ),
        (
            |n| ["202 555 0143", "(202) 555-0143"][n % 2].into(),
            "202-555-0143",
            Format::BlacklistedNumbers,
        ),
        (
            |n| format!("{}", 10_007 + n * 2_203),
            r"\d{5}",
            Format::BadKeywords,
        ),
        (|_| "今天发票".into(), "发", Format::BadKeywords),
    ];
    for (writer, entry, format) in cases {
        let (found, estimate) = mined(&posts(40, writer), &ordinary(), &Options::default());
        let drafts = Vec::from_iter(found.iter().map(|suggestion| &suggestion.draft));
        assert!(
            drafts.len() == 1
                && drafts[0].format == format
                && (drafts[0].entry == entry || entry == "发" && drafts[0].entry.contains(entry)),
            "{entry}: {drafts:?}"
        );
        assert_eq!(
            (found[0].spam, found[0].new_spam, found[0].ordinary),
            (40, 40, 0),
            "{entry}"
        );
        assert!(
            estimate.precision() == Some(1.0) && estimate.recall() > 0.99,
            "{entry}: {estimate:?}"
        );
    }
}

#[test]
fn a_rare_ordinary_hit_is_excepted_unless_the_precision_allows_it() {
    let spam = posts(90, |n| format!("zorblax {}", THINGS[n % 12]));
    let mut ordinary = ordinary();
    ordinary.push(Post::new("Is a kettle Zorblax harmful?"));
    let strict = mined(&spam, &ordinary, &Options::default()).0.remove(0);
    assert_eq!(
        (&*strict.keyword, strict.ordinary),
        (r"zorblax(?!\W+harmful\b)", 0)
    );
    assert_eq!(strict.counterexamples, ["Is a kettle «Zorblax» harmful?"]);
    let loose = mined(
        &spam,
        &ordinary,
        &Options {
            precision: 0.9,
            ..Options::default()
        },
    )
    .0
    .remove(0);
    assert_eq!((&*loose.keyword, loose.ordinary), ("zorblax", 1));
}

#[test]
fn copies_count_once_and_are_never_their_own_evidence() {
    let spam = Vec::from_iter((0..50).map(|n| {
        Post::new(format!(
            "Zorblax drops cure every ill known, order code {n}"
        ))
    }));
    let (found, estimate) = mined(&spam, &ordinary(), &Options::default());
    assert_eq!(found[0].spam, 50);
    assert_eq!((estimate.all.spam.round(), estimate.hit.spam), (1.0, 0.0));
}

#[test]
fn labels_that_mean_nothing_give_no_false_hope() {
    let all = posts(600, |_| String::new());
    let (spam, ordinary): (Vec<_>, Vec<_>) = all
        .into_iter()
        .partition(|post| features::hash(&post.body).is_multiple_of(3));
    assert!(mined(&spam, &ordinary, &Options::default()).1.recall() < 0.15);
}

#[test]
fn what_is_caught_or_turned_down_is_left_out() {
    let spam = posts(40, |n| ["zorblax", "quuxle"][n % 2].into());
    let ordinary = ordinary();
    let class = |post: &Post| {
        if post.body.contains("quuxle") {
            Class::Caught
        } else {
            Class::Missed
        }
    };
    let examples = Vec::from_iter(
        spam.iter()
            .map(|post| (post, class(post)))
            .chain(ordinary.iter().map(|post| (post, Class::Ordinary))),
    );
    let found = suggest(&examples, &Options::default()).0;
    assert_eq!(
        Vec::from_iter(found.iter().map(|found| &*found.keyword)),
        ["zorblax"]
    );
    let options = Options {
        turned_down: [found[0].family.clone()].into(),
        ..Options::default()
    };
    assert!(suggest(&examples, &options).0.is_empty());
}

#[test]
fn a_burst_gets_its_domain_first_and_nothing_from_markup() {
    let burst = posts(5, |_| {
        r#"<a rel="sponsored" href="https://glowmira.example/">so radiant</a>"#.into()
    });
    let drafts = draft(&burst, &ordinary());
    assert_eq!(
        drafts[0],
        Draft {
            entry: r"\bglowmira\.example".into(),
            format: Format::BlacklistedWebsites
        }
    );
    assert!(
        drafts
            .iter()
            .all(|draft| !draft.entry.contains("spon") && !draft.entry.contains("href")),
        "{drafts:?}"
    );
    assert_eq!(draft(&[], &[]), []);
}
