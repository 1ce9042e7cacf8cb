//! The links that an edit brings.

use std::collections::HashSet;

use smokejumper_post::Post;

use super::{extract, host_range};

/// A link to another host, as its markup means it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AddedLink {
    /// The whole URL.
    pub url: String,
    /// In lower case.
    pub host: String,
}

/// The links of the body that `previous_body` lacks, each once.
pub fn added_by(post: &Post) -> Vec<AddedLink> {
    let urls = |body| {
        let links = extract(body, post.format).into_iter();
        links.map(|link| link.url.text().to_owned())
    };
    let previous = post.previous_body.as_deref();
    let mut seen: HashSet<_> = previous.into_iter().flat_map(urls).collect();
    let new = urls(&post.body).filter(|url| seen.insert(url.clone()));
    new.filter_map(|url| {
        let host = url[host_range(&url)?].to_lowercase();
        Some(AddedLink { url, host })
    })
    .collect()
}
