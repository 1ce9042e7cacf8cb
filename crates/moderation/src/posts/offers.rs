//! What else could be done when a post is marked as spam: the posts like it, and the blocks that would stop the next.

use std::collections::HashSet;

use serde::Serialize;
use smokejumper_post::Address;
use smokejumper_scan::{AuthorRole, Post};
use smokejumper_store::posts::PostRow;
use smokejumper_text::links;
use smokejumper_text::page::Page;
use utoipa::ToSchema;

use super::{Posts, StoredPost};
use crate::hosts::owned_domain;
use crate::likeness::Gist;
use crate::lists::BlockKind;
use crate::{Actor, Error, Result};

/// Copies are looked for among so many posts, from a little after this one back.
const COMPARED: i64 = 4096;
const POSTS_PER_READ: i64 = 64;
const MOST_ALIKE: usize = 100;
const MOST_DOMAINS: usize = 3;
const WORDS_OF_A_PHRASE: usize = 5;
/// In bytes. A phrase is taken from the start of a post.
const READ_FOR_A_PHRASE: usize = 4096;
/// A domain in more other posts that look ordinary is left for a person to tick.
const MOST_OTHERS_WITH_DOMAIN: i64 = 2;

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = MarkingOffers)]
pub struct Offers {
    /// Its near-copies on the same site that nobody has judged, newest first.
    pub alike: Vec<StoredPost>,
    pub blocks: Vec<BlockOffer>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct BlockOffer {
    pub kind: BlockKind,
    pub value: String,
    /// The stored posts that it hits and that are known as spam, or are this post or one like it.
    pub spam: i64,
    /// The other posts that it hits, and of those, how many were called not spam.
    pub others: i64,
    pub not_spam: i64,
    /// Whether the counts make it safe to take without a closer look.
    pub is_advised: bool,
}

impl Posts {
    /// It runs a backtest for each block.
    pub fn offers(&self, actor: &Actor, number: i64) -> Result<Offers> {
        let row = self.row(actor, number)?;
        let copies = self.copies_of(&row)?;
        let mut alike = self.store.read(|db| self.shown(db, actor, copies))?;
        alike.retain(|other| {
            !other.is_tp && !other.is_fp && may_be_the_same_spam(&row.post, &other.post)
        });
        let own = self.post(actor, number)?;
        let to_be_marked = Vec::from_iter(alike.iter().chain([&own]).filter(|post| !post.is_tp));

        let domains = domains_of(&row.post)
            .into_iter()
            .map(|domain| (BlockKind::Domain, domain));
        let phrase = phrase_of(&row.post).map(|phrase| (BlockKind::Phrase, phrase));
        let mut blocks = Vec::new();
        for (kind, value) in domains.chain(phrase) {
            blocks.extend(self.offer(actor, kind, value, &to_be_marked)?);
        }
        Ok(Offers { alike, blocks })
    }

    fn copies_of(&self, row: &PostRow) -> Result<Vec<PostRow>> {
        let gist = Gist::of(&row.post);
        let mut copies = Vec::new();
        let mut ids = HashSet::from([row.post.id.clone()]);
        let mut before = row.id.saturating_add(COMPARED / 2);
        for _ in 0..COMPARED / POSTS_PER_READ {
            let rows = self
                .store
                .read(|db| db.posts_before(before, POSTS_PER_READ))?;
            let Some(last) = rows.last() else { break };
            before = last.id;
            // Only a post's latest revision counts, since that is the one which would be marked.
            let is_copy = |other: &PostRow| {
                other.site_id == row.site_id
                    && ids.insert(other.post.id.clone())
                    && gist.is_like(&Gist::of(&other.post))
            };
            copies.extend(rows.into_iter().filter(is_copy));
            if copies.len() >= MOST_ALIKE {
                break;
            }
        }
        copies.truncate(MOST_ALIKE);
        Ok(copies)
    }

    /// `None` if it is blocked already, or cannot be.
    fn offer(
        &self,
        actor: &Actor,
        kind: BlockKind,
        value: String,
        to_be_marked: &[&StoredPost],
    ) -> Result<Option<BlockOffer>> {
        let tried = kind.trial(&value).and_then(|trial| {
            let is_listed = self
                .lists
                .entry(actor, &trial.list, &trial.entry)?
                .is_some();
            (!is_listed)
                .then(|| self.lists.backtest(actor, &trial))
                .transpose()
        });
        let backtest = match tried {
            Ok(Some(backtest)) => backtest,
            Ok(None) | Err(Error::Invalid(_) | Error::Refused { .. }) => return Ok(None),
            Err(error) => return Err(error),
        };
        let evidence = &backtest.evidence;
        let is_only_common = backtest
            .objections
            .iter()
            .all(|it| it.code == "hits-ordinary");
        if evidence.total == 0 || !is_only_common {
            return Ok(None);
        }
        let is_hit = |post: &&&StoredPost| evidence.ordinary_ids.contains(&post.number);
        let unreported = to_be_marked.iter().filter(is_hit).count() as i64;
        let reported = to_be_marked
            .iter()
            .filter(|post| post.report.is_some())
            .count() as i64;
        let reported = reported.min(evidence.unreviewed);
        let spam = evidence.tp + unreported + reported;
        let ordinary = evidence.ordinary - unreported;
        let is_safe = match kind {
            BlockKind::Domain => ordinary <= MOST_OTHERS_WITH_DOMAIN,
            // Until it has come twice, it may be a sentence that anybody could write.
            _ => ordinary == 0 && spam > 1,
        };
        Ok(Some(BlockOffer {
            kind,
            value,
            spam,
            others: ordinary + evidence.unreviewed - reported + evidence.fp,
            not_spam: evidence.fp,
            is_advised: is_safe && evidence.fp == 0 && evidence.complete,
        }))
    }
}

/// Spam copies good posts, and adds a link. And the site's own people are never swept up with it.
fn may_be_the_same_spam(spam: &Post, copy: &Post) -> bool {
    let has_link = |post: &Post| post.author.url.is_some() || !links::added_by(post).is_empty();
    let is_trusted = copy
        .author
        .role
        .is_some_and(|role| role != AuthorRole::Member);
    let is_same_author = copy.author.id == spam.author.id && copy.author.name == spam.author.name;
    let has_good_record = copy
        .author
        .record
        .is_some_and(|record| record.good_posts > 0);
    !is_trusted && (is_same_author || !has_good_record) && (has_link(copy) || !has_link(spam))
}

/// Those of its links that have one owner, who is not the site itself.
fn domains_of(post: &Post) -> Vec<String> {
    let host_of = |url: &str| Some(Address::parse(url)?.url().host_str()?.to_owned());
    let home = [&post.site, &post.url].map(|url| url.as_deref().and_then(host_of));
    let is_home = |domain: &str| {
        home.iter()
            .flatten()
            .any(|host| owned_domain(host) == Some(domain))
    };
    let mut domains = Vec::new();
    for link in links::added_by(post) {
        let domain = owned_domain(&link.host)
            .filter(|domain| !is_home(domain))
            .map(String::from);
        if domains.len() < MOST_DOMAINS
            && domain
                .as_ref()
                .is_some_and(|domain| !domains.contains(domain))
        {
            domains.extend(domain);
        }
    }
    domains
}

/// The words in a row that have the most letters, since long words are the rare ones.
fn phrase_of(post: &Post) -> Option<String> {
    let start = &post.body[..post.body.floor_char_boundary(READ_FOR_A_PHRASE)];
    let page = Page::read(start, post.format);
    let mut best: Option<String> = None;
    for line in page.text.text().lines() {
        let words = Vec::from_iter(line.split_whitespace());
        for window in words.windows(WORDS_OF_A_PHRASE) {
            let phrase = window.join(" ");
            let phrase = phrase.trim_matches(|c: char| !c.is_alphanumeric());
            let is_plain = phrase
                .chars()
                .all(|c| c.is_alphabetic() || " '-".contains(c));
            if is_plain && phrase.len() > best.as_ref().map_or(0, String::len) {
                best = Some(phrase.to_lowercase());
            }
        }
    }
    best
}
