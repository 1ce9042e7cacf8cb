//! Quantifiers: `*`, `+`, `?` and `{m,n}`, greedy, lazy or possessive.

use super::error::Fault;
use super::parser::{Atom, Parsed, Parser};
use super::tree::{Greed, Node, UNBOUNDED};

pub(super) struct Quantifier {
    min: u32,
    max: u32,
    greed: Greed,
}

impl Parser<'_> {
    /// Takes a quantifier, if one is next.
    #[inline]
    pub(super) fn quantifier(&mut self) -> Parsed<Option<Quantifier>> {
        let (min, max) = match self.source.as_bytes().get(self.at) {
            _ if self.is_quoting => return Ok(None),
            Some(b'*') => (0, UNBOUNDED),
            Some(b'+') => (1, UNBOUNDED),
            Some(b'?') => (0, 1),
            Some(b'{') => return self.counted(),
            _ => return Ok(None),
        };
        self.at += 1;
        Ok(Some(Quantifier {
            min,
            max,
            greed: self.greed(),
        }))
    }

    /// Braces that hold no count are ordinary characters.
    fn counted(&mut self) -> Parsed<Option<Quantifier>> {
        let start = self.at;
        let inside = self.take_between("{", '}').unwrap_or_default();
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let is_count = [min, max]
            .iter()
            .all(|count| count.bytes().all(|b| b.is_ascii_digit()));
        if !is_count || inside.is_empty() || (self.is_pcre() && min.is_empty()) {
            if !self.is_pcre() && is_fuzzy(inside) {
                return self.fail(start, Fault::Unsupported("fuzzy matches"));
            }
            self.at = start;
            return Ok(None);
        }
        let count = |digits: &str, absent| {
            if digits.is_empty() {
                Ok(absent)
            } else {
                digits.parse()
            }
        };
        match (count(min, 0), count(max, UNBOUNDED)) {
            (Ok(min), Ok(max)) if min > max => self.fail(start, Fault::BackwardCount),
            (Ok(min), Ok(max)) if min != UNBOUNDED => Ok(Some(Quantifier {
                min,
                max,
                greed: self.greed(),
            })),
            _ => self.fail(start, Fault::TooLarge),
        }
    }

    fn greed(&mut self) -> Greed {
        if self.eat("+") {
            Greed::Possessive
        } else if self.eat("?") != self.flags.ungreedy {
            Greed::Lazy
        } else {
            Greed::Greedy
        }
    }

    pub(super) fn repeat(
        &mut self,
        atom: Atom,
        Quantifier { min, max, greed }: Quantifier,
    ) -> Parsed<Node> {
        self.skip_comments()?;
        let start = self.at;
        if self.quantifier()?.is_some() {
            return self.fail(start, Fault::RepeatedRepeat);
        }
        let node = match atom {
            Atom::Char(c) => self.class_of_one(c),
            Atom::Node(node) => node,
        };
        Ok(Node::Repeat {
            node: Box::new(node),
            min,
            max,
            greed,
        })
    }
}

/// Whether braces hold a constraint such as `e<=1`, which allows errors in Python's `regex`.
fn is_fuzzy(inside: &str) -> bool {
    inside.split(',').all(|constraint| {
        let kind = constraint.trim_matches(|c: char| c.is_ascii_digit() || "<=".contains(c));
        matches!(kind, "e" | "i" | "d" | "s")
    })
}
