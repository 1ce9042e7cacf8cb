//! What makes two posts the same post.
//!
//! A post is stored under a *key*, made of its site and its id, and each revision under a *digest* of what
//! it says. Where the sender has no id, one is made here, of the text and of all that tells who wrote it,
//! where and when. Two people who both write "Thanks!" under the name John are then two posts.
//!
//! These hashes are stored, so how they are made must never change.

use smokejumper_scan::Post;

use super::authors::{key_of, visitor_id};
use crate::hash::{self, Hash};

pub(crate) fn post_key(site: i64, id: &str) -> Hash {
    hash::of(&[&site.to_string(), id])
}

/// Votes and reputation are left out, since they change without the post changing.
pub(super) fn digest_of(post: &Post) -> Hash {
    hash::of(&[
        text(&post.title),
        text(&post.author.name),
        text(&post.author.url),
        &post.body,
    ])
}

/// The id of a post that came without one.
pub(super) fn id_from_content(post: &Post) -> String {
    let digest = in_hex(digest_of(post));
    let written_at = written_at(post);
    let email = text(&post.author.email).trim().to_lowercase();
    let circumstances = [
        visitor_id(&post.author).unwrap_or_default(),
        &email,
        text(&post.author.ip),
        text(&post.url),
        &written_at,
    ];
    if circumstances.iter().all(|part| part.is_empty()) {
        return digest;
    }
    in_hex(hash::of(&[&[&*digest], &circumstances[..]].concat()))
}

/// Like [`id_from_content`], but only of what a store keeps for good, so that it can be made of an old row.
pub(super) fn lasting_key(site: i64, post: &Post, author_key: Option<Hash>) -> Hash {
    let author = author_key.map(in_hex).unwrap_or_default();
    hash::of(&[
        &site.to_string(),
        &in_hex(digest_of(post)),
        &author,
        text(&post.url),
        &written_at(post),
    ])
}

/// Whether `post` is plainly `stored` again, perhaps edited, and not another post with the same number.
pub(super) fn is_same_post(
    site: i64,
    stored: &Post,
    stored_author: Option<Hash>,
    post: &Post,
) -> bool {
    let is_same_author = stored_author.is_some() && stored_author == key_of(site, &post.author);
    let is_same_time = stored.created_at.is_some() && written_at(stored) == written_at(post);
    post.previous_body.as_ref() == Some(&stored.body) || (is_same_author && is_same_time)
}

/// Whether something shows that `post` is not `stored`, although they say the same.
pub(super) fn is_other_post(
    site: i64,
    stored: &Post,
    stored_author: Option<Hash>,
    post: &Post,
) -> bool {
    let authors = stored_author.zip(key_of(site, &post.author));
    let has_times = stored.created_at.is_some() && post.created_at.is_some();
    authors.is_some_and(|(one, other)| one != other)
        || (has_times && written_at(stored) != written_at(post))
}

pub(super) fn in_hex(hash: Hash) -> String {
    format!("{:032x}", u128::from_be_bytes(hash))
}

/// In whole seconds, as it is stored.
fn written_at(post: &Post) -> String {
    post.created_at
        .map(|time| time.as_second().to_string())
        .unwrap_or_default()
}

fn text(field: &Option<String>) -> &str {
    field.as_deref().unwrap_or_default()
}
