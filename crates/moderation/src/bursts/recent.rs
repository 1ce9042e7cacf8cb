//! The latest posts, and whether a new one makes a burst with them.

use std::collections::BTreeSet;

use smokejumper_scan::{Kind, Post};
use smokejumper_store::posts::RevisionName;

use crate::identity::{author_key, time_of};
use crate::likeness::{Index, Sketch};
use crate::{DAY, hash};

pub(super) const REMEMBERED_POSTS: u16 = 16_384;
const REMEMBERED_ACCOUNTS: usize = 1 << 16;
/// The share of words, in percent, that posts of a burst have in common.
const LIKENESS: usize = 33;
const FEWEST_ACCOUNTS: usize = 4;
/// Posts this close together make a burst.
const WINDOW: i64 = DAY;
/// A burst is over once it has been quiet for so long.
const QUIET: i64 = 7 * DAY;
const MOST_NEW_REPUTATION: i64 = 20;
/// Where a site gives no reputation, an account is new for so long after its first post.
const NEW_FOR: i64 = 3 * DAY;
/// Text that so many accounts have posted without harm is a template.
const ACCOUNTS_OF_A_TEMPLATE: usize = 3;

/// What is kept of a post beside its sketch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seen {
    pub(super) name: RevisionName,
    /// The same for all revisions of a post or page.
    subject: u64,
    /// The same for all posts without an author, since nothing shows that they are several people's.
    account: u64,
    at: i64,
    reputation: Option<i64>,
    /// Whether it can be in a burst.
    pub(super) is_newcomers: bool,
    pub(super) is_reported: bool,
    /// The mark of its burst.
    pub(super) burst: Option<i64>,
}

impl Seen {
    pub(super) fn of(name: RevisionName, post: &Post, site: i64, received_at: i64) -> Self {
        let page = post.title.as_ref().filter(|_| post.kind == Kind::Edit);
        let subject = hash::of(&[
            &site.to_string(),
            page.or(post.id.as_ref()).map_or("", String::as_str),
        ]);
        // Without its site, so that one person who asks on several is one account.
        let account =
            author_key(0, &post.author).or_else(|| Some(hash::of(&[post.author.ip.as_ref()?])));
        Self {
            name,
            subject: hash::short(subject),
            account: account.map_or(0, hash::short),
            at: time_of(post, received_at),
            reputation: post.author.reputation,
            is_newcomers: false,
            is_reported: false,
            burst: None,
        }
    }

    /// Whether it could be in one burst with a new post, if their texts are alike.
    fn is_fellow_of(&self, new: &Self) -> bool {
        let longest = if self.burst.is_some() { QUIET } else { WINDOW };
        self.is_newcomers && self.subject != new.subject && (self.at - new.at).abs() <= longest
    }
}

/// The burst that a post belongs to.
pub(super) struct Sighting {
    /// `None` if it starts with this post.
    pub(super) burst: Option<i64>,
    /// The slots of the earlier posts that are not in it yet.
    pub(super) earlier: Vec<usize>,
}

pub(super) struct Recent {
    pub(super) posts: Index<Seen>,
    /// An account that loses its place to another is new again.
    first_posts: Vec<FirstPost>,
}

#[derive(Clone, Copy)]
struct FirstPost {
    account: u64,
    at: i64,
}

impl Recent {
    pub(super) fn new() -> Self {
        Self {
            posts: Index::new(REMEMBERED_POSTS),
            first_posts: vec![
                FirstPost {
                    account: 0,
                    at: i64::MAX
                };
                REMEMBERED_ACCOUNTS
            ],
        }
    }

    /// Notes the post's account, and says whether it is new.
    pub(super) fn meet(&mut self, seen: &Seen) -> bool {
        let place = &mut self.first_posts[seen.account as usize % REMEMBERED_ACCOUNTS];
        let first = if place.account == seen.account {
            place.at.min(seen.at)
        } else {
            seen.at
        };
        *place = FirstPost {
            account: seen.account,
            at: first,
        };
        match seen.reputation {
            Some(reputation) => reputation <= MOST_NEW_REPUTATION,
            None => seen.account == 0 || seen.at - first <= NEW_FOR,
        }
    }

    /// Takes the words of a template out of a newcomer's post. Spam can fill one in too, so the rest stays.
    pub(super) fn own_words(&self, sketch: Sketch, seen: &Seen) -> Sketch {
        if !seen.is_newcomers {
            return sketch;
        }
        let mut harmless = Vec::from_iter(
            self.posts
                .near(&sketch)
                .into_iter()
                .map(|slot| self.posts.get(slot)),
        );
        harmless.retain(|(theirs, other)| {
            other.account != seen.account
                && !other.is_reported
                && !other.is_fellow_of(seen)
                && theirs.is_like(&sketch, LIKENESS)
        });
        if accounts(harmless.iter().map(|(_, other)| *other)) < ACCOUNTS_OF_A_TEMPLATE {
            return sketch;
        }
        sketch.without_those_of(&Vec::from_iter(harmless.iter().map(|(theirs, _)| *theirs)))
    }

    pub(super) fn sight(&self, sketch: &Sketch, seen: &Seen) -> Option<Sighting> {
        let of = |slot: usize| self.posts.get(slot).1;
        let is_fellow = |slot: usize| of(slot).is_fellow_of(seen);
        let mut near = self.posts.near(sketch);
        near.retain(|&slot| is_fellow(slot));
        if near
            .iter()
            .all(|&slot| of(slot).account == seen.account && of(slot).burst.is_none())
        {
            return None;
        }
        near.retain(|&slot| self.posts.get(slot).0.is_like(sketch, LIKENESS));
        let mut fellows = self.with_their_likes(&near, is_fellow);

        let burst = fellows.iter().filter_map(|&slot| of(slot).burst).min();
        let all = || fellows.iter().map(|&slot| of(slot)).chain([seen]);
        let posts = BTreeSet::from_iter(all().map(|seen| seen.subject)).len();
        let is_burst = burst.is_some() || accounts(all()).min(posts) >= FEWEST_ACCOUNTS;
        fellows.retain(|&slot| of(slot).burst.is_none());
        is_burst.then_some(Sighting {
            burst,
            earlier: fellows,
        })
    }

    /// Two rewordings may each be like a third and not like each other. One step only, so that no chain forms.
    fn with_their_likes(&self, slots: &[usize], admits: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut all = BTreeSet::from_iter(slots.iter().copied());
        let loose = slots
            .iter()
            .map(|&slot| self.posts.get(slot))
            .filter(|(_, seen)| seen.burst.is_none());
        for (sketch, _) in loose.take(FEWEST_ACCOUNTS) {
            let is_like =
                |slot: usize| admits(slot) && self.posts.get(slot).0.is_like(sketch, LIKENESS);
            all.extend(
                self.posts
                    .near(sketch)
                    .into_iter()
                    .filter(|&slot| is_like(slot)),
            );
        }
        all.into_iter().collect()
    }
}

fn accounts<'a>(posts: impl Iterator<Item = &'a Seen>) -> usize {
    BTreeSet::from_iter(posts.map(|seen| seen.account)).len()
}
