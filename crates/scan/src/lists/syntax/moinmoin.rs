//! MoinMoin's BadContent page: one regex a line.

use super::{Collector, Problem, is_python_blank, lines};

pub(crate) fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let regex = line
            .split_once(" # ")
            .map_or(line, |(regex, _)| regex)
            .trim_matches(is_python_blank);
        if !regex.is_empty() && !regex.starts_with('#') {
            found.entry(number, regex)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::BadContent;
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn a_trailing_comment_needs_a_space_on_both_sides() {
        let text = "#format plain\n  ## a\n b  # c # d\ne#f\ng #h";
        assert_parses(BadContent, text, &[(3, "b"), (4, "e#f"), (5, "g #h")], &[]);
    }
}
