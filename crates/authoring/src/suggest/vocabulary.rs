//! How much of everyday language the ordinary posts have not shown yet.
//!
//! That no ordinary post has `download` means little while each new one still brings many new words. The share
//! of words that only one post has is the chance that the next word is new (Good and Turing's estimate). It needs
//! no dictionary, and it knows that a thousand short posts, or a language of many endings, show less.

use foldhash::HashMap;

use super::features::hash;
use super::words::{Word, stands_alone};

#[derive(Default)]
pub(super) struct Vocabulary {
    words: HashMap<u64, Seen>,
}

struct Seen {
    groups: u32,
    last_group: u32,
}

impl Vocabulary {
    /// Takes the posts of a group of near-copies together.
    pub(super) fn add(&mut self, group: u32, words: &[Word<'_>]) {
        let mut before = "";
        for word in words {
            if word.is_markup || word.text.contains(char::is_numeric) {
                continue;
            }
            // Without spaces, two characters are about a word.
            let lead = if word.text.starts_with(stands_alone) {
                before
            } else {
                ""
            };
            let first = Seen {
                groups: 1,
                last_group: group,
            };
            let seen = self.words.entry(hash((lead, word.text))).or_insert(first);
            seen.groups += u32::from(seen.last_group != group);
            seen.last_group = group;
            before = word.text;
        }
    }

    /// From 0 to 1.
    pub(super) fn unseen(&self) -> f32 {
        let once = self.words.values().filter(|seen| seen.groups == 1).count();
        let all: u64 = self.words.values().map(|seen| u64::from(seen.groups)).sum();
        (once + 1) as f32 / (all + 1) as f32
    }
}
