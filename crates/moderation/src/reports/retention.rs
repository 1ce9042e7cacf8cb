//! What is forgotten by the clock, and on request.

use smokejumper_scan::Author;
use smokejumper_store::Db;
use smokejumper_store::retention::AuthorTraits;

use super::AuthorName;
use super::authors::{Identified, Listing, email_key, filled, id_key, name_key, visitor_id};
use crate::{Actor, Result, Role, Service};

/// Few enough that intake hardly waits.
const POSTS_PER_WRITE: usize = 250;

impl Service {
    pub(crate) fn forget_old_posts(&self) -> Result<()> {
        let before = |days: i64| self.now().plus_days(-days).0;
        let in_parts = |forget: fn(&mut Db, i64, i64) -> smokejumper_store::Result<u64>,
                        before|
         -> Result<u64> {
            let mut total = 0;
            loop {
                match self
                    .store
                    .write(|db| forget(db, before, POSTS_PER_WRITE as i64))?
                {
                    0 => return Ok(total),
                    count => total += count,
                }
            }
        };
        in_parts(
            Db::clear_private_fields,
            before(self.settings.policy.keep_private_days),
        )?;
        if in_parts(
            Db::delete_ordinary_posts,
            before(self.settings.policy.keep_ordinary_days),
        )? > 0
        {
            self.drop_empty_signatures()?;
        }
        Ok(())
    }

    /// Deletes an author's unreported posts, takes them out of their reported ones and off the user
    /// lists, and says how many posts that was.
    pub fn erase_author(&self, actor: &Actor, name: &AuthorName) -> Result<usize> {
        actor.require(Role::Admin)?;
        let Identified {
            site_id,
            key,
            author,
        } = self.identify(name)?;
        let traits = match name.report {
            Some(_) => AuthorTraits {
                keys: [Some(key), None, None],
                ..AuthorTraits::default()
            },
            None => traits_of(site_id, &author),
        };
        let posts = self.store.read(|db| db.posts_by(site_id, traits))?;
        let unlist = |db: &mut Db, key| {
            Listing {
                key,
                site_id,
                author: &author,
            }
            .change(db, actor, self.now(), |_| None)
        };
        let _paused = self.campaigns.pause();
        for some in posts.chunks(POSTS_PER_WRITE) {
            self.store.write(|db| {
                some.iter().try_for_each(|&(post, key)| {
                    db.erase_author_of(post)?;
                    key.map_or(Ok(()), |key| unlist(db, key))
                })
            })?;
        }
        self.store.write(|db| unlist(db, key))?;
        self.reports.bursts.forget();
        self.refresh_standing()?;
        Ok(posts.len())
    }
}

/// Beside an id or an address, a name takes only the posts that have neither: the others are a namesake's.
fn traits_of(site: i64, author: &Author) -> AuthorTraits<'_> {
    let id = visitor_id(author);
    let email = filled(&author.email);
    let name = filled(&author.name).filter(|_| id.is_none() && email.is_none());
    AuthorTraits {
        id,
        email,
        name,
        keys: [
            id_key(site, author),
            email_key(site, author),
            name_key(site, author),
        ],
    }
}
