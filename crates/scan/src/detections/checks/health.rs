//! The pills, creams and powders that make up much of all spam.

use super::{ascii_words, is_listed, start_of};
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::subject::Subject;

pub static BODY_PART: Cue = Cue::new(
    Scope::Heading,
    &[
        r"\bskin\b",
        r"\bmuscles?\b",
        r"\bbelly\b",
        r"\bcolon\b",
        r"\bhair\b",
        r"\bbrain\b",
        r"\bpenis\b",
    ],
);

/// Words of one kind. Any number of them scores the points once.
struct WordClass {
    words: &'static str,
    points: usize,
}

/// The other classes of a health pitch.
const PITCH: [WordClass; 5] = [
    WordClass {
        words: "acne aging ageing wrinkle wrinkles fat obesity cellulite baldness dysfunction toxins",
        points: 2,
    },
    WordClass {
        words: "younger youthful slim slimmer lean glowing radiant stamina libido flawless regrowth",
        points: 2,
    },
    WordClass {
        words: "supplement supplements pill pills cream serum remedy remedies capsules booster formula",
        points: 2,
    },
    WordClass {
        words: "amazing best natural powerful miracle secret ultimate proven",
        points: 1,
    },
    WordClass {
        words: "buy offer trial review reviews benefits results tips",
        points: 1,
    },
];

pub static PRODUCT_CORE: Cue = Cue::new(
    Scope::Prose,
    &[
        r"\bketo\b",
        r"\bslim\b",
        r"\bserum\b",
        r"\btesto\b",
        r"\bcbd\b",
        r"\bderma\b",
        r"\bgarcinia\b",
        r"\bnitric\b",
    ],
);

const PRODUCT_WORDS: &str = "
    advanced alpha bio blast boost booster burn cbd cleanse derma elite extreme fuel garcinia gummies keto
    lean max nitric plus premium pro pure rapid serum slim testo trim ultra vita vital xl";

/// A heading with a part of the body, and enough of the words that go with selling a cure for it.
pub fn pitch(subject: &Subject) -> Found {
    const BODY_PART_POINTS: usize = 4;
    let title = start_of(subject.prose(), 200);
    let body_part = subject.matches(&BODY_PART).next()?;
    if body_part.end > title.len() {
        return None;
    }
    let words = || ascii_words(title).map(|(_, word)| word);
    let classes = PITCH
        .iter()
        .filter(|class| words().any(|word| is_listed(word, class.words)));
    let capitalised = words().filter(|word| word.starts_with(char::is_uppercase));
    let is_capitalised = capitalised.count() >= 5;
    let points = classes.map(|class| class.points).sum::<usize>() + usize::from(is_capitalised);
    subject.whole_if(BODY_PART_POINTS + points >= 8)
}

/// Names such as `Ultra Keto Burn`: runs of product words round a core word, three different in all.
pub fn product_name(subject: &Subject) -> Found {
    /// How far a name can reach from its core word.
    const REACH: usize = 40;
    let prose = subject.prose();
    let mut first = None;
    let mut distinct = Vec::new();
    for core in subject.matches(&PRODUCT_CORE) {
        let from = prose.floor_char_boundary(core.start.saturating_sub(REACH));
        let near = &prose[from..prose.ceil_char_boundary(core.end + REACH)];
        let words: Vec<_> = ascii_words(near)
            .filter(|(_, word)| is_listed(word, PRODUCT_WORDS))
            .map(|(at, word)| from + at..from + at + word.len())
            .collect();
        let mut runs =
            words.chunk_by(|a, b| matches!(&prose[a.end..b.start], " " | "-" | " and " | " & "));
        if let Some(run @ [head, .., tail]) = runs.find(|run| run.contains(&core)) {
            first.get_or_insert(head.start..tail.end);
            distinct.extend(
                run.iter()
                    .map(|word| prose[word.clone()].to_ascii_lowercase()),
            );
        }
    }
    distinct.sort_unstable();
    distinct.dedup();
    first
        .filter(|_| distinct.len() >= 3)
        .map(|name| subject.source(name))
}
