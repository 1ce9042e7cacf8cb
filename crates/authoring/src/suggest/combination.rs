//! An entry that needs any three words of a set.
//!
//! `download`, `free` and `movie` are each too common for a blacklist, but an ordinary post seldom has three such
//! words. This is how the spam that has no word of its own is caught.

use std::collections::BinaryHeap;

use super::features::{Form, Member, Shape, Wording};
use super::table::{Candidate, Table};

/// So many different words of the set make a hit.
const NEEDED: u8 = 3;
/// More would catch a little more, but nobody would read the entry.
const MOST_WORDS: usize = 80;
/// Each word is one more chance of a wrong hit, which only ordinary posts can rule out.
const ORDINARY_FOR_A_WORD: usize = 4;
/// A word that the model gives as its evidence is worth so many times as much.
const TRUST_IN_A_LEAD: f32 = 1.5;
/// Shorter words are mostly the joints of a language, which come in threes in any post that is written in it.
const LEAST_LETTERS: usize = 5;
/// A word of the set is at least so many times as common in spam as in ordinary posts.
const LEAST_LIFT: f32 = 10.0;
/// And its spam weighs so much.
const LEAST_SPAM: f32 = 2.0;
/// What any word is taken to cost, in ordinary posts, before those that have it.
const LEAST_HARM: f32 = 3.0;
/// An ordinary post counts so much more for each word of the set that it has already.
const HARM_OF_COMPANY: f32 = 4.0;
/// What is left of a spam post's worth once it has enough words.
const WORTH_WHEN_CAUGHT: f32 = 0.1;
/// The service, like SmokeDetector, doubts an entry with a bare dot.
const ANYTHING: &str = r"[\w\W]*?";
/// A combination's family is this, and then its words.
const FAMILY_PREFIX: &str = "any of|";

pub(super) struct Combination {
    pub(super) form: Form,
    /// The candidates that it is made of.
    pub(super) members: Vec<usize>,
    /// The missed spam that has enough of them.
    pub(super) missed: Vec<u32>,
}

/// The words that are chosen so far, and how many of them each post has.
struct Set<'a> {
    table: &'a Table,
    /// What catching each post would gain.
    worth: &'a [f32],
    members: Vec<usize>,
    in_spam: Vec<u8>,
    /// By group of near-copies.
    in_ordinary: Vec<u8>,
}

impl Set<'_> {
    /// Whether no ordinary post would have enough words with this one.
    fn can_take(&self, word: &Candidate) -> bool {
        let mut groups = word.ordinary_groups.iter();
        groups.all(|&group| self.in_ordinary[group as usize] + 1 < NEEDED)
    }

    fn value(&self, word: &Candidate) -> f32 {
        let gain_of = |&post: &u32| {
            let is_caught = self.in_spam[post as usize] >= NEEDED;
            self.worth[post as usize] * if is_caught { WORTH_WHEN_CAUGHT } else { 1.0 }
        };
        let harm_of =
            |&group: &u32| 1.0 + HARM_OF_COMPANY * f32::from(self.in_ordinary[group as usize]);
        let gain: f32 = word.missed.iter().map(gain_of).sum();
        let harm: f32 = word.ordinary_groups.iter().map(harm_of).sum();
        let trust = if word.is_lead { TRUST_IN_A_LEAD } else { 1.0 };
        trust * gain / (LEAST_HARM + harm)
    }

    fn take(&mut self, at: usize) {
        let word = &self.table.candidates[at];
        for &post in &word.missed {
            self.in_spam[post as usize] += 1;
        }
        for &group in &word.ordinary_groups {
            self.in_ordinary[group as usize] += 1;
        }
        self.members.push(at);
    }
}

fn is_telling(word: &Candidate, table: &Table) -> bool {
    let in_spam = word.spam / table.spam;
    // A word that no ordinary post has yet may be in the next.
    let in_ordinary = (word.others.against() as f32 + 0.5) / table.ordinary_groups as f32;
    let is_long = word.form.member == Some(Member::Pair) || word.form.letters >= LEAST_LETTERS;
    is_long && word.spam >= LEAST_SPAM && in_spam >= LEAST_LIFT * in_ordinary
}

/// Adds the best word again and again. `worth` is what catching each post would gain.
pub(super) fn build(
    table: &Table,
    kind: Member,
    worth: &[f32],
    is_allowed: impl Fn(usize) -> bool,
) -> Option<Combination> {
    let words = &table.candidates;
    let is_eligible = |&at: &usize| {
        words[at].form.member == Some(kind) && is_telling(&words[at], table) && is_allowed(at)
    };
    let mut set = Set {
        table,
        worth,
        members: Vec::new(),
        in_spam: vec![0; table.rows.len()],
        in_ordinary: vec![0; table.rows.len()],
    };
    let most = MOST_WORDS.min(table.ordinary_groups / ORDINARY_FOR_A_WORD);
    // The bits of positive floats are in the floats' order.
    let ranked = |set: &Set<'_>, at: usize| (set.value(&words[at]).to_bits(), at);
    let eligible = (0..words.len()).filter(is_eligible);
    let mut queue = BinaryHeap::from_iter(eligible.map(|at| ranked(&set, at)));
    // Values only fall, so one that is still the greatest when it is worked out afresh is the best.
    while set.members.len() < most
        && let Some((_, at)) = queue.pop()
    {
        let fresh = ranked(&set, at);
        if queue.peek().is_some_and(|next| *next > fresh) {
            queue.push(fresh);
        } else if set.can_take(&words[at]) {
            set.take(at);
        }
    }
    let posts = 0..table.rows.len() as u32;
    let missed = Vec::from_iter(posts.filter(|&post| set.in_spam[post as usize] >= NEEDED));
    (!missed.is_empty()).then(|| Combination {
        form: form(table, kind, &set.members),
        members: set.members,
        missed,
    })
}

/// A member as it stands in the set.
pub(super) fn spelling(member: &Form) -> String {
    member.keyword.replace(r"\W*", "")
}

/// There are none unless `family` is that of a combination.
pub(super) fn words_of(family: &str) -> impl Iterator<Item = &str> {
    let words = family.strip_prefix(FAMILY_PREFIX);
    words.into_iter().flat_map(|words| words.split('|'))
}

/// `family`, but the same for all combinations, whose words shift from one mining to the next.
pub(super) fn lasting(family: &str) -> &str {
    if family.starts_with(FAMILY_PREFIX) {
        FAMILY_PREFIX
    } else {
        family
    }
}

fn form(table: &Table, kind: Member, members: &[usize]) -> Form {
    let spelling_of = |at: &usize| spelling(&table.candidates[*at].form);
    let mut words = Vec::from_iter(members.iter().map(spelling_of));
    words.sort();
    let words = words.join("|");
    let edge = if kind == Member::Word { r"\b" } else { "" };
    // Only the last use of each word counts, so one word that is repeated is not enough.
    let one = format!("{edge}(?P<word>{words}){edge}(?!{ANYTHING}{edge}(?P=word){edge})");
    Form {
        keyword: format!("(?:{one}{ANYTHING}){{{NEEDED}}}").into(),
        family: format!("{FAMILY_PREFIX}{words}").into(),
        shape: Shape::Word,
        terms: NEEDED.into(),
        is_loose: true,
        wording: Wording::Combination,
        letters: words.len(),
        member: None,
    }
}
