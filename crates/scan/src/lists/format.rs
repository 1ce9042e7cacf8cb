//! The names of list formats, and how the formats stand to each other.
//!
//! A list does not say what it is, and the same line means different things to different tools. So
//! its format is told by the name that its own tool gives the file, or is named by the user.

use std::fmt;

use serde::{Deserialize, Deserializer, de};

use super::Format;
use super::spec::{Pasted, Standing};
use super::syntax::{LONGEST_RULE, MAX_ENTRY_BYTES};
use super::usage::Topic;

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied()
    }

    /// The format whose standard file name is `file_name`, in any letter case and with `-` or `_`.
    ///
    /// The names that Discourse gives its downloads and MediaWiki its pages count too.
    pub fn of_file(file_name: &str) -> Option<Self> {
        let is_standard = |format: &Self| {
            let mut known = format.file_names().iter();
            known.any(|known| is_same_name(known, file_name))
        };
        let name = file_name.to_ascii_lowercase().replace('_', "-");
        let is_other = |format: &Self| (format.spec().is_other_name)(&name);
        Self::all()
            .find(is_standard)
            .or_else(|| Self::all().find(is_other))
    }

    /// The format that a user means by a short name, or by a file name with or without its extension.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|format| format.files_named(name).next().is_some())
    }

    /// Those of its standard files that a user can mean by `name`.
    #[doc(hidden)]
    pub fn files_named(self, name: &str) -> impl Iterator<Item = &'static str> {
        self.file_names().iter().copied().filter(move |&file_name| {
            let stem = file_name.split('.').next().unwrap_or_default();
            [self.name(), file_name, stem]
                .iter()
                .any(|known| is_same_name(known, name))
        })
    }

    /// The short name, such as `bad-keywords`.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// The file name that picks this format, such as `bad_keywords.txt`.
    pub fn file_name(self) -> &'static str {
        self.file_names()[0]
    }

    /// All its standard file names. Blocked domains have one for JSON and one for text.
    #[doc(hidden)]
    pub fn file_names(self) -> &'static [&'static str] {
        self.spec().file_names
    }

    /// Whether a hit only makes a post suspect.
    pub fn is_experimental(self) -> bool {
        match self.spec().standing {
            Standing::Proven | Standing::TriedOn(_) => false,
            Standing::Experimental | Standing::WatchlistOf(_) => true,
        }
    }

    /// What its entries name.
    #[doc(hidden)]
    pub fn topic(self) -> Topic {
        self.spec().usage.topic
    }

    /// Whether its entries are matched against the links of a post.
    #[doc(hidden)]
    pub fn is_for_links(self) -> bool {
        self.topic() == Topic::Links
    }

    /// Whether its entries are matched against DNS records.
    #[doc(hidden)]
    pub fn is_dns(self) -> bool {
        self.topic() == Topic::Records
    }

    /// The format that this one's entries are promoted to, or itself.
    #[doc(hidden)]
    pub fn proven(self) -> Self {
        match self.spec().standing {
            Standing::WatchlistOf(proven) => proven,
            _ => self,
        }
    }

    /// Where the entries of this blacklist are tried first.
    #[doc(hidden)]
    pub fn watchlist(self) -> Option<Self> {
        match self.spec().standing {
            Standing::TriedOn(watchlist) => Some(watchlist),
            _ => Self::all().find(|other| other.spec().standing == Standing::WatchlistOf(self)),
        }
    }

    /// In bytes.
    #[doc(hidden)]
    pub fn longest_entry(self) -> usize {
        match self.topic() {
            Topic::Rules => LONGEST_RULE,
            _ => MAX_ENTRY_BYTES,
        }
    }

    /// What someone means by `line`, which they typed or pasted as an entry.
    #[doc(hidden)]
    pub fn pasted(self, line: &str) -> Pasted<'_> {
        (self.spec().pasted)(line)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| {
            let known = Vec::from_iter(Self::all().map(Self::name)).join(", ");
            de::Error::custom(format_args!(
                "unknown list format `{name}`, expected one of {known}"
            ))
        })
    }
}

/// The tools disagree about `-` and `_`, and nobody remembers which wants which.
fn is_same_name(a: &str, b: &str) -> bool {
    let fold = |byte: u8| {
        if byte == b'_' {
            b'-'
        } else {
            byte.to_ascii_lowercase()
        }
    };
    a.bytes().map(fold).eq(b.bytes().map(fold))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_is_found_by_its_own_names() {
        for format in Format::all() {
            assert_eq!(Format::named(format.name()), Some(format));
            for file_name in format.file_names() {
                assert_eq!(Format::of_file(&file_name.to_uppercase()), Some(format));
                assert_eq!(Format::named(file_name), Some(format));
            }
        }
    }

    #[test]
    fn a_file_needs_the_whole_name_and_a_user_does_not() {
        assert_eq!(
            Format::of_file("disallowed_keys.txt"),
            Some(Format::DisallowedKeys)
        );
        assert_eq!(Format::of_file("bad_keywords.txt.bak"), None);
        assert_eq!(Format::of_file("BadContent"), None);
        assert_eq!(Format::named("BadContent"), Some(Format::BadContent));
    }

    #[test]
    fn watchlists_and_moderation_keys_are_experimental() {
        let experimental: Vec<_> = Format::all()
            .filter(|format| format.is_experimental())
            .collect();
        assert_eq!(
            experimental,
            [
                Format::WatchedKeywords,
                Format::SpamWatchlist,
                Format::ModerationKeys,
                Format::WatchedNumbers,
                Format::WatchedWords,
                Format::WatchedNses,
                Format::WatchedCidrs,
                Format::WatchedAsns
            ]
        );
    }
}
