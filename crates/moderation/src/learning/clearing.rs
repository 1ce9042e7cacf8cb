//! "Not spam" on a post that nothing has reported. It teaches the model, and does nothing else.

use smokejumper_store::Db;

use super::Learning;
use crate::identity::post_key;
use crate::models::unsettle;
use crate::{Actor, Error, Result};

impl Learning {
    /// Calls the latest revision of a stored post not spam, or with `false` takes that back.
    pub fn clear_post(
        &self,
        actor: &Actor,
        site: Option<&str>,
        id: &str,
        is_cleared: bool,
    ) -> Result<()> {
        let missing = || Error::not_found(format_args!("stored post `{id}`"));
        let site = self.sites.site_of(actor, site)?.ok_or_else(missing)?;
        self.store.write(|db| {
            let latest = db
                .revisions(post_key(site.id, id))?
                .pop()
                .ok_or_else(missing)?;
            if let Some(report) = latest.report_id {
                let message =
                    format_args!("the post has report {report}, so give your verdict on that");
                return Err(Error::refused("has_report", message));
            }
            clear_stored(db, site.id, latest.id, is_cleared.then_some(actor))
        })
    }
}

/// With nobody, the post is unjudged again.
pub(crate) fn clear_stored(db: &mut Db, site: i64, post: i64, by: Option<&Actor>) -> Result<()> {
    db.set_cleared_by(post, by.map(|actor| &*actor.key))?;
    unsettle(db, [site])
}
