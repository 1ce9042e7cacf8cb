//! The links of a post, as rules see them: those of its title and body that lead to a host, and are no images.
//!
//! An edit answers only for the links that it adds.

use std::ops::Range;

use foldhash::HashSet;
use smokejumper_text::links::host_range;
use smokejumper_text::page::Page;
use smokejumper_text::{Disguises, View};

use crate::{Field, Post};

/// Further different links are counted, but no rule is tried for them.
const MOST_TRIED: usize = 1_000;

#[derive(Default)]
pub(super) struct Links {
    /// Each URL once.
    pub(super) tried: Vec<PostLink>,
    /// With repeats.
    pub(super) count: usize,
    /// How many of those only a reader sees, and what had to be undone for them.
    pub(super) disguised: usize,
    pub(super) disguises: Disguises,
    pub(super) are_too_many: bool,
}

pub(super) struct PostLink {
    pub(super) field: Field,
    pub(super) source: Range<usize>,
    pub(super) url: String,
    /// What had to be undone to see a link here at all.
    pub(super) disguises: Disguises,
    /// Where else it may lead.
    pub(super) readings: Vec<OtherUrl>,
    /// False if it is only spelled out, or is the label of another link. Only a match then counts against it.
    pub(super) is_sure: bool,
    is_left_out: bool,
}

pub(super) struct OtherUrl {
    pub(super) url: String,
    pub(super) disguises: Disguises,
}

impl Links {
    pub(super) fn of(post: &Post, views: &[&View<'_>], sees_through_disguises: bool) -> Self {
        let before = View::before_edit(post);
        let before = before.map(|view| in_view(&view, sees_through_disguises));
        let old = HashSet::from_iter(before.iter().flatten().map(|link| &link.url));
        let mut links = Self::default();
        let mut seen = HashSet::default();
        for view in views {
            for link in in_view(view, sees_through_disguises) {
                if link.is_left_out || old.contains(&link.url) {
                    continue;
                }
                if link.is_sure {
                    links.count += 1;
                    links.disguised += usize::from(!link.disguises.is_empty());
                    links.disguises |= link.disguises;
                }
                if links.tried.len() == MOST_TRIED {
                    links.are_too_many = true;
                } else if seen.insert((link.url.clone(), link.is_sure)) {
                    links.tried.push(link);
                }
            }
        }
        links
    }
}

fn in_view(view: &View<'_>, sees_through_disguises: bool) -> Vec<PostLink> {
    let new_link = |url: &str, source: Range<usize>, disguises: Disguises| PostLink {
        field: view.field(),
        url: url.to_owned(),
        disguises,
        readings: Vec::new(),
        is_sure: !disguises.has(Disguises::WEAK),
        is_left_out: host_range(url).is_none() || is_in_image(view.page(), &source),
        source,
    };
    let written = view.links().iter().map(|link| &link.url);
    let mut links =
        Vec::from_iter(written.map(|url| new_link(url.text(), url.source_span(), Disguises::NONE)));
    // At a dot's look-alike, one place has two links.
    links.dedup_by(|later, first| {
        let is_same_place = later.source.start == first.source.start;
        later.is_sure &= !is_same_place;
        false
    });
    let written = links.len();
    if sees_through_disguises {
        view.each_link_reading(&mut |reading| {
            let source = &reading.source;
            let overlaps =
                |link: &PostLink| link.source.start < source.end && source.start < link.source.end;
            let after = links[..written].partition_point(|link| link.source.end <= source.start);
            let mut near = [after, links.len().wrapping_sub(1)].into_iter();
            // A browser finds a host where the text has none, as in `https:a.example`.
            let is_same = |link: &PostLink| overlaps(link) && host_range(&link.url).is_some();
            match near.find(|&place| links.get(place).is_some_and(is_same)) {
                Some(place) => links[place].readings.push(OtherUrl {
                    url: reading.url.to_owned(),
                    disguises: reading.disguises,
                }),
                None => links.push(new_link(reading.url, source.clone(), reading.disguises)),
            }
        });
    }
    if links.len() > 1 {
        doubt_labels(view.page(), &mut links);
    }
    links
}

fn is_in_image(page: &Page<'_>, link: &Range<usize>) -> bool {
    let after = page.images.partition_point(|image| image.end <= link.start);
    let image = page.images.get(after);
    image.is_some_and(|image| image.start <= link.start)
}

/// `<a href="https://a.example">https://a.example</a>` is one link.
fn doubt_labels(page: &Page<'_>, links: &mut [PostLink]) {
    let mut with_target = HashSet::default();
    let mut labels = Vec::new();
    for link in links.iter_mut().filter(|link| !link.is_left_out) {
        let start = link.source.start;
        let place = page.anchors.partition_point(|it| it.source.end <= start);
        let anchor = page.anchors.get(place);
        let Some(anchor) = anchor.filter(|anchor| anchor.source.start <= start) else {
            continue;
        };
        if page
            .text
            .source_range(anchor.label.clone())
            .contains(&start)
        {
            labels.push((place, link));
        } else {
            with_target.insert(place);
        }
    }
    for (anchor, link) in labels {
        link.is_sure &= !with_target.contains(&anchor);
    }
}
