//! Cuts a regex into pieces that mean the same wherever they stand.
//!
//! `\bfoo\W*(?:a|b)` is `\b`, `f`, `o`, `o`, `\W*` and `(?:a|b)`. Anything by which one piece could
//! affect another is refused: back-references, names, calls, conditions, flags without a group, and
//! quotations. The engine's tree is of no use here, as it has forgotten how the entry was written.

use std::borrow::Cow;

use smokejumper_scan::internal::{Reading, Target, Usage};
use smokejumper_scan::lists::{Entry, Format, List};

/// Bounds the work for one entry.
const MOST_VARIANTS: usize = 64;
const LONGEST_SOURCE: usize = 2048;

#[derive(Clone, Debug)]
pub(crate) struct Piece<'a> {
    /// With its quantifier.
    pub(crate) text: &'a str,
    pub(crate) kind: Kind<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind<'a> {
    Char(char),
    /// An anchor, a boundary or a look-around.
    Assertion,
    /// Any one of these: a plain group, or something with `?`.
    Choice(Vec<Vec<Piece<'a>>>),
    Other,
}

/// A whole entry.
#[derive(Debug)]
pub(crate) struct Shape<'a> {
    pub(crate) source: &'a str,
    pub(crate) branches: Vec<Vec<Piece<'a>>>,
    /// It sees no further than the characters next to its match, and has no repeat that could use up
    /// the work budget. Only such an entry can be trusted with the job of another.
    pub(crate) is_plain: bool,
}

/// `entry` as a regex, without what its format puts around it.
pub(crate) fn source<'a>(list: &List, reading: &Reading, entry: &'a Entry) -> Option<Cow<'a, str>> {
    let text = entry.text.as_str();
    // MediaWiki repeats only the last byte of a character, and rewrites backslashes before a slash.
    let is_reread = Usage::of(list.format()).target == Target::LinkBytes
        && (!text.is_ascii() || text.contains(r"\\/"));
    if is_reread || entry.is_case_sensitive || text.len() > LONGEST_SOURCE {
        return None;
    }
    if reading.is_regex(entry) {
        return Some(text.into());
    }
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '*' if list.format() == Format::WatchedWords => escaped.push_str(r"\S*"),
            _ if r"\.+*?()|[]{}^$".contains(c) => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    Some(escaped.into())
}

impl<'a> Shape<'a> {
    /// `source` must be known to compile, which also bounds its nesting.
    pub(crate) fn of(source: &'a str) -> Option<Self> {
        let mut cutter = Cutter {
            rest: source,
            is_plain: true,
        };
        let branches = cutter.branches()?;
        cutter.rest.is_empty().then_some(Self {
            source,
            branches,
            is_plain: cutter.is_plain,
        })
    }

    /// Sequences that together match just what the entry does, with choices written out while they are few.
    pub(crate) fn variants(&self) -> Vec<Vec<&Piece<'a>>> {
        variants(&self.branches)
    }
}

fn variants<'p, 'a>(branches: &'p [Vec<Piece<'a>>]) -> Vec<Vec<&'p Piece<'a>>> {
    let of_branch = |branch: &'p Vec<Piece<'a>>| {
        let mut heads = vec![Vec::new()];
        for piece in branch {
            let tails = if let Kind::Choice(inner) = &piece.kind {
                variants(inner)
            } else {
                Vec::new()
            };
            if (1..=MOST_VARIANTS).contains(&(heads.len() * tails.len())) {
                let joined = heads
                    .iter()
                    .flat_map(|head| tails.iter().map(|tail| [&head[..], tail].concat()));
                heads = joined.collect();
            } else {
                // It is no choice, or there would be too many variants, so it stays one piece.
                for head in &mut heads {
                    head.push(piece);
                }
            }
        }
        heads
    };
    branches.iter().flat_map(of_branch).collect()
}

struct Cutter<'a> {
    rest: &'a str,
    is_plain: bool,
}

impl<'a> Cutter<'a> {
    fn branches(&mut self) -> Option<Vec<Vec<Piece<'a>>>> {
        let mut branches = vec![Vec::new()];
        while !self.rest.is_empty() && !self.rest.starts_with(')') {
            if self.eat("|") {
                branches.push(Vec::new());
            } else if self.eat("(?#") {
                // The dialects disagree on what a backslash does in a comment.
                if self.through(')')?.contains('\\') {
                    return None;
                }
            } else {
                let piece = self.piece()?;
                branches.last_mut()?.push(piece);
            }
        }
        Some(branches)
    }

    fn piece(&mut self) -> Option<Piece<'a>> {
        let start = self.rest;
        let kind = self.atom()?;
        let atom = Piece {
            text: &start[..start.len() - self.rest.len()],
            kind,
        };
        if self.eat("{") {
            let count = self.through('}')?;
            let is_count = count.split(',').count() <= 2
                && count.starts_with(char::is_numeric)
                && count.bytes().all(|b| b.is_ascii_digit() || b == b',');
            if !is_count {
                return None;
            }
        } else if !["?", "*", "+"].iter().any(|mark| self.eat(mark)) {
            return Some(atom);
        }
        // The mark of a possessive or a lazy repeat.
        if !self.eat("+") {
            self.eat("?");
        }
        let text = &start[..start.len() - self.rest.len()];
        if matches!(&text[atom.text.len()..], "?" | "??") {
            return Some(Piece {
                text,
                kind: Kind::Choice(vec![vec![atom], Vec::new()]),
            });
        }
        // A repeat of a group, of `.` or of a named list could use up the budget.
        self.is_plain &= !text.starts_with(['(', '.']) && !text.starts_with(r"\L");
        Some(Piece {
            text,
            kind: Kind::Other,
        })
    }

    fn atom(&mut self) -> Option<Kind<'a>> {
        Some(match self.next()? {
            '(' => self.group()?,
            '[' => self.class()?,
            '\\' => self.escape()?,
            '.' => Kind::Other,
            '^' | '$' => Kind::Assertion,
            '*' | '+' | '?' | '{' => return None,
            c => Kind::Char(c),
        })
    }

    fn group(&mut self) -> Option<Kind<'a>> {
        let kind = if ["?=", "?!", "?<=", "?<!"].iter().any(|open| self.eat(open)) {
            self.is_plain = false;
            Some(Kind::Assertion)
        } else if self.eat("?>") {
            self.is_plain = false;
            Some(Kind::Other)
        } else if self.eat("?-i:") || self.eat("?i:") {
            Some(Kind::Other)
        } else {
            // Any other `(?` or `(*` then fails as a quantifier without an atom.
            self.eat("?:");
            None
        };
        let branches = self.branches()?;
        self.eat(")")
            .then(|| kind.unwrap_or(Kind::Choice(branches)))
    }

    fn class(&mut self) -> Option<Kind<'a>> {
        self.eat("^");
        self.eat("]");
        loop {
            match self.next()? {
                ']' => return Some(Kind::Other),
                '[' => return None,
                '\\' if matches!(self.next()?, 'Q' | 'E' | 'c') => return None,
                _ => {}
            }
        }
    }

    fn escape(&mut self) -> Option<Kind<'a>> {
        Some(match self.next()? {
            'b' | 'B' | 'A' => Kind::Assertion,
            'w' | 'W' | 'd' | 'D' | 's' | 'S' | 'n' | 'r' | 't' => Kind::Other,
            'p' | 'P' if self.eat("{") => self.through('}').map(|_| Kind::Other)?,
            'L' if self.eat("<") => self.through('>').map(|_| Kind::Other)?,
            c if c.is_ascii_alphanumeric() => return None,
            c => Kind::Char(c),
        })
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, expected: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(expected) else {
            return false;
        };
        self.rest = rest;
        true
    }

    fn through(&mut self, closer: char) -> Option<&'a str> {
        let (inside, rest) = self.rest.split_once(closer)?;
        self.rest = rest;
        Some(inside)
    }
}
