//! A finding about one entry.

use std::fmt::{self, Display};
use std::ops::Range;

use serde::{Serialize, Serializer};
use smokejumper_scan::lists::Problem;

use super::Checked;

/// Something wrong with an entry, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Diagnostic {
    /// What kind of fault it is.
    #[cfg_attr(feature = "openapi", schema(value_type = String))]
    pub code: Code,
    /// That of the code.
    pub severity: Severity,
    /// The list's file, as it was given.
    #[serde(rename = "file")]
    pub location: String,
    /// The line in that file, from 1.
    pub line: u32,
    /// The entry as written. Empty if the line holds none.
    pub entry: String,
    /// The bytes of `entry` that are at fault.
    #[cfg_attr(feature = "openapi", schema(value_type = Object))]
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub advice: String,
}

/// How much a diagnostic matters, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// The entry works, but probably not as meant, or not as well as it could.
    Warning,
    /// The entry does nothing, or does harm.
    Error,
}

/// A kind of fault. It displays as its stable name, such as `unescaped-dot`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Code {
    /// The line is not an entry of its format.
    BadLine,
    /// The entry does not compile.
    Syntax,
    /// It matches nearly any text.
    MatchesAnything,
    /// It can match no text.
    NeverMatches,
    /// It begins with `http://` in a list whose entries begin at the host.
    Scheme,
    /// A number that repeats or counts, and so turns up in examples.
    PatternedNumber,
    /// A `.` that matches any character where a dot was meant.
    UnescapedDot,
    /// It has a character that cannot be seen.
    Invisible,
    /// An earlier entry is the same.
    Duplicate,
    /// Another entry catches all that it catches.
    Covered,
    /// It has no fixed text, so it runs on every post.
    NoLiteral,
    /// Some texts make a backtracking matcher take very long on it.
    Backtracking,
    /// It hits ordinary posts.
    HitsOrdinary,
    /// It is among the entries that take the most work.
    Slow,
    /// It names a host, and also hits every longer name that ends in it.
    UnboundedHost,
    /// A rule runs, but may not do what its author meant.
    DoubtfulRule,
    /// A rule asks for something that posts do not say, so it never holds.
    UnknownFact,
    /// A rule only approves, replies or sets flair.
    Skipped,
    /// A rule runs.
    Runs,
}

impl Code {
    /// Every code.
    pub fn all() -> impl Iterator<Item = Self> {
        CODES.iter().map(|&(code, ..)| code)
    }

    /// The stable name.
    pub fn name(self) -> &'static str {
        CODES[self as usize].1
    }

    /// How much this kind of fault matters.
    pub fn severity(self) -> Severity {
        CODES[self as usize].2
    }
}

/// In the order of the variants.
const CODES: [(Code, &str, Severity); 19] = [
    (Code::BadLine, "bad-line", Severity::Error),
    (Code::Syntax, "syntax", Severity::Error),
    (Code::MatchesAnything, "matches-anything", Severity::Error),
    (Code::NeverMatches, "never-matches", Severity::Error),
    (Code::Scheme, "scheme", Severity::Error),
    (Code::PatternedNumber, "patterned-number", Severity::Error),
    (Code::UnescapedDot, "unescaped-dot", Severity::Warning),
    (Code::Invisible, "invisible", Severity::Warning),
    (Code::Duplicate, "duplicate", Severity::Warning),
    (Code::Covered, "covered", Severity::Warning),
    (Code::NoLiteral, "no-literal", Severity::Warning),
    (Code::Backtracking, "backtracking", Severity::Warning),
    (Code::HitsOrdinary, "hits-ordinary", Severity::Warning),
    (Code::Slow, "slow", Severity::Note),
    (Code::UnboundedHost, "unbounded-host", Severity::Note),
    (Code::DoubtfulRule, "doubtful-rule", Severity::Warning),
    (Code::UnknownFact, "unknown-fact", Severity::Warning),
    (Code::Skipped, "skipped", Severity::Note),
    (Code::Runs, "runs", Severity::Note),
];

impl Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Diagnostic {
    pub(super) fn new(
        code: Code,
        (location, line, entry): (&str, u32, &str),
        message: impl Display,
        advice: impl Display,
    ) -> Self {
        Self {
            code,
            severity: code.severity(),
            location: location.into(),
            line,
            entry: entry.into(),
            span: 0..entry.len(),
            message: message.to_string(),
            advice: advice.to_string(),
        }
    }

    /// A problem that loading found, unless it concerns a whole file.
    pub fn of_problem(problem: &Problem) -> Option<Self> {
        let place = (&*problem.location, problem.line?, "");
        Some(Self::new(
            Code::BadLine,
            place,
            &problem.cause,
            "mend the line, or delete it",
        ))
    }

    pub(super) fn at(self, span: Range<usize>) -> Self {
        Self { span, ..self }
    }
}

impl Checked<'_> {
    pub(super) fn diagnose(
        self,
        code: Code,
        message: impl Display,
        advice: impl Display,
    ) -> Diagnostic {
        Diagnostic::new(
            code,
            (self.list.location(), self.entry.line, &self.entry.text),
            message,
            advice,
        )
    }

    /// How to name this entry in a diagnostic about `other`.
    pub(super) fn seen_from(self, other: Self) -> String {
        if std::ptr::eq(self.list, other.list) {
            format!("line {}", self.entry.line)
        } else {
            format!("{}:{}", self.list.name(), self.entry.line)
        }
    }

    /// Whether this entry is searched wherever `other` is, and a hit of it counts for as much.
    pub(super) fn can_stand_in_for(self, other: Self) -> bool {
        let ours = self.usage;
        let theirs = other.usage;
        ours.target == theirs.target
            && theirs
                .fields
                .iter()
                .all(|field| ours.fields.contains(field))
            && ours.limits.reputation >= theirs.limits.reputation
            && ours.limits.score >= theirs.limits.score
            && (other.list.format().is_experimental() || !self.list.format().is_experimental())
    }
}
