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

fn classed(posts: &[Post], class: Class) -> impl Iterator<Item = Example<'_>> {
    posts.iter().map(move |post| Example { post, class })
}

fn mined(spam: &[Post], ordinary: &[Post], options: &Options) -> (Vec<Suggestion>, Estimate) {
    let examples = classed(spam, Class::Missed).chain(classed(ordinary, Class::Ordinary));
    let (findings, estimate) = suggest_and_estimate(&Vec::from_iter(examples), options);
    (findings.suggestions, estimate)
}

fn blocks(found: &[Suggestion]) -> Vec<&str> {
    let carried = found.iter().filter(|it| it.doubt.is_none());
    carried.map(|it| &*it.keyword).collect()
}

/// A made-up word of the letters of `alphabet`, which is another for each `n`.
fn coined(alphabet: &str, n: usize) -> String {
    let letters = Vec::from_iter(alphabet.chars());
    let letter = |place: usize| letters[features::hash((n, place)) as usize % letters.len()];
    (0..7).map(letter).collect()
}

fn hits(keyword: &str, text: &str) -> bool {
    let keywords = keywords::Keywords::new([keyword]);
    !keywords.hits(&Post::new(text)).is_empty()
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
            estimate.hit.ordinary == 0.0 && estimate.recall().unwrap().seen > 0.99,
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
    assert_eq!(strict.excepted, ["Is a kettle «Zorblax» harmful?"]);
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
fn copies_count_once_and_promise_nothing() {
    let spam = Vec::from_iter((0..50).map(|n| {
        Post::new(format!(
            "Zorblax drops cure every ill known, order code {n}"
        ))
    }));
    let (found, estimate) = mined(&spam, &ordinary(), &Options::default());
    assert_eq!(found[0].spam, 50);
    assert_eq!(estimate.all.spam.round(), 1.0);
    assert_eq!((estimate.precision(), estimate.recall()), (None, None));
}

#[test]
fn labels_that_mean_nothing_give_no_false_hope() {
    let all = posts(600, |_| String::new());
    let (spam, ordinary): (Vec<_>, Vec<_>) = all
        .into_iter()
        .partition(|post| features::hash(&post.body).is_multiple_of(3));
    let (_, estimate) = mined(&spam, &ordinary, &Options::default());
    assert!(estimate.recall().unwrap().seen < 0.15, "{estimate:?}");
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
            .map(|post| Example {
                post,
                class: class(post),
            })
            .chain(classed(&ordinary, Class::Ordinary)),
    );
    let found = suggest(&examples, &Options::default()).suggestions;
    assert_eq!(
        Vec::from_iter(found.iter().map(|found| &*found.keyword)),
        ["zorblax"]
    );
    let options = Options {
        turned_down: [found[0].family.clone()].into(),
        ..Options::default()
    };
    assert!(suggest(&examples, &options).suggestions.is_empty());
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

#[test]
fn a_word_is_only_watched_while_ordinary_posts_still_bring_new_words() {
    for alphabet in ["abcdefghiklmnop", "абвгдежзиклмноп", "αβγδεζηθικλμνξο"]
    {
        let word = coined(alphabet, 0);
        let text = |n: usize, vocabulary: usize| {
            let pick = |place: usize| 1 + features::hash((place, n)) as usize % vocabulary;
            Vec::from_iter((0..6).map(|place| coined(alphabet, pick(place)))).join(" ")
        };
        for (vocabulary, doubt) in [(60, None), (3_000, Some(Doubt::TooLittleSpam))] {
            let spam =
                (0..15).map(|n| Post::new(format!("{} {word}", text(1_000 + n, vocabulary))));
            let ordinary = (0..200).map(|n| Post::new(text(n, vocabulary)));
            let (found, _) = mined(
                &Vec::from_iter(spam),
                &Vec::from_iter(ordinary),
                &Options::default(),
            );
            assert_eq!((&found[0].keyword, found[0].doubt), (&word, doubt));
        }
    }
}

#[test]
fn much_spam_does_not_make_up_for_few_ordinary_posts() {
    let spam = posts(300, |n| format!("{} download", coined("abcdefgh", n)));
    let (found, _) = mined(&spam, &ordinary()[..30], &Options::default());
    assert_eq!(blocks(&found), [""; 0]);
    assert_eq!(
        (&*found[0].keyword, found[0].doubt),
        ("download", Some(Doubt::TooFewOrdinary))
    );
}

#[test]
fn a_trick_of_lettering_catches_words_that_were_never_seen() {
    for (alphabet, start, disguised, plain) in [
        ("𝐚𝐛𝐜𝐝𝐞𝐟𝐠𝐡", "", "𝐳𝐨𝐫𝐛", "zorb"),
        ("бвгджзил", "дoм", "рабoта", "работа и iPhoneами"),
        ("bdfghijl", "bаd", "cаsino", "casino да"),
    ] {
        let spam = posts(30, |n| {
            format!("{}{start}{}", coined(alphabet, n), coined(alphabet, n + 99))
        });
        let (found, _) = mined(&spam, &ordinary(), &Options::default());
        let keyword = blocks(&found)[0];
        assert!(
            hits(keyword, disguised) && !hits(keyword, plain),
            "{keyword}"
        );
    }
}

#[test]
fn words_that_are_too_rare_alone_count_in_threes() {
    let han = String::from_iter('\u{5000}'..'\u{6000}');
    for (alphabet, length, gap) in [("abcdefghiklmnop", 7, " "), (&*han, 2, "，")] {
        let word = |n: usize| String::from_iter(coined(alphabet, n).chars().take(length));
        let spam = posts(60, |n| {
            let words = (0..4).map(|place| word(features::hash((n, place)) as usize % 50));
            Vec::from_iter(words).join(gap)
        });
        let (found, _) = mined(&spam, &ordinary(), &Options::default());
        let is_combination = |it: &&Suggestion| it.keyword.contains("(?P<word>");
        let combination = found.iter().find(is_combination).unwrap();
        let words = Vec::from_iter(combination::words_of(&combination.family));
        let is_hit = |chosen: [usize; 3]| {
            hits(
                &combination.keyword,
                &chosen.map(|at| words[at]).join(" so "),
            )
        };
        assert_eq!(combination.doubt, None);
        assert_eq!(
            [[2, 0, 1], [0, 1, 0], [0, 0, 0]].map(is_hit),
            [true, false, false]
        );

        let options = Options {
            turned_down: [combination.family.clone()].into(),
            ..Options::default()
        };
        let (later, _) = mined(&spam, &ordinary(), &options);
        let mut later_words = later
            .iter()
            .flat_map(|it| combination::words_of(&it.family));
        assert!(later_words.all(|word| !words.contains(&word)));
    }
}

#[test]
fn the_estimate_sees_that_old_campaigns_end() {
    let campaign = |n: usize| coined("abcdefghiklmnop", n);
    let estimate_of = |spam: Vec<Post>| mined(&spam, &ordinary(), &Options::default()).1;
    let side_by_side = estimate_of(posts(200, |n| campaign(n % 10)))
        .recall()
        .unwrap();
    let in_turn = estimate_of(posts(200, |n| campaign(n / 20)))
        .recall()
        .unwrap();
    assert!(*side_by_side.range.start() > 0.7, "{side_by_side:?}");
    assert!(*in_turn.range.start() < 0.05, "{in_turn:?}");
}

#[test]
fn a_range_narrows_as_posts_are_added() {
    let range_of = |spam: f64| {
        let hit = Counts {
            spam,
            ordinary: 0.0,
        };
        let all = Counts {
            spam,
            ordinary: 500.0,
        };
        let estimate = Estimate {
            hit,
            all,
            hindsight: 1.0,
        };
        estimate
            .precision()
            .map(|share| (share.range.start() * 100.0).round())
    };
    assert_eq!(
        [5.0, 30.0, 1_000.0].map(range_of),
        [None, Some(80.0), Some(99.0)]
    );
}

#[test]
fn unmarked_spam_is_named_and_vetoes_nothing_silently() {
    let advert = |n: usize| format!("zorblax {}", coined("abcdefgh", n));
    let all = posts(86, advert);
    let (unmarked, spam) = all.split_at(6);
    let ordinary = ordinary();
    let findings_with = |class| {
        let others = classed(unmarked, class).chain(classed(&ordinary, Class::Ordinary));
        let examples = Vec::from_iter(others.chain(classed(spam, Class::Missed)));
        suggest(&examples, &Options::default())
    };
    for (class, doubt) in [
        (Class::Unjudged, None),
        (Class::Ordinary, Some(Doubt::HitsSuspects)),
    ] {
        let Findings {
            suggestions,
            suspects,
        } = findings_with(class);
        let entry = suggestions
            .iter()
            .find(|it| it.keyword == "zorblax")
            .unwrap();
        assert_eq!(
            (entry.doubt, &*entry.suspects),
            (doubt, &[0, 1, 2, 3, 4, 5][..])
        );
        assert!((6..10).contains(&suspects.len()), "{suspects:?}");
    }
    let cleared = findings_with(Class::Cleared);
    assert!(cleared.suspects.iter().all(|it| it.example >= 6));
    assert!(cleared.suggestions.iter().all(|it| it.keyword != "zorblax"));
}

#[test]
fn a_domain_of_one_post_is_watched_if_the_model_points_to_it() {
    let mut spam = posts(20, |_| "zorblax".into());
    spam.push(Post::new("See https://glowmira.example/"));
    let (found, _) = mined(&spam, &ordinary(), &Options::default());
    let watch = found.last().unwrap();
    assert_eq!(
        (&*watch.keyword, watch.doubt),
        (r"glowmira\.example", Some(Doubt::TooLittleSpam))
    );
}

#[test]
fn an_entry_that_one_post_vetoes_is_shown_with_that_post() {
    let text = |n: usize| {
        format!(
            "{} zorblax {}",
            coined("abcdefgh", n),
            coined("ijklmnop", n)
        )
    };
    let spam = Vec::from_iter((0..18).map(|n| Post::new(text(n))));
    let mut ordinary = ordinary();
    ordinary.push(Post::new("Is Zorblax harmful?"));
    let examples = classed(&spam, Class::Missed).chain(classed(&ordinary, Class::Cleared));
    let found = suggest(&Vec::from_iter(examples), &Options::default()).suggestions;
    let watch = found.iter().find(|it| it.keyword == "zorblax").unwrap();
    assert_eq!(watch.doubt, Some(Doubt::HitsOrdinary));
    assert_eq!(watch.counterexamples, ["Is «Zorblax» harmful?"]);
}
