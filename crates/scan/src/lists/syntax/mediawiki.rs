//! The lists of MediaWiki's SpamBlacklist extension: one regex a line, cut at the first `#`.

use super::{Collector, PHP_BLANKS, Problem, lines};

pub(crate) fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let regex = line
            .split_once('#')
            .map_or(line, |(regex, _)| regex)
            .trim_matches(PHP_BLANKS);
        match regex {
            "" => {}
            "0" => found.problem(
                number,
                "MediaWiki takes a lone `0` for an empty line; write `[0]`",
            )?,
            _ if !regex.ends_with('\\') => found.entry(number, regex)?,
            _ if line.contains(r"\#") => {
                found.problem(
                    number,
                    r"`#` starts a comment even after a backslash; write `\x23`",
                )?;
            }
            _ => found.problem(number, "the entry ends in a backslash")?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::SpamBlacklist;
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn any_hash_starts_a_comment() {
        let text = " #<pre>\n\t a\\/b  # c\n[d#]\ne\u{a0}\0";
        assert_parses(
            SpamBlacklist,
            text,
            &[(2, r"a\/b"), (3, "[d"), (4, "e\u{a0}")],
            &[],
        );
    }

    #[test]
    fn the_lines_that_mediawiki_skips_in_silence_are_named() {
        let problems = [
            (1, "ends in a backslash"),
            (2, "ends in a backslash"),
            (3, r"\x23"),
            (4, "`0`"),
        ];
        assert_parses(
            SpamBlacklist,
            "a\\\nb\\\\\nc\\#d\n0\ne",
            &[(5, "e")],
            &problems,
        );
    }
}
