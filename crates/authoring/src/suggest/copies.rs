//! Groups near-copies, by MinHash over their words.
//!
//! Fifty copies of one post are not fifty pieces of evidence. So posts are counted by group.
//!
//! A post's *sketch* has the least hash of its words under each of 32 hash functions. Two sketches
//! agree in about the share of words that the posts have in common. To avoid comparing every pair, a
//! sketch is cut into bands, and compared only with those that have a whole band the same.

use foldhash::HashMap;
use smokejumper_scan::{Field, Post};

use super::Example;
use super::features::hash;
use super::words::{texts, words};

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
            let has_digit = word.text.contains(|c: char| c.is_ascii_digit());
            let hash = hash(if has_digit { "0" } else { word.text });
            // The word is hashed once, and its 32 values are mixed from steps along a line.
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
    let group_of = |&Example { post, class }: &Example<'_>| {
        let own = sketch(post);
        // The class is in the hash, so that spam and ordinary posts are not grouped.
        let is_ordinary = !class.is_spam();
        let bands = own.chunks(ROWS).enumerate();
        let bands: Vec<u64> = bands.map(|band| hash((band, is_ordinary))).collect();
        let is_near = |group: &u32| {
            let pairs = firsts[*group as usize].iter().zip(own);
            pairs.filter(|(a, b)| *a == b).count() >= LEAST_AGREEING
        };
        let mut sharing_a_band = bands.iter().filter_map(|band| by_band.get(band).copied());
        if let Some(group) = sharing_a_band.find(is_near) {
            return group;
        }
        let group = firsts.len() as u32;
        for band in bands {
            by_band.insert(band, group);
        }
        firsts.push(own);
        group
    };
    examples.iter().map(group_of).collect()
}

/// For each example, one over the size of its group.
pub(super) fn shares(groups: &[u32]) -> Vec<f32> {
    let mut sizes = vec![0_u32; groups.len()];
    for &group in groups {
        sizes[group as usize] += 1;
    }
    let share_of = |group: &u32| 1.0 / sizes[*group as usize] as f32;
    groups.iter().map(share_of).collect()
}
