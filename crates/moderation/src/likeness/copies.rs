//! Near-copies, for a person who wants to judge them together.

use smokejumper_scan::{Field, Post};
use smokejumper_text::page::Page;

use super::Sketch;

/// In bytes of the body. Copies that differ only later are copies all the same.
const COMPARED: usize = 4096;
/// In percent. The sample of a long text needs more, since a filled-in template shares most of its own.
const LIKENESS: usize = 60;
const LIKENESS_IF_LONG: usize = 80;

/// What a post says, without its digits, marks and letter case.
pub struct Gist(Option<Sketch>);

impl Gist {
    pub fn of(post: &Post) -> Self {
        let body = post.field(Field::Body).unwrap_or_default();
        let page = Page::read(&body[..body.floor_char_boundary(COMPARED)], post.format);
        let letters = page.text.text().chars().filter(|c| c.is_alphabetic());
        Self(Sketch::of_letters(&Vec::from_iter(
            letters.flat_map(char::to_lowercase),
        )))
    }

    /// A text as short as a greeting is like no other.
    pub fn is_like(&self, other: &Self) -> bool {
        let (Some(own), Some(other)) = (&self.0, &other.0) else {
            return false;
        };
        own.is_like(
            other,
            if own.is_sample() {
                LIKENESS_IF_LONG
            } else {
                LIKENESS
            },
        )
    }
}

/// Each group begins with the item that the others are like. The groups keep the order of their first items.
pub fn group_copies<T>(items: Vec<T>, post_of: impl Fn(&T) -> &Post) -> Vec<Vec<T>> {
    let mut gists = Vec::<Gist>::new();
    let mut groups = Vec::<Vec<T>>::new();
    for item in items {
        let gist = Gist::of(post_of(&item));
        match gists.iter().position(|first| first.is_like(&gist)) {
            Some(group) => groups[group].push(item),
            None => {
                gists.push(gist);
                groups.push(vec![item]);
            }
        }
    }
    groups
}
