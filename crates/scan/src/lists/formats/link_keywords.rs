//! Link keywords: words parted by any white space, with `## comments ##` among them.
//!
//! A comment may run over several lines. But in a file with headings such as `## Casinos` and
//! `## Pills`, that reading would drop every other section in silence. So a mark that begins a line
//! and has text after it closes nothing, and a comment that is not closed ends with its line.

use crate::lists::Problem;
use crate::lists::edit::{Layout, Lines, Parted, Planned};
use crate::lists::reading::Notation;
use crate::lists::recognition::Likeness;
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, lines};
use crate::lists::usage::{LINKED, Target, Topic, Usage};

pub(super) const LINK_KEYWORDS: Spec = Spec {
    name: "link-keywords",
    file_names: &["link-keywords.txt"],
    is_other_name: |_| false,
    likeness: |_| Likeness::Unlikely,
    standing: Standing::Proven,
    parser: parse,
    usage: Usage::new(Topic::Links, Target::Link, LINKED, "bad link keyword in {}"),
    notation: Notation {
        is_regex: |word| word.contains(['\\', '(', '[', '|']),
        ..Notation::REGEX
    },
    layout: |_| {
        Layout::Lines(Lines {
            without_entry,
            with_changes: with_new_words,
            with_remark: |line, remark| Some(format!("{line} {MARK} {remark} {MARK}")),
            ..Lines::PLAIN
        })
    },
    pasted: Pasted::whole,
};

const MARK: &str = "##";

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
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

fn without_entry(line: &str, word: &str) -> Option<Parted> {
    let rest = without_word(line, word).filter(|_| line.trim() != word)?;
    Some(Parted {
        rest,
        alone: word.into(),
    })
}

/// Link keywords share a line with each other and with comments, which may well mention them.
fn without_word(line: &str, word: &str) -> Option<String> {
    let stands_alone = |&start: &usize| {
        let before = &line[..start];
        let after = &line[start + word.len()..];
        let is_parted_before =
            before.is_empty() || before.ends_with(char::is_whitespace) || before.ends_with("##");
        let is_parted_after =
            after.is_empty() || after.starts_with(char::is_whitespace) || after.starts_with("##");
        is_parted_before && is_parted_after
    };
    let is_in_comment = |&start: &usize| line[..start].matches("##").count() % 2 == 1;
    let start = line
        .match_indices(word)
        .map(|(start, _)| start)
        .filter(stands_alone)
        .min_by_key(is_in_comment)?;
    let before = &line[..start];
    let after = line[start + word.len()..].trim_start();
    Some(if after.is_empty() {
        before.trim_end().into()
    } else {
        format!("{before}{after}")
    })
}

/// Keywords and comments take turns on a line, and either may come first.
fn with_new_words(line: &str, on_line: &[Planned<'_>]) -> Option<String> {
    // Each part of the line, with the run of `#` that ends it.
    let mut parts = Vec::new();
    let mut rest = line;
    while let Some((part, after)) = rest.split_once("##") {
        let after = after.trim_start_matches('#');
        parts.push((part, &rest[part.len()..rest.len() - after.len()]));
        rest = after;
    }
    parts.push((rest, ""));
    // The keywords are in the even parts or the odd ones: whichever read as the entries.
    let first = (0..2).find(|&first| {
        let words = parts
            .iter()
            .skip(first)
            .step_by(2)
            .flat_map(|(part, _)| part.split_whitespace());
        words.eq(on_line.iter().map(|planned| planned.entry.text.as_str()))
    })?;
    let mut changes = on_line.iter();
    let mut new = Vec::new();
    for (place, (part, mark)) in parts.into_iter().enumerate() {
        if place % 2 == first {
            let words = part.split_whitespace().zip(&mut changes);
            new.extend(words.filter_map(|(word, planned)| planned.change.applied_to(word)));
        } else {
            new.push(part.trim());
        }
        new.push(mark);
    }
    new.retain(|part| !part.is_empty());
    Some(new.join(" "))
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
