//! The fields of a post that a scan looks at, and all the texts that it makes of them.

use smokejumper_text::View;
use smokejumper_text::mapped::LONGEST_SOURCE;

use super::byte_text::ByteText;
use crate::{Field, Post};

/// Readers refuse a post long before this, but a program can make any.
pub(super) fn is_too_long(post: &Post, field: Field) -> bool {
    let previous = post
        .previous_body
        .as_deref()
        .filter(|_| field == Field::Body);
    let mut texts = post.field(field).into_iter().chain(previous);
    texts.any(|text| text.len() > LONGEST_SOURCE)
}

/// Each field that `post` has.
pub fn views(post: &Post) -> Vec<View<'_>> {
    let fields = Field::ALL
        .iter()
        .filter(|&&field| !is_too_long(post, field));
    fields.filter_map(|&field| View::of(post, field)).collect()
}

/// Visits every text of `post` that a pattern of any list could be run on, or one that holds it.
pub(crate) fn each_searched_text(post: &Post, visit: &mut dyn FnMut(&str)) {
    for view in views(post) {
        visit(view.source());
        if view.written().is_rewritten() {
            visit(view.written().text());
        }
        if let Some(bare) = view.without_tags() {
            visit(bare.text());
        }
        view.each_reading(&mut |reading| visit(reading.text.text()));
        let mut visit_url = |url: &str| {
            visit(url);
            visit(ByteText::new(url).text());
        };
        for link in view.links() {
            visit_url(link.url.text());
        }
        view.each_link_reading(&mut |reading| visit_url(reading.url));
    }
}
