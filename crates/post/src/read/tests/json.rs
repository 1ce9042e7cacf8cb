use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::json;

use super::*;

/// Each post as `line=body` and each error as `line!`. In `layout`, `A` and `B` stand for posts.
fn outline(layout: &str, line_end: &str, step: usize) -> String {
    let input = layout
        .replace('A', r#"{"body":"a"}"#)
        .replace('B', r#"{"body":"b"}"#)
        .replace('\n', line_end);
    let items = read_by(input, step).into_iter().map(|item| match item {
        Item::Post(_) => describe(&item).replace("f:", ""),
        Item::Warning(problem) | Item::Error(problem) => format!("{}!", problem.line.unwrap()),
    });
    items.collect::<Vec<_>>().join(" ")
}

fn assert_outlines(cases: &[(&str, &str)]) {
    for (layout, want) in cases {
        for line_end in ["\n", "\r\n", "\r"] {
            for step in [1, 3, usize::MAX] {
                assert_eq!(
                    outline(layout, line_end, step),
                    *want,
                    "{layout:?}, {line_end:?}, by {step}"
                );
            }
        }
    }
}

#[test]
fn every_layout_is_read() {
    assert_outlines(&[
        ("", ""),
        (" \n", ""),
        ("A\n\nB", "1=a 3=b"),
        ("AB A,\n", "1=a 1=b 1=a"),
        ("[A,B]\n[\n  A\n]\n", "1=a 1=b 3=a"),
        ("\u{feff}A\n\u{feff}B\n", "1=a 2=b"),
        ("\u{1e}A\n\u{1e}B\n", "1=a 2=b"),
        ("{\n\"x\":\nA\n,\"body\": \"c\"\n}\nB", "1=c 6=b"),
    ]);
}

#[test]
fn a_broken_post_loses_no_other() {
    assert_outlines(&[
        ("A\n{\"body\": \"cut\nB", "1=a 2! 3=b"),
        ("A\n{\"body\": \"cut\\\nB", "1=a 2! 3=b"),
        ("{\"body\": \"x\",\nA\nB", "1! 2=a 3=b"),
        ("{\"body\":\nA\nB", "1! 2=a 3=b"),
        ("{\"tags\": [\nA", "1! 2=a"),
        ("{\"body\": \"say \"hi\", {\"}\nB", "1! 2=b"),
        ("junk\nmore junk\n42\n\"text\"\nA", "1! 2! 3! 4! 5=a"),
        ("{'body': 'x'}\n{}\nA", "1! 2! 3=a"),
        (
            "{\n  \"body\": \"x\"\n  \"y\": [\n    B\n  ]\n}\nA",
            "3! 7=a",
        ),
        ("A\n{\"body\": \"x", "1=a 2!"),
    ]);
}

#[test]
fn a_broken_element_loses_no_other() {
    assert_outlines(&[
        ("[A, null, \"x,]\", [B], B]", "1=a 1! 1! 1! 1=b"),
        ("[A,{\"body\": \"say \"hi\"\"},B]", "1=a 1! 1=b"),
        ("[A,{\"body\": \"x\",B]", "1=a 1! 1=b"),
        ("[A,{\"body\": [},B]", "1=a 1! 1=b"),
        (
            "[\n  {\n    \"body\": \"two\nlines\"\n  },\n  B\n]",
            "2! 6=b",
        ),
        ("[\nA,\n{\"body\": \"x\n]", "2=a 3!"),
        ("[\nA,\nB,\n", "2=a 3=b 1!"),
    ]);
}

#[test]
fn problems_name_the_place_the_post_and_the_cause() {
    let input = "\n{\"id\": 7,\n \"body\": tru}\n{\"id\": \"x\"}\n  {\"body\" \"x\"}";
    let want = [
        "f:3: post \"7\": invalid JSON at column 13: expected ident",
        "f:4: post \"x\": the post has no `body`",
        "f:5: invalid JSON at column 11: expected `:`",
    ];
    assert_eq!(read(input), want);
}

#[test]
fn the_size_limit_is_exact() {
    let post = |len: usize| format!(r#"{{"id":"big","body":"{}"}}"#, "x".repeat(len - 22));
    let input = format!(
        "[{},{},{{\"body\":\"b\"}}]",
        post(MAX_POST_BYTES),
        post(MAX_POST_BYTES + 1)
    );
    let refusal = "f:1: post \"big\": the post is larger than the limit of 4 MiB";
    assert_eq!(read(input), ["big=xxxxxxxxxxxxxxxxxxxx", refusal, "f:1=b"]);
}

#[test]
fn a_huge_post_is_refused_before_it_ends() {
    let endless = br#"{"body": ""#.chain(io::repeat(b'x'));
    let mut reader = Reader::new("f", endless);
    let first = reader.by_ref().flatten().next().unwrap();
    assert_eq!(
        describe(&first),
        "f:1: the post is larger than the limit of 4 MiB"
    );
    assert!(reader.bytes_read() < 2 * MAX_POST_BYTES as u64);
}

#[test]
fn deep_nesting_meets_a_limit() {
    let input = format!("{{\"x\": {}\n{{\"body\": \"b\"}}", "[".repeat(1_000_000));
    assert_eq!(
        read(input),
        [
            "f:1: the post is nested deeper than the limit of 128 levels",
            "f:2=b"
        ]
    );
}

#[test]
fn damaged_text_is_still_scanned() {
    assert_eq!(
        read(r#"{"body": "\ud83d \ud83d\ude00 \\ud83d \ude00"}"#),
        ["f:1=\u{fffd} 😀 \\ud83d \u{fffd}"]
    );
    let want = [
        "f:1=é",
        "f:2=\u{fffd}",
        "warning: f:2: bytes that are not UTF-8 were read as U+FFFD",
    ];
    assert_eq!(
        read(b"{\"body\": \"\xc3\xa9\"}\n{\"body\": \"\xe9\"}"),
        want
    );
}

#[test]
fn pythons_non_numbers_are_null() {
    assert_eq!(
        read(r#"{"title": NaN, "score": -Infinity, "body": "\"NaN"}"#),
        [r#"f:1="NaN"#]
    );
}

#[test]
fn a_guessed_code_page_is_named() {
    let warning =
        "warning: f: not UTF-8, so read as windows-1252; if that is wrong, save the file as UTF-8";
    assert_eq!(
        read(b"{\"body\": \"cr\xe8me bon march\xe9\"}"),
        [warning, "f:1=crème bon marché"]
    );
}

#[test]
fn posts_come_before_the_next_read_and_its_failure_is_reported() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is on fire"))
        }
    }
    let items = Reader::new("f", br#"{"body": "a"}"#.chain(Failing)).flatten();
    assert_eq!(
        items.map(|item| describe(&item)).collect::<Vec<_>>(),
        ["f:1=a", "f: the disk is on fire"]
    );
}

fn bodies(items: Vec<Item>) -> Vec<Option<String>> {
    items
        .into_iter()
        .map(|item| {
            if let Item::Post(post) = item {
                Some(post.body)
            } else {
                None
            }
        })
        .collect()
}

const AWKWARD_TEXT: &str = r#"[\[\]{}",:\\\n\r aé😀]{0,12}"#;

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn valid_posts_survive_any_layout_and_any_reads(
        texts in prop::collection::vec(AWKWARD_TEXT, 1..5),
        step in 1..40usize,
    ) {
        let posts: Vec<_> = texts.iter().map(|text| json!({"body": text, "x": [{"y": text}, {}]})).collect();
        let layouts = [
            posts.iter().map(|post| format!("{post}\n")).collect(),
            posts.iter().map(|post| format!("{post:#}")).collect(),
            format!("{}", json!(posts)),
            format!("{:#}", json!(posts)),
        ];
        let want: Vec<_> = texts.into_iter().map(Some).collect();
        for layout in layouts {
            prop_assert_eq!(&bodies(read_by(&layout, step)), &want, "{}", layout);
        }
    }

    #[test]
    fn a_line_cut_anywhere_is_one_error(text in AWKWARD_TEXT, cut: prop::sample::Index, step in 1..40usize) {
        let line = json!({"a": [1, {"b": text}], "body": text}).to_string();
        let cuts: Vec<_> = line.char_indices().skip(1).map(|(at, _)| at).collect();
        let input = format!("{}\n{line}\n{line}\n", &line[..*cut.get(&cuts)]);
        prop_assert_eq!(bodies(read_by(input, step)), [None, Some(text.clone()), Some(text)]);
    }

    #[test]
    fn junk_is_read_the_same_however_it_arrives(
        junk in r#"\{([\[\]{}",:\\\n\r 1é]|\{"body":"a"\}){0,40}"#,
        step in 1..9usize,
    ) {
        prop_assert_eq!(read_by(&junk, step), read_by(&junk, usize::MAX));
    }
}
