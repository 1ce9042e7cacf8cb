//! A set of patterns that can be edited without being rebuilt.
//!
//! It is a stack of layers, each a fixed index. A new pattern goes into the small top layer, which is
//! quick to build again; a removed one is masked where it lies.

use std::sync::Arc;

use foldhash::HashSet;

use crate::budget::Budget;
use crate::index::Index;
use crate::pattern::Pattern;
use crate::search::{Search, Visitor};

/// A layer with this many patterns takes no more. Building one takes about a millisecond.
const FULL_LAYER: usize = if cfg!(test) { 3 } else { 1024 };

/// Patterns, each under a key of the caller's choice, that are searched for all at once.
///
/// A clone shares nearly all of its memory, so to edit a set while other threads search it, edit a
/// clone and swap that in.
#[derive(Clone, Debug, Default)]
pub struct PatternSet {
    layers: Vec<Layer>,
}

#[derive(Clone, Debug)]
struct Layer {
    index: Arc<Index>,
    removed: HashSet<u64>,
}

impl Layer {
    /// Of patterns with the same key, keeps the last.
    fn new(mut patterns: Vec<(u64, Pattern)>) -> Self {
        // The sort is stable and `dedup` keeps the first, so the last must come first.
        patterns.reverse();
        patterns.sort_by_key(|&(key, _)| key);
        patterns.dedup_by_key(|&mut (key, _)| key);
        Self {
            index: Arc::new(Index::new(&patterns)),
            removed: HashSet::default(),
        }
    }

    fn is_live(&self, key: u64) -> bool {
        self.removed.is_empty() || !self.removed.contains(&key)
    }

    fn patterns(&self) -> impl Iterator<Item = (u64, Pattern)> {
        let live = self
            .index
            .members
            .iter()
            .filter(|member| self.is_live(member.key));
        live.map(|member| (member.key, member.pattern.clone()))
    }
}

impl PatternSet {
    /// How many patterns there are.
    pub fn len(&self) -> usize {
        self.layers
            .iter()
            .map(|layer| layer.index.members.len() - layer.removed.len())
            .sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether a pattern has this key.
    pub fn contains(&self, key: u64) -> bool {
        self.layers
            .iter()
            .any(|layer| layer.index.contains(key) && layer.is_live(key))
    }

    /// Adds a pattern, in place of any with the same key.
    pub fn insert(&mut self, key: u64, pattern: Pattern) {
        self.remove(key);
        let top = self
            .layers
            .pop_if(|top| top.index.members.len() < FULL_LAYER);
        let mut patterns: Vec<_> = top.iter().flat_map(Layer::patterns).collect();
        patterns.push((key, pattern));
        self.layers.push(Layer::new(patterns));
    }

    /// Removes the pattern with this key, and says whether there was one.
    pub fn remove(&mut self, key: u64) -> bool {
        self.layers
            .iter_mut()
            .any(|layer| layer.index.contains(key) && layer.removed.insert(key))
    }

    /// The same patterns in one piece. Every thousand insertions add a pass over the text to each
    /// search, until this is called. It takes a fraction of the time that making the patterns took.
    pub fn compacted(&self) -> Self {
        self.layers.iter().flat_map(Layer::patterns).collect()
    }

    /// Tells `visitor` of each pattern that matches in `text`, in no set order.
    ///
    /// Every pattern gives up on a text of 4 GiB or more.
    pub fn search(&self, text: &str, budget: &mut Budget, visitor: &mut impl Visitor) {
        if text.len() >= u32::MAX as usize {
            let keys = self
                .layers
                .iter()
                .flat_map(Layer::patterns)
                .map(|(key, _)| key);
            let wanted: Vec<_> = keys.filter(|&key| visitor.wants(key)).collect();
            for key in wanted {
                visitor.gave_up(key);
            }
        } else if !self.layers.is_empty() {
            Search::with(text, |search| {
                for layer in &self.layers {
                    search.run(&layer.index, |key| layer.is_live(key), budget, visitor);
                }
            });
        }
    }

    /// Does only the first part of a search, the pass for literals, and counts what it finds. This is
    /// the floor that benchmarks compare a whole search with.
    #[doc(hidden)]
    pub fn count_literals(&self, text: &str) -> usize {
        Search::with(text, |search| {
            self.layers
                .iter()
                .map(|layer| search.find_literals(&layer.index))
                .sum()
        })
    }
}

impl FromIterator<(u64, Pattern)> for PatternSet {
    fn from_iter<I: IntoIterator<Item = (u64, Pattern)>>(patterns: I) -> Self {
        let patterns = Vec::from_iter(patterns);
        Self {
            layers: if patterns.is_empty() {
                Vec::new()
            } else {
                vec![Layer::new(patterns)]
            },
        }
    }
}
