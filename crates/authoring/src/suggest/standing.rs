//! Whether the evidence can carry an entry onto a blacklist.
//!
//! Among thousands of everyday words, some are in a few spam posts and in no ordinary one by chance, and no count
//! tells such a word from a product's name. So an entry needs more spam the less the ordinary posts have shown of
//! their language. One that could not be everyday language, such as a domain, needs less.

use std::fmt;

use super::features::{Form, Wording};
use super::strictness::{Others, Strictness};
use super::table::Table;

// The numbers here were chosen on real spam. The page on performance says how.

/// The spam that an entry needs if the ordinary posts have shown all of their language.
const LEAST_SPAM: f32 = 6.0;
/// And so much more if they have shown none of it.
const MORE_SPAM_FOR_UNSEEN_WORDS: f32 = 40.0;
/// Each kind of entry needs so many times that.
const BURDEN_OF_A_WORD: f32 = 1.4;
const BURDEN_OF_A_PHRASE: f32 = 0.5;
const BURDEN_OF_A_COMBINATION: f32 = 0.6;
const BURDEN_OF_A_NAME: f32 = 0.25;
/// A phrase whose every word is in one ordinary post of twenty needs about as much as a word.
const BURDEN_OF_FAMILIARITY: f32 = 20.0;
/// In every language the short words are the common ones, so an entry with fewer letters needs more spam.
const USUAL_LETTERS: f32 = 6.0;
/// Each ordinary post that has to be excepted is a reason to expect another.
const MORE_FOR_AN_EXCEPTION: f32 = 0.5;

/// Why an entry is only fit for a watchlist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    TooLittleSpam,
    TooFewOrdinary,
    /// Only posts that the model takes for spam speak against it.
    HitsSuspects,
    /// Only a few ordinary posts speak against it, but too many to except.
    HitsOrdinary,
    /// It could stand alone, but other entries catch most of its spam.
    AddsLittle,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooLittleSpam => "it is in too few different spam posts to rule out chance",
            Self::TooFewOrdinary => {
                "there are too few ordinary posts to show that it is rare in them"
            }
            Self::HitsSuspects => "it hits posts that look like spam but are not labelled so",
            Self::HitsOrdinary => {
                "it hits a few posts that count as ordinary; see whether they are"
            }
            Self::AddsLittle => "it adds too little to the other entries to be worth a wrong block",
        })
    }
}

/// What is known of an entry.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    pub(super) form: &'a Form,
    /// The weight of its spam.
    pub(super) spam: f32,
    pub(super) others: Others,
    /// The share of ordinary posts that have the rarest of its words.
    pub(super) familiarity: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Standard {
    strictness: Strictness,
    /// The spam that an entry needs, before its own burden.
    least_spam: f32,
    /// How much a spam post counts, given the ordinary posts that there are to set against it.
    backing: f32,
}

impl Record<'_> {
    /// How many times the usual spam it needs.
    fn burden(&self) -> f32 {
        let by_wording = match self.form.wording {
            Wording::Word => BURDEN_OF_A_WORD,
            // `thank you` is made of words that ordinary posts are full of, and `cheap pills` is not.
            Wording::Phrase => BURDEN_OF_A_PHRASE + BURDEN_OF_FAMILIARITY * self.familiarity,
            Wording::Combination => BURDEN_OF_A_COMBINATION,
            Wording::Name => BURDEN_OF_A_NAME,
        };
        let by_brevity = USUAL_LETTERS / self.form.letters.max(1) as f32;
        by_wording * by_brevity.max(1.0)
    }
}

impl Standard {
    pub(super) fn new(table: &Table, strictness: Strictness) -> Self {
        let least_spam = LEAST_SPAM + MORE_SPAM_FOR_UNSEEN_WORDS * table.unseen_words;
        let ordinary_per_spam = table.ordinary_groups as f32 / table.spam.max(1.0);
        Self {
            strictness,
            least_spam: least_spam * strictness.burden(),
            // Squared, since more spam also gives more everyday phrases their chance.
            backing: ordinary_per_spam.min(1.0).powi(2),
        }
    }

    /// `None` if the entry is fit for a blacklist.
    pub(super) fn doubt(self, record: Record<'_>) -> Option<Doubt> {
        let Record { spam, others, .. } = record;
        let excepted = others
            .ordinary
            .saturating_sub(self.strictness.tolerated(spam));
        let by_exceptions = 1.0 + MORE_FOR_AN_EXCEPTION * excepted as f32;
        let usual = self.least_spam * record.burden();
        let needed = usual * by_exceptions;
        let is_vetoed = others.ordinary > self.strictness.most_ordinary(spam);
        if is_vetoed && spam * self.backing >= usual {
            Some(Doubt::HitsOrdinary)
        } else if spam < needed {
            Some(Doubt::TooLittleSpam)
        } else if spam * self.backing < needed {
            Some(Doubt::TooFewOrdinary)
        } else if !self.strictness.admits_to_blacklist(spam, others) {
            Some(Doubt::HitsSuspects)
        } else {
            None
        }
    }
}
