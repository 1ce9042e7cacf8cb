//! The table of list formats.
//!
//! To add one, describe it with a [`Spec`] in a file of this folder, and give it a line at the end of
//! the table. The order is that of the released enum, so it never changes.

mod blocked_domains;
mod blocked_email_domains;
mod blocked_ips;
mod blocked_words;
mod discourse;
mod dns;
mod link_keywords;
mod mediawiki;
mod moinmoin;
mod rules;
pub(super) mod smokedetector;
mod wordpress;

use super::spec::Spec;

macro_rules! formats {
    ($($(#[$doc:meta])* $variant:ident => $spec:path,)*) => {
        /// How a list is written, and so what its entries mean.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* $variant,)*
        }

        impl Format {
            pub(super) const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(super) fn spec(self) -> &'static Spec {
                match self {
                    $(Self::$variant => &$spec,)*
                }
            }
        }
    };
}

formats! {
    /// SmokeDetector's regexes for words.
    BadKeywords => smokedetector::BAD_KEYWORDS,
    /// SmokeDetector's regexes for words on trial, each with a time and a user.
    WatchedKeywords => smokedetector::WATCHED_KEYWORDS,
    /// SmokeDetector's regexes for websites.
    BlacklistedWebsites => smokedetector::BLACKLISTED_WEBSITES,
    /// SmokeDetector's regexes for the names of authors.
    BlacklistedUsernames => smokedetector::BLACKLISTED_USERNAMES,
    /// MediaWiki's regexes for links.
    SpamBlacklist => mediawiki::SPAM_BLACKLIST,
    /// MediaWiki's regexes for links that are excused.
    SpamWhitelist => mediawiki::SPAM_WHITELIST,
    /// Regexes for links on trial, written as MediaWiki's are.
    SpamWatchlist => mediawiki::SPAM_WATCHLIST,
    /// The domains of links: in MediaWiki's JSON, or as plain lines, a hosts file, adblock rules or Mastodon's CSV.
    BlockedDomains => blocked_domains::BLOCKED_DOMAINS,
    /// WordPress's literal keys that reject a comment.
    DisallowedKeys => wordpress::DISALLOWED_KEYS,
    /// WordPress's literal keys that hold a comment for review.
    ModerationKeys => wordpress::MODERATION_KEYS,
    /// Words that must not occur in a URL.
    LinkKeywords => link_keywords::LINK_KEYWORDS,
    /// MoinMoin's regexes for the text of a page.
    BadContent => moinmoin::BAD_CONTENT,
    /// SmokeDetector's phone numbers.
    BlacklistedNumbers => smokedetector::BLACKLISTED_NUMBERS,
    /// SmokeDetector's phone numbers on trial, each with a time and a user.
    WatchedNumbers => smokedetector::WATCHED_NUMBERS,
    /// Discourse's watched words, in CSV or one a line.
    WatchedWords => discourse::WATCHED_WORDS,
    /// SmokeDetector's name servers, in YAML.
    BlacklistedNses => dns::BLACKLISTED_NSES,
    /// SmokeDetector's name servers on trial.
    WatchedNses => dns::WATCHED_NSES,
    /// SmokeDetector's IP addresses and ranges, in YAML.
    BlacklistedCidrs => dns::BLACKLISTED_CIDRS,
    /// SmokeDetector's IP addresses and ranges on trial.
    WatchedCidrs => dns::WATCHED_CIDRS,
    /// SmokeDetector's autonomous systems, in YAML. They are always on trial.
    WatchedAsns => dns::WATCHED_ASNS,
    /// The domains of authors' e-mail addresses.
    BlockedEmailDomains => blocked_email_domains::BLOCKED_EMAIL_DOMAINS,
    /// The IP addresses and ranges of authors.
    BlockedIps => blocked_ips::BLOCKED_IPS,
    /// Plain words and phrases.
    BlockedWords => blocked_words::BLOCKED_WORDS,
    /// Rules over several fields, in the language of Reddit's AutoModerator.
    Rules => rules::RULES,
}
