//! Posts, each revision a row.

use std::collections::HashMap;
use std::ops::{ControlFlow, RangeInclusive};

use jiff::Timestamp;
use smokejumper_scan::internal::AuthorRecord;
use smokejumper_scan::{Author, AuthorRole, BodyFormat, Kind, Post};

use crate::batch::{Batch, GIVEN};
use crate::row::{Row, from_row};
use crate::{Db, Error, Hash, Result};

const KINDS: [(Kind, &str); 6] = [
    (Kind::Post, "post"),
    (Kind::Question, "question"),
    (Kind::Answer, "answer"),
    (Kind::Comment, "comment"),
    (Kind::Edit, "edit"),
    (Kind::Profile, "profile"),
];
const FORMATS: [(BodyFormat, &str); 4] = [
    (BodyFormat::Html, "html"),
    (BodyFormat::Markdown, "markdown"),
    (BodyFormat::Wikitext, "wikitext"),
    (BodyFormat::Text, "text"),
];

/// What [`PostRow::read`] reads, from `posts p`.
pub(crate) const POST_COLUMNS: &str =
    "p.id, p.site_id, p.report_id, p.received_at, p.author_key, p.external_id, p.kind,
    p.format, p.url, p.created_at, p.score, p.author_id, p.author_name, p.author_reputation, p.author_url,
    p.author_email, p.author_ip, p.user_agent, p.title, p.body, p.previous_body, p.linked_endings,
    p.author_created_at, p.author_role, p.author_seen_for, p.author_good_posts";

#[derive(Clone, Debug)]
pub struct PostRow {
    pub id: i64,
    pub site_id: i64,
    pub report_id: Option<i64>,
    pub received_at: i64,
    pub author_key: Option<Hash>,
    /// Without its site's name.
    pub post: Post,
}

pub struct NewPost<'a> {
    pub name: RevisionName,
    pub site_id: i64,
    pub content_key: Option<Hash>,
    pub author_key: Option<Hash>,
    pub received_at: i64,
    pub is_archive: bool,
    pub is_counted: bool,
    /// Whether the post has an earlier revision.
    pub is_repeat: bool,
    pub post: &'a Post,
}

/// What a revision is known by before it has an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RevisionName {
    pub key: Hash,
    pub digest: Hash,
}

from_row!(RevisionName { key = "post_key", digest });

/// A revision, and the report that covers it.
pub struct Coverage {
    pub post: i64,
    pub report: i64,
}

from_row!(Coverage { post, report });

fn name_of<T: PartialEq>(names: &[(T, &'static str)], value: T) -> &'static str {
    names
        .iter()
        .find(|(known, _)| *known == value)
        .unwrap_or(&names[0])
        .1
}

fn named<T: Copy>(names: &[(T, &str)], name: String) -> T {
    names
        .iter()
        .find(|(_, known)| *known == name)
        .unwrap_or(&names[0])
        .0
}

impl PostRow {
    pub(crate) fn read(row: &mut Row<'_>) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            site_id: row.get("site_id")?,
            report_id: row.get("report_id")?,
            received_at: row.get("received_at")?,
            author_key: row.get("author_key")?,
            post: read_post(row)?,
        })
    }
}

fn read_post(row: &mut Row<'_>) -> Result<Post> {
    let mut post = Post::default();
    post.id = row.get("external_id")?;
    post.kind = named(&KINDS, row.get("kind")?);
    post.format = named(&FORMATS, row.get("format")?);
    post.url = row.get("url")?;
    post.created_at = time_of(row.get("created_at")?);
    post.score = row.get("score")?;
    post.author.id = row.get("author_id")?;
    post.author.name = row.get("author_name")?;
    post.author.reputation = row.get("author_reputation")?;
    post.author.url = row.get("author_url")?;
    post.author.email = row.get("author_email")?;
    post.author.ip = row.get("author_ip")?;
    post.author.user_agent = row.get("user_agent")?;
    post.title = row.get("title")?;
    post.body = row.get("body")?;
    post.previous_body = row.get("previous_body")?;
    post.linked_endings = row.get("linked_endings")?;
    post.author.created_at = time_of(row.get("author_created_at")?);
    let role: Option<String> = row.get("author_role")?;
    post.author.role = role.as_deref().and_then(AuthorRole::named);
    let seen_for: Option<i64> = row.get("author_seen_for")?;
    let good_posts: Option<i64> = row.get("author_good_posts")?;
    post.author.record = seen_for
        .zip(good_posts)
        .map(|(seen_for, good_posts)| AuthorRecord {
            seen_for,
            good_posts,
        });
    Ok(post)
}

fn time_of(second: Option<i64>) -> Option<Timestamp> {
    Timestamp::from_second(second?).ok()
}

fn has_private_fields(author: &Author) -> bool {
    author.email.is_some() || author.ip.is_some() || author.user_agent.is_some()
}

impl Db {
    /// Gives their ids, in order.
    pub fn add_posts(&mut self, posts: &[NewPost<'_>]) -> Result<Vec<i64>> {
        let batch = Batch::of(posts)
            .with("site_id", |new| new.site_id)
            .with("post_key", |new| &new.name.key)
            .with("digest", |new| &new.name.digest)
            .with("content_key", |new| new.content_key.as_ref())
            .with("received_at", |new| new.received_at)
            .with("is_archive", |new| new.is_archive)
            .with("is_counted", |new| new.is_counted)
            .with("is_repeat", |new| new.is_repeat)
            .with("has_private", |new| has_private_fields(&new.post.author))
            .with("author_key", |new| new.author_key.as_ref())
            .with("external_id", |new| new.post.id.as_deref())
            .with("kind", |new| name_of(&KINDS, new.post.kind))
            .with("format", |new| name_of(&FORMATS, new.post.format))
            .with("linked_endings", |new| new.post.linked_endings.as_deref())
            .with("url", |new| new.post.url.as_deref())
            .with("created_at", |new| {
                new.post.created_at.map(Timestamp::as_second)
            })
            .with("score", |new| new.post.score)
            .with("author_id", |new| new.post.author.id.as_deref())
            .with("author_name", |new| new.post.author.name.as_deref())
            .with("author_reputation", |new| new.post.author.reputation)
            .with("author_url", |new| new.post.author.url.as_deref())
            .with("author_email", |new| new.post.author.email.as_deref())
            .with("author_ip", |new| new.post.author.ip.as_deref())
            .with("user_agent", |new| new.post.author.user_agent.as_deref())
            .with("author_created_at", |new| {
                new.post.author.created_at.map(Timestamp::as_second)
            })
            .with("author_role", |new| {
                new.post.author.role.map(AuthorRole::name)
            })
            .with("author_seen_for", |new| {
                new.post.author.record.map(|it| it.seen_for)
            })
            .with("author_good_posts", |new| {
                new.post.author.record.map(|it| it.good_posts)
            })
            .with("title", |new| new.post.title.as_deref())
            .with("body", |new| new.post.body.as_str())
            .with("previous_body", |new| new.post.previous_body.as_deref());
        let sql = format!(
            "{} RETURNING id, post_key, digest",
            batch.insert_into("posts")
        );
        let added = self.all_for(&sql, batch, |row| {
            Ok((RevisionName::read(row)?, row.get("id")?))
        })?;
        let ids = HashMap::<_, i64>::from_iter(added);
        posts
            .iter()
            .map(|new| ids.get(&new.name).copied().ok_or(Error::NoRow))
            .collect()
    }

    /// Those that are there, in no order.
    pub fn posts(&mut self, ids: &[i64]) -> Result<Vec<PostRow>> {
        let sql = format!("SELECT {POST_COLUMNS} FROM {GIVEN} JOIN posts p ON p.id = given.id");
        self.all_for(&sql, Batch::of(ids).with("id", |id| *id), PostRow::read)
    }

    /// Those that are there, in no order.
    pub fn posts_named(
        &mut self,
        names: &[RevisionName],
    ) -> Result<HashMap<RevisionName, PostRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS}, p.post_key, p.digest FROM {GIVEN}
             JOIN posts p ON p.post_key = given.post_key AND p.digest = given.digest"
        );
        let batch = Batch::of(names)
            .with("post_key", |name| &name.key)
            .with("digest", |name| &name.digest);
        let rows = self.all_for(&sql, batch, |row| {
            Ok((RevisionName::read(row)?, PostRow::read(row)?))
        })?;
        Ok(rows.into_iter().collect())
    }

    /// The site's id of some post with each content key, where there is one.
    pub fn ids_by_content(&mut self, keys: &[Hash]) -> Result<HashMap<Hash, String>> {
        let sql = "SELECT p.content_key, p.external_id FROM {GIVEN} JOIN posts p ON p.content_key = given.content_key";
        let batch = Batch::of(keys).with("content_key", |key| key);
        let rows = self.all_for(sql, batch, |row| {
            Ok((row.get("content_key")?, row.get("external_id")?))
        })?;
        Ok(rows.into_iter().collect())
    }

    /// Up to `most` of the posts with this content key, newest first.
    pub fn posts_with_content(&mut self, key: Hash, most: i64) -> Result<Vec<PostRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS} FROM posts p WHERE content_key = $1 ORDER BY id DESC LIMIT $2"
        );
        self.all(&sql, &[&key, &most], PostRow::read)
    }

    pub fn cover_posts(&mut self, coverage: &[Coverage]) -> Result<()> {
        let batch = Batch::of(coverage)
            .with("post", |it| it.post)
            .with("report", |it| it.report);
        self.execute_for(
            "UPDATE posts SET report_id = given.report FROM {GIVEN} WHERE posts.id = given.post",
            batch,
        )
    }

    pub fn keep_posts_as_archive(&mut self, ids: &[i64]) -> Result<()> {
        let sql = "UPDATE posts SET is_archive = 1 FROM {GIVEN} WHERE posts.id = given.id";
        self.execute_for(sql, Batch::of(ids).with("id", |id| *id))
    }

    /// Up to `most` posts with ids above `after`, oldest first.
    pub fn posts_after(&mut self, after: i64, most: i64) -> Result<Vec<PostRow>> {
        let sql = format!("SELECT {POST_COLUMNS} FROM posts p WHERE id > $1 ORDER BY id LIMIT $2");
        self.all(&sql, &[&after, &most], PostRow::read)
    }

    /// Up to `most` posts with ids below `before`, newest first.
    pub fn posts_before(&mut self, before: i64, most: i64) -> Result<Vec<PostRow>> {
        let sql =
            format!("SELECT {POST_COLUMNS} FROM posts p WHERE id < $1 ORDER BY id DESC LIMIT $2");
        self.all(&sql, &[&before, &most], PostRow::read)
    }

    /// The authors of those of the posts that somebody has called not spam, or that are of an archive.
    pub fn authors_of_seen_posts(&mut self, ids: &[i64]) -> Result<Vec<Option<Hash>>> {
        let sql = "SELECT p.author_key FROM {GIVEN} JOIN posts p ON p.id = given.id
            WHERE p.cleared_by IS NOT NULL OR p.is_archive = 1";
        self.all_for(sql, Batch::of(ids).with("id", |id| *id), |row| row.only())
    }

    pub fn post(&mut self, id: i64) -> Result<Option<PostRow>> {
        self.optional(
            &format!("SELECT {POST_COLUMNS} FROM posts p WHERE id = $1"),
            &[&id],
            PostRow::read,
        )
    }

    /// Oldest first.
    pub fn each_post(
        &mut self,
        ids: RangeInclusive<i64>,
        mut visit: impl FnMut(PostRow) -> ControlFlow<()>,
    ) -> Result<()> {
        let sql =
            format!("SELECT {POST_COLUMNS} FROM posts p WHERE id BETWEEN $1 AND $2 ORDER BY id");
        self.each(&sql, &[ids.start(), ids.end()], |row| {
            PostRow::read(row).map(&mut visit)
        })
    }

    /// The first id from `from` on, and the last of all.
    pub fn post_ids(&mut self, from: i64) -> Result<Option<RangeInclusive<i64>>> {
        let first: Option<i64> =
            self.scalar("SELECT MIN(id) FROM posts WHERE id >= $1", &[&from])?;
        let last: Option<i64> = self.scalar("SELECT MAX(id) FROM posts", &[])?;
        Ok(first.zip(last).map(|(first, last)| first..=last))
    }

    pub fn count_unreported_posts(&mut self) -> Result<i64> {
        self.scalar(
            "SELECT (SELECT COUNT(*) FROM posts) - (SELECT COUNT(*) FROM posts WHERE report_id IS NOT NULL)",
            &[],
        )
    }

    /// Those that were submitted, to one site or to any.
    pub fn count_posts_since(&mut self, site: Option<i64>, since: i64) -> Result<i64> {
        let sql = "SELECT COUNT(*) FROM posts
            WHERE received_at >= $1 AND is_archive = 0 AND site_id BETWEEN $2 AND $3";
        self.scalar(
            sql,
            &[&since, &site.unwrap_or(0), &site.unwrap_or(i64::MAX)],
        )
    }
}
