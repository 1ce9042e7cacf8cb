//! What an aim for the precision allows.

use super::USUAL_PRECISION;

/// So many ordinary posts can be kept out by look-arounds, if an entry has twenty times as much spam.
const MOST_EXCEPTED: u32 = 3;
const SPAM_FOR_AN_EXCEPTION: f32 = 20.0;
/// A blacklist's entry may hit one unjudged suspect for so much spam. About one spam post in twenty goes unmarked,
/// and this leaves room for chance.
const SPAM_FOR_AN_UNJUDGED_SUSPECT: f32 = 8.0;
/// A watch may hit one suspect of either kind for so much spam.
const SPAM_FOR_A_SUSPECT: f32 = 3.0;

/// An entry that a few ordinary posts veto is still shown as a watch, since the model does not find all missed spam.
pub(super) const MOST_VETOES: u32 = 5;
const SPAM_FOR_A_VETO: f32 = 10.0;

/// The posts that an entry hits and that are not labelled spam. A suspect is one that the model takes for spam.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Others {
    pub(super) ordinary: u32,
    pub(super) judged_suspects: u32,
    pub(super) unjudged_suspects: u32,
}

impl Others {
    /// Those that count against a blacklist's entry. The model does not overrule a person.
    pub(super) fn against(self) -> u32 {
        self.ordinary + self.judged_suspects
    }

    /// Whether they are so few beside `spam` that they may all be mislabelled.
    pub(super) fn are_few(self, spam: f32) -> bool {
        let borne =
            self.ordinary as f32 * SPAM_FOR_A_VETO + self.suspects() as f32 * SPAM_FOR_A_SUSPECT;
        self.ordinary <= MOST_VETOES && borne <= spam
    }

    pub(super) fn suspects(self) -> u32 {
        self.judged_suspects + self.unjudged_suspects
    }
}

#[derive(Clone, Copy)]
pub(super) struct Strictness {
    pub(super) precision: f32,
}

impl Strictness {
    pub(super) fn of(precision: f64) -> Self {
        Self {
            precision: precision.clamp(0.5, 0.9999) as f32,
        }
    }

    /// The ordinary posts that an entry with so much spam may hit in the end.
    pub(super) fn tolerated(self, spam: f32) -> u32 {
        if self.precision >= USUAL_PRECISION as f32 {
            0
        } else {
            (spam * (1.0 - self.precision) / self.precision) as u32
        }
    }

    /// The same, before any are excepted.
    pub(super) fn most_ordinary(self, spam: f32) -> u32 {
        let excepted = MOST_EXCEPTED.min((spam / SPAM_FOR_AN_EXCEPTION) as u32);
        self.tolerated(spam).max(excepted)
    }

    pub(super) fn admits_to_blacklist(self, spam: f32, others: Others) -> bool {
        others.against() <= self.most_ordinary(spam)
            && others.unjudged_suspects as f32 * SPAM_FOR_AN_UNJUDGED_SUSPECT <= spam
    }

    pub(super) fn admits_to_watchlist(self, spam: f32, others: Others) -> bool {
        others.ordinary <= self.most_ordinary(spam)
            && others.suspects() as f32 * SPAM_FOR_A_SUSPECT <= spam
    }

    /// How many times the usual evidence a blacklist's entry needs.
    pub(super) fn burden(self) -> f32 {
        ((1.0 - USUAL_PRECISION as f32) / (1.0 - self.precision)).sqrt()
    }

    /// How many spam posts are given up to spare one ordinary post. The last entries are far less precise
    /// than the list as a whole, so it is much less than the odds of the precision.
    pub(super) fn cost(self) -> f32 {
        0.05 / (1.0 - self.precision)
    }
}
