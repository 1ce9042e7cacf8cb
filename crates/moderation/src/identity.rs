//! What makes two posts the same post, and two authors the same author.
//!
//! A post is stored under a *key*, made of its site and its id, and each revision under a *digest* of what
//! it says. Where the sender has no id, one is made here, of the text and of all that tells who wrote it,
//! where and when. Two people who both write "Thanks!" under the name John are then two posts.
//!
//! These hashes are stored, so how they are made must never change.

use smokejumper_scan::{Author, Post};

use crate::hash::{self, Hash};

pub(crate) fn post_key(site: i64, id: &str) -> Hash {
    hash::of(&[&site.to_string(), id])
}

/// Votes and reputation are left out, since they change without the post changing.
pub(crate) fn digest_of(post: &Post) -> Hash {
    digest_with_body(post, &post.body)
}

pub(crate) fn digest_with_body(post: &Post, body: &str) -> Hash {
    hash::of(&[
        text(&post.title),
        text(&post.author.name),
        text(&post.author.url),
        body,
    ])
}

/// The id of a post that came without one.
pub(crate) fn id_from_content(post: &Post) -> String {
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
pub(crate) fn lasting_key(site: i64, post: &Post, author_key: Option<Hash>) -> Hash {
    let author = author_key.map(in_hex).unwrap_or_default();
    hash::of(&[
        &site.to_string(),
        &in_hex(digest_of(post)),
        &author,
        text(&post.url),
        &written_at(post),
    ])
}

pub(crate) fn in_hex(hash: Hash) -> String {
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

/// Anyone can type any name, so a name identifies an author only if there is nothing better.
pub(crate) fn author_key(site: i64, author: &Author) -> Option<Hash> {
    id_key(site, author)
        .or_else(|| email_key(site, author))
        .or_else(|| name_key(site, author))
}

pub(crate) fn id_key(site: i64, author: &Author) -> Option<Hash> {
    Some(hash::of(&[&site.to_string(), "id", visitor_id(author)?]))
}

pub(crate) fn email_key(site: i64, author: &Author) -> Option<Hash> {
    Some(hash::of(&[
        &site.to_string(),
        "email",
        &filled(&author.email)?.to_lowercase(),
    ]))
}

pub(crate) fn name_key(site: i64, author: &Author) -> Option<Hash> {
    Some(hash::of(&[
        &site.to_string(),
        "name",
        filled(&author.name)?,
    ]))
}

/// WordPress and MediaWiki give every visitor the id 0, and what is done to one must not be done to all.
pub(crate) fn visitor_id(author: &Author) -> Option<&str> {
    filled(&author.id).filter(|&id| id != "0")
}

pub(crate) fn filled(field: &Option<String>) -> Option<&str> {
    field
        .as_deref()
        .map(str::trim)
        .filter(|text| !text.is_empty())
}

/// In Unix seconds. A sender's clock may be ahead.
pub(crate) fn time_of(post: &Post, received_at: i64) -> i64 {
    let written_at = post.created_at.map(|time| time.as_second());
    written_at.map_or(received_at, |time| time.min(received_at))
}
