//! MoinMoin's BadContent page: one regex a line.

use crate::Field;
use crate::lists::Problem;
use crate::lists::edit::{Layout, Lines, remark_after_hash};
use crate::lists::reading::Notation;
use crate::lists::recognition::Likeness;
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, is_python_blank, lines};
use crate::lists::usage::{Target, Topic, Usage};

pub(super) const BAD_CONTENT: Spec = Spec {
    name: "bad-content",
    file_names: &["BadContent.txt"],
    is_other_name: |_| false,
    likeness: |sample| Likeness::likely_if(sample.text.contains("#format plain")),
    standing: Standing::Proven,
    parser: parse,
    usage: Usage::new(
        Topic::Words,
        Target::Text,
        &[Field::Body],
        "bad content in {}",
    ),
    notation: Notation::REGEX,
    layout: |_| {
        Layout::Lines(Lines {
            with_remark: remark_after_hash,
            ..Lines::PLAIN
        })
    },
    pasted: |line| Pasted::cut_at(" # ", line),
};

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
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
