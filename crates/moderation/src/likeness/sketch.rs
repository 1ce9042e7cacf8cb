//! A post, cut down to what is needed to compare it.

use serde::{Deserialize, Serialize};
use smokejumper_scan::{Kind, Post};

use super::index::{Lanes, lanes_of};
use super::prose::{self, Piece};

/// A longer post keeps those with the least hashes, which are a fair sample.
const MOST_WORDS: usize = 96;
/// In bytes. Shorter words are mostly grammar, which all posts share.
const SHORTEST_WORD: usize = 4;
/// So many letters stand for a word, whatever its ending.
const STEM: usize = 6;
/// Fewer words in common are a thank-you or a greeting, unless both posts have a link or a number.
const FEWEST_SHARED: usize = 10;
const FEWEST_SHARED_WITH_CONTACT: usize = 5;
const DIGITS_OF_A_NUMBER: usize = 9;

/// It is stored as its hashes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<u32>", into = "Vec<u32>")]
pub(crate) struct Sketch {
    /// Hashes, ascending.
    words: Box<[u32]>,
    pub(super) lanes: Lanes,
    has_contact: bool,
}

impl Sketch {
    fn new(words: Box<[u32]>, has_contact: bool) -> Self {
        Self {
            lanes: lanes_of(&words),
            words,
            has_contact,
        }
    }

    /// Of what the post adds. `None` if that is too little to be like anything.
    pub(crate) fn of(post: &Post) -> Option<Self> {
        // A reply carries the title of its thread.
        let title = post
            .title
            .as_deref()
            .filter(|_| post.kind == Kind::Question)
            .unwrap_or_default();
        let (mut words, has_contact) = words_of(&[title, &post.body]);
        if let Some(before) = &post.previous_body {
            let (before, _) = words_of(&[title, before]);
            words.retain(|word| before.binary_search(word).is_err());
        }
        words.truncate(MOST_WORDS);
        (words.len() >= fewest_shared(has_contact))
            .then(|| Self::new(words[..].into(), has_contact))
    }

    /// Of every four `letters` in a row, for a text that may be too short to be told by its words.
    pub(crate) fn of_letters(letters: &[char]) -> Option<Self> {
        let runs = letters.windows(SHORTEST_WORD);
        let mut runs = Vec::from_iter(runs.map(|run| hash(run.iter().map(|&c| c.into()))));
        // Twice as many leaves room for those that repeat.
        if runs.len() > 2 * MOST_WORDS {
            runs.select_nth_unstable(2 * MOST_WORDS);
            runs.truncate(2 * MOST_WORDS);
        }
        runs.sort_unstable();
        runs.dedup();
        runs.truncate(MOST_WORDS);
        (runs.len() >= FEWEST_SHARED).then(|| Self::from(runs))
    }

    /// Whether its text is too long for it to have all.
    pub(crate) fn is_sample(&self) -> bool {
        self.words.len() == MOST_WORDS
    }

    /// Whether at least `percent` of the words that either has are in both.
    pub(crate) fn is_like(&self, other: &Self, percent: usize) -> bool {
        // Past the end of a sample, nothing is known of its post.
        let known = |it: &Self| it.words.get(MOST_WORDS - 1).copied().unwrap_or(u32::MAX);
        let end = known(self).min(known(other));
        let [ours, theirs] =
            [self, other].map(|it| &it.words[..it.words.partition_point(|&word| word <= end)]);
        let shared = ours
            .iter()
            .filter(|word| theirs.binary_search(word).is_ok())
            .count();
        shared >= fewest_shared(self.has_contact && other.has_contact)
            && 100 * shared >= percent * (ours.len() + theirs.len() - shared)
    }

    /// Less the words that most of `others` have.
    pub(crate) fn without_those_of(&self, others: &[&Self]) -> Self {
        let holders = |word| {
            others
                .iter()
                .filter(|other| other.words.binary_search(word).is_ok())
                .count()
        };
        let words = self
            .words
            .iter()
            .filter(|word| 2 * holders(word) <= others.len())
            .copied()
            .collect();
        Self::new(words, self.has_contact)
    }
}

impl From<Vec<u32>> for Sketch {
    fn from(words: Vec<u32>) -> Self {
        Self::new(words[..].into(), false)
    }
}

impl From<Sketch> for Vec<u32> {
    fn from(sketch: Sketch) -> Self {
        sketch.words.into()
    }
}

fn fewest_shared(has_contact: bool) -> usize {
    if has_contact {
        FEWEST_SHARED_WITH_CONTACT
    } else {
        FEWEST_SHARED
    }
}

fn words_of(texts: &[&str]) -> (Vec<u32>, bool) {
    let mut words = Vec::with_capacity(256);
    let mut has_contact = false;
    for text in texts {
        prose::read(text, |piece| match piece {
            Piece::Word(word) if word.len() < SHORTEST_WORD => {}
            Piece::Word(word) if word.is_ascii() => {
                words.push(hash(word.bytes().map(|byte| (byte | 0x20).into())))
            }
            Piece::Word(word) if word.chars().any(is_unspaced) => {
                let pairs = word.chars().zip(word.chars().skip(1));
                words.extend(
                    pairs.map(|(first, second)| hash([first.into(), second.into()].into_iter())),
                );
            }
            Piece::Word(word) if word.chars().count() < SHORTEST_WORD => {}
            Piece::Word(word) => words.push(hash(
                word.chars().flat_map(char::to_lowercase).map(u32::from),
            )),
            Piece::Digits(run) => {
                has_contact |= run.bytes().filter(u8::is_ascii_digit).count() >= DIGITS_OF_A_NUMBER;
            }
            Piece::Link => has_contact = true,
            Piece::Stop => {}
        });
    }
    words.sort_unstable();
    words.dedup();
    (words, has_contact)
}

/// Thai, Lao, Japanese and Chinese, where each two letters in a row stand for a word.
fn is_unspaced(letter: char) -> bool {
    matches!(letter, '\u{e00}'..='\u{eff}' | '\u{3040}'..='\u{9fff}')
}

fn hash(letters: impl Iterator<Item = u32>) -> u32 {
    let stem = letters.take(STEM).fold(0_u64, |hash, letter| {
        hash.rotate_left(9) ^ u64::from(letter)
    });
    (stem.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}
