//! The table of list formats.
//!
//! A list does not say what it is, and the same line means different things to different tools. So
//! its format is told by the name that its own tool gives the file, or is named by the user. This
//! table has the names and the parser; what the entries then mean is in `scanner::rules`.

use std::fmt;

use serde::{Deserialize, Deserializer, de};

use super::syntax::{self, Parser};

/// How a list is written, and so what its entries mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Format {
    /// SmokeDetector's regexes for words.
    BadKeywords,
    /// SmokeDetector's regexes for words on trial, each with a time and a user.
    WatchedKeywords,
    /// SmokeDetector's regexes for websites.
    BlacklistedWebsites,
    /// SmokeDetector's regexes for the names of authors.
    BlacklistedUsernames,
    /// MediaWiki's regexes for links.
    SpamBlacklist,
    /// MediaWiki's regexes for links that are excused.
    SpamWhitelist,
    /// Regexes for links on trial, written as MediaWiki's are.
    SpamWatchlist,
    /// MediaWiki's blocked domains, in JSON.
    BlockedDomains,
    /// WordPress's literal keys that reject a comment.
    DisallowedKeys,
    /// WordPress's literal keys that hold a comment for review.
    ModerationKeys,
    /// Words that must not occur in a URL.
    LinkKeywords,
    /// MoinMoin's regexes for the text of a page.
    BadContent,
    /// SmokeDetector's phone numbers.
    BlacklistedNumbers,
    /// SmokeDetector's phone numbers on trial, each with a time and a user.
    WatchedNumbers,
    /// Discourse's watched words, in CSV.
    WatchedWords,
    /// SmokeDetector's name servers, in YAML.
    BlacklistedNses,
    /// SmokeDetector's name servers on trial.
    WatchedNses,
    /// SmokeDetector's IP addresses and ranges, in YAML.
    BlacklistedCidrs,
    /// SmokeDetector's IP addresses and ranges on trial.
    WatchedCidrs,
    /// SmokeDetector's autonomous systems, in YAML. They are always on trial.
    WatchedAsns,
}

struct Row {
    format: Format,
    name: &'static str,
    file_name: &'static str,
    maturity: Maturity,
    parser: Parser,
}

/// Whether a format's hits make a post spam, or only suspect, unless the settings say otherwise.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Maturity {
    Proven,
    Experimental,
}

/// In the order of [`Format`]'s variants, which index it.
#[rustfmt::skip]
const TABLE: [Row; 20] = {
    use Format::*;
    use Maturity::*;
    use syntax::{blocked_domains, discourse, dns, link_keywords, mediawiki, moinmoin, smokedetector, wordpress};

    const fn row(format: Format, name: &'static str, file_name: &'static str, maturity: Maturity, parser: Parser) -> Row {
    Row { format, name, file_name, maturity, parser }
    }
    [
        row(BadKeywords,          "bad-keywords",          "bad_keywords.txt",            Proven,       smokedetector::blacklist),
        row(WatchedKeywords,      "watched-keywords",      "watched_keywords.txt",        Experimental, smokedetector::watchlist),
        row(BlacklistedWebsites,  "blacklisted-websites",  "blacklisted_websites.txt",    Proven,       smokedetector::blacklist),
        row(BlacklistedUsernames, "blacklisted-usernames", "blacklisted_usernames.txt",   Proven,       smokedetector::blacklist),
        row(SpamBlacklist,        "spam-blacklist",        "spam-blacklist.txt",          Proven,       mediawiki::parse),
        row(SpamWhitelist,        "spam-whitelist",        "spam-whitelist.txt",          Proven,       mediawiki::parse),
        row(SpamWatchlist,        "spam-watchlist",        "spam-watchlist.txt",          Experimental, mediawiki::parse),
        row(BlockedDomains,       "blocked-domains",       "BlockedExternalDomains.json", Proven,       blocked_domains::parse),
        row(DisallowedKeys,       "disallowed-keys",       "disallowed-keys.txt",         Proven,       wordpress::parse),
        row(ModerationKeys,       "moderation-keys",       "moderation-keys.txt",         Experimental, wordpress::parse),
        row(LinkKeywords,         "link-keywords",         "link-keywords.txt",           Proven,       link_keywords::parse),
        row(BadContent,           "bad-content",           "BadContent.txt",              Proven,       moinmoin::parse),
        row(BlacklistedNumbers,   "blacklisted-numbers",   "blacklisted_numbers.txt",     Proven,       smokedetector::blacklist),
        row(WatchedNumbers,       "watched-numbers",       "watched_numbers.txt",         Experimental, smokedetector::watchlist),
        row(WatchedWords,         "watched-words",         "watched-words.csv",           Experimental, discourse::parse),
        row(BlacklistedNses,      "blacklisted-nses",      "blacklisted_nses.yml",        Proven,       dns::name_servers),
        row(WatchedNses,          "watched-nses",          "watched_nses.yml",            Experimental, dns::name_servers),
        row(BlacklistedCidrs,     "blacklisted-cidrs",     "blacklisted_cidrs.yml",       Proven,       dns::addresses),
        row(WatchedCidrs,         "watched-cidrs",         "watched_cidrs.yml",           Experimental, dns::addresses),
        row(WatchedAsns,          "watched-asns",          "watched_asns.yml",            Experimental, dns::asns),
    ]
};

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.format)
    }

    /// The format whose standard file name is `file_name`, in any letter case and with `-` or `_`.
    pub fn of_file(file_name: &str) -> Option<Self> {
        let standard = Self::all().find(|format| is_same_name(format.file_name(), file_name));
        if standard.is_some() {
            return standard;
        }
        let name = file_name.to_ascii_lowercase().replace('_', "-");
        // Discourse puts the site before the name of a download, and the action after it.
        if name.contains("watched-words") && name.ends_with(".csv") {
            return Some(Self::WatchedWords);
        }
        Self::of_dns_file(&name)
    }

    /// The end of the name tells the kind of a DNS list, and its start whether it is on trial.
    fn of_dns_file(name: &str) -> Option<Self> {
        let stem = name.strip_suffix(".yml").or(name.strip_suffix(".yaml"))?;
        let watched = match stem.rsplit_once('-')?.1 {
            "nses" => Self::WatchedNses,
            "cidrs" => Self::WatchedCidrs,
            "asns" => Self::WatchedAsns,
            _ => return None,
        };
        Some(if stem.starts_with("watched-") {
            watched
        } else {
            watched.proven()
        })
    }

    /// The format that a user means by a short name, or by a file name with or without its extension.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|format| {
            let file_name = format.file_name();
            let stem = file_name
                .split_once('.')
                .map_or(file_name, |(stem, _)| stem);
            [format.name(), file_name, stem]
                .iter()
                .any(|known| is_same_name(known, name))
        })
    }

    /// The short name, such as `bad-keywords`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The file name that picks this format, such as `bad_keywords.txt`.
    pub fn file_name(self) -> &'static str {
        self.row().file_name
    }

    /// Whether a hit only makes a post suspect.
    pub fn is_experimental(self) -> bool {
        self.row().maturity == Maturity::Experimental
    }

    /// Whether its entries are matched against the links of a post.
    #[doc(hidden)]
    pub fn is_for_links(self) -> bool {
        use Format::*;
        matches!(
            self.proven(),
            SpamBlacklist | SpamWhitelist | BlockedDomains | LinkKeywords
        )
    }

    /// Whether its entries are matched against DNS records.
    #[doc(hidden)]
    pub fn is_dns(self) -> bool {
        matches!(
            self.proven(),
            Self::BlacklistedNses | Self::BlacklistedCidrs | Self::WatchedAsns
        )
    }

    /// The format that this one's entries are promoted to, or itself.
    #[doc(hidden)]
    pub fn proven(self) -> Self {
        match self {
            Self::WatchedKeywords => Self::BadKeywords,
            Self::WatchedNumbers => Self::BlacklistedNumbers,
            Self::SpamWatchlist => Self::SpamBlacklist,
            Self::ModerationKeys => Self::DisallowedKeys,
            Self::WatchedNses => Self::BlacklistedNses,
            Self::WatchedCidrs => Self::BlacklistedCidrs,
            proven => proven,
        }
    }

    /// Where the entries of this blacklist are tried first.
    #[doc(hidden)]
    pub fn watchlist(self) -> Option<Self> {
        match self {
            Self::BlacklistedWebsites | Self::BlacklistedUsernames => Some(Self::WatchedKeywords),
            _ => Self::all().find(|watchlist| *watchlist != self && watchlist.proven() == self),
        }
    }

    pub(super) fn parser(self) -> Parser {
        self.row().parser
    }

    fn row(self) -> &'static Row {
        &TABLE[self as usize]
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
            assert_eq!(format.row().format, format);
            assert_eq!(
                Format::of_file(&format.file_name().to_uppercase()),
                Some(format)
            );
            assert_eq!(Format::named(format.name()), Some(format));
            assert_eq!(Format::named(format.file_name()), Some(format));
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
