//! Sorts posts into families of near-copies.
//!
//! The keys of a text are dealt into bins, and its outline keeps the least of each. Two outlines agree in about
//! the share of bins that their texts share of keys, which is MinHash with one permutation.

use foldhash::HashMap;

use crate::features::{Features, Group};

const BINS: usize = 32;
/// Only outlines that agree in all bins of some band are compared.
const BAND: usize = 4;
/// In percent of the bins that either has.
const LEAST_AGREEMENT: usize = 70;
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Outline([u32; BINS]);

impl Outline {
    pub(crate) fn of(features: &Features) -> Self {
        let mut bins = [EMPTY; BINS];
        for group in [Group::Letters, Group::Domains] {
            for &key in &features.keys[group] {
                let bin = &mut bins[key as usize % BINS];
                *bin = key.min(*bin);
            }
        }
        Self(bins)
    }

    fn is_like(&self, other: &Self) -> bool {
        let pairs = self.0.iter().zip(&other.0);
        let filled = pairs.filter(|&(&ours, &theirs)| ours.min(theirs) != EMPTY);
        let agreeing = filled.clone().filter(|(ours, theirs)| ours == theirs);
        100 * agreeing.count() >= LEAST_AGREEMENT * filled.count()
    }

    /// A text with no keys at all has one band, so that it finds its like.
    fn bands(&self) -> impl Iterator<Item = [u32; BAND]> {
        let is_blank = self.0 == [EMPTY; BINS];
        let bands = self.0.as_chunks().0.iter().copied();
        bands.filter(move |band| is_blank || *band != [EMPTY; BAND])
    }
}

/// A post joins the first family whose founder it is like. So no chain of small changes joins unlike posts.
#[derive(Default)]
pub(crate) struct Families {
    founders: Vec<Outline>,
    by_band: HashMap<[u32; BAND], usize>,
}

impl Families {
    /// Families are numbered from 0, as they are founded.
    pub(crate) fn join(&mut self, outline: &Outline) -> usize {
        let mut candidates = outline.bands().filter_map(|band| self.by_band.get(&band));
        if let Some(&family) = candidates.find(|&&family| self.founders[family].is_like(outline)) {
            return family;
        }
        drop(candidates);
        let family = self.founders.len();
        self.founders.push(*outline);
        for band in outline.bands() {
            self.by_band.entry(band).or_insert(family);
        }
        family
    }
}
