//! Where a post sends its reader, for telling which posts are one spammer's.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::dns::{Exempt, mentions};
use crate::{BodyFormat, Post};

static CITED: LazyLock<Exempt> = LazyLock::new(|| Exempt::with(std::iter::empty()));

/// The hosts that a post adds or gives as its author's, less its own site and those that everyone cites.
pub fn hosts(post: &Post) -> BTreeSet<String> {
    let of = |text: Option<&str>, format| {
        mentions(text.unwrap_or_default(), format)
            .into_iter()
            .map(|mention| mention.host)
    };
    let before = BTreeSet::from_iter(of(post.previous_body.as_deref(), post.format));
    let is_spared = CITED.on_site(post.site.as_deref());
    of(Some(&post.body), post.format)
        .chain(of(post.title.as_deref(), BodyFormat::Text))
        .chain(of(post.author.url.as_deref(), BodyFormat::Text))
        .filter(|host| !before.contains(host) && !is_spared(host))
        .collect()
}
