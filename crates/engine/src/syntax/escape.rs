//! Everything that begins with `\`, but for the escapes that name a class.
//!
//! The dialects differ most here. `\Z` allows a final newline in PCRE but not in Python, and
//! `\x{41}` is PCRE's alone. So the tables below match on the letter and on whether this is PCRE.

use std::cmp::Reverse;

use super::error::Fault;
use super::parser::{Atom, LARGEST_PATTERN, Parsed, Parser};
use super::tree::{Assertion, Node, Words};

impl Parser<'_> {
    /// Parses from after the `\` at `start`.
    pub(super) fn escape(&mut self, start: usize) -> Parsed<Atom> {
        if let Some(class) = self.escaped_class(start)? {
            return Ok(Atom::Node(class));
        }
        let words = match (self.flags.ascii, self.flags.segmented_words) {
            (true, _) => Words::Ascii,
            (false, true) => Words::Segmented,
            (false, false) => Words::Unicode,
        };
        let node = match (self.next(), self.is_pcre()) {
            (Some(c @ ('b' | 'B')), _) => Node::Assert(Assertion::Boundary {
                words,
                negated: c == 'B',
            }),
            (Some('A' | 'G'), _) => Node::Assert(Assertion::TextStart),
            (Some('Z'), true) => Node::Assert(Assertion::TextEndOrFinalNewline),
            (Some('Z' | 'z'), _) => Node::Assert(Assertion::TextEnd),
            (Some('m'), false) => Node::Assert(Assertion::WordStart),
            (Some('M'), false) => Node::Assert(Assertion::WordEnd),
            // `\K` only shortens the text that is reported; the whole match is more use to a reader.
            (Some('K'), _) => Node::EMPTY,
            (Some('N'), true) => self.dot(false),
            (Some('R'), _) => Node::Atomic(Box::new(Node::Either(vec![
                self.flags.literal("\r\n"),
                self.line_break(),
            ]))),
            (Some('L'), false) => self.named_list(start)?,
            (Some('g' | 'k'), _) => self.named_reference(start)?,
            (Some('1'..='9'), _) if !self.is_octal(start) => {
                self.take_while(|c| c.is_ascii_digit());
                self.backreference(start, &self.source[start + 1..self.at])?
            }
            _ => {
                self.at = start + 1;
                let c = char::from_u32(self.escaped_code(start)?);
                // No text has a surrogate.
                return Ok(c.map_or(Atom::Node(Node::NEVER), Atom::Char));
            }
        };
        Ok(Atom::Node(node))
    }

    /// Three octal digits are a character, as in `\101`, not the number of a group.
    fn is_octal(&self, start: usize) -> bool {
        matches!(
            self.source.as_bytes()[start + 1..],
            [b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..]
        )
    }

    fn named_reference(&mut self, start: usize) -> Parsed<Node> {
        let mut brackets = [("<", '>'), ("{", '}'), ("'", '\'')].into_iter();
        let name = brackets.find_map(|(open, close)| self.take_between(open, close));
        match name.unwrap_or_else(|| self.take_while(|c| c.is_ascii_digit())) {
            "" => self.bad_escape(start),
            name => self.backreference(start, name),
        }
    }

    /// Writes out `\L<name>` as an alternation of the list's words.
    fn named_list(&mut self, start: usize) -> Parsed<Node> {
        let Some(name) = self.take_between("<", '>') else {
            return self.bad_escape(start);
        };
        let Some(words) = self.options.named_lists.get(name) else {
            return self.fail(start, Fault::UnknownList(name.into()));
        };
        self.listed += words
            .iter()
            .map(|word| Node::size_of_literal(word))
            .sum::<u64>();
        if self.listed > LARGEST_PATTERN {
            return self.fail(start, Fault::TooLarge);
        }
        let mut words: Vec<_> = words.iter().collect();
        // Longest first, or `pill` would be taken where the text has `pills`.
        words.sort_by_key(|word| Reverse(word.chars().count()));
        let branches = words.into_iter().map(|word| self.flags.literal(word));
        Ok(Node::either(branches.collect()))
    }

    /// Parses, from after the `\` at `start`, an escape that stands for one code point.
    pub(super) fn escaped_code(&mut self, start: usize) -> Parsed<u32> {
        let Some(first) = self.next() else {
            return self.fail(start, Fault::TrailingBackslash);
        };
        let code = match (first, self.is_pcre()) {
            ('a', _) => Some(0x07),
            ('b', _) => Some(0x08),
            ('t', _) => Some(0x09),
            ('n', _) => Some(0x0a),
            ('v', _) => Some(0x0b),
            ('f', _) => Some(0x0c),
            ('r', _) => Some(0x0d),
            ('e', true) => Some(0x1b),
            ('c', true) => self
                .next()
                .filter(char::is_ascii)
                .map(|c| c.to_ascii_uppercase() as u32 ^ 0x40),
            ('x', true) => match self.take_between("{", '}') {
                Some(hex) => u32::from_str_radix(hex, 16).ok(),
                None => self.number(16, 0, 2),
            },
            ('x', false) => self.number(16, 2, 2),
            ('u', false) => self.number(16, 4, 4),
            ('U', false) => self.number(16, 8, 8),
            ('N', false) if self.take_between("{", '}').is_some() => {
                return self.fail(start, Fault::Unsupported("characters by name"));
            }
            ('0'..='7', _) => {
                self.at -= 1;
                self.number(8, 1, 3)
            }
            (c, _) => (!c.is_ascii_alphanumeric()).then_some(c as u32),
        };
        match code {
            Some(code) if code <= char::MAX.into() => Ok(code),
            _ => self.bad_escape(start),
        }
    }

    fn number(&mut self, radix: u32, fewest_digits: usize, most_digits: usize) -> Option<u32> {
        let digits = self
            .rest()
            .chars()
            .take(most_digits)
            .map_while(|c| c.to_digit(radix));
        let mut count = 0;
        let mut value = 0;
        for digit in digits {
            count += 1;
            value = value * radix + digit;
        }
        self.at += count;
        (count >= fewest_digits).then_some(value)
    }

    fn bad_escape<T>(&self, start: usize) -> Parsed<T> {
        self.fail(start, Fault::BadEscape(self.source[start..self.at].into()))
    }
}
