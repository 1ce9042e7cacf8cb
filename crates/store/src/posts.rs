//! Posts, and the signatures that let a search skip most of them.

use std::ops::{ControlFlow, RangeInclusive};

use jiff::Timestamp;
use smokejumper_scan::{BodyFormat, Kind, Post};

use crate::value::Row;
use crate::{Db, Hash, Result};

const KINDS: [(Kind, &str); 5] = [
    (Kind::Post, "post"),
    (Kind::Question, "question"),
    (Kind::Answer, "answer"),
    (Kind::Comment, "comment"),
    (Kind::Edit, "edit"),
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
    p.author_email, p.author_ip, p.user_agent, p.title, p.body, p.previous_body";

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
    pub site_id: i64,
    pub key: Hash,
    pub digest: Hash,
    pub content_key: Option<Hash>,
    pub author_key: Option<Hash>,
    pub received_at: i64,
    pub is_archive: bool,
    pub post: &'a Post,
}

pub struct Revision {
    pub id: i64,
    pub digest: Hash,
    pub report_id: Option<i64>,
    pub is_archive: bool,
}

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
        let id = row.get()?;
        let site_id = row.get()?;
        let report_id = row.get()?;
        let received_at = row.get()?;
        let author_key = row.get()?;
        let mut post = Post::default();
        post.id = row.get()?;
        post.kind = named(&KINDS, row.get()?);
        post.format = named(&FORMATS, row.get()?);
        post.url = row.get()?;
        post.created_at = row
            .get::<Option<i64>>()?
            .and_then(|second| Timestamp::from_second(second).ok());
        post.score = row.get()?;
        let author = &mut post.author;
        author.id = row.get()?;
        author.name = row.get()?;
        author.reputation = row.get()?;
        author.url = row.get()?;
        author.email = row.get()?;
        author.ip = row.get()?;
        author.user_agent = row.get()?;
        post.title = row.get()?;
        post.body = row.get()?;
        post.previous_body = row.get()?;
        Ok(Self {
            id,
            site_id,
            report_id,
            received_at,
            author_key,
            post,
        })
    }
}

impl Db {
    #[rustfmt::skip]
    pub fn add_post(&mut self, new: &NewPost<'_>) -> Result<i64> {
let post = new.post;
let author = &new.post.author;
        let has_private = author.email.is_some() || author.ip.is_some() || author.user_agent.is_some();
        self.scalar(
            "INSERT INTO posts (site_id, post_key, digest, received_at, is_archive, has_private, author_key,
                external_id, kind, format, url, created_at, score, author_id, author_name, author_reputation,
                author_url, author_email, author_ip, user_agent, title, body, previous_body, content_key)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20,
                $21, $22, $23, $24)
             RETURNING id",
            &[
                &new.site_id, &new.key, &new.digest, &new.received_at, &new.is_archive, &has_private, &new.author_key,
                &post.id, &name_of(&KINDS, post.kind), &name_of(&FORMATS, post.format), &post.url,
                &post.created_at.map(Timestamp::as_second), &post.score, &author.id, &author.name, &author.reputation,
                &author.url, &author.email, &author.ip, &author.user_agent, &post.title, &post.body, &post.previous_body,
                &new.content_key,
            ],
        )
    }

    /// Oldest first.
    pub fn revisions(&mut self, key: Hash) -> Result<Vec<Revision>> {
        let mut revisions = self.all(
            "SELECT id, digest, report_id, is_archive FROM posts WHERE post_key = $1",
            &[&key],
            |row| {
                Ok(Revision {
                    id: row.get()?,
                    digest: row.get()?,
                    report_id: row.get()?,
                    is_archive: row.get()?,
                })
            },
        )?;
        revisions.sort_by_key(|revision| revision.id);
        Ok(revisions)
    }

    /// Up to `most` of the posts with this content key, newest first.
    pub fn posts_with_content(&mut self, key: Hash, most: i64) -> Result<Vec<PostRow>> {
        let sql = format!(
            "SELECT {POST_COLUMNS} FROM posts p WHERE content_key = $1 ORDER BY id DESC LIMIT $2"
        );
        self.all(&sql, &[&key, &most], PostRow::read)
    }

    pub fn set_report_of_post(&mut self, post: i64, report: i64) -> Result<()> {
        self.execute(
            "UPDATE posts SET report_id = $2 WHERE id = $1",
            &[&post, &report],
        )
        .map(drop)
    }

    pub fn keep_post_as_archive(&mut self, post: i64) -> Result<()> {
        self.execute(
            "UPDATE posts SET is_archive = 1 WHERE id = $1 AND is_archive = 0",
            &[&post],
        )
        .map(drop)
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

    pub fn last_signature(&mut self, version: i64) -> Result<Option<i64>> {
        self.scalar(
            "SELECT MAX(id) FROM signatures WHERE version = $1",
            &[&version],
        )
    }

    pub fn set_signature(&mut self, block: i64, version: i64, bits: &[u8]) -> Result<()> {
        let sql = "INSERT INTO signatures (id, version, bits) VALUES ($1, $2, $3)
            ON CONFLICT (id) DO UPDATE SET version = $2, bits = $3";
        self.execute(sql, &[&block, &version, &bits]).map(drop)
    }

    /// The blocks whose signatures `admits` turns away, in order.
    pub fn blocks_ruled_out(
        &mut self,
        blocks: RangeInclusive<i64>,
        version: i64,
        admits: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<i64>> {
        let mut ruled_out = Vec::new();
        let sql = "SELECT id, version, bits FROM signatures WHERE id BETWEEN $1 AND $2 ORDER BY id";
        self.each(sql, &[blocks.start(), blocks.end()], |row| {
            let block = row.get::<i64>()?;
            let is_current = row.get::<i64>()? == version;
            ruled_out.extend((is_current && !admits(&row.get::<Vec<u8>>()?)).then_some(block));
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(ruled_out)
    }
}
