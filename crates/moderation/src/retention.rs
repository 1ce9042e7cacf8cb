//! What is forgotten by the clock, and on request.

use std::collections::BTreeSet;
use std::sync::Arc;

use smokejumper_scan::Author;
use smokejumper_store::retention::AuthorTraits;

use crate::author_records::AuthorRecords;
use crate::authors::{AuthorName, Authors, Identified};
use crate::backtest::drop_empty_signatures;
use crate::bursts::Bursts;
use crate::clusters::Clusters;
use crate::identity::{email_key, filled, id_key, name_key, visitor_id};
use crate::models::unsettle;
use crate::{Actor, Clock, Policy, Result, Role, Store};

/// Few enough that other writes hardly wait.
const POSTS_PER_WRITE: i64 = 250;
/// Each of these takes several statements.
const ERASURES_PER_WRITE: usize = 10;

/// Forgets posts and people.
pub struct Retention {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) policy: Arc<Policy>,
    pub(crate) authors: Arc<Authors>,
    pub(crate) author_records: Arc<AuthorRecords>,
    pub(crate) bursts: Arc<Bursts>,
    pub(crate) clusters: Arc<Clusters>,
}

impl Retention {
    pub(crate) fn forget_old_posts(&self) -> Result<()> {
        let private_until = self.clock.now().plus_days(-self.policy.keep_private_days).0;
        while self
            .store
            .write(|db| db.clear_private_fields(private_until, POSTS_PER_WRITE))?
            > 0
        {}

        let kept_from = self
            .clock
            .now()
            .plus_days(-self.policy.keep_ordinary_days)
            .0;
        loop {
            let deleted = self.store.write(|db| {
                let deleted = db.delete_ordinary_posts(kept_from, POSTS_PER_WRITE)?;
                drop_empty_signatures(db, &deleted).map(|()| deleted.len())
            })?;
            if deleted == 0 {
                return Ok(());
            }
        }
    }

    /// Deletes an author's unreported posts, takes them out of their reported ones and off the user
    /// lists, and says how many posts that was.
    pub fn erase_author(&self, actor: &Actor, name: &AuthorName) -> Result<usize> {
        actor.require(Role::Admin)?;
        let Identified {
            site_id,
            key,
            author,
        } = self.authors.identify(name)?;
        let traits = match name.report {
            Some(_) => AuthorTraits {
                keys: [Some(key), None, None],
                ..AuthorTraits::default()
            },
            None => traits_of(site_id, &author),
        };
        let posts = self.store.read(|db| db.posts_by(site_id, traits))?;
        let _paused = self.clusters.pause();
        for some in posts.chunks(ERASURES_PER_WRITE) {
            self.store.write(|db| {
                for post in some {
                    db.erase_author_of(post.id)?;
                }
                let keys = BTreeSet::from_iter(some.iter().filter_map(|post| post.author_key));
                keys.into_iter().try_for_each(|key| {
                    db.forget_spam_of_author(key)?;
                    self.authors.erase_listing(db, actor, key)
                })
            })?;
        }
        self.store.write(|db| {
            self.authors.erase_listing(db, actor, key)?;
            unsettle(db, [site_id])
        })?;
        self.authors.refresh_authors()?;
        self.author_records.renew()?;
        self.bursts.forget_erased()?;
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
