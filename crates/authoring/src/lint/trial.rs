//! Tries lists on ordinary posts.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;
use smokejumper_scan::internal::Key;
use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::{Label, Post, Scanner};

use super::{Code, Diagnostic};
use crate::everybody::for_everybody;

const EXAMPLES: usize = 3;
const SLOWEST: usize = 10;
/// How far a hit is widened to show the word or the name that it is in.
const WIDEST_WORD: usize = 40;

/// Finds the entries that hit ordinary posts, and those that take the most work.
///
/// Every post is tried as if its author were new. Posts that are labelled as spam are left out.
#[derive(Debug)]
pub struct Trial {
    scanner: Scanner,
    posts: u64,
    hits: BTreeMap<Key, Hits>,
    steps: HashMap<Key, u64>,
}

/// What one entry hit.
#[derive(Debug, Default)]
struct Hits {
    /// Of posts.
    count: u64,
    examples: Vec<String>,
}

impl Trial {
    /// A trial of `lists` that has seen no post yet.
    pub fn new(lists: Vec<List>) -> Self {
        let settings = for_everybody(Format::all());
        Self {
            scanner: Scanner::new(lists, settings).0,
            posts: 0,
            hits: BTreeMap::new(),
            steps: HashMap::default(),
        }
    }

    /// How many posts have been tried.
    pub fn posts(&self) -> u64 {
        self.posts
    }

    /// Tries the lists on one more post.
    pub fn add(&mut self, post: &Post) {
        if post.label == Some(Label::Spam) {
            return;
        }
        self.posts += 1;
        let mut hits = self.scanner.measure(post, &mut self.steps);
        hits.sort_by_key(|&(key, ..)| key);
        hits.dedup_by_key(|&mut (key, ..)| key);
        for (key, field, range) in hits {
            let Hits { count, examples } = self.hits.entry(key).or_default();
            *count += 1;
            let text = post.field(field).unwrap_or_default();
            let is_in_word = |c: &char| c.is_alphanumeric() || "-_.@".contains(*c);
            let before: usize = text[..range.start]
                .chars()
                .rev()
                .take_while(is_in_word)
                .take(WIDEST_WORD)
                .map(char::len_utf8)
                .sum();
            let after: usize = text[range.end..]
                .chars()
                .take_while(is_in_word)
                .take(WIDEST_WORD)
                .map(char::len_utf8)
                .sum();
            let words = shortened(&text[range.clone()]);
            let whole =
                shortened(text[range.start - before..range.end + after].trim_end_matches('.'));
            let example = if whole.len() <= words.len() {
                format!("`{words}`")
            } else {
                format!("`{words}` in `{whole}`")
            };
            if examples.len() < EXAMPLES
                && !examples
                    .iter()
                    .any(|known| known.starts_with(&format!("{example} (")))
            {
                examples.push(format!(
                    "{example} ({})",
                    post.id.as_deref().unwrap_or("no id")
                ));
            }
        }
    }

    /// The entries that hit, most hits first, and then the slowest entries.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut hits = Vec::from_iter(&self.hits);
        hits.sort_by_key(|(_, hits)| Reverse(hits.count));
        let hitting = hits.into_iter().map(|(&key, Hits { count, examples })| {
            let message = format_args!(
                "hits {count} of {} ordinary posts: {}",
                self.posts,
                examples.join(", ")
            );
            let advice = r"narrow it with `\b` or more words, unless these posts are spam";
            Diagnostic::new(
                Code::HitsOrdinary,
                self.scanner.place_of(key),
                message,
                advice,
            )
        });

        let mut steps = Vec::from_iter(&self.steps);
        steps.sort_by_key(|&(key, &steps)| (Reverse(steps), key));
        let total: u64 = self.steps.values().sum();
        let slowest = steps
            .into_iter()
            .take(SLOWEST)
            .filter(|&(_, &steps)| steps >= self.posts)
            .map(|(&key, steps)| {
                let each = steps / self.posts;
                let share = 100 * steps / total;
                let message =
                    format_args!("takes {each} steps a post, {share}% of the work of all entries");
                Diagnostic::new(
                    Code::Slow,
                    self.scanner.place_of(key),
                    message,
                    "give it a longer or rarer piece of fixed text",
                )
            });
        hitting.chain(slowest).collect()
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(3 * WIDEST_WORD) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
