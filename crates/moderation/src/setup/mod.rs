//! What an owner does to a site as a whole. It stands on the whole service, since each step touches several parts.

mod old_posts;

pub use old_posts::{Mistake, OldPosts, Replayed, take_old_posts};

use crate::sites::{Site, checked_host};
use crate::{Actor, Error, Result, Role, Service};

/// Its posts, tokens and settings stay its own.
pub fn rename_site(service: &Service, actor: &Actor, site: &str, new_name: &str) -> Result<Site> {
    let site = without_connector(service, actor, site)?;
    let host = checked_host(new_name)?;
    service.store.write(|db| {
        if db
            .sites()?
            .iter()
            .any(|other| other.host == host && other.id != site.id)
        {
            return Err(Error::Conflict(format!(
                "there is, or once was, another site `{host}`"
            )));
        }
        Ok(db.rename_site(site.id, &host)?)
    })?;
    let renamed = service.sites.refreshed_site(&host)?;
    service.accounts.refresh_accounts()?;
    Ok(renamed)
}

/// Its tokens stop working. Its reports stay, since weights and models stand on them, and adding it again brings it back.
pub fn remove_site(service: &Service, actor: &Actor, site: &str) -> Result<()> {
    let site = without_connector(service, actor, site)?;
    service.store.write(|db| db.remove_site(site.id))?;
    service.sites.refresh_sites()?;
    service.accounts.refresh_accounts()
}

/// A connector would add the site anew with its next post.
fn without_connector(service: &Service, actor: &Actor, site: &str) -> Result<Site> {
    actor.require(Role::Admin)?;
    let site = service.sites.refreshed_site(site)?;
    let connectors = service.connectors.live_connectors();
    match connectors
        .iter()
        .find(|connector| connector.serves(&site.host))
    {
        None => Ok(site),
        Some(connector) => Err(Error::refused(
            "has_connector",
            format_args!(
                "the connector `{}` names this site, so change or delete that first",
                connector.name
            ),
        )),
    }
}
