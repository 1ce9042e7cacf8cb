//! Patterns, each with a text that it nearly or wholly matches. Unrelated texts would rarely match,
//! and a gate that turned everything away would pass.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

#[derive(Clone, Debug)]
pub(super) struct Example {
    pub(super) pattern: String,
    pub(super) text: String,
}

/// A piece of pattern, and texts for it separated by bars.
const LEAVES: &[(&str, &str)] = &[
    ("a", "a|A"),
    ("b", "b"),
    ("k", "k|K|\u{212a}"),
    ("i", "i|I|İ|ı"),
    ("I", "i|İ|ı"),
    ("ask", "ask|Aſk"),
    ("basis", "basis|BASIS"),
    (r"ab\.kb", "ab.kb|abkb"),
    ("-b", "-b"),
    ("é", "é|É"),
    ("毕业", "毕业"),
    ("★", "★"),
    (" ", " "),
    ("&", "&"),
    ("7", "7"),
    (".", "a|\n|é|-"),
    (r"\w", "a|_|7|é"),
    (r"\W", " |-|★|\n"),
    (r"\W*", "|-| ★ "),
    (r"[\W_]*+", "|_|- "),
    (r"(?:\W|&\w+;)*", "|-|&b;|-&a7;"),
    (r"\d", "7|٣"),
    ("[ab]", "a|b"),
    ("[a-]", "a|-"),
    ("[^a-z]", "7|ı|-"),
    ("[ské]", "ſ|k|É"),
    (r"\b", ""),
    (r"\B", ""),
    ("^", ""),
    ("$", ""),
    (r"(?:\1)", "a|b|"),
    (r"(?(1)a|b)(?:\1)?", "a|b"),
    ("(?:)", ""),
    ("(?:[^-]|-(?!b))*+", "|a-a|é-k-b"),
    (".*?", "|ab|-é7"),
];

const GROUPS: &[&str] = &[
    "(?:", "(", "(?>", "(?-i:", "(?m:", "(?=", "(?!", "(?<=", "(?<!",
];
const REPEATS: &[&str] = &["*", "+", "?", "{2}", "{0,3}", "{1,4}", "{2,}", "{0,9}"];

fn piece() -> impl Strategy<Value = Example> {
    let leaf = select(LEAVES).prop_flat_map(|(pattern, texts)| {
        select(Vec::from_iter(texts.split('|'))).prop_map(move |text| Example {
            pattern: pattern.into(),
            text: text.into(),
        })
    });
    leaf.prop_recursive(4, 24, 4, |inner| {
        prop_oneof![
            4 => vec(inner.clone(), 2..6).prop_map(|parts| Example {
                pattern: parts.iter().map(|part| &*part.pattern).collect(),
                text: parts.iter().map(|part| &*part.text).collect(),
            }),
            2 => (vec(inner.clone(), 2..4), 0..6usize).prop_map(|(parts, pick)| Example {
                pattern: format!("(?:{})", Vec::from_iter(parts.iter().map(|part| &*part.pattern)).join("|")),
                text: parts[pick % parts.len()].text.clone(),
            }),
            3 => (inner.clone(), select(REPEATS), select(&["", "", "?", "+"][..]), select(&[0, 1, 1, 2, 2, 3, 4, 9][..])).prop_map(
                |(part, repeat, greed, times)| Example {
                    pattern: format!("(?:{}){repeat}{greed}", part.pattern),
                    text: part.text.repeat(times),
                }
            ),
            2 => (inner, select(GROUPS))
                .prop_map(|(part, open)| Example { pattern: format!("{open}{})", part.pattern), ..part }),
        ]
    })
}

pub(super) fn example() -> impl Strategy<Value = Example> {
    let noise = || "[abk7é★ &;\n-]{0,4}";
    (piece(), noise(), noise(), 1..3usize).prop_map(
        |(Example { pattern, text }, before, after, times)| {
            let pattern = if pattern.contains(r"\1") {
                format!("([ab]?){pattern}")
            } else {
                pattern
            };
            Example {
                pattern,
                text: format!("{before}{text}{after}")
                    .repeat(times)
                    .chars()
                    .take(80)
                    .collect(),
            }
        },
    )
}
