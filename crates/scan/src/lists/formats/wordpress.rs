//! WordPress's comment keys: one literal a line, and no comments.

use super::blocked_words::is_plain_phrase;
use crate::Field;
use crate::lists::edit::{Layout, Lines};
use crate::lists::reading::Notation;
use crate::lists::recognition::Likeness;
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, PHP_BLANKS, lines};
use crate::lists::usage::{Target, Topic, Usage};
use crate::lists::{Format, Problem};

pub(super) const DISALLOWED_KEYS: Spec = Spec {
    name: "disallowed-keys",
    file_names: &["disallowed-keys.txt"],
    is_other_name: |_| false,
    likeness: |sample| sample.likely_if_lines(is_plain_phrase),
    standing: Standing::Proven,
    parser: parse,
    usage: Usage {
        searches_source: true,
        ..Usage::new(
            Topic::Words,
            Target::Text,
            &[
                Field::Title,
                Field::Body,
                Field::Author,
                Field::AuthorUrl,
                Field::AuthorEmail,
                Field::AuthorIp,
                Field::UserAgent,
            ],
            "disallowed key in {}",
        )
    },
    notation: Notation::LITERAL,
    layout: |_| {
        Layout::Lines(Lines {
            has_comment_lines: false,
            ..Lines::PLAIN
        })
    },
    pasted: Pasted::whole,
};

pub(super) const MODERATION_KEYS: Spec = Spec {
    name: "moderation-keys",
    file_names: &["moderation-keys.txt"],
    likeness: |_| Likeness::Unlikely,
    standing: Standing::WatchlistOf(Format::DisallowedKeys),
    usage: DISALLOWED_KEYS.usage.with_reason("moderation key in {}"),
    ..DISALLOWED_KEYS
};

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        match line.trim_matches(PHP_BLANKS) {
            "" => {}
            "0" => found.problem(
                number,
                "WordPress takes a lone `0` for an empty line, so it is skipped",
            )?,
            key => found.entry(number, key)?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::DisallowedKeys;
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn everything_but_the_blanks_around_a_key_is_literal() {
        let text = " #1  seo\t\n0\n00\na\\\n\u{3000}b";
        assert_parses(
            DisallowedKeys,
            text,
            &[(1, "#1  seo"), (3, "00"), (4, "a\\"), (5, "\u{3000}b")],
            &[(2, "`0`")],
        );
    }
}
