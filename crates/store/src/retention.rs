//! Forgetting. Each query does a bounded part, so that other writers get their turn.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Hash, Result};

/// What is known of an author who is to be erased. A post is theirs if any part of this matches.
#[derive(Clone, Copy, Default)]
pub struct AuthorTraits<'a> {
    pub id: Option<&'a str>,
    pub email: Option<&'a str>,
    pub name: Option<&'a str>,
    /// The keys of their id, e-mail address and name. A key outlasts the address that it was made of.
    pub keys: [Option<Hash>; 3],
}

pub struct AuthorsPost {
    pub id: i64,
    pub author_key: Option<Hash>,
}

from_row!(AuthorsPost { id, author_key });

impl Db {
    /// Deletes up to `most` posts that have no report and are of no archive. Gives their ids.
    pub fn delete_ordinary_posts(&mut self, received_before: i64, most: i64) -> Result<Vec<i64>> {
        // The outer test is for a post that is reported meanwhile.
        let sql = "DELETE FROM posts WHERE report_id IS NULL AND id IN
            (SELECT id FROM posts WHERE report_id IS NULL AND is_archive = 0 AND received_at < $1 LIMIT $2) RETURNING id";
        self.all(sql, &[&received_before, &most], |row| row.only())
    }

    /// Clears the e-mail address, IP address and user agent of up to `most` posts. Says how many.
    pub fn clear_private_fields(&mut self, received_before: i64, most: i64) -> Result<u64> {
        let sql = "UPDATE posts SET author_email = NULL, author_ip = NULL, user_agent = NULL, has_private = 0
            WHERE id IN (SELECT id FROM posts WHERE has_private = 1 AND received_at < $1 LIMIT $2)";
        self.execute(sql, &[&received_before, &most])
    }

    /// Deletes the signatures of those of the `blocks`, of `size` posts each, whose posts are all gone.
    pub fn delete_empty_signatures(&mut self, blocks: &[i64], size: i64) -> Result<()> {
        let sql = "DELETE FROM signatures WHERE id IN (SELECT block FROM {GIVEN}
            WHERE NOT EXISTS (SELECT 1 FROM posts WHERE posts.id >= block * size AND posts.id < (block + 1) * size))";
        self.execute_for(
            sql,
            Batch::of(blocks)
                .with("block", |block| *block)
                .with("size", |_| size),
        )
    }

    /// This reads every post of the store, so do it outside a write.
    pub fn posts_by(&mut self, site: i64, author: AuthorTraits<'_>) -> Result<Vec<AuthorsPost>> {
        let sql = "SELECT id, author_key FROM posts WHERE site_id = $1
            AND (author_id = $2 OR LOWER(author_email) = LOWER($3) OR author_name = $4
                OR author_key IN ($5, $6, $7))";
        let [first, second, third] = &author.keys;
        self.all(
            sql,
            &[
                &site,
                &author.id,
                &author.email,
                &author.name,
                first,
                second,
                third,
            ],
            AuthorsPost::read,
        )
    }

    /// Deletes the post, or only its author if a report needs it.
    pub fn erase_author_of(&mut self, post: i64) -> Result<()> {
        self.forget_ties_of_post(post)?;
        let sql = "UPDATE feedback SET author_key = NULL WHERE report_id = (SELECT report_id FROM posts WHERE id = $1)";
        self.execute(sql, &[&post])?;
        self.execute(
            "DELETE FROM posts WHERE id = $1 AND report_id IS NULL",
            &[&post],
        )?;
        let sql =
            "UPDATE posts SET content_key = NULL, author_key = NULL, author_id = NULL, author_name = NULL, author_url = NULL,
            author_email = NULL, author_ip = NULL, user_agent = NULL, has_private = 0, author_created_at = NULL,
            author_role = NULL, author_seen_for = NULL, author_good_posts = NULL, is_erased = 1 WHERE id = $1";
        self.execute(sql, &[&post]).map(drop)
    }
}
