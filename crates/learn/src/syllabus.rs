//! Chooses the posts that a model learns from, out of any number.
//!
//! It takes the latest of each class, which bounds the time of a lesson and lets old spam be forgotten. A flood of
//! copies, or from one sender, cannot crowd out the rest.

use foldhash::HashMap;

use crate::copies::Families;
use crate::example::{Class, Example};

/// Of one text in one class. More say nothing new.
const MOST_COPIES: usize = 100;
/// One sender may fill a class's room up to one part in so many.
const PARTS_PER_SENDER: usize = 3;

/// The examples for one lesson.
#[derive(Default)]
pub struct Syllabus {
    examples: Vec<Example>,
    families: Families,
    counts: HashMap<(Class, Counted), usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Counted {
    All,
    Family(usize),
    Sender(u32),
}

impl Syllabus {
    /// How many posts of `class` a lesson takes.
    pub fn room_for(class: Class) -> usize {
        match class {
            Class::Spam => 3_000,
            Class::Cleared => 1_000,
            Class::Ordinary | Class::Unjudged => 4_000,
        }
    }

    /// Whether [`offer`](Self::offer) may still take a post of `class`.
    pub fn has_room_for(&self, class: Class) -> bool {
        self.count(class, Counted::All) < Self::room_for(class)
    }

    /// Offer the latest post first. Says whether it was taken.
    pub fn offer(&mut self, example: Example) -> bool {
        let class = example.class;
        let family = Counted::Family(self.families.join(&example.outline));
        let senders = example.senders.into_iter().flatten().map(Counted::Sender);
        let most_of_sender = Self::room_for(class) / PARTS_PER_SENDER;
        let is_wanted = self.has_room_for(class)
            && self.count(class, family) < MOST_COPIES
            && senders
                .clone()
                .all(|sender| self.count(class, sender) < most_of_sender);
        if is_wanted {
            for counted in senders.chain([family, Counted::All]) {
                *self.counts.entry((class, counted)).or_default() += 1;
            }
            self.examples.push(example);
        }
        is_wanted
    }

    /// In the order in which they were taken.
    pub fn examples(&self) -> &[Example] {
        &self.examples
    }

    fn count(&self, class: Class, counted: Counted) -> usize {
        self.counts.get(&(class, counted)).copied().unwrap_or(0)
    }
}
