//! A rule that is ready to run.

use std::cmp::Ordering;

use ipnet::IpNet;
use smokejumper_engine::Pattern;
use unicode_script::Script;

use crate::{Field, Verdict};

/// Checks that must all hold, and what follows if they do.
#[derive(Debug)]
pub struct Rule {
    pub(crate) reason: String,
    pub(crate) verdict: Verdict,
    pub(super) spares_moderators: bool,
    pub(super) checks: Vec<Check>,
    /// Those of all its checks, which name them by their places here.
    pub(super) searches: Vec<Search>,
    /// It is one of the checks too. The scanner has no history, so its caller does the counting.
    pub(crate) rate: Option<Rate>,
}

#[derive(Debug)]
pub(super) struct Check {
    /// In the rule's text, from 1.
    pub(super) line: u32,
    /// Its key and its value, shortened.
    pub(super) shown: String,
    pub(super) test: Test,
}

#[derive(Debug)]
pub(super) enum Test {
    Type(PostType),
    Search(usize),
    Compare(Quantity, Comparison),
    Is(Flag, bool),
    Script {
        scripts: Vec<Script>,
        is_negated: bool,
    },
    Address {
        ranges: Vec<IpNet>,
        is_negated: bool,
    },
    /// All checks of one group must hold.
    Any(Vec<Vec<Check>>),
    Rate,
    /// It asks for something that only Reddit knows.
    Lacking,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PostType {
    Comment,
    Submission,
    TextSubmission,
    LinkSubmission,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flag {
    Edited,
    Moderator,
    Trusted,
}

/// Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    BodyLength,
    UnquotedLength,
    Links,
    Mentions,
    Learned,
    Reputation,
    AccountAge,
    SeenFor,
    GoodPosts,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Comparison {
    pub(super) wanted: Ordering,
    pub(super) bound: f64,
    /// For a time, the seconds of the unit that it was written in. `= 3 days` holds for all of the fourth day.
    pub(super) unit: Option<f64>,
}

impl Comparison {
    pub(super) fn holds_for(self, value: f64) -> bool {
        match (self.wanted, self.unit) {
            (Ordering::Equal, Some(unit)) => (self.bound..self.bound + unit).contains(&value),
            _ => value.partial_cmp(&self.bound) == Some(self.wanted),
        }
    }
}

#[derive(Debug)]
pub(super) struct Search {
    pub(super) subjects: Vec<Subject>,
    pub(super) is_negated: bool,
    /// Any may match.
    pub(super) patterns: Vec<Pattern>,
}

/// A text that can be searched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Body,
    UnquotedBody,
    Title,
    Name,
    AuthorUrl,
    Email,
    Ip,
    Id,
    AuthorId,
    Site,
    Domain,
    Url,
    Reason,
}

impl Subject {
    pub(super) const COUNT: usize = Self::Reason as usize + 1;

    /// Whether each link of a post has its own.
    pub(super) fn is_of_link(self) -> bool {
        matches!(self, Self::Domain | Self::Url)
    }

    pub(super) fn field(self) -> Option<Field> {
        match self {
            Self::Body | Self::UnquotedBody => Some(Field::Body),
            Self::Title => Some(Field::Title),
            Self::Name => Some(Field::Author),
            Self::AuthorUrl => Some(Field::AuthorUrl),
            Self::Email => Some(Field::AuthorEmail),
            Self::Ip => Some(Field::AuthorIp),
            Self::Id | Self::AuthorId | Self::Site | Self::Domain | Self::Url | Self::Reason => {
                None
            }
        }
    }
}

/// It holds for a post that comes after so many others, which share something with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rate {
    /// How many others.
    pub posts: u32,
    /// In seconds.
    pub within: i64,
    /// What they share.
    pub by: RateKey,
}

/// What the posts of a rate have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RateKey {
    /// Their author.
    Author,
    /// The address that they came from.
    Ip,
    /// The network of that address.
    Network,
    /// A domain that they link to.
    Domain,
    /// Their text, or nearly.
    Text,
}

impl Rule {
    /// That of its hits.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// What a hit makes of a post.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether it asks for what only a store knows.
    pub fn needs_history(&self) -> bool {
        self.has(|test| {
            matches!(
                test,
                Test::Rate | Test::Compare(Quantity::SeenFor | Quantity::GoodPosts, _)
            )
        })
    }

    /// Whether it asks for the model's score.
    pub fn needs_score(&self) -> bool {
        self.has(|test| matches!(test, Test::Compare(Quantity::Learned, _)))
    }

    /// Whether it asks for the post's other reasons.
    pub fn needs_reasons(&self) -> bool {
        self.searches_for(|subject| subject == Subject::Reason)
    }

    /// Whether it is tried once for each link.
    pub(super) fn is_by_link(&self) -> bool {
        self.searches_for(Subject::is_of_link)
            || self.rate.is_some_and(|rate| rate.by == RateKey::Domain)
    }

    /// A search without whose match it cannot hold.
    pub(super) fn gate(&self) -> Option<usize> {
        self.checks.iter().find_map(|check| match check.test {
            Test::Search(search) if !self.searches[search].is_negated => Some(search),
            _ => None,
        })
    }

    fn searches_for(&self, is_meant: impl Fn(Subject) -> bool) -> bool {
        let mut subjects = self.searches.iter().flat_map(|search| &search.subjects);
        subjects.any(|&subject| is_meant(subject))
    }

    fn has(&self, is_meant: fn(&Test) -> bool) -> bool {
        self.checks.iter().any(|check| check.has(is_meant))
    }
}

impl Check {
    fn has(&self, is_meant: fn(&Test) -> bool) -> bool {
        match &self.test {
            Test::Any(groups) => groups.iter().flatten().any(|check| check.has(is_meant)),
            test => is_meant(test),
        }
    }

    /// The check that keeps this one from ever holding, if there is one.
    pub(super) fn lacking(&self) -> Option<&Self> {
        fn in_group(group: &[Check]) -> Option<&Check> {
            group.iter().find_map(Check::lacking)
        }
        match &self.test {
            Test::Lacking => Some(self),
            Test::Any(groups) if groups.iter().all(|group| in_group(group).is_some()) => {
                in_group(groups.first()?)
            }
            _ => None,
        }
    }
}
