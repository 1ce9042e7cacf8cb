//! WordPress's comment keys: one literal a line, and no comments.

use super::{Collector, PHP_BLANKS, Problem, lines};

pub(crate) fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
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
