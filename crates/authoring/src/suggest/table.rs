//! The candidates, and the posts that have each.
//!
//! To keep every feature of every post would take too much memory, so there are two passes. The
//! first nominates the features that two missed spam posts share, and the model's leads. The second counts only those, in
//! every post.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use smokejumper_scan::{Field, Post};

use super::extract::each_feature;
use super::features::{Feature, Form, Shape, Wording, escaped, hash};
use super::opinion::Opinion;
use super::strictness::{MOST_VETOES, Others, Strictness};
use super::vocabulary::Vocabulary;
use super::words::{texts, words};
use super::{Class, Example, copies};

/// Candidates come from an even sample of the spam, of so many bytes, and are then counted in every post. What
/// is too rare to be in it twice would not be among the best.
const NOMINATING_BYTES: usize = 3 << 20;
const NOMINATING_BYTES_OF_A_POST: usize = 16 << 10;
/// "Any link but to these" is offered if ordinary posts link to no more sites.
const MOST_ORDINARY_SITES: usize = 5;

pub(super) struct Row {
    pub(super) class: Class,
    /// It is not labelled spam, but the model takes it for spam.
    pub(super) is_suspect: bool,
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
    /// The model gave it as evidence against some spam.
    pub(super) is_lead: bool,
    /// The weight of its spam.
    pub(super) spam: f32,
    /// In groups of near-copies.
    pub(super) others: Others,
    /// Its missed spam, in order of group. Left empty if it is in too many ordinary posts to be picked.
    pub(super) missed: Vec<u32>,
    /// The groups that count against it, if it could be in a combination.
    pub(super) ordinary_groups: Vec<u32>,
    /// The post or the ordinary group that was counted last, so that none is counted twice.
    last_seen: u32,
}

pub(super) struct Table {
    /// One for each example.
    pub(super) rows: Vec<Row>,
    pub(super) candidates: Vec<Candidate>,
    /// The weight of all spam.
    pub(super) spam: f32,
    pub(super) ordinary_groups: usize,
    /// How many times more text the ordinary posts have than the spam.
    pub(super) ordinary_odds: f32,
    /// The chance that a word of the next ordinary post is in none so far.
    pub(super) unseen_words: f32,
}

impl Row {
    /// Copies are not independent evidence, but spam that was copied will be copied again.
    pub(super) fn weight(&self) -> f32 {
        self.share * (1.0 - self.share.ln())
    }

    /// Whether it is most likely spam that nobody has looked at.
    pub(super) fn is_overlooked(&self) -> bool {
        self.is_suspect && self.class == Class::Unjudged
    }

    pub(super) fn count_among(&self, others: &mut Others) {
        match self.class {
            Class::Missed | Class::Caught => {}
            Class::Ordinary if self.is_suspect => others.judged_suspects += 1,
            Class::Unjudged if self.is_suspect => others.unjudged_suspects += 1,
            Class::Cleared | Class::Ordinary | Class::Unjudged => others.ordinary += 1,
        }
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
            is_lead: false,
            spam: 0.0,
            others: Others::default(),
            missed: Vec::new(),
            ordinary_groups: Vec::new(),
            last_seen: u32::MAX,
        }
    }

    /// Takes the ordinary posts first, and those of a group together.
    fn add(&mut self, at: u32, row: &Row, most_ordinary: u32) {
        // The top bit keeps the numbers of groups apart from those of posts.
        let unit = if row.class.is_spam() {
            at
        } else {
            row.group | 1 << 31
        };
        if self.last_seen == unit {
            return;
        }
        self.last_seen = unit;
        let is_member = self.form.member.is_some();
        if row.class.is_spam() {
            self.spam += row.weight();
        } else if is_member && !row.is_overlooked() {
            self.ordinary_groups.push(row.group);
        }
        row.count_among(&mut self.others);
        if row.class == Class::Missed && (is_member || self.others.ordinary <= most_ordinary) {
            self.missed.push(at);
        }
    }
}

fn size(post: &Post) -> usize {
    post.body.len() + post.title.as_ref().map_or(0, String::len)
}

/// The features of two posts or more and the leads, with their places by hash.
fn nominate(examples: &[Example<'_>], opinion: &Opinion) -> (Vec<Candidate>, HashMap<u64, u32>) {
    let missed = Vec::from_iter(
        examples
            .iter()
            .filter(|example| example.class == Class::Missed)
            .map(|example| example.post),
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
            let is_lead = opinion.leads.contains(&key);
            if (first_post == at && !is_lead) || places.contains_key(&key) {
                return;
            }
            let part_keys = feature.parts().into_iter().flatten();
            let parts = part_keys
                .filter_map(|part| places.get(&part).copied())
                .collect();
            places.insert(key, candidates.len() as u32);
            candidates.push(Candidate {
                is_lead,
                ..Candidate::new(feature.form(), parts)
            });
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

fn rows(examples: &[Example<'_>], opinion: &Opinion) -> Vec<Row> {
    let groups = copies::groups(examples);
    let shares = copies::shares(&groups);
    let row = |at: usize| Row {
        class: examples[at].class,
        is_suspect: false,
        group: groups[at],
        share: shares[at],
    };
    let mut rows = Vec::from_iter((0..examples.len()).map(row));
    for suspect in &opinion.suspects {
        rows[suspect.example].is_suspect = true;
    }
    rows
}

impl Table {
    /// The share of ordinary posts that have the rarest word of `candidate`.
    pub(super) fn familiarity(&self, candidate: &Candidate) -> f32 {
        let of_part = |part: &u32| self.familiarity(&self.candidates[*part as usize]);
        let of_rarest = candidate.parts.iter().map(of_part).reduce(f32::min);
        of_rarest.unwrap_or(candidate.others.ordinary as f32 / self.ordinary_groups.max(1) as f32)
    }

    pub(super) fn count(
        examples: &[Example<'_>],
        opinion: &Opinion,
        strictness: Strictness,
    ) -> Self {
        let rows = rows(examples, opinion);
        let spam_rows = rows.iter().filter(|row| row.class.is_spam());
        let spam: f32 = spam_rows.map(Row::weight).sum();
        let other_rows = rows.iter().filter(|row| !row.class.is_spam());
        let ordinary_groups = HashSet::from_iter(other_rows.map(|row| row.group)).len();
        let most_ordinary = strictness.most_ordinary(spam).max(MOST_VETOES);

        let (mut candidates, places) = nominate(examples, opinion);
        let mut order = Vec::from_iter(0..rows.len());
        // A group is counted as its first post, so one that speaks against an entry comes first.
        order.sort_by_key(|&at| {
            let row = &rows[at];
            (
                row.class.is_spam(),
                row.group,
                row.is_suspect,
                row.is_overlooked(),
            )
        });
        let mut vocabulary = Vocabulary::default();
        let mut links = Links::default();
        // From one, so that their ratio is defined even with no posts.
        let mut spam_bytes = 1.0;
        let mut ordinary_bytes = 1.0;
        for at in order {
            let post = examples[at].post;
            let row = &rows[at];
            let bytes = size(post) as f32 * row.share;
            if row.class.is_spam() {
                spam_bytes += bytes;
            } else {
                ordinary_bytes += bytes;
            }
            for (field, text) in texts(post) {
                let words = words(&text);
                if !row.class.is_spam() && field != Field::Author {
                    vocabulary.add(row.group, &words);
                }
                each_feature(&words, &mut |feature| {
                    // A tag can make an entry hit an ordinary post, but is no credit to it.
                    let counts = !feature.is_markup || !row.class.is_spam();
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
            spam,
            ordinary_groups,
            ordinary_odds: ordinary_bytes / spam_bytes,
            unseen_words: vocabulary.unseen(),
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
        if self.ordinary.len() > MOST_ORDINARY_SITES || row.is_overlooked() {
            return;
        }
        if !row.class.is_spam() {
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
            wording: Wording::Word,
            letters: "https://".len(),
            member: None,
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
