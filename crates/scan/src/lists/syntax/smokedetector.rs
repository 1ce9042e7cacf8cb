//! SmokeDetector's lists. Only the end of a line is trimmed: a leading space is part of the regex.

use super::{Collector, Problem, is_python_blank, lines};

/// One regex a line.
pub(crate) fn blacklist(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let line = line.trim_end_matches(is_python_blank);
        if !line.is_empty() && !line.starts_with('#') {
            found.entry(number, line)?;
        }
    }
    Ok(())
}

/// A time, a user and a regex, parted by tabs.
pub(crate) fn watchlist(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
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
pub(crate) fn named_list(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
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
