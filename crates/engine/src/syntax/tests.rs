//! The expected matches are those of Python's `regex` and of PCRE2.

use std::sync::Arc;

use crate::tests::{search, set_of};
use crate::{Pattern, Syntax};

fn check(syntax: &Syntax, cases: &[(&str, &str, Option<&str>)]) {
    for &(source, text, want) in cases {
        let results = search(&set_of(&[source], syntax), text, false);
        assert_eq!(
            results.matches.get(&0).map(|found| &text[found[0].clone()]),
            want,
            "{source} in {text:?}"
        );
    }
}

#[test]
fn python_patterns() {
    let cities = [(
        "city".to_owned(),
        vec![
            "New".to_owned(),
            "New Delhi".to_owned(),
            "St. Ives".to_owned(),
        ],
    )];
    check(
        &Syntax::python()
            .ignoring_case()
            .with_named_lists(Arc::new(cities.into())),
        &[
            (r"in \L<city>", "in new delhi", Some("in new delhi")),
            (r"\L<city>", "Stx Ives", None),
            ("a{,2}b", "aaab", Some("aab")),
            ("a{x}{ 1}{", "a{x}{ 1}{", Some("a{x}{ 1}{")),
            (r"a(?#one \) more)+", "aaa", Some("aaa")),
            ("(?-i:a)b|(?-i)c|d", "Ab D aB", Some("aB")),
            ("[]a-]+[^]]", "]a-b", Some("]a-b")),
            (r"[a&&b][\d-a][\b]", "&-\x08", Some("&-\x08")),
            (r"\<\_\101\x42\u0043", "<_abc", Some("<_abc")),
            (
                r"\p{Cyrillic}\pL\P{L}\p{^N}[[:punct:]]",
                "жa1b$",
                Some("жa1b$"),
            ),
            ("[^a-z]", "İſı", Some("ı")),
            ("ß", "ss", None),
            ("a$", "a\na\n", Some("a")),
            (r"a\Z", "a\n", None),
            (r"(?<=\d+ ?)x", "x 12 X", Some("X")),
            ("a++a", "aaa", None),
            ("(?>ab|a)b", "ab", None),
            (r"(?P<c>\w)\k<c>(?P=c)\1", "abBbb", Some("bBbb")),
            (
                r"(?(DEFINE)(?<w>skin|care))x(?:-(?P>w))+(?1)",
                "x-care-skincare",
                Some("x-care-skincare"),
            ),
            (r"(<)?b(?(1)>|!)", "<b! <b>", Some("b!")),
            (r"(<)?b(?(1)>|!)", "b> <b>", Some("<b>")),
            (r"(a)|\1b", "b", None),
            ("(?:|a)*", "aa", Some("")),
            ("(?x) a b + # c", "abb", Some("abb")),
            (r"n(?w:\b)", "isn't", None),
            (r"a(?w:\b)", "a.\u{301}b", None),
            (r"(?|(a)|(b)(c))(d)\1\3", "bcdbc bcdbd", Some("bcdbd")),
            (r"(?(?=a)ab|\wc)", "ac bc", Some("bc")),
            (r"(?(?<!(x))a|b)(c)\2", "xacc xbcc", Some("bcc")),
            ("a(*FAIL)|b(*F)|c", "abc", Some("c")),
            (
                r"\ud83d\ude00|[\ud800-\udbff]|[b-\udfff]+",
                "a😀bж",
                Some("bж"),
            ),
            (
                r"\p{InCyrillic}+\p{Block=Basic Latin}\p{CJK_Unified_Ideographs}",
                "ԁжa毕",
                Some("жa毕"),
            ),
        ],
    );
}

#[test]
fn pcre_patterns() {
    check(
        &Syntax::pcre().ignoring_case(),
        &[
            ("k", "\u{212a}K", Some("K")),
            ("é", "É", None),
            (r"\p{Lu}[[:upper:]]", "abCd", Some("Cd")),
            (r"\w+\b", "éaé", Some("a")),
            (r"\Qa.b\E+\x{21}", "axb! a.bb!", Some("a.bb!")),
            ("a{,2}", "aa{,2}", Some("a{,2}")),
            (r"a\Z", "a\n", Some("a")),
            (r"(a)(b)\g{-2}", "aba", Some("aba")),
        ],
    );
}

#[test]
fn keywords_try_every_way_of_ending_at_an_edge() {
    check(
        &Syntax::python().at_edges(),
        &[
            ("dog", "doggone", None),
            ("dog|doggone", "doggone", Some("doggone")),
            ("@x!", "a @x! b", Some("@x!")),
        ],
    );
}

#[test]
fn literals_have_no_syntax() {
    check(
        &Syntax::literal().ignoring_case(),
        &[("b.t (*", "bit (* B.T (*", Some("B.T (*"))],
    );
}

#[test]
fn patterns_that_grow_without_bound_are_refused() {
    let words = [("word".to_owned(), vec!["a".to_owned(); 50_000])];
    let syntax = Syntax::python().with_named_lists(Arc::new(words.into()));
    let sources = [
        format!("(?:{}){{90000}}", "a".repeat(16_000)),
        r"\L<word>{0}".repeat(1_000),
        "(?(?=".repeat(90) + &")a)".repeat(90),
    ];
    for source in sources {
        let error = Pattern::new(&source, &syntax).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the pattern is too large once its repeats are written out"
        );
    }
}

#[test]
fn faults_are_named_and_placed() {
    let too_deep = "(".repeat(101) + &")".repeat(101);
    let cases = [
        ("cheap(pills", "(", "this `(` is never closed"),
        ("a)", ")", "this `)` closes no group"),
        ("a[bc", "[", "this `[` is never closed"),
        ("[z-a]", "z-a", "the range ends before it begins"),
        ("*bonus", "*", "there is nothing before this to repeat"),
        ("a{2}{3}", "{3}", "a repeat is repeated"),
        ("a{3,2}", "{3,2}", "the least count is above the greatest"),
        (r"a\", r"\", "a backslash ends the pattern"),
        (r"\y", r"\y", r"`\y` is not a valid escape"),
        (r"\p{Spam}", r"\p{Spam}", "`Spam` is not a known property"),
        (r"\L<city>", r"\L<city>", "there is no named list `city`"),
        (r"(a)\2", r"\2", "there is no group `2`"),
        ("(a(?1)?)", "(?1)", "recursive patterns are not supported"),
        ("(?:a){e<=1}", "{e<=1}", "fuzzy matches are not supported"),
        (
            "(?:(?:ab){999}){999}",
            "(?:(?:ab){999}){999}",
            "the pattern is too large once its repeats are written out",
        ),
        (&too_deep, "(", "groups nest more than 100 deep"),
    ];
    for (source, place, message) in cases {
        let error = Pattern::new(source, &Syntax::python()).unwrap_err();
        assert_eq!(
            (&source[error.span()], &*error.to_string()),
            (place, message),
            "{source}"
        );
    }
}
