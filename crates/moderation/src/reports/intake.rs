//! Takes posts in: `judging` scans each, and `filing` stores those that arrive together in one transaction.

use smokejumper_scan::{Outcome, Post};
use smokejumper_store::Db;

use super::Judgement;
pub(super) use super::identity::post_key;
use super::identity::{digest_of, id_from_content};
use crate::hash::Hash;
use crate::likeness::Sketch;
use crate::sites::host_of;
use crate::{Actor, Error, Result, Role, Service, Time};

/// A batch is stored this many posts at a time, so that others get their turn.
pub(super) const POSTS_PER_WRITE: usize = 128;

/// In bytes, for the ids of a post and of its author. They go into pages, chat lines and other sites' URLs.
const LONGEST_ID: usize = 1024;
const LONGEST_URL: usize = 8192;

/// A post that is ready to be stored.
pub(super) struct Scanned {
    pub(super) post: Post,
    pub(super) site_id: i64,
    pub(super) judgement: Judgement,
    pub(super) is_archive: bool,
    /// Made before the write, which others wait for.
    pub(super) sketch: Option<Sketch>,
    /// Whether it came from its own site, or an admin.
    pub(super) is_vouched: bool,
    pub(super) key: Hash,
    pub(super) digest: Hash,
    pub(super) content_key: Option<Hash>,
}

impl Scanned {
    /// A stored post that is to be reported after all.
    pub(super) fn without_hits(post: Post, site_id: i64) -> Self {
        let key = post_key(site_id, post.id.as_deref().unwrap_or_default());
        let digest = digest_of(&post);
        let judgement = Judgement {
            id: post.id.clone(),
            outcome: Outcome::default(),
            weight: 0,
            report: None,
        };
        Self {
            post,
            site_id,
            judgement,
            is_archive: false,
            sketch: None,
            is_vouched: false,
            key,
            digest,
            content_key: None,
        }
    }

    pub(super) fn rename(&mut self, id: String) {
        self.key = post_key(self.site_id, &id);
        self.judgement.id = Some(id.clone());
        self.post.id = Some(id);
    }
}

impl Service {
    /// Gives the result once the post is on disk.
    pub fn submit(&self, actor: &Actor, post: Post) -> Result<Judgement> {
        self.submit_all(actor, vec![post])
            .pop()
            .unwrap_or_else(|| Err(Error::internal("a post had no result")))
    }

    pub(super) fn submit_scanned(&self, scanned: Scanned) -> Result<Judgement> {
        let stored = self
            .reports
            .commits
            .run(vec![scanned], |groups| self.commit(groups));
        stored
            .transpose()?
            .and_then(|mut stored| stored.pop())
            .ok_or_else(|| Error::internal("a commit failed"))
    }

    /// A result for each post, in order. One that is refused spoils no other.
    pub fn submit_all(&self, actor: &Actor, posts: Vec<Post>) -> Vec<Result<Judgement>> {
        let mut results = Vec::new();
        let mut posts = posts.into_iter().peekable();
        while posts.peek().is_some() {
            let mut accepted = Vec::new();
            let some = posts.by_ref().take(POSTS_PER_WRITE);
            let refusals: Vec<_> = some
                .map(|post| {
                    self.prepare(actor, post)
                        .map(|scanned| accepted.push(scanned))
                })
                .collect();
            let stored = if accepted.is_empty() {
                None
            } else {
                self.reports
                    .commits
                    .run(accepted, |groups| self.commit(groups))
            };
            let mut stored = stored.unwrap_or(Ok(Vec::new())).map(Vec::into_iter);
            results.extend(refusals.into_iter().map(|accepted| {
                accepted?;
                stored
                    .as_mut()
                    .map_err(|error| error.clone())?
                    .next()
                    .ok_or_else(|| Error::internal("a commit failed"))
            }));
        }
        results
    }

    fn commit(&self, mut groups: Vec<Vec<Scanned>>) -> Vec<Result<Vec<Judgement>>> {
        let written: Result<()> = self.write_jobs(|db| {
            for scanned in groups.iter_mut().flatten() {
                scanned.judgement.report = self.store_watching_for_bursts(db, scanned)?;
            }
            Ok(())
        });
        if written.is_err() {
            self.reports.bursts.forget();
        }
        let judgements =
            |group: Vec<Scanned>| group.into_iter().map(|scanned| scanned.judgement).collect();
        groups
            .into_iter()
            .map(|group| written.clone().map(|()| judgements(group)))
            .collect()
    }

    pub(super) fn prepare(&self, actor: &Actor, mut post: Post) -> Result<Scanned> {
        let name = post.site.as_deref().unwrap_or_default();
        let site = match self.site_of(actor, Some(name))? {
            Some(site) => site,
            None if actor.role == Role::Admin => self.add_site(actor, name)?,
            None => {
                return Err(Error::refused(
                    "unknown_site",
                    format_args!("there is no site `{}`; an admin can add it", host_of(name)),
                ));
            }
        };
        post.site = Some(site.host.clone());
        post.created_at = post
            .created_at
            .filter(|time| Time(time.as_second()) >= Time::EARLIEST);
        let digest = digest_of(&post);
        let id = post.id.take().unwrap_or_else(|| id_from_content(&post));
        let key = post_key(site.id, &id);
        post.id = Some(id);
        // What was stored before there were limits can still be edited and reported.
        if let Err(refusal) = check_lengths(&post)
            && !self
                .store
                .read(|db| is_stored_with_the_same_names(db, key, &post))?
        {
            return Err(refusal);
        }
        let judgement = self.judge(&post, Some(&site))?;
        self.sample_work(&self.scanner(), &post);
        let is_vouched = matches!(actor.role, Role::Site | Role::Admin);
        let sketch = Sketch::of(&post);
        Ok(Scanned {
            post,
            site_id: site.id,
            judgement,
            is_archive: false,
            sketch,
            is_vouched,
            key,
            digest,
            content_key: None,
        })
    }
}

fn check_lengths(post: &Post) -> Result<()> {
    let limits = [
        ("id", &post.id, LONGEST_ID),
        ("author.id", &post.author.id, LONGEST_ID),
        ("url", &post.url, LONGEST_URL),
    ];
    for (name, text, limit) in limits {
        let length = text.as_ref().map_or(0, String::len);
        if length > limit {
            let message =
                format_args!("the post's `{name}` has {length} bytes, and the limit is {limit}");
            return Err(Error::refused("too_large", message));
        }
    }
    Ok(())
}

fn is_stored_with_the_same_names(db: &mut Db, key: Hash, post: &Post) -> Result<bool> {
    let Some(latest) = db.revisions(key)?.pop() else {
        return Ok(false);
    };
    Ok(db.post(latest.id)?.is_some_and(|stored| {
        stored.post.url == post.url && stored.post.author.id == post.author.id
    }))
}
