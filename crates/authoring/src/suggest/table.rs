//! The candidates, and the posts that have each.
//!
//! To keep every feature of every post would take too much memory, so there are two passes. The
//! first nominates the features that two missed spam posts share. The second counts only those, in
//! every post. Counts are kept by fold, so that holding one out needs no further pass.

use std::collections::BTreeMap;

use foldhash::HashMap;
use smokejumper_scan::{Field, Post};

use super::extract::each_feature;
use super::features::{Feature, Form, Shape, escaped, hash};
use super::strictness::Strictness;
use super::words::{texts, words};
use super::{Class, Example, copies};

/// The posts are held out in so many parts, one at a time.
pub(super) const FOLDS: usize = 5;
/// Candidates come from an even sample of the spam, of so many bytes, and are then counted in every post. What
/// is too rare to be in it twice would not be among the best.
const NOMINATING_BYTES: usize = 3 << 20;
const NOMINATING_BYTES_OF_A_POST: usize = 16 << 10;
/// "Any link but to these" is offered if ordinary posts link to no more sites.
const MOST_ORDINARY_SITES: usize = 5;

pub(super) struct Row {
    pub(super) class: Class,
    pub(super) group: u32,
    /// One over the size of its group.
    pub(super) share: f32,
}

pub(super) struct Candidate {
    pub(super) form: Form,
    /// A bit for each root of its words.
    pub(super) roots: u64,
    /// Earlier candidates that every post with this one has too.
    pub(super) parts: Vec<u32>,
    /// By fold: the weight of its spam, and its groups of ordinary posts.
    pub(super) spam: [f32; FOLDS],
    pub(super) ordinary: [u32; FOLDS],
    /// Its missed spam, in order of group. Left empty if it is in too many ordinary posts to be picked.
    pub(super) missed: Vec<u32>,
    pub(super) ordinary_groups: Vec<u32>,
    /// The post or the ordinary group that was counted last, so that none is counted twice.
    last_seen: u32,
}

pub(super) struct Table {
    /// One for each example.
    pub(super) rows: Vec<Row>,
    pub(super) candidates: Vec<Candidate>,
    /// How many times more text the ordinary posts have than the spam.
    pub(super) ordinary_odds: f32,
}

impl Row {
    pub(super) fn fold(&self) -> usize {
        self.group as usize % FOLDS
    }

    /// Copies are not independent evidence, but spam that was copied will be copied again.
    pub(super) fn weight(&self) -> f32 {
        self.share * (1.0 - self.share.ln())
    }
}

impl Candidate {
    fn new(form: Form, parts: Vec<u32>) -> Self {
        let roots = form
            .family
            .split(' ')
            .fold(0, |bits, root| bits | 1 << (hash(root) % 64));
        Self {
            form,
            roots,
            parts,
            spam: [0.0; FOLDS],
            ordinary: [0; FOLDS],
            missed: Vec::new(),
            ordinary_groups: Vec::new(),
            last_seen: u32::MAX,
        }
    }

    /// Whether it has too many ordinary posts, whichever fold is held out.
    fn is_hopeless(&self, most_ordinary: u32) -> bool {
        let all: u32 = self.ordinary.iter().sum();
        let largest_fold = self.ordinary.iter().max().unwrap_or(&0);
        all - largest_fold > most_ordinary
    }

    /// Takes the ordinary posts first, and those of a group together.
    fn add(&mut self, at: u32, row: &Row, most_ordinary: u32) {
        // The top bit keeps the numbers of groups apart from those of posts.
        let unit = if row.class == Class::Ordinary {
            row.group | 1 << 31
        } else {
            at
        };
        if self.last_seen == unit {
            return;
        }
        self.last_seen = unit;
        match row.class {
            Class::Ordinary => self.ordinary[row.fold()] += 1,
            _ => self.spam[row.fold()] += row.weight(),
        }
        match row.class {
            _ if self.is_hopeless(most_ordinary) => {}
            Class::Ordinary => self.ordinary_groups.push(row.group),
            Class::Missed => self.missed.push(at),
            Class::Caught => {}
        }
    }
}

fn size(post: &Post) -> usize {
    post.body.len() + post.title.as_ref().map_or(0, String::len)
}

/// The features of two posts or more, and their places by hash.
fn nominate(examples: &[Example<'_>]) -> (Vec<Candidate>, HashMap<u64, u32>) {
    let missed = Vec::from_iter(
        examples
            .iter()
            .filter(|(_, class)| *class == Class::Missed)
            .map(|(post, _)| *post),
    );
    let bytes: usize = missed
        .iter()
        .map(|post| size(post).min(NOMINATING_BYTES_OF_A_POST))
        .sum();
    let mut candidates = Vec::new();
    let mut places = HashMap::default();
    let mut first_seen = HashMap::default();
    // Drawn by hash, since files often have their posts in a cycle.
    let is_drawn = |at: usize| hash(at) % bytes.max(1) as u64 <= NOMINATING_BYTES as u64;
    for (at, post) in missed
        .into_iter()
        .enumerate()
        .filter(|(at, _)| is_drawn(*at))
    {
        let mut visit = |feature: Feature<'_>| {
            let key = feature.hash();
            if feature.is_markup {
                return;
            }
            let first_post = *first_seen.entry(key).or_insert(at);
            if first_post == at || places.contains_key(&key) {
                return;
            }
            let part_keys = feature.parts().into_iter().flatten();
            let parts = part_keys
                .filter_map(|part| places.get(&part).copied())
                .collect();
            places.insert(key, candidates.len() as u32);
            candidates.push(Candidate::new(feature.form(), parts));
        };
        // A name is a matter for the list of usernames.
        for (_, text) in texts(post).filter(|(field, _)| *field != Field::Author) {
            let mut words = words(&text[..text.floor_char_boundary(NOMINATING_BYTES_OF_A_POST)]);
            if text.len() > NOMINATING_BYTES_OF_A_POST {
                // The last may have been cut.
                words.pop();
            }
            each_feature(&words, &mut visit);
        }
    }
    (candidates, places)
}

impl Table {
    pub(super) fn count(examples: &[Example<'_>], strictness: Strictness) -> Self {
        let groups = copies::groups(examples);
        let mut sizes = vec![0_u32; examples.len()];
        for &group in &groups {
            sizes[group as usize] += 1;
        }
        let row = |(&(_, class), group): (&Example<'_>, u32)| Row {
            class,
            group,
            share: 1.0 / sizes[group as usize] as f32,
        };
        let rows = Vec::from_iter(examples.iter().zip(groups).map(row));
        let spam: f32 = rows
            .iter()
            .filter(|row| row.class != Class::Ordinary)
            .map(Row::weight)
            .sum();
        let most_ordinary = strictness.most_ordinary(spam);

        let (mut candidates, places) = nominate(examples);
        let mut order = Vec::from_iter(0..rows.len());
        order.sort_by_key(|&at| (rows[at].class != Class::Ordinary, rows[at].group));
        let mut links = Links::default();
        // From one, so that their ratio is defined even with no posts.
        let mut spam_bytes = 1.0;
        let mut ordinary_bytes = 1.0;
        for at in order {
            let post = examples[at].0;
            let row = &rows[at];
            let bytes = size(post) as f32 * row.share;
            match row.class {
                Class::Ordinary => ordinary_bytes += bytes,
                Class::Missed | Class::Caught => spam_bytes += bytes,
            }
            for (_, text) in texts(post) {
                each_feature(&words(&text), &mut |feature| {
                    // A tag can make an entry hit an ordinary post, but is no credit to it.
                    let counts = !feature.is_markup || row.class == Class::Ordinary;
                    if counts && let Some(&place) = places.get(&feature.hash()) {
                        candidates[place as usize].add(at as u32, row, most_ordinary);
                    }
                    if feature.is_linked
                        && let [domain] = feature.terms
                        && domain.shape == Shape::Domain
                    {
                        links.add(at as u32, row, domain.text);
                    }
                });
            }
        }
        candidates.extend(links.candidate(&rows, most_ordinary));
        Self {
            rows,
            candidates,
            ordinary_odds: ordinary_bytes / spam_bytes,
        }
    }
}

/// Finds "any link but to the few sites that ordinary posts link to".
#[derive(Default)]
struct Links {
    /// Each site's ordinary posts, one for each group.
    ordinary: BTreeMap<String, BTreeMap<u32, u32>>,
    /// The spam that links to any other site.
    elsewhere: Vec<u32>,
}

impl Links {
    /// Takes the ordinary posts first.
    fn add(&mut self, at: u32, row: &Row, site: &str) {
        if self.ordinary.len() > MOST_ORDINARY_SITES {
            return;
        }
        if row.class == Class::Ordinary {
            let posts = self.ordinary.entry(site.into()).or_default();
            posts.insert(row.group, at);
        } else if !self.ordinary.contains_key(site) {
            self.elsewhere.push(at);
        }
    }

    fn candidate(self, rows: &[Row], most_ordinary: u32) -> Option<Candidate> {
        let sites = Vec::from_iter(self.ordinary.keys().map(|site| escaped(site)));
        let keyword = match sites.len() {
            0 => "https?://".into(),
            1..=MOST_ORDINARY_SITES => format!(r"https?://(?![\w.-]*\b(?:{})\b)", sites.join("|")),
            _ => return None,
        };
        let form = Form {
            keyword: keyword.into(),
            family: "http www com".into(),
            shape: Shape::UsualEnding,
            terms: 1,
            is_loose: false,
        };
        let mut candidate = Candidate::new(form, Vec::new());
        // A site that only one ordinary post links to stands for the next one, which will not be excepted.
        let singles = self
            .ordinary
            .values()
            .filter(|posts| posts.len() == 1)
            .flat_map(|posts| posts.values().copied());
        for at in singles.chain(self.elsewhere) {
            candidate.add(at, &rows[at as usize], most_ordinary);
        }
        Some(candidate)
    }
}
