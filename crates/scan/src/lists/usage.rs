//! Where the entries of a list are searched, and for whom.

use crate::dns::RecordKind;
use crate::{Field, Limits};

use super::Format;
use super::blocked::BlockedKind;

pub(super) const NAMED_TEXT: &[Field] = &[Field::Title, Field::Body, Field::Author];
pub(crate) const PROSE: &[Field] = &[Field::Title, Field::Body];
pub(super) const LINKED: &[Field] = &[Field::Title, Field::Body, Field::AuthorUrl];

/// What an entry is matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// A whole field.
    Text,
    /// Each link.
    Link,
    /// Each link, with each of its bytes as a character.
    LinkBytes,
    /// Each link, as bytes, to excuse other hits.
    Whitelist,
    /// Each stretch of digits. From here on, entries are looked up and are not patterns.
    Number,
    /// Each link's host.
    Host,
    /// The domain of the author's e-mail address.
    EmailDomain,
    /// The author's IP address.
    AuthorIp,
    /// The name servers of each host's domain. Like the two below, they come from a resolver.
    NameServer,
    /// The addresses of each host and of its name servers.
    Address,
    /// The autonomous systems of each host.
    Asn,
    /// The whole post. Each entry is a rule, and says itself what it looks at.
    Post,
}

impl Target {
    /// How many targets, the first ones, have a pattern set.
    pub(crate) const WITH_PATTERNS: usize = Self::Number as usize;

    /// The DNS records that this is, if any.
    pub fn record_kind(self) -> Option<RecordKind> {
        match self {
            Self::NameServer => Some(RecordKind::NameServer),
            Self::Address => Some(RecordKind::Address),
            Self::Asn => Some(RecordKind::Asn),
            _ => None,
        }
    }

    /// What its entries are, if they are those of a block list.
    pub fn blocked_kind(self) -> Option<BlockedKind> {
        match self {
            Self::Host | Self::EmailDomain => Some(BlockedKind::Domain),
            Self::AuthorIp => Some(BlockedKind::Network),
            _ => None,
        }
    }
}

/// What the entries of a list name. The whitelist, the lints and the criteria for an entry go by this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// What spam says.
    Words,
    /// Sites, wherever a text names them.
    Websites,
    /// Sites and pages that are linked to.
    Links,
    /// The names of authors.
    Usernames,
    /// Phone numbers.
    Numbers,
    /// Where authors write from.
    Senders,
    /// What DNS says of hosts.
    Records,
    /// Several conditions at once.
    Rules,
}

/// How the lists of one format are used in a scan.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// What its entries name.
    pub topic: Topic,
    /// What they are matched against.
    pub target: Target,
    /// Where in a post that is taken from.
    pub fields: &'static [Field],
    /// `{}` stands for the place of the hit.
    pub(crate) reason: &'static str,
    /// Who is spared.
    pub limits: Limits,
    /// Whether a body is also searched undecoded, and without its tags, as WordPress does.
    pub(crate) searches_source: bool,
}

impl Usage {
    /// That of `format`, before any settings change it.
    pub fn of(format: Format) -> Self {
        format.spec().usage
    }

    /// One that spares nobody.
    pub(super) const fn new(
        topic: Topic,
        target: Target,
        fields: &'static [Field],
        reason: &'static str,
    ) -> Self {
        Self {
            topic,
            target,
            fields,
            reason,
            limits: Limits::NONE,
            searches_source: false,
        }
    }

    /// Spares the authors and the posts that are above either limit.
    pub(super) const fn up_to(self, reputation: i64, score: i64) -> Self {
        Self {
            limits: Limits::up_to(reputation, score),
            ..self
        }
    }

    pub(super) const fn with_reason(self, reason: &'static str) -> Self {
        Self { reason, ..self }
    }
}
