//! Revisions, as posts of what they added.
//!
//! A wiki stores whole pages, but an editor answers only for their change. So each revision is
//! fetched with the one before it, and its post has the new lines as its body.

use std::collections::{HashMap, HashSet};
use std::net::IpAddr;

use jiff::Timestamp;
use serde::Deserialize;
use serde_json::Value;
use smokejumper_moderation::Result;
use smokejumper_scan::{BodyFormat, Kind, Post};

use super::api::{Api, MOST_IDS};
use super::baseline::{self, Baseline};
use super::users;

const WITH_TEXT: &str = "ids|timestamp|user|size|tags|content";
/// How many revisions are looked through for a page's text before it was blanked or hidden.
const HISTORY: &str = "20";

#[derive(Default, Deserialize)]
#[serde(default)]
struct Pages {
    pages: Vec<Page>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Page {
    title: String,
    revisions: Vec<Revision>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Revision {
    revid: u64,
    /// 0 for a page's first.
    pub(super) parentid: u64,
    timestamp: Option<Timestamp>,
    pub(super) user: Option<String>,
    /// Of its text, in bytes.
    pub(super) size: usize,
    tags: Vec<String>,
    /// The hash is hidden together with the text.
    sha1hidden: bool,
    slots: Value,
}

impl Revision {
    /// `None` if it is hidden, even from an account that is shown it all the same.
    pub(super) fn text(&self) -> Option<&str> {
        let main = &self.slots["main"];
        main["content"]
            .as_str()
            .filter(|_| main["texthidden"] != true)
    }

    pub(super) fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }
}

pub(super) struct Edit {
    title: String,
    pub(super) revision: Revision,
}

fn query(api: &Api, ids: &[u64], properties: &str, mut take: impl FnMut(Pages)) -> Result<()> {
    ids.chunks(MOST_IDS).try_for_each(|ids| {
        let ids = Vec::from_iter(ids.iter().map(u64::to_string)).join("|");
        let query = [
            ("prop", "revisions"),
            ("revids", &ids),
            ("rvslots", "main"),
            ("rvprop", properties),
        ];
        api.query_all(&query, |pages| {
            take(pages);
            Ok(true)
        })
    })
}

/// By id.
fn revisions(api: &Api, ids: &[u64]) -> Result<HashMap<u64, Edit>> {
    let mut found = HashMap::new();
    query(api, ids, WITH_TEXT, |Pages { pages }| {
        for Page { title, revisions } in pages {
            for revision in revisions {
                found.insert(
                    revision.revid,
                    Edit {
                        title: title.clone(),
                        revision,
                    },
                );
            }
        }
    })?;
    Ok(found)
}

/// The last few revisions before an edit, from the newest.
pub(super) fn history_of(api: &Api, edit: &Edit) -> Result<Vec<Revision>> {
    let id = edit.revision.revid;
    let Pages { pages } = api.query(&[
        ("prop", "revisions"),
        ("titles", &edit.title),
        ("rvstartid", &id.to_string()),
        ("rvlimit", HISTORY),
        ("rvslots", "main"),
        ("rvprop", WITH_TEXT),
    ])?;
    let revisions = pages.into_iter().flat_map(|page| page.revisions);
    Ok(revisions.filter(|revision| revision.revid != id).collect())
}

/// In the order of `ids`, without those that are gone or hidden.
pub(super) fn read(api: &Api, ids: &[u64]) -> Result<Vec<Post>> {
    let edits = revisions(api, ids)?;
    let parents = edits.values().map(|edit| edit.revision.parentid);
    let missing = parents.filter(|id| *id != 0 && !edits.contains_key(id));
    let parents = revisions(api, &Vec::from_iter(missing))?;
    let mut posts = Vec::new();
    for edit in ids.iter().filter_map(|id| edits.get(id)) {
        let Some(text) = edit.revision.text() else {
            continue;
        };
        let parent = edits
            .get(&edit.revision.parentid)
            .or_else(|| parents.get(&edit.revision.parentid));
        let post = match baseline::of(api, edit, parent.map(|parent| &parent.revision))? {
            Baseline::Nothing => added(text, None),
            Baseline::Text(previous) => added(text, Some(&previous)),
            Baseline::Itself => added(text, Some(text)),
        };
        posts.push(signed(post, api, edit));
    }
    users::describe(api, &mut posts)?;
    Ok(posts)
}

fn signed(mut post: Post, api: &Api, Edit { title, revision }: &Edit) -> Post {
    let id = revision.revid.to_string();
    post.url = Some(api.index_url(&[("title", &title.replace(' ', "_")), ("diff", &id)]));
    post.id = Some(id);
    post.site = Some(api.address.host.clone());
    // Only whoever made the page answers for its title.
    post.title = (revision.parentid == 0).then(|| title.clone());
    post.created_at = revision.timestamp;
    // An address that signs an edit is public there.
    post.author.ip = revision
        .user
        .clone()
        .filter(|user| user.parse::<IpAddr>().is_ok());
    post.author.name.clone_from(&revision.user);
    post
}

/// Those that were deleted, hidden or reverted.
pub(super) fn removed(api: &Api, ids: &[u64]) -> Result<Vec<String>> {
    // The wiki calls a deleted revision's id bad only to those who may not see deleted history.
    let mut standing = HashSet::new();
    query(api, ids, "ids|sha1|tags", |Pages { pages }| {
        let stands = |edit: &Revision| !edit.sha1hidden && !edit.has_tag("mw-reverted");
        let revisions = pages.into_iter().flat_map(|page| page.revisions);
        standing.extend(revisions.filter(stands).map(|edit| edit.revid));
    })?;
    let removed = ids.iter().filter(|id| !standing.contains(id));
    Ok(removed.map(u64::to_string).collect())
}

/// Its body is the new and the changed lines, so that a keyword elsewhere on the page is not held against it.
fn added(text: &str, previous: Option<&str>) -> Post {
    let mut post = Post::new(text);
    post.kind = Kind::Edit;
    post.format = BodyFormat::Wikitext;
    post.previous_body = previous.map(String::from);
    if let Some(previous) = previous {
        let links = |post: &Post| {
            HashSet::<_>::from_iter(
                smokejumper_text::links::added_by(post)
                    .into_iter()
                    .map(|link| link.url),
            )
        };
        let all_links = links(&post);
        let old = HashSet::<_>::from_iter(previous.lines());
        post.body = Vec::from_iter(text.lines().filter(|line| !old.contains(line))).join("\n");
        // A link can come to life in an old line, as when a comment around it is removed.
        if links(&post) != all_links {
            post.body = text.into();
        }
    }
    post
}

#[cfg(test)]
mod tests {
    use super::added;

    #[test]
    fn the_body_is_the_new_lines_unless_they_misstate_the_links() {
        let cases = [
            (None, "a\nb", "a\nb"),
            (Some("a\nb\nc"), "c\na\nB\nd", "B\nd"),
            (Some("a\nb"), "a", ""),
            (
                Some("<!--\nhttp://a.example\n-->"),
                "http://a.example",
                "http://a.example",
            ),
            (
                Some("<pre>\n</pre>"),
                "<pre>\nhttp://a.example\n</pre>",
                "<pre>\nhttp://a.example\n</pre>",
            ),
        ];
        for (previous, text, want) in cases {
            assert_eq!(added(text, previous).body, want, "after {previous:?}");
        }
    }
}
