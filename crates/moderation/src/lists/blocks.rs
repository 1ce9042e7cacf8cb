//! Blocks: entries that are given in plain text, and put on the right list.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use smokejumper_post::Address;
use smokejumper_scan::lists::Format;
use utoipa::ToSchema;

use super::objections::{HITS_ORDINARY, too_common};
use super::{Backtest, Changed, Lists, NewEntry, Request, Trial, said};
use crate::evidence::{Evidence, MOST_LISTED};
use crate::{Actor, Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum BlockKind {
    Word,
    Phrase,
    /// Links to it, and to all below it.
    Domain,
    Phone,
    /// That of the author's e-mail address.
    EmailDomain,
    /// An address or a range.
    Ip,
    /// Exactly this name, in any letter case.
    Author,
}

#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Block {
    pub kind: BlockKind,
    /// Plain text, and no pattern. A domain may be given as a URL, or as an e-mail address.
    pub value: String,
    pub reason: Option<String>,
    /// Overrules the refusals that can be.
    #[serde(default)]
    pub force: bool,
    /// The spam report that it is made from.
    pub report: Option<i64>,
}

impl BlockKind {
    pub fn name(self) -> &'static str {
        [
            "word",
            "phrase",
            "domain",
            "phone",
            "email-domain",
            "ip",
            "author",
        ][self as usize]
    }

    /// The name of the list that it goes on.
    pub fn list(self) -> &'static str {
        match self {
            Self::Word | Self::Phrase => "blocked-words.txt",
            Self::Domain => "blocked-domains.txt",
            Self::Phone => "blacklisted_numbers.txt",
            Self::EmailDomain => "blocked-email-domains.txt",
            Self::Ip => "blocked-ips.txt",
            Self::Author => "blacklisted_usernames.txt",
        }
    }

    /// The entry that blocks `value`, on its list.
    pub fn trial(self, value: &str) -> Result<Trial> {
        let value = Vec::from_iter(value.split_whitespace()).join(" ");
        if value.is_empty() {
            return Err(Error::invalid("say what is to be blocked"));
        }
        let entry = match self {
            Self::Domain | Self::EmailDomain => domain_in(&value)?,
            Self::Author => format!("^{}$", escaped(&value)),
            // A line that begins with `#` is a comment, and the word hits after one anyway.
            Self::Word | Self::Phrase => value.trim_start_matches(['#', ' ']).into(),
            Self::Phone | Self::Ip => value,
        };
        Ok(Trial {
            list: self.list().into(),
            entry,
            campaign: None,
        })
    }
}

/// People paste a URL, an e-mail address, or a domain that was made harmless with `[.]`.
fn domain_in(typed: &str) -> Result<String> {
    let typed = typed.replace("[.]", ".");
    let after_mailbox = typed.rsplit_once('@').filter(|_| !typed.contains('/'));
    let typed = after_mailbox.map_or(&*typed, |(_, domain)| domain);
    let typed = typed.trim_start_matches(['*', '.']);
    let address = Address::parse(typed).filter(|_| !typed.contains(' '));
    let host = address
        .and_then(|address| Some(address.url().host_str()?.trim_end_matches('.').to_owned()));
    let host = host.filter(|host| host.contains('.'));
    let host = host.ok_or_else(|| {
        Error::invalid(format_args!(
            "`{typed}` is no domain, such as pills.example"
        ))
    })?;
    let bare = host.strip_prefix("www.").filter(|rest| rest.contains('.'));
    Ok(bare.unwrap_or(&host).into())
}

/// A pattern that matches the text itself.
pub fn escaped(text: &str) -> String {
    let mut pattern = String::new();
    for c in text.chars() {
        if r"\.+*?()|[]{}^$#".contains(c) {
            pattern.push('\\');
        }
        pattern.push(c);
    }
    pattern
}

impl Lists {
    /// A manager's block is live at once. Anyone else's is a proposal.
    pub fn block(&self, actor: &Actor, block: &Block) -> Result<Changed> {
        let Trial { list, entry, .. } = block.kind.trial(&block.value)?;
        let own_reason = match block.report {
            Some(report) => format!("blocked because of report {report}"),
            None => "blocked by hand".into(),
        };
        let new = NewEntry {
            list,
            entry,
            reason: said(block.reason.as_deref()).or(Some(own_reason)),
            force: block.force,
            from_report: block.report,
            ..NewEntry::default()
        };
        self.change_list(actor, Request::Add(new))
    }

    /// Posts that share a spam post's domain, number or address, and that nobody has looked at, are most likely spam too.
    pub(super) fn excuse_unseen_posts(
        &self,
        backtest: &mut Backtest,
        format: Format,
        spam: Option<i64>,
    ) -> Result<()> {
        use Format::{BlacklistedNumbers, BlockedDomains, BlockedEmailDomains, BlockedIps};
        let evidence = &backtest.evidence;
        let is_contact = matches!(
            format,
            BlockedDomains | BlacklistedNumbers | BlockedEmailDomains | BlockedIps
        );
        let is_from_spam = evidence
            .true_positives
            .iter()
            .any(|catch| Some(catch.report) == spam);
        if !is_contact || !is_from_spam || evidence.ordinary > MOST_LISTED as i64 {
            return Ok(());
        }
        let seen = self
            .store
            .read(|db| db.authors_of_seen_posts(&evidence.ordinary_ids))?;
        let of_seen = Evidence {
            ordinary: seen.len() as i64,
            ordinary_authors: HashSet::<_>::from_iter(seen.iter().flatten()).len() as i64,
            anonymous: seen.iter().filter(|author| author.is_none()).count() as i64,
            ordinary_posts: evidence.ordinary_posts,
            ..Evidence::default()
        };
        if too_common(&of_seen, self.settings.most_ordinary).is_none() {
            backtest
                .objections
                .retain(|objection| objection.code != HITS_ORDINARY);
        }
        Ok(())
    }
}
