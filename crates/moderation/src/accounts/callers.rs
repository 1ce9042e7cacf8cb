//! Who each token stands for, kept in memory so that no request waits for the store.

use std::collections::HashMap;
use std::sync::Arc;

use arc_swap::ArcSwap;
use parking_lot::Mutex;
use smokejumper_store::Db;

use super::Accounts;
use super::secret::{Secret, digest};
use super::users::{self, User};
use crate::hash::Hash;
use crate::{Actor, Error, Result, Role, Time};

#[derive(Clone, Debug)]
pub struct Caller {
    pub actor: Actor,
    /// The token's id. The one from the environment has none.
    pub token: Option<i64>,
    pub expires_at: Option<Time>,
    is_akismet_key: bool,
}

#[derive(Default)]
pub(super) struct Callers {
    by_digest: ArcSwap<HashMap<Hash, Arc<Caller>>>,
    /// The lock is held through a refresh, so that an older state never replaces a newer one.
    admin_token: Mutex<Option<AdminToken>>,
}

/// The token from the environment. It is never stored, so unsetting it revokes it.
#[derive(Clone, Copy)]
struct AdminToken {
    hash: Hash,
    user: i64,
}

impl Accounts {
    /// Does not block.
    pub fn authenticate(&self, token: &str) -> Result<Arc<Caller>> {
        self.caller(token, |caller| !caller.is_akismet_key)
    }

    /// For Akismet's protocol, where a site's short key serves as well as any token. Does not block.
    pub fn authenticate_akismet_key(&self, key: &str) -> Result<Arc<Caller>> {
        self.caller(key, |_| true)
    }

    fn caller(&self, token: &str, is_admitted: fn(&Caller) -> bool) -> Result<Arc<Caller>> {
        let callers = self.state.callers.by_digest.load();
        let is_live =
            |caller: &&Arc<Caller>| caller.expires_at.is_none_or(|end| self.clock.now() < end);
        let caller = callers
            .get(&digest(token))
            .filter(is_live)
            .filter(|caller| is_admitted(caller))
            .cloned();
        caller
            .ok_or_else(|| Error::Unauthorized("this token is unknown, expired or revoked".into()))
    }

    /// Does not block.
    pub fn knows_token(&self, token: &str) -> bool {
        self.caller(token, |_| true).is_ok()
    }

    /// Takes up a token that another process has made since the last refresh, as when one replica signs a
    /// user in and the next request goes to another.
    pub fn look_up_token(&self, token: &str) -> Result<()> {
        if self
            .store
            .read(|db| db.has_token(digest(token), self.clock.now().0))?
        {
            self.sites.refresh_sites()?;
            self.refresh_accounts()?;
        }
        Ok(())
    }

    /// Makes `token` one of the first admin's while this process runs, adding an admin if there is none.
    pub fn adopt_admin_token(&self, token: &Secret) -> Result<User> {
        let admin = self.store.write(|db| {
            db.delete_invitations_by(super::invitations::FIRST_START)?;
            match users::all(db)?.into_iter().find(User::is_active_admin) {
                Some(admin) => Ok(admin),
                None => users::insert_first_admin(db, self.clock.now()),
            }
        })?;
        *self.state.callers.admin_token.lock() = Some(AdminToken {
            hash: digest(&token.0),
            user: admin.id,
        });
        self.refresh_accounts()?;
        Ok(admin)
    }

    pub(crate) fn refresh_accounts(&self) -> Result<()> {
        let admin_token = self.state.callers.admin_token.lock();
        let callers = self
            .store
            .read(|db| load(db, *admin_token, self.clock.now()))?;
        self.state.callers.by_digest.store(Arc::new(callers));
        Ok(())
    }
}

fn load(
    db: &mut Db,
    admin_token: Option<AdminToken>,
    now: Time,
) -> Result<HashMap<Hash, Arc<Caller>>> {
    let users: HashMap<_, _> = users::all(db)?
        .into_iter()
        .filter(|user| !user.disabled)
        .map(|user| (user.id, user))
        .collect();
    let hosts: HashMap<_, _> = db
        .sites()?
        .into_iter()
        .map(|site| (site.id, site.host))
        .collect();
    let user_actor = |id, scope: Role| {
        let user = users.get(&id)?;
        Some(Actor {
            key: users::key(id),
            name: user.name.clone(),
            role: scope.min(user.role),
            site: None,
        })
    };
    let site_actor = |id| {
        Some(Actor {
            key: format!("site:{id}"),
            name: hosts.get(&id)?.clone(),
            role: Role::Site,
            site: Some(id),
        })
    };
    let mut callers = HashMap::new();
    // What each token can do now. A maker is older than what it made, and so comes first.
    let mut roles = HashMap::new();
    for token in db.tokens(now.0)? {
        let Some(makers_role) = token
            .made_by
            .map_or(Some(Role::Admin), |maker| roles.get(&maker).copied())
        else {
            continue;
        };
        let scope = makers_role.min(token.role.parse()?);
        let actor = token.user_id.map_or_else(
            || token.site_id.and_then(site_actor),
            |id| user_actor(id, scope),
        );
        roles.extend(actor.as_ref().map(|actor| (token.id, actor.role)));
        let caller = |actor| Caller {
            actor,
            token: Some(token.id),
            expires_at: token.expires_at.map(Time),
            is_akismet_key: token.is_akismet_key,
        };
        callers.extend(actor.map(|actor| (token.hash, Arc::new(caller(actor)))));
    }
    if let Some(AdminToken { hash, user }) = admin_token
        && let Some(actor) = user_actor(user, Role::Admin)
    {
        callers.insert(
            hash,
            Arc::new(Caller {
                actor,
                token: None,
                expires_at: None,
                is_akismet_key: false,
            }),
        );
    }
    Ok(callers)
}
