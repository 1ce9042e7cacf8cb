//! Link keywords: words parted by any white space, with `## comments ##` among them.
//!
//! A comment may run over several lines. But in a file with headings such as `## Casinos` and
//! `## Pills`, that reading would drop every other section in silence. So a mark that begins a line
//! and has text after it closes nothing, and a comment that is not closed ends with its line.

use super::{Collector, Problem, lines};

const MARK: &str = "##";

pub(crate) fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    let mut lines = lines(text);
    while let Some((mut number, mut rest)) = lines.next() {
        loop {
            let (words, comment) =
                split_at_mark(rest).map_or((rest, None), |(words, it)| (words, Some(it)));
            for word in words.split_whitespace() {
                found.entry(number, word)?;
            }
            let Some(comment) = comment else { break };

            let mut ahead = lines.clone();
            if let Some(after) = end_on_same_line(&rest[words.len()..], comment) {
                rest = after;
            } else if let Some(end) = end_on_later_line(&mut ahead) {
                (number, rest) = end;
                lines = ahead;
            } else {
                found.problem(
                    number,
                    "this `##` comment is not closed; it is taken to end with the line",
                )?;
                break;
            }
        }
    }
    Ok(())
}

/// What stands before and after the first run of two or more `#`.
fn split_at_mark(text: &str) -> Option<(&str, &str)> {
    text.split_once(MARK)
        .map(|(before, after)| (before, after.trim_start_matches('#')))
}

/// What follows a comment that ends on its own line. `marked` is `comment` with its opening mark.
fn end_on_same_line<'a>(marked: &str, comment: &'a str) -> Option<&'a str> {
    let is_ruler = marked.starts_with("####");
    match split_at_mark(comment) {
        Some((_, after)) => Some(after),
        None => is_ruler.then_some(""),
    }
}

/// The line that closes an open comment, and what follows the comment there.
fn end_on_later_line<'a>(
    lines: &mut impl Iterator<Item = (u32, &'a str)>,
) -> Option<(u32, &'a str)> {
    let (number, (before, after)) =
        lines.find_map(|(number, line)| Some((number, split_at_mark(line)?)))?;
    let opens_another = before.trim().is_empty() && !after.trim().is_empty();
    (!opens_another).then_some((number, after))
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::LinkKeywords;
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn words_share_lines_with_each_other_and_with_comments() {
        let text = "a\tb\u{a0}#c\n## x ## d ### y ###e\n#########\nf\n#########";
        assert_parses(
            LinkKeywords,
            text,
            &[(1, "a"), (1, "b"), (1, "#c"), (2, "d"), (2, "e"), (4, "f")],
            &[],
        );
    }

    #[test]
    fn a_comment_can_run_over_lines() {
        let text = "a ## x\ny\nz ## b\n##\nx\n##\nc";
        assert_parses(LinkKeywords, text, &[(1, "a"), (3, "b"), (7, "c")], &[]);
    }

    #[test]
    fn a_heading_does_not_swallow_its_section() {
        let problems = [(1, "not closed"), (3, "not closed")];
        assert_parses(
            LinkKeywords,
            "## Casinos\na\n## Pills\nb",
            &[(2, "a"), (4, "b")],
            &problems,
        );
    }
}
