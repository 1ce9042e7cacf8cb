//! Picks fragments greedily: always the one that catches most of the names that are left.

use std::collections::{BTreeSet, BinaryHeap};

use super::fragments::{Fragment, Fragments};

/// A fragment gives way to a longer one that keeps this share of its names, as `asino` does to `casino`.
const KEPT_SHARE: f64 = 0.75;
/// A fragment that hits ordinary sites is worth showing only with this many names for each of them.
const NAMES_PER_INNOCENT: usize = 3;
/// With fewer names for each listed host that has it in its ending, it is mainly a suffix or a hosting service.
const NAMES_PER_ENDING: usize = 4;
/// A fragment is seen to end a word if it does so in one of this many names, and in two at least.
const NAMES_PER_BORDER: usize = 8;
const MOST_LONGER: usize = 3;
/// With fewer letters, a fragment is as likely a syllable as a word, and needs this many times the names.
const SHORTEST_WORD: usize = 5;
const SYLLABLE_FACTOR: usize = 2;

pub(super) struct Pick {
    pub(super) fragment: usize,
    pub(super) new_names: usize,
    /// What is offered in its place.
    pub(super) longer: Vec<Pick>,
    is_offered: bool,
}

impl Pick {
    pub(super) fn offered(&self) -> &[Self] {
        if self.is_offered {
            std::slice::from_ref(self)
        } else {
            &self.longer
        }
    }
}

/// How many names a fragment needs that stands in for a shorter one.
pub(super) fn least_for_longer(least: usize) -> usize {
    (least / 2).max(2)
}

/// How many of the names and of the ordinary sites that may be seen have a fragment.
#[derive(Clone, Copy)]
struct Count {
    names: usize,
    sites: usize,
}

struct Picker<'p, 'a> {
    all: &'p [Fragment<'a>],
    /// One for each fragment.
    counts: Vec<Count>,
    sees_name: &'p dyn Fn(usize) -> bool,
    /// Whether each name is held out, or caught already.
    is_settled: Vec<bool>,
}

pub(super) fn pick(
    fragments: &Fragments<'_>,
    least: usize,
    sees_name: &dyn Fn(usize) -> bool,
    sees_site: &dyn Fn(usize) -> bool,
) -> Vec<Pick> {
    let all = &fragments.all[..];
    let counts = all.iter().map(|it| {
        let names = it.names.iter().filter(|&&name| sees_name(name));
        let sites = it.sites.iter().filter(|&&(site, _)| sees_site(site));
        Count {
            names: names.count(),
            sites: sites.count(),
        }
    });
    let is_settled = Vec::from_iter((0..fragments.name_count).map(|name| !sees_name(name)));
    let mut is_mentioned = is_settled.clone();
    let mut picker = Picker {
        all,
        counts: counts.collect(),
        sees_name,
        is_settled,
    };
    // Of two that catch as many, the longer has the higher place, and comes first.
    let worthy = (0..all.len()).filter(|&place| picker.is_candidate(place, least));
    let mut queue = BinaryHeap::from_iter(worthy.map(|place| (picker.counts[place].names, place)));
    let mut picks = Vec::new();
    // Gains only fall, so one that has not fallen since it was queued is still the best.
    while let Some((hoped, place)) = queue.pop() {
        let is_offered = picker.is_clean(place);
        // Names that one refusal has explained need no second one.
        let done = if is_offered {
            &picker.is_settled
        } else {
            &is_mentioned
        };
        let new_names = all[place].names.iter().filter(|&&name| !done[name]).count();
        if new_names < least.max(picker.counts[place].names / 3) {
            continue;
        } else if new_names < hoped {
            queue.push((new_names, place));
            continue;
        }
        for &name in &all[place].names {
            is_mentioned[name] = true;
        }
        picks.push(match is_offered {
            true => picker.take(place),
            false => Pick {
                fragment: place,
                new_names,
                longer: picker.take_longer(place, least),
                is_offered,
            },
        });
    }
    picks
}

impl Picker<'_, '_> {
    fn is_clean(&self, place: usize) -> bool {
        self.counts[place].sites == 0 && self.all[place].everyday_word.is_none()
    }

    fn is_candidate(&self, place: usize, least: usize) -> bool {
        let fragment = &self.all[place];
        let Count { names, sites } = self.counts[place];
        let letters = fragment.text.bytes().filter(u8::is_ascii_lowercase).count();
        let is_short = letters < SHORTEST_WORD && self.is_clean(place);
        let gives_way = |&longer: &usize| {
            self.counts[longer].names as f64 >= KEPT_SHARE * names as f64
                // A refusal is shown for the word itself, and then names the longer one.
                && (self.is_clean(place) || !self.is_clean(longer))
        };
        let least = if is_short {
            SYLLABLE_FACTOR * least
        } else {
            least
        };
        names >= least.max(NAMES_PER_INNOCENT * sites)
            && letters >= SHORTEST_WORD - 1
            && fragment.in_endings * NAMES_PER_ENDING < names
            && [0, 1]
                .into_iter()
                .all(|side| self.ends_like_a_word(place, side))
            && !fragment.extensions.iter().any(gives_way)
    }

    /// Names run their words together, and no dictionary knows every language and brand. So an end that is
    /// not seen at a border must be neither inside a word, as in `erse`, nor just past one, as in `bagso`.
    fn ends_like_a_word(&self, place: usize, side: usize) -> bool {
        let fragment = &self.all[place];
        let names = self.counts[place].names;
        let at_border = fragment.at_border[side]
            .iter()
            .filter(|&&name| (self.sees_name)(name))
            .count();
        let mut longer = fragment
            .extensions
            .iter()
            .filter(|&&it| self.all[it].trimmed[side] == Some(place));
        let shorter =
            std::iter::successors(fragment.trimmed[side], |&it| self.all[it].trimmed[side]);
        at_border >= names.div_ceil(NAMES_PER_BORDER).max(2)
            || (longer.all(|&it| 2 * self.counts[it].names <= names)
                && shorter.take(2).all(|it| self.counts[it].names < 2 * names))
    }

    fn gain(&self, place: usize) -> usize {
        self.all[place]
            .names
            .iter()
            .filter(|&&name| !self.is_settled[name])
            .count()
    }

    fn take(&mut self, place: usize) -> Pick {
        let new_names = self.gain(place);
        for &name in &self.all[place].names {
            self.is_settled[name] = true;
        }
        Pick {
            fragment: place,
            new_names,
            longer: Vec::new(),
            is_offered: true,
        }
    }

    /// Picks the best of the clean fragments that contain the refused one at `place`.
    fn take_longer(&mut self, place: usize, least: usize) -> Vec<Pick> {
        let least = least_for_longer(least);
        let mut longer = BTreeSet::new();
        let mut open = vec![place];
        while let Some(place) = open.pop() {
            for &extension in &self.all[place].extensions {
                if longer.insert(extension) {
                    open.push(extension);
                }
            }
        }
        longer.retain(|&it| self.is_clean(it) && self.is_candidate(it, least));
        let next = || {
            let (gain, best) = longer.iter().map(|&it| (self.gain(it), it)).max()?;
            (gain >= least).then(|| self.take(best))
        };
        std::iter::from_fn(next).take(MOST_LONGER).collect()
    }
}
