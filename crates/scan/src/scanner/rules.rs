//! What the entries of each list format mean: where they are searched, how, and for whom.
//!
//! A list was written for another tool, and an entry must mean here what it means there. So each
//! format has a [`Rule`], and a [`Reading`] that puts around an entry what its tool would. The
//! blocked domain `spam.example` becomes `(?<![^.])spam\.example\Z`, which is run on hosts.

use std::borrow::Cow;
use std::sync::Arc;

use smokejumper_engine::{Pattern, Syntax, SyntaxError};

use super::byte_text::ByteText;
use super::catalog::Compiled;
use crate::dns::RecordKind;
use crate::lists::{Entry, Format, NamedLists};
use crate::{Field, Limits};

/// What an entry is matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// A whole field.
    Text,
    /// Each link.
    Link,
    /// Each link, as [`ByteText`].
    LinkBytes,
    /// Each link's host.
    Host,
    /// Each link, as bytes, to excuse other hits.
    Whitelist,
    /// Each stretch of digits. These entries are not patterns.
    Number,
    /// The name servers of each host's domain. Like the two below, they come from a resolver.
    NameServer,
    /// The addresses of each host and of its name servers.
    Address,
    /// The autonomous systems of each host.
    Asn,
}

impl Target {
    /// How many targets, the first ones, have a pattern set.
    pub(super) const WITH_PATTERNS: usize = Self::Number as usize;

    /// The DNS records that this is, if any.
    pub fn record_kind(self) -> Option<RecordKind> {
        match self {
            Self::NameServer => Some(RecordKind::NameServer),
            Self::Address => Some(RecordKind::Address),
            Self::Asn => Some(RecordKind::Asn),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub target: Target,
    pub fields: &'static [Field],
    /// `{}` stands for the place of the hit.
    pub(super) reason: &'static str,
    pub limits: Limits,
}

const NAMED_TEXT: &[Field] = &[Field::Title, Field::Body, Field::Author];
pub(super) const PROSE: &[Field] = &[Field::Title, Field::Body];
const LINKED: &[Field] = &[Field::Body, Field::AuthorUrl];

impl Rule {
    #[rustfmt::skip]
    pub fn of(format: Format) -> Self {
        use {Format::*, Target::*};
let everybody = Limits::NONE;
let up_to = Limits::up_to;
        let website_fields = &[Field::Title, Field::Body, Field::Author, Field::AuthorUrl];
        let (target, fields, reason, limits): (_, &[_], _, _) = match format {
            BadKeywords          => (Text,      NAMED_TEXT,       "bad keyword in {}",             up_to(32, 1)),
            WatchedKeywords      => (Text,      NAMED_TEXT,       "potentially bad keyword in {}", up_to(32, 1)),
            BlacklistedWebsites  => (Text,      website_fields,   "blacklisted website in {}",     up_to(52, 5)),
            BlacklistedUsernames => (Text,      &[Field::Author], "blacklisted username",          up_to(1, 0)),
            SpamBlacklist        => (LinkBytes, LINKED,           "blacklisted link in {}",        everybody),
            SpamWatchlist        => (LinkBytes, LINKED,           "potentially bad link in {}",    everybody),
            SpamWhitelist        => (Whitelist, Field::ALL,       "",                              everybody),
            BlockedDomains       => (Host,      LINKED,           "blocked domain in {}",          everybody),
            LinkKeywords         => (Link,      LINKED,           "bad link keyword in {}",        everybody),
            DisallowedKeys       => (Text,      Field::ALL,       "disallowed key in {}",          everybody),
            ModerationKeys       => (Text,      Field::ALL,       "moderation key in {}",          everybody),
            BadContent           => (Text,      &[Field::Body],   "bad content in {}",             everybody),
            BlacklistedNumbers   => (Number,    PROSE,            "bad phone number in {}",        up_to(32, 1)),
            WatchedNumbers       => (Number,    PROSE,            "potentially bad keyword in {}", up_to(32, 1)),
            WatchedWords         => (Text,      PROSE,            "watched word in {}",            everybody),

            BlacklistedNses      => (NameServer, PROSE, "bad NS for domain in {}",                up_to(1, 0)),
            WatchedNses          => (NameServer, PROSE, "potentially bad NS for domain in {}",    up_to(1, 0)),
            BlacklistedCidrs     => (Address,    PROSE, "bad IP for hostname in {}",              up_to(1, 0)),
            WatchedCidrs         => (Address,    PROSE, "potentially bad IP for hostname in {}",  up_to(1, 0)),
            WatchedAsns          => (Asn,        PROSE, "potentially bad ASN for hostname in {}", up_to(1, 0)),
        };
        Self { target, fields, reason, limits }
    }
}

/// WordPress also searches a comment undecoded, and without its tags.
pub(super) fn is_wordpress(list: &Compiled) -> bool {
    matches!(
        list.format(),
        Format::DisallowedKeys | Format::ModerationKeys
    )
}

/// The whitelist is about links, so of the lists that search text it excuses only that of websites.
pub(super) fn can_be_excused(list: &Compiled) -> bool {
    list.rule.target != Target::Text || list.format() == Format::BlacklistedWebsites
}

/// Turns the entries of one list into patterns.
#[derive(Clone, Debug)]
pub struct Reading {
    format: Format,
    regex: Syntax,
    literal: Syntax,
}

/// The source of an entry's pattern, and how to read it.
pub struct Source<'a, 's> {
    pub text: Cow<'a, str>,
    pub syntax: &'s Syntax,
}

impl Source<'_, '_> {
    pub fn compile(&self) -> Result<Pattern, SyntaxError> {
        Pattern::new(&self.text, self.syntax)
    }
}

/// What MediaWiki puts before an entry; a `)` follows it.
const MEDIAWIKI_PREFIX: &str = r"(?:https?:)?//+[a-z0-9_\-.]*(";

impl Reading {
    pub fn new(format: Format, named_lists: &Arc<NamedLists>) -> Self {
        let python = Syntax::python().with_named_lists(Arc::clone(named_lists));
        let regex = match (format, Rule::of(format).target) {
            (Format::BadKeywords | Format::WatchedKeywords, _) => {
                python.dot_matching_newline().at_edges()
            }
            (_, Target::LinkBytes | Target::Whitelist) => Syntax::pcre().multi_line(),
            _ => python,
        };
        Self {
            format,
            regex: regex.ignoring_case(),
            literal: Syntax::literal().ignoring_case(),
        }
    }

    pub fn is_regex(&self, entry: &Entry) -> bool {
        match (self.format, Rule::of(self.format).target) {
            (Format::DisallowedKeys | Format::ModerationKeys | Format::WatchedWords, _)
            | (_, Target::Host | Target::Number) => false,
            (Format::LinkKeywords, _) => entry.text.contains(['\\', '(', '[', '|']),
            _ => true,
        }
    }

    fn syntax_of(&self, entry: &Entry) -> &Syntax {
        if self.is_regex(entry) {
            &self.regex
        } else {
            &self.literal
        }
    }

    /// The pattern that `entry` is by itself, without what its format puts around it.
    pub fn alone(&self, entry: &Entry) -> Result<Pattern, SyntaxError> {
        match self.format {
            Format::WatchedWords => Pattern::new(&self.pattern(entry).text, &self.regex),
            _ => Pattern::new(&entry.text, self.syntax_of(entry)),
        }
    }

    /// The pattern for `entry`, with what its format puts around it.
    pub fn pattern<'a>(&self, entry: &'a Entry) -> Source<'a, '_> {
        let text = entry.text.as_str();
        let wrapped = match (self.format, Rule::of(self.format).target) {
            (_, Target::LinkBytes | Target::Whitelist) => {
                let bare = with_bare_slashes(text);
                format!("{MEDIAWIKI_PREFIX}{})", ByteText::new(&bare).text())
            }
            // The whole host, or all that follows one of its dots.
            (_, Target::Host) => format!(r"(?<![^.]){}\Z", escape(text)),
            (Format::WatchedWords, _) => {
                let flags = if entry.is_case_sensitive { "(?-i)" } else { "" };
                let pieces: Vec<_> = text.split('*').map(escape).collect();
                format!(r"{flags}(?<!\w){}(?!\w)", pieces.join(r"\S*"))
            }
            _ => {
                return Source {
                    text: text.into(),
                    syntax: self.syntax_of(entry),
                };
            }
        };
        Source {
            text: wrapped.into(),
            syntax: &self.regex,
        }
    }
}

/// MediaWiki drops any backslashes before a slash.
fn with_bare_slashes(entry: &str) -> String {
    let mut pieces: Vec<_> = entry.split('/').collect();
    // No slash follows the last piece.
    for piece in pieces.iter_mut().rev().skip(1) {
        *piece = piece.trim_end_matches('\\');
    }
    pieces.join("/")
}

/// A pattern that matches just `text`.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_ascii_punctuation() {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
