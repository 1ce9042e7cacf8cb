//! Plain text: the whole input as one post, or each line as one.

use memchr::memchr2;

use super::format::Format;
use super::position::Position;
use super::problem::{DAMAGED, too_large};
use super::stream::{Cut, Stream, batch_of};
use super::{Batch, Batches, Input, InputFormat, Item, MAX_POST_BYTES, Problem, value};
use crate::{BodyFormat, Post};

pub(super) const WHOLE: Format = Format {
    id: InputFormat {
        name: "text",
        description: "The whole input is one post",
    },
    extensions: &[
        "txt", "text", "md", "markdown", "html", "htm", "wiki", "wikitext",
    ],
    recognizes: |_| false,
    read: |input, options| {
        let may_be_lines = options.format.is_none() && !options.is_one_of_many;
        Box::new(Stream::new(input, Whole { may_be_lines }))
    },
};

pub(super) const LINES: Format = Format {
    id: InputFormat {
        name: "lines",
        description: "Each line is a post of plain text",
    },
    extensions: &[],
    recognizes: |_| false,
    read: |input, _| Box::new(Stream::new(input, Lines::default())),
};

/// Reads one post, and does not ask whether it is several.
pub(super) fn read_whole(input: Input) -> Batches {
    let whole = Whole {
        may_be_lines: false,
    };
    Box::new(Stream::new(input, whole))
}

struct Whole {
    /// Whether to warn if the text looks like a post a line.
    may_be_lines: bool,
}

/// The number of lines, if they look like a message each: prose has empty lines between its paragraphs.
fn count_messages(text: &[u8]) -> Option<usize> {
    let text = value::text(text.trim_ascii());
    let empty = text.lines().filter(|line| line.trim().is_empty()).count();
    let filled = text.lines().count() - empty;
    (filled > 1 && 4 * empty < filled).then_some(filled)
}

impl Cut for Whole {
    fn cut(&mut self, input: &mut Input, is_last: bool) -> Result<Option<Batch>, Problem> {
        if input.buffer.len() > MAX_POST_BYTES {
            let cause = format!(
                "{}; if each line is a post, use --input-format lines",
                too_large()
            );
            return Err(Problem::at_line(&input.name, 1, cause));
        }
        let mut items = Vec::new();
        if is_last {
            let format = match input.extension().as_deref() {
                Some("md" | "markdown") => BodyFormat::Markdown,
                Some("html" | "htm") => BodyFormat::Html,
                Some("wiki" | "wikitext") => BodyFormat::Wikitext,
                _ => BodyFormat::Text,
            };
            if self.may_be_lines
                && format == BodyFormat::Text
                && let Some(count) = count_messages(&input.buffer)
            {
                let cause = format!(
                    "its {count} lines are read as one post; if each is a post, use --input-format lines"
                );
                items.push(Item::Warning(Problem::in_file(&input.name, cause)));
            }
            add_post(&mut items, &input.buffer, format, &input.name, 1);
        }
        Ok(batch_of(items))
    }
}

#[derive(Default)]
struct Lines {
    position: Position,
    /// Whether the line that is arriving was refused for its size.
    is_dropping: bool,
}

impl Cut for Lines {
    fn cut(&mut self, input: &mut Input, is_last: bool) -> Result<Option<Batch>, Problem> {
        let mut items = Vec::new();
        let mut rest = &input.buffer[..];
        while !rest.is_empty() {
            let end = memchr2(b'\n', b'\r', rest);
            let line = &rest[..end.unwrap_or(rest.len())];
            let number = self.position.line + 1;
            match line.len() {
                _ if self.is_dropping => {}
                len if len > MAX_POST_BYTES => items.push(Item::Error(Problem::at_line(
                    &input.name,
                    number,
                    too_large(),
                ))),
                _ if end.is_none() && !is_last => break,
                _ => add_post(&mut items, line, BodyFormat::Text, &input.name, number),
            }
            self.is_dropping = end.is_none();
            let (used, unused) = rest.split_at(end.map_or(rest.len(), |end| end + 1));
            self.position.advance(used);
            rest = unused;
        }
        input.buffer.drain(..input.buffer.len() - rest.len());
        Ok(batch_of(items))
    }
}

fn add_post(items: &mut Vec<Item>, bytes: &[u8], format: BodyFormat, file: &str, line: u64) {
    if !bytes.trim_ascii().is_empty() {
        let body = value::text(bytes.trim_ascii_end());
        let post = Post {
            format,
            ..Post::new(body)
        };
        items.push(Item::post(post, file, line));
    }
    if value::is_damaged(bytes) {
        items.push(Item::Warning(Problem::at_line(file, line, DAMAGED)));
    }
}
