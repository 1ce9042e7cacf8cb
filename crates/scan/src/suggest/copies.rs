//! Groups near-copies, by MinHash over their words.

use foldhash::HashMap;

use super::features::hash;
use super::words::{texts, words};
use super::{Class, Example};
use crate::{Field, Post};

const BANDS: usize = 8;
const ROWS: usize = 4;
/// Of the 32. So about three quarters of their words are the same.
const LEAST_AGREEING: usize = 24;

type Sketch = [u32; BANDS * ROWS];

fn sketch(post: &Post) -> Sketch {
    let mut least = [u32::MAX; BANDS * ROWS];
    for (_, text) in texts(post).filter(|(field, _)| *field != Field::Author) {
        for word in words(&text).iter().filter(|word| !word.is_markup) {
            // Copies often differ in a code or a number.
            let hash = hash(if word.text.contains(|c: char| c.is_ascii_digit()) {
                "0"
            } else {
                word.text
            });
            let mut value = hash as u32;
            let step = (hash >> 32) as u32 | 1;
            for least in &mut least {
                value = value.wrapping_add(step);
                *least = (*least).min((value ^ (value >> 15)).wrapping_mul(0x2c1b_3c6d));
            }
        }
    }
    least
}

/// The group of each example, numbered from 0. Each is close to its group's first, so groups cannot drift.
pub(super) fn groups(examples: &[Example<'_>]) -> Vec<u32> {
    let mut firsts = Vec::<Sketch>::new();
    let mut by_band = HashMap::<u64, u32>::default();
    let group_of = |&(post, class): &Example<'_>| {
        let own = sketch(post);
        let bands = Vec::from_iter(
            own.chunks(ROWS)
                .enumerate()
                .map(|band| hash((band, class == Class::Ordinary))),
        );
        let is_near = |group: &u32| {
            firsts[*group as usize]
                .iter()
                .zip(own)
                .filter(|(a, b)| *a == b)
                .count()
                >= LEAST_AGREEING
        };
        let found = bands
            .iter()
            .filter_map(|band| by_band.get(band).copied())
            .find(is_near);
        found.unwrap_or_else(|| {
            by_band.extend(bands.into_iter().map(|band| (band, firsts.len() as u32)));
            firsts.push(own);
            firsts.len() as u32 - 1
        })
    };
    examples.iter().map(group_of).collect()
}
