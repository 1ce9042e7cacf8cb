//! Finds the keywords that could stand for many domains of a list.
//!
//! Each domain is reduced to its name, so that `pills.example` and `www.pills.test` count once. The
//! fragments that many names share are tried on ordinary links and prose, and picked greedily. The
//! picking is then repeated without a part of the data, to see how it does on what it has not seen.

mod fragments;
mod names;
mod ordinary;
mod pick;
#[cfg(test)]
mod tests;

use smokejumper_scan::lists::List;
use smokejumper_text::public_suffix;

use fragments::Fragments;
use names::Names;
pub use ordinary::Ordinary;
use pick::Pick;

const FOLDS: usize = 5;
const EXAMPLES: usize = 3;

/// A fragment of many listed names, with the evidence for and against it.
#[derive(Clone, Debug)]
pub struct Keyword {
    /// Lower-case ASCII letters and hyphens.
    pub text: String,
    /// How many listed names have it.
    pub names: usize,
    /// How many of those no earlier keyword has.
    pub new_names: usize,
    /// The hosts of some of them.
    pub examples: Vec<String>,
    /// How many ordinary sites have a link with it.
    pub innocent_sites: usize,
    /// Some of those links, each cut to the part around the hit.
    pub innocent_links: Vec<String>,
    /// A common word of the ordinary posts that has it, and how many posts have that word.
    pub everyday_word: Option<(String, usize)>,
    /// Whether it is a top-level domain too, and so would hit every site there.
    pub is_suffix: bool,
    /// If it is turned down, the longer fragments that are offered in its place.
    pub longer: Vec<Keyword>,
}

impl Keyword {
    /// Whether nothing ordinary speaks against it.
    pub fn is_offered(&self) -> bool {
        self.innocent_sites == 0 && self.everyday_word.is_none()
    }
}

/// The keywords for a list, and how far they can be trusted.
#[derive(Clone, Debug)]
pub struct Findings {
    /// The most useful first.
    pub keywords: Vec<Keyword>,
    /// How many distinct names the list has.
    pub names: usize,
    /// How many entries name no whole site.
    pub skipped_entries: usize,
    /// How many sites the ordinary links lead to, less the listed ones.
    pub ordinary_sites: usize,
    /// How many names are caught by keywords that were picked without them.
    pub held_out_names_caught: usize,
    /// How many ordinary sites are hit by keywords that were picked without them.
    pub held_out_sites_hit: usize,
}

/// The fragments that at least `least` names of `list` share.
pub fn find(list: &List, ordinary: &Ordinary, least: usize) -> Findings {
    let names = Names::of(list);
    let sites = ordinary.sites_but(&names);
    let fragments = Fragments::new(&names, &sites, ordinary, pick::least_for_longer(least));
    let mut held_out_names_caught = 0;
    let mut held_out_sites_hit = 0;
    for fold in 0..FOLDS {
        let is_seen = |index| fold_of(index) != fold;
        let picks = pick::pick(&fragments, least, &is_seen, &is_seen);
        let offered = || {
            picks
                .iter()
                .flat_map(Pick::offered)
                .map(|pick| &fragments.all[pick.fragment])
        };
        let count = |mut held_out: Vec<usize>| {
            held_out.retain(|&index| fold_of(index) == fold);
            held_out.sort_unstable();
            held_out.dedup();
            held_out.len()
        };
        held_out_names_caught += count(offered().flat_map(|it| it.names.iter().copied()).collect());
        held_out_sites_hit += count(
            offered()
                .flat_map(|it| it.sites.iter().map(|&(site, _)| site))
                .collect(),
        );
    }
    let picks = pick::pick(&fragments, least, &|_| true, &|_| true);
    Findings {
        keywords: picks
            .iter()
            .map(|pick| described(pick, &fragments, &names))
            .collect(),
        names: names.all.len(),
        skipped_entries: names.skipped_entries,
        ordinary_sites: sites.len(),
        held_out_names_caught,
        held_out_sites_hit,
    }
}

/// Names are in alphabetical order. Scattering them keeps each fold from being an even sample of every
/// family, which would flatter the estimate.
fn fold_of(index: usize) -> usize {
    let scattered = (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((scattered ^ (scattered >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % FOLDS
}

fn described(pick: &Pick, fragments: &Fragments<'_>, names: &Names) -> Keyword {
    let fragment = &fragments.all[pick.fragment];
    let spread = fragment
        .names
        .iter()
        .step_by((fragment.names.len() / EXAMPLES).max(1));
    let links = fragment.sites.iter().take(EXAMPLES);
    Keyword {
        text: fragment.text.into(),
        names: fragment.names.len(),
        new_names: pick.new_names,
        examples: spread
            .take(EXAMPLES)
            .map(|&name| names.all[name].host.clone())
            .collect(),
        innocent_sites: fragment.sites.len(),
        innocent_links: links
            .map(|(_, link)| ordinary::excerpt(link, fragment.text))
            .collect(),
        everyday_word: fragment
            .everyday_word
            .map(|(posts, word)| (word.into(), posts)),
        is_suffix: public_suffix::is_known(fragment.text),
        longer: pick
            .longer
            .iter()
            .map(|longer| described(longer, fragments, names))
            .collect(),
    }
}
