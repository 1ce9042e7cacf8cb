//! Plain words and phrases, one a line, for those who would rather write no regex.

use crate::lists::Problem;
use crate::lists::edit::{Layout, Lines};
use crate::lists::reading::{Ends, Notation};
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, lines};
use crate::lists::usage::{NAMED_TEXT, Target, Topic, Usage};

pub(super) const BLOCKED_WORDS: Spec = Spec {
    name: "blocked-words",
    file_names: &["blocked-words.txt"],
    is_other_name: |_| false,
    likeness: |sample| sample.likely_if_lines(is_plain_phrase),
    standing: Standing::Proven,
    parser: parse,
    usage: Usage::new(Topic::Words, Target::Text, NAMED_TEXT, "blocked word in {}"),
    notation: Notation {
        ends: Ends::AtEdges,
        ..Notation::LITERAL
    },
    layout: |_| Layout::Lines(Lines::PLAIN),
    pasted: |line| Pasted::whole(line.trim_start()),
};

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let phrase = line.trim();
        match phrase.strip_prefix('#') {
            Some(tag) if tag.starts_with(char::is_alphanumeric) => {
                found.tally(
                    number,
                    "skipped as comments, lines that may be hashtags, which need no `#`",
                );
            }
            Some(_) => {}
            None if phrase.is_empty() => {}
            None => found.entry(number, phrase)?,
        }
    }
    Ok(())
}

/// Neither a regex, nor a domain, nor an address, nor a row of columns.
pub(super) fn is_plain_phrase(line: &str) -> bool {
    let has_inner_dot = |word: &str| word.trim_end_matches('.').contains('.');
    line.contains(char::is_alphabetic)
        && !line.contains(['\\', '|', '^', '[', '{', '<', '/', ':', '\t'])
        && !line.split(' ').any(has_inner_dot)
}

#[cfg(test)]
mod tests {
    use crate::lists::Format::BlockedWords;
    use crate::lists::syntax::tests::assert_parses;

    #[test]
    fn only_a_whole_line_is_a_comment() {
        let text = "# Loans\n easy money \nC# tutor # cheap\n\n#casino";
        let entries = [(2, "easy money"), (3, "C# tutor # cheap")];
        assert_parses(BlockedWords, text, &entries, &[(0, "hashtags")]);
    }
}
