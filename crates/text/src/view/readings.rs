//! The texts in which a field is searched for what its source hides.

use std::borrow::Cow;
use std::ops::Range;

use smokejumper_post::{BodyFormat, Field};

use super::reading::{Kind, Reading};
use super::{View, apply, undo_words};
use crate::disguise::Disguises;
use crate::links::readings::readings;
use crate::mapped::{Mapped, Rewriter};
use crate::markup::{self, INVISIBLES, has_tag_in_word};
use crate::undo::words::{self, Guess};
use crate::undo::{digits, hosts, spacing};

/// The bytes of readings that are put in the places of links. Link lists see those of any further links too.
const MOST_UNDONE_URLS: usize = 1 << 20;

/// A link of the field, and all that it may be read as, with spaces between.
struct UndoneLink {
    range: Range<usize>,
    urls: String,
    disguises: Disguises,
}

impl<'a> View<'a> {
    /// Visits each reading that has something undone, the weak ones last. They are made one at a time.
    pub fn each_reading(&self, visit: &mut dyn FnMut(&Reading<'_, 'a>)) {
        let source = self.undone_source();
        offer(&source, Kind::Source, visit);
        if !self.is_prose() {
            return;
        }
        let shown = self.shown();
        if shown.text() != source.text() {
            offer(shown, Kind::Shown, visit);
        }
        drop(source);
        self.each_further_reading(visit);
    }

    /// The same for one who has searched the [page](Self::page), and wants nothing of the markup.
    pub fn each_reading_of_page(&self, visit: &mut dyn FnMut(&Reading<'_, 'a>)) {
        let shown = self.shown();
        if shown.text() != self.page().text.text() {
            offer(shown, Kind::Shown, visit);
        }
        self.each_further_reading(visit);
    }

    fn each_further_reading(&self, visit: &mut dyn FnMut(&Reading<'_, 'a>)) {
        let page = &self.page().text;
        if self.field == Field::Body && !page.text().is_ascii() && page.text().contains(INVISIBLES)
        {
            let with_invisibles = page.compose(spacing::undo(page.text()));
            offer(&with_invisibles, Kind::WithInvisibles, visit);
        }
        let shown = self.shown();
        for with_letters in digits::readings(shown.text()) {
            offer(&shown.compose(with_letters), Kind::Weak, visit);
        }
        let mended = hosts::mend(shown.text()).text;
        if mended.is_rewritten() {
            offer(&shown.compose(mended), Kind::Weak, visit);
        }
    }

    /// The text as written, tags and all, with its links and letters undone and without the tags inside words.
    /// What can be read in two ways is read here in the way that [`View::shown`] does not take.
    fn undone_source(&self) -> Cow<'_, Mapped<'a>> {
        let links = self.undone_links();
        let has_tags = self.format != BodyFormat::Text && has_tag_in_word(&self.page().text);
        let mut text = Cow::Borrowed(&self.written);
        if has_tags || !links.is_empty() {
            let mut source = self.with_links(&links, has_tags);
            if self.field == Field::Body {
                source = source.then(|text| markup::as_written(text, self.format));
            }
            text = Cow::Owned(source);
        }
        // Markdown takes the stars of `c*a*s*h` for emphasis, so its page has no parted letters.
        if self.format == BodyFormat::Markdown {
            undo_words(&mut text, Guess::Other);
        } else {
            apply(&mut text, |text| words::undo(text, Guess::Other));
        }
        text
    }

    /// The links that have a disguise, in order and apart.
    fn undone_links(&self) -> Vec<UndoneLink> {
        let mut undone: Vec<UndoneLink> = Vec::new();
        let mut bytes = 0;
        for link in self.links() {
            if bytes > MOST_UNDONE_URLS {
                break;
            }
            let mut readings = readings(link.url.text());
            readings.retain(|reading| reading.carried_at.is_none());
            if readings.is_empty() {
                continue;
            }
            bytes += readings.iter().map(|it| it.url.len()).sum::<usize>();
            let range = link.url.source_span();
            // Of the two links that `http://a.b。c` is, the longer comes second.
            undone.pop_if(|last| last.range.start == range.start);
            if undone
                .last()
                .is_none_or(|last| last.range.end <= range.start)
            {
                let urls = Vec::from_iter(readings.iter().map(|reading| &*reading.url));
                undone.push(UndoneLink {
                    range,
                    urls: urls.join(" "),
                    disguises: readings
                        .iter()
                        .fold(Disguises::NONE, |all, it| all | it.disguises),
                });
            }
        }
        undone
    }

    /// The source with `links` in their places, and if `drops_tags`, without the tags inside words.
    fn with_links(&self, links: &[UndoneLink], drops_tags: bool) -> Mapped<'a> {
        let mut rewriter = Rewriter::whole(self.source);
        for link in links {
            rewriter.undo(link.range.clone(), &link.urls, link.disguises);
        }
        let linked = rewriter.finish();
        if !drops_tags {
            return linked;
        }
        // A tag that holds a disguised link stays, so that the link is searched.
        let holds_link = |tag: &Range<usize>| !linked.disguises_inside(tag.clone()).is_empty();
        linked.compose(markup::without_tags_in_words(linked.text(), holds_link))
    }
}

fn offer<'a>(text: &Mapped<'a>, kind: Kind, visit: &mut dyn FnMut(&Reading<'_, 'a>)) {
    if kind == Kind::WithInvisibles || text.places().next().is_some() {
        visit(&Reading { text, kind });
    }
}
