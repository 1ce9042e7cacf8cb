//! A post that meets all the checks of a rule but its rate, and what it is counted under.

use std::net::IpAddr;

use smokejumper_scan::internal::{Rated, address_of};
use smokejumper_scan::rules::RateKey;
use smokejumper_scan::{Field, Kind, Post};
use smokejumper_text::View;

use crate::hash;
use crate::identity::author_key;
use crate::likeness::Sketch;

/// So many letters of a text tell it from others.
const MOST_LETTERS: usize = 1_000;
/// Of a post's domains, so many are counted. Or one post could push all others out of memory.
const MOST_DOMAINS: usize = 20;

pub(crate) struct Claim {
    pub(crate) rated: Rated,
    /// A hash of the rule's list and text, so a changed rule counts anew.
    pub(super) rule: u64,
    /// Hashes of what it shares with other posts. There is none if the post does not say.
    pub(super) keys: Vec<u64>,
    /// For a rate by text.
    pub(super) sketch: Option<Sketch>,
}

impl Claim {
    /// `views` are those of `post`.
    pub(crate) fn new(rated: Rated, post: &Post, views: &[View<'_>], site: i64) -> Self {
        let key_of = |text: &str| hash::short(hash::of(&[text]));
        let address = |v4_bits, v6_bits| {
            let prefix = prefix_of(address_of(&post.author)?, v4_bits, v6_bits);
            Some(key_of(&prefix))
        };
        let mut sketch = None;
        let keys = match rated.rate.by {
            RateKey::Author => Vec::from_iter(author_key(site, &post.author).map(hash::short)),
            // One connection has a whole /64.
            RateKey::Ip => Vec::from_iter(address(32, 64)),
            RateKey::Network => Vec::from_iter(address(24, 48)),
            RateKey::Domain => {
                let domains = rated.domains.iter().take(MOST_DOMAINS);
                domains.map(|domain| key_of(domain)).collect()
            }
            RateKey::Text => {
                let letters = letters_of(post, views);
                sketch = Sketch::of_letters(&letters);
                let text = Some(String::from_iter(letters)).filter(|text| !text.is_empty());
                Vec::from_iter(text.as_deref().map(key_of))
            }
        };
        let origin = rated.hit.origin.as_ref();
        let rule = origin.map(|origin| hash::of(&[&origin.list, &origin.entry]));
        Self {
            rule: rule.map_or(0, hash::short),
            rated,
            keys,
            sketch,
        }
    }
}

fn prefix_of(address: IpAddr, v4_bits: u32, v6_bits: u32) -> String {
    match address {
        IpAddr::V4(address) => format!("4/{}", address.to_bits() >> (32 - v4_bits)),
        IpAddr::V6(address) => format!("6/{}", address.to_bits() >> (128 - v6_bits)),
    }
}

/// The letters and digits that its reader sees, in lower case. A text without any is taken whole.
fn letters_of(post: &Post, views: &[View<'_>]) -> Vec<char> {
    // A reply carries the title of its thread, and an edit the name of its page.
    let has_own_title = !matches!(post.kind, Kind::Answer | Kind::Comment | Kind::Edit);
    let is_own = |field| field == Field::Body || (field == Field::Title && has_own_title);
    let own = views.iter().filter(|view| is_own(view.field()));
    let text = own.flat_map(|view| view.shown().text().chars());
    let lower = |c: char| match c.is_ascii() {
        true => c.to_ascii_lowercase(),
        false => c.to_lowercase().next().unwrap_or(c),
    };
    let letters = text.clone().filter(|c| c.is_alphanumeric());
    let letters = Vec::from_iter(letters.take(MOST_LETTERS).map(lower));
    if !letters.is_empty() {
        return letters;
    }
    let marks = text.filter(|c| !c.is_whitespace() && !c.is_control());
    marks.take(MOST_LETTERS).collect()
}
