//! SmokeDetector's lists. Only the end of a line is trimmed: a leading space is part of the regex.

use smokejumper_engine::Syntax;

use crate::Field;
use crate::lists::edit::{Layout, Lines};
use crate::lists::reading::{Ends, Notation};
use crate::lists::recognition::{Likeness, Sample};
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, is_python_blank, lines};
use crate::lists::usage::{NAMED_TEXT, PROSE, Target, Topic, Usage};
use crate::lists::{Format, ListFile, Problem};

pub(super) const BAD_KEYWORDS: Spec = Spec {
    name: "bad-keywords",
    file_names: &["bad_keywords.txt"],
    is_other_name: |_| false,
    likeness: keywords_likeness,
    standing: Standing::Proven,
    parser: blacklist,
    usage: Usage::new(Topic::Words, Target::Text, NAMED_TEXT, "bad keyword in {}").up_to(32, 1),
    notation: Notation {
        syntax: || Syntax::python().dot_matching_newline(),
        ends: Ends::AtEdges,
        ..Notation::REGEX
    },
    layout: |_| Layout::Lines(Lines::PLAIN),
    pasted: Pasted::whole,
};

pub(super) const WATCHED_KEYWORDS: Spec = Spec {
    name: "watched-keywords",
    file_names: &["watched_keywords.txt"],
    likeness: |sample| sample.likely_if_lines(|line| watched_entry(line).is_some()),
    standing: Standing::WatchlistOf(Format::BadKeywords),
    parser: watchlist,
    usage: BAD_KEYWORDS.usage.with_reason(WATCHED_REASON),
    layout: signed_lines,
    ..BAD_KEYWORDS
};

pub(super) const BLACKLISTED_WEBSITES: Spec = Spec {
    name: "blacklisted-websites",
    file_names: &["blacklisted_websites.txt"],
    likeness: |sample| sample.likely_if_lines(is_site_regex),
    standing: Standing::TriedOn(Format::WatchedKeywords),
    usage: Usage::new(
        Topic::Websites,
        Target::Text,
        WEBSITE_FIELDS,
        "blacklisted website in {}",
    )
    .up_to(52, 5),
    notation: Notation::REGEX,
    ..BAD_KEYWORDS
};

pub(super) const BLACKLISTED_USERNAMES: Spec = Spec {
    name: "blacklisted-usernames",
    file_names: &["blacklisted_usernames.txt"],
    likeness: |sample| Likeness::likely_if(sample.name.contains("user")),
    standing: Standing::TriedOn(Format::WatchedKeywords),
    usage: Usage::new(
        Topic::Usernames,
        Target::Text,
        &[Field::Author],
        "blacklisted username",
    )
    .up_to(1, 0),
    notation: Notation::REGEX,
    ..BAD_KEYWORDS
};

pub(super) const BLACKLISTED_NUMBERS: Spec = Spec {
    name: "blacklisted-numbers",
    file_names: &["blacklisted_numbers.txt"],
    likeness: |sample| sample.likely_if_lines(is_phone_number),
    usage: Usage::new(
        Topic::Numbers,
        Target::Number,
        PROSE,
        "bad phone number in {}",
    )
    .up_to(32, 1),
    notation: Notation::LITERAL,
    ..BAD_KEYWORDS
};

pub(super) const WATCHED_NUMBERS: Spec = Spec {
    name: "watched-numbers",
    file_names: &["watched_numbers.txt"],
    likeness: |sample| {
        sample.likely_if_lines(|line| watched_entry(line).is_some_and(is_phone_number))
    },
    standing: Standing::WatchlistOf(Format::BlacklistedNumbers),
    parser: watchlist,
    usage: BLACKLISTED_NUMBERS.usage.with_reason(WATCHED_REASON),
    layout: signed_lines,
    ..BLACKLISTED_NUMBERS
};

const WATCHED_REASON: &str = "potentially bad keyword in {}";
const WEBSITE_FIELDS: &[Field] = &[Field::Title, Field::Body, Field::Author, Field::AuthorUrl];

fn signed_lines(_: &ListFile) -> Layout {
    Layout::Lines(Lines {
        is_signed: true,
        ..Lines::PLAIN
    })
}

/// Some lines are regexes, and most are not those of websites or of a watchlist.
fn keywords_likeness(sample: &Sample<'_>) -> Likeness {
    let has_regexes = sample.text.contains(r"\W") || sample.text.contains("(?");
    let by_lines = sample.likely_if_lines(|line| !is_site_regex(line) && !line.contains('\t'));
    by_lines.min(Likeness::likely_if(has_regexes))
}

pub(super) fn is_site_regex(line: &str) -> bool {
    line.contains(r"\.") && !line.contains('\t')
}

/// The third column, if the first is a time.
fn watched_entry(line: &str) -> Option<&str> {
    let mut columns = line.split('\t');
    columns.next()?.parse::<u64>().ok()?;
    columns.nth(1)
}

fn is_phone_number(line: &str) -> bool {
    let is_in_number = |c: char| c.is_ascii_digit() || "+-() ".contains(c);
    line.len() >= "5550143".len() && line.chars().all(is_in_number)
}

/// One regex a line.
fn blacklist(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let line = line.trim_end_matches(is_python_blank);
        if !line.is_empty() && !line.starts_with('#') {
            found.entry(number, line)?;
        }
    }
    Ok(())
}

/// A time, a user and a regex, parted by tabs.
fn watchlist(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let line = line.trim_end_matches(is_python_blank);
        if line.is_empty() || line.trim_start_matches(is_python_blank).starts_with('#') {
            continue;
        }
        let mut columns = line.split('\t');
        if let (Some(regex), None) = (columns.nth(2), columns.next()) {
            found.entry(number, regex)?;
        } else {
            let count = line.split('\t').count();
            let cause = format_args!(
                "expected 3 columns parted by tabs (time, user, entry), found {count}"
            );
            found.problem(number, cause)?;
        }
    }
    Ok(())
}

/// A `NAME.list`: one word a line.
pub(in crate::lists) fn named_list(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let word = line.trim_matches(is_python_blank);
        if !word.is_empty() {
            found.entry(number, word)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::{BadKeywords, WatchedKeywords};
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn a_blacklist_has_comments_only_in_the_first_column() {
        let text = "# a\n b\u{a0}\nc # d\n #e\n0";
        assert_parses(
            BadKeywords,
            text,
            &[(2, " b"), (3, "c # d"), (4, " #e"), (5, "0")],
            &[],
        );
    }

    #[test]
    fn a_watchlist_needs_exactly_three_columns() {
        let text = " # a\n1\tSome One\t b \r\nc\n1\tme\t\n1\tme\td\te\n1\tme\t#f";
        let problems = [(3, "found 1"), (4, "found 2"), (5, "found 4")];
        assert_parses(WatchedKeywords, text, &[(2, " b"), (6, "#f")], &problems);
    }
}
