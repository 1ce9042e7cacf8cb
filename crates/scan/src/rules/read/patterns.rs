//! Makes the patterns of a search.
//!
//! AutoModerator joins a check's values into one regex for Python's `re`. Here each is a pattern of its own, so
//! that one without a literal does not make all the others run. They are joined only where that shows: a
//! back-reference counts the groups of the values before it.

use std::sync::LazyLock;

use smokejumper_engine::{Pattern, Syntax, SyntaxError};

/// AutoModerator takes `^`, `$`, `\W` or `\b` for a word's edge, which leaves only the inside of a word.
const EDGE: &str = r"(?!(?<=\w)\w)";
/// The letters that mean something after a backslash in Python's `re`. It took any other for itself.
const ESCAPES: &str = "abBdDfnrsStvwWxAZuUN";

static SYNTAX: LazyLock<Syntax> = LazyLock::new(|| Syntax::python().dot_matching_newline());

/// How a value must stand in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    IncludesWord,
    Includes,
    StartsWith,
    EndsWith,
    FullExact,
    FullText,
    /// The domain, or one below it.
    Domain,
}

impl Method {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "includes-word" => Self::IncludesWord,
            "includes" => Self::Includes,
            "starts-with" => Self::StartsWith,
            "ends-with" => Self::EndsWith,
            "full-exact" => Self::FullExact,
            "full-text" => Self::FullText,
            _ => return None,
        })
    }

    fn around(self, group: &str) -> String {
        match self {
            Self::IncludesWord => format!("{EDGE}{group}{EDGE}"),
            Self::Includes => group.into(),
            Self::StartsWith => format!("^{group}"),
            Self::EndsWith => format!("{group}$"),
            Self::FullExact => format!("^{group}$"),
            Self::FullText => format!(r"^\W*{group}\W*$"),
            Self::Domain => format!(r"(?<![^.]){group}$"),
        }
    }
}

/// What a key's modifiers ask for.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub(super) method: Method,
    pub(super) is_regex: bool,
    pub(super) is_case_sensitive: bool,
}

/// A value that does not compile.
pub(super) struct BadValue {
    pub(super) place: usize,
    pub(super) error: SyntaxError,
}

pub(super) fn compile(values: &[String], manner: Manner) -> Result<Vec<Pattern>, BadValue> {
    let mut shared = Shared::default();
    if !manner.is_case_sensitive {
        shared.flags.push('i');
    }
    let sources = Vec::from_iter(values.iter().map(|value| match manner.is_regex {
        true => shared.translate(value),
        false => escaped(value),
    }));
    let pattern_of = |source: &str| {
        let Shared { flags, .. } = &shared;
        // With `x`, a value may end in a comment.
        let end = if flags.contains('x') { "\n" } else { "" };
        let wrapped = manner.method.around(&format!("({source}{end})"));
        Pattern::new(&format!("(?{flags}s){wrapped}"), &SYNTAX)
    };
    let numbered = sources.iter().enumerate();
    let apart: Result<Vec<_>, _> = numbered
        .map(|(place, source)| pattern_of(source).map_err(|error| BadValue { place, error }))
        .collect();
    if apart.is_ok() && !shared.has_references {
        return apart;
    }
    match pattern_of(&sources.join("|")) {
        Ok(joined) => Ok(vec![joined]),
        Err(error) => Err(apart.err().unwrap_or(BadValue { place: 0, error })),
    }
}

fn escaped(value: &str) -> String {
    let mut source = String::with_capacity(value.len());
    for c in value.chars() {
        if c.is_ascii_punctuation() {
            source.push('\\');
        }
        source.push(c);
    }
    source
}

/// What one regex of a check does to them all.
#[derive(Default)]
struct Shared {
    flags: String,
    has_references: bool,
}

impl Shared {
    /// From the dialect of `re` to that of the engine. A flag such as `(?i)` is taken out, and holds for the check.
    fn translate(&mut self, regex: &str) -> String {
        let mut source = String::with_capacity(regex.len());
        // Where the class that is open could first end.
        let mut class_from = None;
        let mut at = 0;
        while let Some(c) = regex[at..].chars().next() {
            let rest = &regex[at + c.len_utf8()..];
            let mut len = c.len_utf8();
            match (c, class_from) {
                ('\\', _) => {
                    let next = rest.chars().next();
                    len += next.map_or(0, char::len_utf8);
                    self.has_references |= matches!(next, Some('1'..='9'));
                    source += &regex[at + usize::from(is_just_a_letter(rest))..at + len];
                }
                ('[', None) => {
                    class_from = Some(at + 2 + usize::from(rest.starts_with('^')));
                    source.push(c);
                }
                // `re` has no `[:alpha:]`.
                ('[', Some(_)) => source += r"\[",
                (']', Some(from)) if at >= from => {
                    class_from = None;
                    source.push(c);
                }
                ('(', None) if let Some(flags) = flags_at(rest) => {
                    self.flags.extend(flags.chars().filter(|&flag| flag != 'L'));
                    len += flags.len() + "?)".len();
                }
                ('(', None) if let Some(end) = rest.strip_prefix("?#").and(rest.find(')')) => {
                    len += end + 1;
                }
                _ => {
                    let refers = rest.starts_with("?P=") || rest.starts_with("?(");
                    self.has_references |= c == '(' && refers;
                    source.push(c);
                }
            }
            at += len;
        }
        source
    }
}

/// `rest` follows a `(`.
fn flags_at(rest: &str) -> Option<&str> {
    let after = rest.strip_prefix('?')?;
    let len = after.find(|c| !"aiLmsux".contains(c))?;
    (len > 0 && after[len..].starts_with(')')).then_some(&after[..len])
}

/// `rest` follows a backslash. Nobody means the letter by `\p{L}`, so that is a property, as it is in entries.
fn is_just_a_letter(rest: &str) -> bool {
    let is_property = rest.starts_with("p{") || rest.starts_with("P{");
    !is_property && rest.starts_with(|c: char| c.is_ascii_alphabetic() && !ESCAPES.contains(c))
}
