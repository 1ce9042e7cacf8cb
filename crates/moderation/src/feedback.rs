//! The kinds of feedback, and what several of them add up to.

use std::cmp::Reverse;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use smokejumper_store::reports::Marks;
use utoipa::ToSchema;

use crate::{Error, Result, Role};

/// A verdict on a report. SmokeDetector's other spellings, such as `k` and `fp-`, are taken too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase", try_from = "String")]
pub enum FeedbackKind {
    /// Spam.
    Tp,
    /// Spam, and the author goes on the user blacklist.
    Tpu,
    /// Not spam. The author leaves the user blacklist.
    Fp,
    /// Not spam, and the author goes on the user whitelist.
    Fpu,
    /// Not spam, but not an answer.
    Naa,
    /// No verdict, and no more reports of this post.
    Ignore,
}

use FeedbackKind::*;

struct Spellings {
    kind: FeedbackKind,
    /// The first is its name.
    answered: &'static [&'static str],
    /// A chat does not answer these, as if they ended in `-`.
    silent: &'static [&'static str],
}

/// In the order of the variants.
#[rustfmt::skip]
const SPELLINGS: [Spellings; 6] = [
    Spellings { kind: Tp,     answered: &["tp", "true", "vandalism"], silent: &["v", "vand"] },
    Spellings { kind: Tpu,    answered: &["tpu", "trueu"],            silent: &["k", "spam", "rude", "abuse", "abusive", "offensive", "r/a"] },
    Spellings { kind: Fp,     answered: &["fp", "false"],             silent: &["f", "notspam"] },
    Spellings { kind: Fpu,    answered: &["fpu", "falseu"],           silent: &[] },
    Spellings { kind: Naa,    answered: &["naa"],                     silent: &["n"] },
    Spellings { kind: Ignore, answered: &["ignore"],                  silent: &["ig"] },
];

/// Whether `word` is feedback that a chat takes without an answer.
pub(crate) fn is_silent(word: &str) -> bool {
    SPELLINGS
        .iter()
        .any(|spellings| spellings.silent.contains(&word))
}

impl FeedbackKind {
    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].answered[0]
    }

    /// The side that it takes in a conflict.
    pub(crate) fn side(self) -> Option<Self> {
        match self {
            Tp | Tpu => Some(Tp),
            Fp | Fpu => Some(Fp),
            Naa => Some(Naa),
            Ignore => None,
        }
    }
}

impl FromStr for FeedbackKind {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        let spelling = word.trim().trim_end_matches('-').to_lowercase();
        let kind = SPELLINGS.iter().find(|known| {
            known.answered.contains(&&*spelling) || known.silent.contains(&&*spelling)
        });
        let refusal = || {
            Error::invalid(format_args!(
                "`{word}` is not a kind of feedback: tp, tpu, fp, fpu, naa or ignore"
            ))
        };
        kind.map(|known| known.kind).ok_or_else(refusal)
    }
}

impl TryFrom<String> for FeedbackKind {
    type Error = Error;

    fn try_from(word: String) -> Result<Self> {
        word.parse()
    }
}

/// There is no vote: one voice sets a mark.
pub(crate) fn marks_of(current: &[FeedbackKind]) -> Marks {
    let any = |side| current.iter().any(|kind| kind.side() == side);
    Marks {
        is_tp: any(Some(Tp)),
        is_fp: any(Some(Fp)),
        is_naa: any(Some(Naa)),
        is_ignored: any(None),
        feedback_count: current.len() as i64,
    }
}

pub(crate) fn is_conflicted(marks: Marks) -> bool {
    marks.is_tp && (marks.is_fp || marks.is_naa)
}

/// The side that wins a conflict: by a clear lead, or else by the ranks of its voices.
pub(crate) fn winner_of(
    voices: &[(FeedbackKind, Role)],
    clear_lead: usize,
) -> Option<FeedbackKind> {
    let leader = |worth: fn(Role) -> usize, lead| {
        let sum = |side| {
            voices
                .iter()
                .filter(|(kind, _)| kind.side() == Some(side))
                .map(|&(_, role)| worth(role))
                .sum::<usize>()
        };
        let mut sides = [Tp, Fp, Naa].map(|side| (sum(side), side));
        sides.sort_by_key(|&(sum, _)| Reverse(sum));
        (sides[0].0 >= sides[1].0 + lead).then_some(sides[0].1)
    };
    let rank = |role| match role {
        Role::Site => 0,
        Role::Reviewer => 1,
        Role::Manager => 3,
        Role::Admin => 4,
    };
    leader(|_| 1, clear_lead.max(1)).or_else(|| leader(rank, 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Role::*;

    #[test]
    fn every_spelling_names_its_kind() {
        for (word, want) in [
            ("k", Tpu),
            ("TP-", Tp),
            ("r/a", Tpu),
            ("notspam", Fp),
            ("falseu", Fpu),
            ("n", Naa),
            ("ig", Ignore),
        ] {
            assert_eq!(word.parse().ok(), Some(want));
            assert_eq!(want.name().parse().ok(), Some(want));
        }
        assert!("maybe".parse::<FeedbackKind>().is_err());
    }

    #[test]
    fn a_lead_of_two_beats_rank_and_a_tie_stays() {
        assert_eq!(
            winner_of(
                &[(Tp, Reviewer), (Tpu, Reviewer), (Tp, Site), (Fp, Admin)],
                2
            ),
            Some(Tp)
        );
        assert_eq!(
            winner_of(&[(Tp, Reviewer), (Tpu, Reviewer), (Fp, Manager)], 2),
            Some(Fp)
        );
        assert_eq!(
            winner_of(
                &[
                    (Tp, Admin),
                    (Naa, Manager),
                    (Naa, Reviewer),
                    (Ignore, Admin)
                ],
                2
            ),
            None
        );
    }
}
