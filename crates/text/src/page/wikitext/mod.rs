//! Reads wikitext. Templates are not expanded, so each of their arguments is a block of its own.
//!
//! No library does this in linear time and with offsets, so the marks are read here, in one pass.

mod tags;

use std::ops::Range;

use memchr::{memchr, memchr3};

use super::builder::Builder;
use crate::disguise::{Disguise, Disguises};
use crate::markup::reference::Semicolon;

/// The switches, such as `__NOTOC__`, are no longer than this.
const LONGEST_SWITCH: usize = 32;

pub(super) fn read(page: &mut Builder<'_>) {
    let mut reader = Reader {
        source: page.source,
        page,
        at: 0,
        line: Line::Running,
        open_templates: 0,
        open_tables: 0,
        open_links: Vec::new(),
        tags: tags::Tags::default(),
    };
    reader.start_line();
    reader.read();
}

/// What the line that is being read is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    /// Part of a paragraph, which the next line may go on with.
    Running,
    /// An item of a list.
    Item,
    Heading,
    Code,
}

/// A link whose label is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OpenLink {
    Inner,
    Image,
    Outer,
}

struct Reader<'p, 'a> {
    source: &'a str,
    page: &'p mut Builder<'a>,
    at: usize,
    line: Line,
    open_templates: usize,
    open_tables: usize,
    /// Innermost last.
    open_links: Vec<OpenLink>,
    tags: tags::Tags,
}

impl<'a> Reader<'_, 'a> {
    fn read(&mut self) {
        let is_mark = |byte: u8| b"\n<[]{}|!='_".contains(&byte);
        while let Some(len) = self.rest().bytes().position(is_mark) {
            self.show(len);
            if !self.read_mark() {
                self.show(1);
            }
        }
        self.show(self.rest().len());
    }

    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    /// How many bytes from here on are among `marks`.
    fn run_of(&self, marks: &[u8]) -> usize {
        self.rest()
            .bytes()
            .take_while(|byte| marks.contains(byte))
            .count()
    }

    /// Shows the next `len` bytes.
    fn show(&mut self, len: usize) {
        let range = self.pass(len);
        self.page
            .encoded_text(range, Semicolon::Required, Disguise::Markup.into());
    }

    fn pass(&mut self, len: usize) -> Range<usize> {
        self.at += len;
        self.at - len..self.at
    }

    /// Passes `len` bytes that part what is on either side.
    fn end_block(&mut self, len: usize) {
        self.at += len;
        self.page.end_block();
    }

    /// Says whether there was a mark, and not just a character that could begin one.
    fn read_mark(&mut self) -> bool {
        let innermost = self.open_links.last().copied();
        let is_in_table = self.open_tables > 0;
        match self.rest().as_bytes() {
            [b'\n', ..] => self.end_line(),
            [b'<', ..] => match self.tags.read(self.page, self.at) {
                Some(end) => self.at = end,
                None => return false,
            },
            [b'[', b'[', ..] => return self.open_inner_link().is_some(),
            [b'[', ..] => return self.open_outer_link().is_some(),
            [b']', ..] if innermost == Some(OpenLink::Outer) => {
                self.open_links.pop();
                self.at += 1;
                self.page.close_link(self.at);
            }
            [b']', b']', ..] if innermost.is_some() => match self.open_links.pop() {
                Some(OpenLink::Image) => self.end_block(2),
                _ => self.at += 2,
            },
            [b'{', b'{', ..] => {
                self.open_templates += 1;
                self.end_block(2);
            }
            [b'}', b'}', ..] if self.open_templates > 0 => {
                self.open_templates -= 1;
                self.end_block(2);
            }
            [b'|', ..]
                if self.open_templates > 0 || is_in_table || innermost == Some(OpenLink::Image) =>
            {
                self.end_block(1);
            }
            [b'!', b'!', ..] if is_in_table => self.end_block(2),
            [b'=', ..] if self.line == Line::Heading => self.read_equals_signs(),
            [b'\'', b'\'', ..] => self.read_apostrophes(),
            [b'_', b'_', ..] => return self.read_switch().is_some(),
            _ => return false,
        }
        true
    }

    fn end_line(&mut self) {
        if self.line == Line::Running {
            self.show(1);
        } else {
            self.end_block(1);
        }
        if self.line == Line::Code {
            self.page.close_code(self.at);
        }
        self.start_line();
    }

    fn start_line(&mut self) {
        self.line = Line::Running;
        let indent = self.run_of(b" \t");
        let unindented = &self.rest()[indent..];
        let line_len = || memchr(b'\n', self.rest().as_bytes()).unwrap_or(self.rest().len());
        let is_in_table = self.open_tables > 0;
        match unindented.as_bytes() {
            // The rest of these two lines is attributes.
            [b'{', b'|', ..] => {
                self.end_block(line_len());
                self.open_tables += 1;
            }
            [b'|', b'-', ..] if is_in_table => self.end_block(line_len()),
            [b'|', b'}', ..] if is_in_table && !unindented.starts_with("|}}") => {
                self.end_block(indent + 2);
                self.open_tables -= 1;
            }
            [b'|', b'+', ..] if is_in_table => self.end_block(indent + 2),
            [b'|' | b'!', ..] if is_in_table => self.end_block(indent + 1),
            // The arguments of a template are often indented.
            [] | [b'\r' | b'\n', ..] => {}
            _ if indent > 0 && self.open_templates > 0 => {}
            _ if self.rest().starts_with(' ') => {
                self.line = Line::Code;
                self.end_block(1);
                self.page.open_code(self.at);
            }
            _ if indent > 0 => {}
            [b'*' | b'#' | b':' | b';', ..] => {
                self.line = Line::Item;
                self.end_block(self.run_of(b"*#:;"));
            }
            [b'=', ..] if self.rest()[..line_len()].trim_end().ends_with('=') => {
                self.line = Line::Heading;
                self.end_block(self.run_of(b"="));
            }
            [b'-', b'-', b'-', b'-', ..] => self.end_block(self.run_of(b"-")),
            _ => {}
        }
    }

    /// Those that end a heading are not shown.
    fn read_equals_signs(&mut self) {
        let run = self.run_of(b"=");
        let after = self.rest()[run..].trim_start_matches([' ', '\t', '\r']);
        if after.is_empty() || after.starts_with('\n') {
            self.end_block(run);
        } else {
            self.show(run);
        }
    }

    /// Two make italics, three bold and five both. Any more are shown.
    fn read_apostrophes(&mut self) {
        let run = self.run_of(b"'");
        let marks = if run == 4 { 3 } else { run.min(5) };
        self.show(run - marks);
        self.at += marks;
    }

    fn read_switch(&mut self) -> Option<()> {
        let name = self.rest()["__".len()..].bytes().take(LONGEST_SWITCH);
        let len = name.take_while(u8::is_ascii_uppercase).count();
        let (name, after) = self.rest()["__".len()..].split_at(len);
        let is_switch = ["NO", "TOC", "FORCETOC", "INDEX"]
            .iter()
            .any(|start| name.starts_with(start));
        (is_switch && after.starts_with("__")).then(|| self.at += len + "____".len())
    }

    /// Reads `[[target|`, or the `[[` of a link whose target is its label.
    fn open_inner_link(&mut self) -> Option<()> {
        let inside = &self.rest()["[[".len()..];
        let (target, after) = inside.split_at(inside.find(['[', ']', '|', '\n'])?);
        let has_label = after.starts_with('|');
        if !has_label && !after.starts_with("]]") {
            return None;
        }
        let namespace = target
            .split_once(':')
            .map_or("", |(before, _)| before.trim());
        let is_in = |known: &str| namespace.eq_ignore_ascii_case(known);
        let head_len = "[[".len() + target.len();
        if is_in("file") || is_in("image") {
            // Its options and its caption are read as text, and count as its markup too.
            let len = inside.find(['[', ']', '\n']).unwrap_or(inside.len());
            self.page.note_image(self.at..self.at + "[[".len() + len);
            let head = self.pass(head_len);
            self.page.object(head);
            self.open_links.push(OpenLink::Image);
            return Some(());
        }
        self.open_links.push(OpenLink::Inner);
        self.at += if has_label {
            head_len + "|".len()
        } else if is_in("category") {
            // It is shown at the foot of the page.
            head_len
        } else {
            "[[".len() + usize::from(target.starts_with(':'))
        };
        Some(())
    }

    /// Reads `[URL ` if the link is closed on its line.
    fn open_outer_link(&mut self) -> Option<()> {
        let inside = &self.rest()["[".len()..];
        let has_scheme = |scheme: &&str| {
            let start = inside.get(..scheme.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(scheme))
        };
        ["http://", "https://", "ftp://", "mailto:", "//"]
            .iter()
            .find(|scheme| has_scheme(scheme))?;
        // Stopping at the next `[` keeps a line of unclosed links linear.
        let len = memchr3(b'[', b']', b'\n', inside.as_bytes())?;
        inside[len..].strip_prefix(']')?;
        let url = inside[..len].split(' ').next()?;
        let label = inside[url.len()..len].trim_start_matches(' ');
        self.page.open_link(url, self.at);
        let head = self.pass("[".len() + len - label.len());
        if label.is_empty() {
            // The wiki shows a footnote's number.
            self.page.put(head, "[1]", Disguises::NONE);
        }
        self.open_links.push(OpenLink::Outer);
        Some(())
    }
}
