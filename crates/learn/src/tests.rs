use std::sync::LazyLock;

use proptest::prelude::*;
use smokejumper_scan::internal::views;
use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::{BodyFormat, Kind, Post, Scanner, Settings};

use crate::testing::{archive, ordinary, pitch, spam, word};
use crate::*;

const LATER: std::ops::Range<u64> = 5_000..5_200;

static MODEL: LazyLock<Model> = LazyLock::new(|| model_of(&examples(&archive(40, 400))));

fn examples(posts: &[Post]) -> Vec<Example> {
    let example = |post: &Post| Example::new(post, Class::of_label(post.label));
    posts.iter().map(example).collect()
}

fn model_of(examples: &[Example]) -> Model {
    learn(examples, Aim::default()).unwrap().model
}

/// Of 200 later posts.
fn reaching(model: &Model, level: Level, post: impl Fn(u64) -> Post) -> usize {
    LATER
        .filter(|&number| model.assess(&post(number)).level >= level)
        .count()
}

fn with_body(mut post: Post, change: impl FnOnce(&str) -> String) -> Post {
    post.body = change(&post.body);
    post
}

#[test]
fn later_spam_crosses_both_lines_and_ordinary_posts_neither() {
    assert_eq!(reaching(&MODEL, Level::Resembles, spam), 200);
    assert!(reaching(&MODEL, Level::CloselyResembles, spam) > 180);
    assert!(reaching(&MODEL, Level::Resembles, ordinary) <= 2);
    assert_eq!(reaching(&MODEL, Level::CloselyResembles, ordinary), 0);
}

#[test]
fn it_speaks_from_five_spam_and_fifty_others_on() {
    for (spam, ordinary) in [(4, 500), (50, 49), (0, 0)] {
        let refusal = learn(&examples(&archive(spam, ordinary)), Aim::default()).unwrap_err();
        assert_eq!(
            (refusal.spam as u64, refusal.ordinary as u64),
            (spam, ordinary)
        );
    }
    let model = model_of(&examples(&archive(5, 50)));
    assert!(reaching(&model, Level::Resembles, spam) > 150);
    assert!(reaching(&model, Level::Resembles, ordinary) <= 2);
}

#[test]
fn posts_that_are_all_alike_or_empty_give_a_model_that_accuses_no_other() {
    for body in ["", "the same text"] {
        let copies = |class, body, count| vec![Example::new(&Post::new(body), class); count];
        let model = model_of(
            &[
                copies(Class::Spam, "an offer", 5),
                copies(Class::Ordinary, body, 50),
            ]
            .concat(),
        );
        assert_eq!(model.assess(&Post::new(body)).level, Level::Unlike);
        assert_eq!(reaching(&model, Level::CloselyResembles, ordinary), 0);
    }
}

#[test]
fn sides_that_cannot_be_told_apart_still_keep_the_aims() {
    let class_of = |number| {
        if number % 4 == 0 {
            Class::Spam
        } else {
            Class::Ordinary
        }
    };
    let model = model_of(&Vec::from_iter(
        (0..800).map(|number| Example::new(&ordinary(number), class_of(number))),
    ));
    let later = (5_000..7_000).map(|number| model.assess(&ordinary(number)).level);
    let held = later.filter(|&level| level > Level::Unlike).count();
    assert!(held <= 30, "{held} of 2,000");
    assert_eq!(reaching(&model, Level::CloselyResembles, ordinary), 0);
}

#[test]
fn the_aim_moves_the_lower_line_alone() {
    let class_of = |number| {
        if number % 4 == 0 {
            Class::Spam
        } else {
            Class::Ordinary
        }
    };
    let examples =
        Vec::from_iter((0..800).map(|number| Example::new(&ordinary(number), class_of(number))));
    let [usual, wide] = [0.01, 0.2].map(|ordinary_share| {
        learn(
            &examples,
            Aim {
                ordinary_share,
                ..Aim::default()
            },
        )
        .unwrap()
        .model
    });
    assert!((10..=50).contains(&reaching(&wide, Level::Resembles, ordinary)));
    assert_eq!(wide.lines.close, usual.lines.close);
}

#[test]
fn padding_and_disguises_do_not_hide_spam() {
    let filler = Vec::from_iter((9_000..9_030).map(|number| ordinary(number).body)).join(" ");
    let padded = |number| with_body(spam(number), |body| format!("{filler} {body} {filler}"));
    assert!(reaching(&MODEL, Level::Resembles, padded) > 180);
    let bold = |c: char| {
        if c.is_ascii_lowercase() {
            char::from_u32(c as u32 - 0x61 + 0x1d41a).unwrap()
        } else {
            c
        }
    };
    let styled = |number| with_body(spam(number), |body| body.chars().map(bold).collect());
    assert_eq!(reaching(&MODEL, Level::Resembles, styled), 200);
    let far = with_body(spam(1), |body| format!("{}\n\n{body}", filler.repeat(100)));
    assert!(MODEL.assess(&far).level > Level::Unlike);
}

#[test]
fn missed_spam_is_named_and_moves_no_line_far() {
    let mut all = examples(&archive(200, 400));
    all.extend((300..310).map(|number| Example::new(&spam(number), Class::Unjudged)));
    let lesson = learn(&all, Aim::default()).unwrap();
    let missed =
        Vec::from_iter((0..all.len()).filter(|&index| lesson.held_out[index].is_missed_spam));
    assert!(
        missed.len() >= 6 && missed.iter().all(|&index| index >= 600),
        "{missed:?}"
    );
    assert!(reaching(&lesson.model, Level::Resembles, spam) >= 194);
}

#[test]
fn what_people_cleared_is_never_taken_for_missed_spam_and_raises_the_line() {
    let mut all = examples(&archive(200, 400));
    all.extend((300..320).map(|number| Example::new(&spam(number), Class::Cleared)));
    let lesson = learn(&all, Aim::default()).unwrap();
    assert_eq!(lesson.model.summary().missed_spam, 0);
    let crossing = lesson.held_out[600..]
        .iter()
        .filter(|it| it.level > Level::Unlike);
    assert!(crossing.count() <= 4);
}

#[test]
fn one_text_author_or_address_cannot_make_spam_look_ordinary() {
    let floods: [fn(u64) -> Post; 3] = [
        |number| with_body(spam(900), |body| format!("{body} {number}")),
        |number| {
            let mut post = spam(900 + number);
            post.author.id = Some("one".into());
            post
        },
        |number| {
            let mut post = spam(900 + number);
            post.author.ip = Some(format!("2001:db8::{number:x}"));
            post
        },
    ];
    for flood in floods {
        let mut all = examples(&archive(40, 400));
        all.extend((0..300).map(|number| Example::new(&flood(number), Class::Unjudged)));
        assert!(reaching(&model_of(&all), Level::Resembles, spam) > 180);
    }
}

#[test]
fn one_text_cannot_make_ordinary_posts_look_like_spam() {
    let mut all = examples(&archive(40, 400));
    all.extend(vec![Example::new(&ordinary(900), Class::Spam); 300]);
    let model = model_of(&all);
    assert!(reaching(&model, Level::Resembles, ordinary) <= 2);
    assert!(reaching(&model, Level::Resembles, spam) > 190);
}

#[test]
fn a_flood_does_not_crowd_other_posts_out_of_a_syllabus() {
    let mut syllabus = Syllabus::default();
    let copy = Example::new(&ordinary(0), Class::Unjudged);
    let taken = (0..Syllabus::room_for(Class::Unjudged)).filter(|_| syllabus.offer(copy.clone()));
    assert_eq!(taken.count(), 100);
    assert!(syllabus.offer(Example::new(&ordinary(1), Class::Unjudged)));
}

#[test]
fn reports_without_a_verdict_keep_the_line_from_sinking() {
    let class_of = |number| {
        if number % 4 == 0 {
            Class::Spam
        } else {
            Class::Unjudged
        }
    };
    let examples =
        Vec::from_iter((0..1_600).map(|number| Example::new(&ordinary(number), class_of(number))));
    let [none, many] = [0, 50].map(|unjudged_reports| {
        learn(
            &examples,
            Aim {
                unjudged_reports,
                ..Aim::default()
            },
        )
        .unwrap()
        .model
    });
    assert!(many.lines.suspect > none.lines.suspect);
    assert_eq!(many.weights, none.weights);
}

#[test]
fn a_host_is_evidence_unless_it_is_whitelisted() {
    let with_link =
        |post: Post| with_body(post, |body| format!("{body} http://www.offers.example/go"));
    let mut all = examples(&archive(0, 300));
    all.extend((400..440).map(|number| Example::new(&with_link(ordinary(number)), Class::Spam)));
    let model = model_of(&all);
    let post = with_link(ordinary(5_000));
    let assessment = model.assess(&post);
    assert!(assessment.level > Level::Unlike);
    let mut evidence = assessment.learned.evidence.iter();
    assert_eq!(
        evidence
            .find(|it| it.kind == EvidenceKind::Host)
            .unwrap()
            .text,
        "www.offers.example"
    );

    let whitelist = List::parse(
        "spam-whitelist.txt",
        Format::SpamWhitelist,
        "offers\\.example",
    )
    .0;
    let (scanner, _) = Scanner::new(vec![whitelist], Settings::default());
    for post in [
        post,
        with_body(ordinary(5_000), |body| {
            format!("{body} www.offers.example/go")
        }),
    ] {
        let excused = model.assess_after(&scanner, &post, &views(&post));
        assert_eq!(excused.level, Level::Unlike);
        assert!(
            excused
                .learned
                .evidence
                .iter()
                .all(|it| !it.text.contains("offers"))
        );
    }
}

#[test]
fn an_edit_and_a_reply_answer_only_for_their_own_words() {
    let mut edit = with_body(spam(5_000), |body| {
        format!("{body}\n\n{}", ordinary(5_000).body)
    });
    edit.kind = Kind::Edit;
    edit.previous_body = Some(spam(5_000).body);
    assert_eq!(MODEL.assess(&edit).level, Level::Unlike);
    edit.previous_body = Some(ordinary(5_000).body);
    assert!(MODEL.assess(&edit).level > Level::Unlike);

    let mut reply = ordinary(5_000);
    reply.title = Some(spam(5_000).body);
    assert_eq!(MODEL.assess(&reply).level, Level::Unlike);
    reply.kind = Kind::Question;
    assert!(MODEL.assess(&reply).level > Level::Unlike);
}

#[test]
fn a_script_without_spaces_is_learned_and_quoted_in_phrases() {
    let in_han = |post: Post| {
        let han = |pair: &[u8]| {
            char::from_u32(
                0x4e00
                    + pair
                        .iter()
                        .fold(0, |code, &byte| code * 128 + u32::from(byte)),
            )
            .unwrap()
        };
        with_body(post, |body| {
            body.split(' ')
                .flat_map(|word| word.as_bytes().chunks(2).map(han))
                .collect()
        })
    };
    let model = model_of(&examples(&Vec::from_iter(
        archive(20, 200).into_iter().map(in_han),
    )));
    assert!(reaching(&model, Level::Resembles, |number| in_han(spam(number))) > 190);
    assert!(reaching(&model, Level::Resembles, |number| in_han(ordinary(number))) <= 2);
    let evidence = model.assess(&in_han(spam(5_000))).learned.evidence;
    assert!(
        evidence
            .iter()
            .any(|it| it.kind == EvidenceKind::Word && it.text.chars().count() == 4)
    );
}

#[test]
fn the_nearest_post_is_of_the_same_campaign() {
    let known =
        Vec::from_iter((0..4).map(|campaign| Example::new(&pitch(1, campaign), Class::Spam)));
    let likeness = likeness(&Example::new(&pitch(2, 2), Class::Unjudged), &known);
    assert!(
        [0, 1, 3].iter().all(|&other| likeness[other] < likeness[2]),
        "{likeness:?}"
    );
    assert!(crate::likeness(&known[0], &known)[0] > 0.999);
}

#[test]
fn a_file_is_the_same_each_time_and_holds_no_text() {
    let mut posts = archive(10, 60);
    for post in &mut posts {
        post.author.name = Some("Wilhelmina".into());
        post.author.email = Some("wilhelmina@private.example".into());
    }
    let model = model_of(&examples(&posts));
    let bytes = model.to_bytes();
    assert_eq!(bytes, model_of(&examples(&posts)).to_bytes());
    assert_eq!(Model::from_bytes(&bytes), Ok(model));
    let text = String::from_utf8_lossy(&bytes).to_lowercase();
    assert!(
        ["wilhelmina", "private", &posts[0].body[..8]]
            .iter()
            .all(|piece| !text.contains(piece))
    );
}

#[test]
fn a_file_that_is_damaged_or_foreign_is_refused() {
    let bytes = MODEL.to_bytes();
    let mut flipped = bytes.clone();
    flipped[bytes.len() / 2] ^= 1;
    let cases: [(&[u8], _); 5] = [
        (b"", FileError::NotAModel),
        (b"{\"body\": \"text\"}", FileError::NotAModel),
        (b"smokejumper model 12\n", FileError::OtherVersion(12)),
        (&bytes[..bytes.len() - 8], FileError::Damaged),
        (&flipped, FileError::Damaged),
    ];
    for (bytes, want) in cases {
        assert_eq!(Model::from_bytes(bytes), Err(want));
    }
}

/// The model learned from the next 118 posts of [`varied`].
///
/// If this fails, stored models would be misread. Keep the old reading for them, and give the new one a new version.
#[test]
fn a_model_of_version_1_scores_as_it_did() {
    let model = Model::from_bytes(include_bytes!("../tests/1.model")).unwrap();
    let scores = [0, 1].map(|number| model.assess(&varied(number)).learned.score);
    assert!(
        (scores[0] - 0.007_130).abs() < 1e-5 && (scores[1] - 0.926_710).abs() < 1e-5,
        "{scores:?}"
    );
}

/// Each has something of every group of keys.
fn varied(number: u64) -> Post {
    let (body, name) = match number % 2 {
        0 => (
            "Thanks, that helped! See <code>x</code> at https://docs.example/a/b",
            "Ann Lee",
        ),
        _ => (
            "𝐖IN €500 💰 赌场 бесплатно, call 555 0100 123 at www.win-now.example/go",
            "win99",
        ),
    };
    let mut post = Post::new(format!("{body} {}", word(number as usize % 6)));
    post.author.name = Some(name.into());
    post.author.email = Some(format!("a@mail{}.example", number % 2));
    post.author.url = Some(format!("home{}.example", number % 2));
    post.author.ip = Some(format!("192.0.{}.{number}", number % 2));
    post
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "baxfebaba", "lomiba", " ", "\n\n", "<b>", "</b>", "&amp;", "**", "[[", "]]", "http://a.example/x", "www.b.example", "<a href='//c.example'>",
    "𝐚", "с", "赌", "💰", "\u{200b}", "\u{301}", "İ", "ß", "12", ".", "c a s h", "\0",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_post_gets_a_score_and_evidence_that_quotes_it(
        texts in prop::array::uniform4(prop::collection::vec(prop::sample::select(PIECES), 0..30)),
        format in prop::sample::select(&[BodyFormat::Html, BodyFormat::Markdown, BodyFormat::Wikitext, BodyFormat::Text][..]),
        is_edit: bool,
    ) {
        let [body, title, name, before] = texts.map(|pieces| pieces.concat());
        let mut post = Post::new(body);
        post.format = format;
        post.title = Some(title);
        post.author.url = Some(name.clone());
        post.author.name = Some(name);
        post.previous_body = is_edit.then_some(before);
        let Assessment { learned, level } = MODEL.assess(&post);
        prop_assert!((0.0..=1.0).contains(&learned.score));
        prop_assert_eq!(learned.score > 0.5, level > Level::Unlike);
        for piece in learned.evidence {
            prop_assert_eq!(piece.place.is_none(), piece.kind == EvidenceKind::Trait);
            if let Some(Place { field, start, end }) = piece.place {
                prop_assert_eq!(&post.field(field).unwrap()[start..end], piece.text);
            }
        }
    }
}
