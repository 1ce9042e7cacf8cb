//! Counts the posts of rates, in bounded memory. The service and a backtest both use it.
//!
//! Near-copies are counted as one *family*: a text takes the key of the first text that it is like. Each is compared
//! with that first one only, so no chain of small changes joins unlike texts.

use std::collections::{HashMap, HashSet, VecDeque};

use serde::{Deserialize, Serialize};

use super::Claim;
use crate::likeness::{Index, Sketch};

/// Of all rules together, at about 150 bytes each.
const MOST_MARKS: usize = if cfg!(test) { 1_000 } else { 300_000 };
const MOST_FAMILIES: u16 = 16_384;
/// The share of their runs of letters, in percent, that near-copies have in common.
const LIKENESS: usize = 60;
/// The same for long texts. People who fill in one template come to about 75.
const LIKENESS_IF_LONG: usize = 85;
/// A mark is kept so many seconds longer than its rate needs, for posts that a feed brings late.
const GRACE: i64 = 600;
/// A count looks at so many earlier posts at most. It is well over the most that a rate can ask for.
const DEEPEST: usize = 5_000;

/// One post, counted under one key of one rule. It is stored as JSON, so add to it and rename nothing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Mark {
    rule: u64,
    key: u64,
    post: u64,
    at: i64,
    pub(super) expires_at: i64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sketch: Option<Sketch>,
}

/// A post, and when it was written.
#[derive(Clone, Copy)]
pub(crate) struct Counted {
    pub(crate) post: u64,
    pub(crate) at: i64,
}

#[derive(Default)]
pub(crate) struct Counter {
    by_rule: HashMap<u64, Lane>,
    /// Whether a mark has been dropped before its time, for want of room.
    pub(crate) has_overflowed: bool,
}

/// The marks of one rule.
#[derive(Default)]
struct Lane {
    /// In the order of their arrival.
    by_key: HashMap<u64, VecDeque<Counted>>,
    known: HashSet<(u64, u64)>,
    /// The key of each, and when it expires.
    by_age: VecDeque<(u64, i64)>,
    families: Option<Index<u64>>,
}

impl Counter {
    /// Whether enough others came before the post. It is not counted itself.
    pub(crate) fn holds(&self, claim: &Claim, counted: Counted) -> bool {
        let Some(lane) = self.by_rule.get(&claim.rule) else {
            return false;
        };
        let keys = lane.keys_of(claim);
        keys.into_iter().any(|key| lane.holds(claim, key, counted))
    }

    /// The same, and counts the post unless it has been. What is new is added to `marks`.
    pub(crate) fn count(
        &mut self,
        claim: &Claim,
        counted: Counted,
        now: i64,
        marks: &mut Vec<Mark>,
    ) -> bool {
        self.expire(now);
        let mut holds = false;
        for key in self.by_rule.entry(claim.rule).or_default().keys_of(claim) {
            let lane = self.by_rule.entry(claim.rule).or_default();
            holds |= lane.holds(claim, key, counted);
            if !lane.known.contains(&(key, counted.post)) {
                let mark = Mark {
                    rule: claim.rule,
                    key,
                    post: counted.post,
                    at: counted.at,
                    expires_at: now + claim.rated.rate.within + GRACE,
                    sketch: claim.sketch.clone(),
                };
                self.add(&mark);
                marks.push(mark);
            }
        }
        holds
    }

    /// Adding one again changes nothing.
    pub(crate) fn add(&mut self, mark: &Mark) {
        let room = MOST_MARKS / self.by_rule.len().max(1);
        let lane = self.by_rule.entry(mark.rule).or_default();
        if !lane.known.insert((mark.key, mark.post)) {
            return;
        }
        let Mark { post, at, .. } = *mark;
        let posts = lane.by_key.entry(mark.key);
        let posts = posts.or_insert_with(|| VecDeque::with_capacity(1));
        posts.push_back(Counted { post, at });
        lane.by_age.push_back((mark.key, mark.expires_at));
        if let Some(sketch) = mark.sketch.as_ref().filter(|_| posts.len() == 1) {
            let families = lane
                .families
                .get_or_insert_with(|| Index::new(MOST_FAMILIES));
            families.add(sketch.clone(), mark.key);
        }
        while lane.by_age.len() > room {
            lane.drop_oldest();
            self.has_overflowed = true;
        }
    }

    pub(crate) fn expire(&mut self, now: i64) {
        self.by_rule.retain(|_, lane| {
            while lane
                .by_age
                .front()
                .is_some_and(|&(_, expires_at)| expires_at < now)
            {
                lane.drop_oldest();
            }
            !lane.by_age.is_empty()
        });
    }
}

impl Lane {
    /// For a text, that of its family.
    fn keys_of(&self, claim: &Claim) -> Vec<u64> {
        let family = claim.sketch.as_ref().and_then(|sketch| {
            let families = self.families.as_ref()?;
            let likeness = if sketch.is_sample() {
                LIKENESS_IF_LONG
            } else {
                LIKENESS
            };
            let near = families
                .near(sketch)
                .into_iter()
                .map(|slot| families.get(slot));
            let alike = near.filter(|(first, _)| first.is_like(sketch, likeness));
            // Processes that began one family under two keys settle on the same.
            alike
                .map(|(_, &key)| key)
                .filter(|key| self.by_key.contains_key(key))
                .min()
        });
        family.map_or_else(|| claim.keys.clone(), |key| vec![key])
    }

    /// A post that is sent again or edited keeps its place, so only those that came before that count.
    fn holds(&self, claim: &Claim, key: u64, counted: Counted) -> bool {
        let Some(posts) = self.by_key.get(&key) else {
            return false;
        };
        let is_known = self.known.contains(&(key, counted.post));
        let own = is_known.then(|| posts.iter().rposition(|it| it.post == counted.post));
        let before = own.flatten().unwrap_or(posts.len());
        let at = posts.get(before).map_or(counted.at, |own| own.at);
        let rate = claim.rated.rate;
        let earlier = posts.range(..before).rev().take(DEEPEST);
        let mut within = earlier.filter(|other| (at - rate.within..=at).contains(&other.at));
        within.nth(rate.posts as usize - 1).is_some()
    }

    fn drop_oldest(&mut self) {
        let Some((key, _)) = self.by_age.pop_front() else {
            return;
        };
        let posts = self.by_key.entry(key).or_default();
        if let Some(oldest) = posts.pop_front() {
            self.known.remove(&(key, oldest.post));
        }
        if posts.is_empty() {
            self.by_key.remove(&key);
        }
    }
}
