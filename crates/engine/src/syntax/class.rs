//! Character classes: `[…]`, `.`, `\w` and its like, and `\p{…}`.
//!
//! A class is read into members, which is cheap, and then looked up by its spelling and flags. Only
//! a new one is built from the Unicode tables, so the patterns of a list share their sets.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;
use regex_syntax::hir::ClassUnicode;

use super::error::{Fault, SyntaxError};
use super::parser::{Flags, Parsed, Parser};
use super::tree::Node;
use crate::char_set::CharSet;
use crate::unicode::{self, class_of};

/// Classes by how they are spelled. A list writes `[\W_]` thousands of times, and it has 800 ranges.
pub(super) type ClassCache = Mutex<HashMap<Flags, HashMap<String, Arc<CharSet>>>>;

const LINE_BREAKS: &str = r"[\n-\r\x85\u2028\u2029]";

/// A class that has a name. Its members are written for `unicode::lookup`.
struct NamedClass {
    name: &'static str,
    ascii: &'static str,
    unicode: &'static str,
}

impl NamedClass {
    const fn new(name: &'static str, ascii: &'static str, unicode: &'static str) -> Self {
        Self {
            name,
            ascii,
            unicode,
        }
    }
}

const NAMED_CLASSES: &[NamedClass] = &[
    NamedClass::new("alnum", "[[:alnum:]]", r"[\p{Alphabetic}0-9]"),
    NamedClass::new("alpha", "[[:alpha:]]", r"\p{Alphabetic}"),
    NamedClass::new("ascii", "[[:ascii:]]", "[[:ascii:]]"),
    NamedClass::new("blank", "[[:blank:]]", r"[\t\p{Zs}]"),
    NamedClass::new("cntrl", "[[:cntrl:]]", r"\p{Cc}"),
    NamedClass::new("decimal", "[0-9]", r"\d"),
    NamedClass::new("digit", "[0-9]", "[0-9]"),
    NamedClass::new("graph", "[[:graph:]]", r"[^\s\p{Cc}\p{Cn}]"),
    NamedClass::new("lower", "[a-z]", r"\p{Lowercase}"),
    NamedClass::new("print", "[[:print:]]", r"[^\p{Cc}\p{Cn}\p{Zl}\p{Zp}]"),
    NamedClass::new("punct", "[[:punct:]]", r"[\p{P}\p{S}--\p{Alphabetic}]"),
    NamedClass::new("space", "[[:space:]]", r"\s"),
    NamedClass::new("upper", "[A-Z]", r"\p{Uppercase}"),
    NamedClass::new("vertical", r"[\n-\r]", LINE_BREAKS),
    NamedClass::new("word", "[[:word:]]", r"\w"),
    NamedClass::new("xdigit", "[[:xdigit:]]", "[[:xdigit:]]"),
];

/// A member of a class, as written. Its characters are looked up only for a spelling not seen before.
enum Member<'a> {
    /// Of code points: Python allows surrogates, which no text has.
    Range(u32, u32),
    Named {
        name: &'a str,
        negated: bool,
    },
}

impl<'a> Parser<'a> {
    pub(super) fn dot(&self, matches_newline: bool) -> Node {
        let (spelling, excluded) = if matches_newline {
            ("(?s).", None)
        } else {
            ("(?-s).", Some('\n'))
        };
        self.infallible_class(spelling, || {
            negate(class_of(excluded.map(|c| (c, c))), true)
        })
    }

    pub(super) fn line_break(&self) -> Node {
        self.infallible_class(r"\R", || {
            self.named_class("vertical")
                .unwrap_or_else(ClassUnicode::empty)
        })
    }

    pub(super) fn class_of_one(&self, c: char) -> Node {
        self.infallible_class(c.encode_utf8(&mut [0; 4]), || {
            let mut class = class_of([(c, c)]);
            self.flags.case().widen(&mut class);
            class
        })
    }

    /// Parses from after the `\` at `start`, if a class follows.
    pub(super) fn escaped_class(&mut self, start: usize) -> Parsed<Option<Node>> {
        self.escaped_name()
            .map(|member| self.class(start, &[member], false))
            .transpose()
    }

    /// Parses from after the `[` at `start`.
    pub(super) fn bracketed_class(&mut self, start: usize) -> Parsed<Node> {
        let negated = self.eat("^");
        let mut members = Vec::new();
        // A `]` that comes first is a member.
        while members.is_empty() || !self.eat("]") {
            let member_start = self.at;
            let member = self.member(start)?;
            match member {
                Member::Range(first, _) if !self.rest().starts_with("-]") && self.eat("-") => {
                    match self.member(start)? {
                        Member::Range(last, _) if last < first => {
                            return self.fail(member_start, Fault::BackwardRange);
                        }
                        Member::Range(last, _) => members.push(Member::Range(first, last)),
                        named => {
                            // `[a-\d]` is no range, so the `-` stands for itself.
                            members.extend([member, Member::Range('-'.into(), '-'.into()), named])
                        }
                    }
                }
                _ => members.push(member),
            }
        }
        self.class(start, &members, negated)
    }

    fn member(&mut self, class_start: usize) -> Parsed<Member<'a>> {
        let start = self.at;
        if let Some(name) = self.take_between("[:", ':') {
            let is_name = name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "^_=".contains(c));
            if is_name && self.eat("]") {
                return Ok(named(name, false));
            }
            self.at = start;
        }
        let c = match self.next() {
            Some('\\') => match self.escaped_name() {
                Some(member) => return Ok(member),
                None => self.escaped_code(start)?,
            },
            Some(c) => c.into(),
            None => {
                return Err(SyntaxError {
                    fault: Fault::UnclosedClass,
                    span: class_start..class_start + 1,
                });
            }
        };
        Ok(Member::Range(c, c))
    }

    /// Takes the name of a class from after a `\`.
    fn escaped_name(&mut self) -> Option<Member<'a>> {
        let start = self.at;
        let letter = self.peek()?;
        self.at += letter.len_utf8();
        let name = match letter.to_ascii_lowercase() {
            'd' => Some("decimal"),
            's' => Some("space"),
            'w' => Some("word"),
            'h' => Some("blank"),
            'v' if self.is_pcre() => Some("vertical"),
            'p' => self.property_name(),
            _ => None,
        };
        let Some(name) = name else {
            self.at = start;
            return None;
        };
        Some(named(name, letter.is_ascii_uppercase()))
    }

    /// Takes the `{Lu}` of `\p{Lu}`, or the `L` of `\pL`.
    fn property_name(&mut self) -> Option<&'a str> {
        if let Some(name) = self.take_between("{", '}') {
            return Some(name);
        }
        let letter = self.rest().get(..1)?;
        self.at += 1;
        Some(letter)
    }

    fn class(&self, start: usize, members: &[Member<'_>], negated: bool) -> Parsed<Node> {
        self.cached_class(&self.source[start..self.at], || {
            let mut class = ClassUnicode::empty();
            let mut ranges = Vec::new();
            for member in members {
                match *member {
                    Member::Range(first, last) => ranges.extend(without_surrogates(first, last)),
                    Member::Named { name, negated } => match self.named_class(name) {
                        Some(named) => class.union(&negate(named, negated)),
                        None => return self.fail(start, Fault::UnknownProperty(name.into())),
                    },
                }
            }
            let mut ranges = class_of(ranges);
            self.flags.case().widen(&mut ranges);
            class.union(&ranges);
            Ok(negate(class, negated))
        })
    }

    fn named_class(&self, name: &str) -> Option<ClassUnicode> {
        let name = name.to_ascii_lowercase().replace([' ', '_', '-'], "");
        let known = NAMED_CLASSES.iter().find(|known| known.name == name);
        // In PCRE, ignoring case widens `[[:upper:]]` but not `\p{Lu}`.
        let is_cased = (known.is_some() || !self.is_pcre())
            && (["lu", "ll", "lt"].contains(&&*name)
                || name.contains("lower")
                || name.contains("upper"));
        let mut class = match known {
            Some(NamedClass { ascii, unicode, .. }) => {
                unicode::lookup(if self.flags.ascii { ascii } else { unicode })?
            }
            None if name == "l&" => unicode::lookup(r"\p{LC}")?,
            None if matches!(&*name, "cs" | "surrogate") => ClassUnicode::empty(),
            None => unicode::lookup(&format!(r"\p{{{name}}}")).or_else(|| {
                let prefixes = ["", "in", "block=", "block:", "blk=", "blk:"];
                prefixes
                    .into_iter()
                    .find_map(|prefix| unicode::block(name.strip_prefix(prefix)?))
            })?,
        };
        if is_cased {
            self.flags.case().widen(&mut class);
        }
        Some(class)
    }

    fn infallible_class(&self, spelling: &str, build: impl FnOnce() -> ClassUnicode) -> Node {
        let Ok(node) = self.cached_class::<std::convert::Infallible>(spelling, || Ok(build()));
        node
    }

    fn cached_class<E>(
        &self,
        spelling: &str,
        build: impl FnOnce() -> Result<ClassUnicode, E>,
    ) -> Result<Node, E> {
        let mut cache = self
            .options
            .classes
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let cache = cache.entry(self.flags).or_default();
        if let Some(set) = cache.get(spelling) {
            return Ok(Node::Class(Arc::clone(set)));
        }
        let set = Arc::new(CharSet::new(build()?));
        cache.insert(spelling.into(), Arc::clone(&set));
        Ok(Node::Class(set))
    }
}

fn named(name: &str, negated: bool) -> Member<'_> {
    match name.strip_prefix('^') {
        Some(name) => Member::Named {
            name,
            negated: !negated,
        },
        None => Member::Named { name, negated },
    }
}

/// Moves an end that is a surrogate inwards to the nearest character. `None` if nothing is left.
fn without_surrogates(first: u32, last: u32) -> Option<(char, char)> {
    let first = char::from_u32(first).unwrap_or('\u{e000}');
    let last = char::from_u32(last).unwrap_or('\u{d7ff}');
    (first <= last).then_some((first, last))
}

fn negate(mut class: ClassUnicode, negated: bool) -> ClassUnicode {
    if negated {
        class.negate();
    }
    class
}
