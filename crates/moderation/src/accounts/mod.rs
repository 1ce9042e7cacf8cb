//! Users, tokens and invitations.

mod callers;
mod invitations;
mod passwords;
mod secret;
#[cfg(test)]
mod tests;
mod tokens;
mod users;

pub use callers::Caller;
pub use invitations::{Invitation, Invitee, IssuedInvitation};
pub use secret::Secret;
pub use tokens::{IssuedToken, NewToken, Token};
pub use users::{User, UserChange};

use std::sync::Arc;

use smokejumper_store::Db;

use crate::sites::Sites;
use crate::{Clock, Result, Store};

#[derive(Clone, Debug)]
pub struct Settings {
    /// How long the token from a sign-in lasts.
    pub session_days: u32,
    pub invitation_days: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            session_days: 30,
            invitation_days: 7,
        }
    }
}

#[derive(Default)]
pub(crate) struct State {
    callers: callers::Callers,
    passwords: passwords::Hasher,
}

/// Who may do what.
pub struct Accounts {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) settings: Settings,
    pub(crate) sites: Arc<Sites>,
    pub(crate) state: State,
}

impl Accounts {
    pub(crate) fn maintain_accounts(&self) -> Result<()> {
        Ok(self
            .store
            .write(|db| db.delete_expired_credentials(self.clock.now().0))?)
    }

    /// Writes, and makes the next request see it.
    fn change_accounts<T>(&self, change: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        let changed = self.store.write(change)?;
        self.refresh_accounts()?;
        Ok(changed)
    }
}
