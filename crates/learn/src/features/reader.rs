//! Decides which parts of a post are its author's own words, and reads them.

use std::ops::Range;

use foldhash::HashSet;
use smokejumper_scan::{Field, Kind, Post};
use smokejumper_text::View;
use smokejumper_text::links::{Link, each_url, extract_bare};

use super::keys::Keys;
use super::links::FoundLink;
use super::style::Style;
use super::words::Words;
use super::{Features, Legend, author};

/// Further links of one field are read as text alone.
const MOST_LINKS: usize = 200;

/// Reads posts.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'r> {
    /// Of a longer field, so many bytes are read: half from its start, and half from its end.
    pub(crate) most_bytes: usize,
    /// Such a link is passed over, as if it were not there.
    pub(crate) is_whitelisted: &'r dyn Fn(&Link<'_>) -> bool,
}

impl Reader<'_> {
    /// `views` are those of `post`.
    pub(crate) fn read(self, post: &Post, views: &[View<'_>]) -> (Features, Legend) {
        // A reply carries the title of its thread, and an edit the name of its page.
        let is_opening = !matches!(post.kind, Kind::Answer | Kind::Comment | Kind::Edit);
        let has_own_title = is_opening && post.title.as_ref() != Some(&post.body);
        let texts = views.iter().filter(|view| match view.field() {
            Field::Title => has_own_title,
            field => field == Field::Body,
        });
        let bytes = texts
            .clone()
            .map(|view| view.shown().text().len().min(self.most_bytes));
        let mut keys = Keys::for_text(bytes.sum());
        let mut style = Style::default();
        let mut hosts = Vec::new();
        for view in texts {
            let is_body = view.field() == Field::Body;
            let before = is_body.then(|| View::before_edit(post)).flatten();
            let mut passed_over = self.passed_over(view.shown().text(), before.as_ref());
            let links = self.links(post, view, before.as_ref(), &mut passed_over);
            style.count_page(view, &links);
            let mut words = Words::new(view, &links, &mut keys, &mut style);
            for stretch in between(passed_over, view.shown().text().len()) {
                words.read(stretch);
            }
            words.finish();
            hosts.extend(links.into_iter().map(|link| link.host));
        }
        author::read(post, self.is_whitelisted, &hosts, &mut keys);
        style.add_to(&mut keys);
        keys.finish()
    }

    /// The blocks that an edit leaves as they were, and the middle of what is too long.
    fn passed_over(self, text: &str, before: Option<&View<'_>>) -> Vec<Range<usize>> {
        let mut ranges = Vec::new();
        if let Some(before) = before {
            let old = HashSet::from_iter(before.shown().text().split('\n'));
            let mut at = 0;
            for block in text.split('\n') {
                let end = text.len().min(at + block.len() + 1);
                match ranges.last_mut() {
                    _ if !old.contains(block) => {}
                    Some(Range { end: last_end, .. }) if *last_end == at => *last_end = end,
                    _ => ranges.push(at..end),
                }
                at = end;
            }
        }
        let left = between(ranges.clone(), text.len());
        if left.iter().map(Range::len).sum::<usize>() > self.most_bytes {
            let half = self.most_bytes / 2;
            let positions = left.into_iter().flatten();
            let start = positions.clone().nth(half).unwrap_or(0);
            let end = positions.rev().nth(half - 1).unwrap_or(start);
            ranges.push(text.floor_char_boundary(start)..text.ceil_char_boundary(end));
        }
        ranges
    }

    /// The field's new links, in the order of the text. Those that are whitelisted are passed over there.
    fn links(
        self,
        post: &Post,
        view: &View<'_>,
        before: Option<&View<'_>>,
        passed_over: &mut Vec<Range<usize>>,
    ) -> Vec<FoundLink> {
        let shown = view.shown();
        let old_links = before.iter().flat_map(|before| before.links());
        let old = HashSet::from_iter(old_links.map(|link| link.url.text()));
        let mut found = Vec::new();
        let mut whitelisted = HashSet::default();
        let written = view
            .links()
            .iter()
            .filter(|link| !old.contains(link.url.text()));
        for link in written.take(MOST_LINKS) {
            if (self.is_whitelisted)(link) {
                whitelisted.insert(link.url.text());
                continue;
            }
            let at = shown.text_range(link.url.source_span()).start;
            found.extend(FoundLink::new(link, view.field(), at));
        }
        if !whitelisted.is_empty() {
            each_url(shown.text(), |range| {
                if whitelisted.contains(&shown.text()[range.clone()]) {
                    passed_over.push(range);
                }
            });
        }
        let endings = post.linked_endings.as_deref().unwrap_or_default();
        let mut whitelisted_bare = Vec::new();
        for link in extract_bare(shown.text(), endings).iter().take(MOST_LINKS) {
            let range = link.url.source_span();
            if (self.is_whitelisted)(link) {
                whitelisted_bare.push(range);
            } else if !passed_over.iter().any(|it| it.contains(&range.start)) {
                let bare = FoundLink::new(link, view.field(), range.start);
                found.extend(bare.map(|bare| FoundLink {
                    source: shown.source_range(bare.source.clone()),
                    is_bare: true,
                    ..bare
                }));
            }
        }
        passed_over.append(&mut whitelisted_bare);
        found.sort_by_key(|link| link.at);
        found
    }
}

/// What `ranges` leave of a text of `len` bytes.
fn between(mut ranges: Vec<Range<usize>>, len: usize) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    let mut left = Vec::new();
    let mut at = 0;
    for range in ranges.into_iter().chain(std::iter::once(len..len)) {
        if at < range.start {
            left.push(at..range.start);
        }
        at = at.max(range.end);
    }
    left
}
