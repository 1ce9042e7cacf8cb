//! The fragments that several names share, and where else each is found.
//!
//! Fragments are grown a letter at a time, and only from those that enough names have. That loses
//! none, since a fragment is no commoner than its beginning, and it keeps their number small.

use foldhash::HashMap;

use super::names::Names;
use super::ordinary::Ordinary;

/// Three letters turn up in any random identifier.
const SHORTEST: usize = 4;
const LONGEST: usize = 24;

#[derive(Default)]
pub(super) struct Fragment<'a> {
    pub(super) text: &'a str,
    /// The names that have it, in order.
    pub(super) names: Vec<usize>,
    /// The ordinary sites that have it, in order, each with one such link.
    pub(super) sites: Vec<(usize, &'a str)>,
    /// The commonest everyday word that has it, after its number of posts.
    pub(super) everyday_word: Option<(usize, &'a str)>,
    /// How many listed hosts have it in their suffix or their hosting service.
    pub(super) in_endings: usize,
    /// The names in which no letter comes before it, and those in which none comes after.
    pub(super) at_border: [Vec<usize>; 2],
    /// The fragments that are this without its first character, and without its last.
    pub(super) trimmed: [Option<usize>; 2],
    /// The fragments that are this with one more character.
    pub(super) extensions: Vec<usize>,
}

pub(super) struct Fragments<'a> {
    /// By length, then alphabetically.
    pub(super) all: Vec<Fragment<'a>>,
    pub(super) name_count: usize,
    places: HashMap<&'a str, usize>,
}

impl<'a> Fragments<'a> {
    pub(super) fn new(
        names: &'a Names,
        sites: &[Vec<&'a str>],
        ordinary: &'a Ordinary,
        least: usize,
    ) -> Self {
        let mut fragments = Self {
            all: Vec::new(),
            name_count: names.all.len(),
            places: HashMap::default(),
        };
        for len in SHORTEST..=LONGEST {
            fragments.add_those_of(len, names, least);
        }
        for (site, links) in sites.iter().enumerate() {
            for link in links {
                fragments.each_in(link, |fragment| {
                    if fragment.sites.last().is_none_or(|&(last, _)| last != site) {
                        fragment.sites.push((site, link));
                    }
                });
            }
        }
        for word in ordinary.everyday_words() {
            fragments.each_in(word.1, |fragment| {
                fragment.everyday_word = fragment.everyday_word.max(Some(word))
            });
        }
        for (ending, hosts) in &names.endings {
            fragments.each_in(ending, |fragment| fragment.in_endings += hosts);
        }
        fragments
    }

    fn add_those_of(&mut self, len: usize, names: &'a Names, least: usize) {
        let mut found = HashMap::<&str, Vec<usize>>::default();
        for (index, name) in names.all.iter().enumerate() {
            for text in (0..name.text.len()).filter_map(|at| name.text.get(at..at + len)) {
                let is_wordlike = text.bytes().all(|b| b.is_ascii_lowercase() || b == b'-');
                // A fragment is no commoner than its beginning.
                if is_wordlike && (len == SHORTEST || self.places.contains_key(&text[..len - 1])) {
                    let names = found.entry(text).or_default();
                    if names.last() != Some(&index) {
                        names.push(index);
                    }
                }
            }
        }
        let mut found = Vec::from_iter(found.into_iter().filter(|(_, names)| names.len() >= least));
        found.sort_unstable();
        for (text, having) in found {
            let place = self.all.len();
            let trimmed = [&text[1..], &text[..len - 1]].map(|it| self.places.get(it).copied());
            for &shorter in trimmed.iter().flatten() {
                self.all[shorter].extensions.push(place);
            }
            let at_border = [0, 1].map(|side| {
                let is_at_border = |&name: &usize| {
                    let Some((before, after)) = names.all[name].text.split_once(text) else {
                        return false;
                    };
                    let pair = [
                        [before.chars().next_back(), text.chars().next()],
                        [text.chars().next_back(), after.chars().next()],
                    ];
                    !pair[side]
                        .iter()
                        .all(|c| c.is_some_and(char::is_alphabetic))
                };
                having.iter().copied().filter(is_at_border).collect()
            });
            self.places.insert(text, place);
            self.all.push(Fragment {
                text,
                names: having,
                at_border,
                trimmed,
                ..Fragment::default()
            });
        }
    }

    /// Visits each known fragment in `text`, once for each place where it is.
    fn each_in(&mut self, text: &str, mut visit: impl FnMut(&mut Fragment<'a>)) {
        for start in 0..text.len() {
            let places = (SHORTEST..=LONGEST)
                .map_while(|len| self.places.get(text.get(start..start + len)?));
            for &place in places {
                visit(&mut self.all[place]);
            }
        }
    }
}
