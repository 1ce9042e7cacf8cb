//! What the model makes of the examples: which are spam that nobody marked, and which words and hosts give spam away.

use foldhash::HashSet;
use smokejumper_learn::{self as learn, Aim, EvidenceKind, Lesson, Level, Model, Syllabus};
use smokejumper_text::public_suffix;

use super::features::{Shape, Term};
use super::{Class, Example};

/// A post that crosses only the model's lower line must score above this share of the known spam. That line is drawn
/// so that some ordinary posts cross it, and those are the very posts that show an entry to be unsafe.
const SPAM_BELOW_IF_IT_RESEMBLES: f32 = 0.05;
/// Among few posts, missed spam pushes that line up above itself. So one that crosses none is a suspect too, if it
/// scores above so much of the spam and of the other posts.
const SPAM_BELOW_OTHERWISE: f32 = 0.25;
const OTHERS_BELOW_OTHERWISE: f32 = 0.98;
/// The model is asked for its evidence on so much of the latest missed spam.
const MOST_EXPLAINED: usize = 1_000;

/// A post that is not labelled spam, and that a model which was not trained on it takes for spam.
#[derive(Clone, Copy, Debug)]
pub struct Suspect {
    /// Its place among the examples.
    pub example: usize,
    pub score: f64,
}

/// It is empty if there are too few posts for a model.
#[derive(Default)]
pub(super) struct Opinion {
    /// The likeliest come first.
    pub(super) suspects: Vec<Suspect>,
    /// The hashes of the words and domains that weighed most in some spam.
    pub(super) leads: HashSet<u64>,
}

impl Opinion {
    pub(super) fn of(examples: &[Example<'_>]) -> Self {
        let mut syllabus = Syllabus::default();
        // For each example, its place in the syllabus.
        let mut places = vec![None; examples.len()];
        for (at, example) in examples.iter().enumerate().rev() {
            let class = as_learned(example.class);
            let place = syllabus.examples().len();
            if syllabus.has_room_for(class)
                && syllabus.offer(learn::Example::new(example.post, class))
            {
                places[at] = Some(place);
            }
        }
        let Ok(lesson) = learn::learn(syllabus.examples(), Aim::default()) else {
            return Self::default();
        };
        Self {
            suspects: suspects(examples, &places, &lesson),
            leads: leads(examples, &lesson.model),
        }
    }
}

fn as_learned(class: Class) -> learn::Class {
    match class {
        Class::Missed | Class::Caught => learn::Class::Spam,
        Class::Cleared => learn::Class::Cleared,
        Class::Ordinary => learn::Class::Ordinary,
        Class::Unjudged => learn::Class::Unjudged,
    }
}

fn suspects(examples: &[Example<'_>], places: &[Option<usize>], lesson: &Lesson) -> Vec<Suspect> {
    let score_above = |share: f32, is_spam: bool| {
        let side = examples
            .iter()
            .zip(places)
            .filter(|(example, _)| example.class.is_spam() == is_spam);
        let learned = side.filter_map(|(_, place)| *place);
        let mut scores = Vec::from_iter(learned.map(|place| lesson.held_out[place].score));
        scores.sort_by(f64::total_cmp);
        scores[(scores.len() as f32 * share) as usize]
    };
    let least_if_it_resembles = score_above(SPAM_BELOW_IF_IT_RESEMBLES, true);
    let least_otherwise =
        score_above(SPAM_BELOW_OTHERWISE, true).max(score_above(OTHERS_BELOW_OTHERWISE, false));
    let suspect = |(at, example): (usize, &Example<'_>)| {
        if !matches!(example.class, Class::Ordinary | Class::Unjudged) {
            return None;
        }
        let (score, level) = match places[at] {
            Some(place) => (lesson.held_out[place].score, lesson.held_out[place].level),
            None => {
                let assessment = lesson.model.assess(example.post);
                (assessment.learned.score, assessment.level)
            }
        };
        let is_like_spam = match level {
            Level::Unlike => score >= least_otherwise,
            Level::Resembles => score >= least_if_it_resembles,
            Level::CloselyResembles => true,
        };
        is_like_spam.then_some(Suspect { example: at, score })
    };
    let mut suspects = Vec::from_iter(examples.iter().enumerate().filter_map(suspect));
    suspects.sort_by(|one, other| other.score.total_cmp(&one.score));
    suspects
}

fn leads(examples: &[Example<'_>], model: &Model) -> HashSet<u64> {
    let missed = examples
        .iter()
        .rev()
        .filter(|example| example.class == Class::Missed);
    let explained = missed.take(MOST_EXPLAINED);
    let evidence = explained.flat_map(|example| model.assess(example.post).learned.evidence);
    let lead = |piece: learn::Evidence| {
        let text = piece.text.to_lowercase();
        let term = match piece.kind {
            EvidenceKind::Word => Term::new(Shape::Word, &text),
            EvidenceKind::Host => Term::new(Shape::Domain, public_suffix::domain(&text)?),
            EvidenceKind::Trait => return None,
        };
        Some(term.hash_as_feature())
    };
    evidence
        .filter(|piece| piece.weight > 0.0)
        .filter_map(lead)
        .collect()
}
