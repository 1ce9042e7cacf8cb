//! Volunteers' accounts on the sites. A credential is stored sealed, and is never shown again.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use serde::Serialize;
use utoipa::ToSchema;

use super::Flags;
use crate::accounts::Secret;
use crate::connectors::{Connector, Flagging};
use crate::{Actor, Error, Result, Role};

/// How long a volunteer has to say yes on the site.
const GRANT_SECONDS: i64 = 3600;

/// A connector that can flag, as one user sees it.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Account {
    pub connector: String,
    pub is_lent: bool,
    /// What its credential is.
    pub credential_label: &'static str,
}

fn flagging_of(connector: &Connector) -> Result<&dyn Flagging> {
    let name = &connector.name;
    connector.flagging().ok_or_else(|| {
        Error::refused(
            "not_possible",
            format_args!("`{name}` is not set up to flag"),
        )
    })
}

impl Flags {
    pub fn own_accounts(&self, actor: &Actor) -> Result<Vec<Account>> {
        actor.require(Role::Reviewer)?;
        let mut accounts = Vec::new();
        for connector in self.connectors.live_connectors().iter() {
            let Some(flagging) = connector.flagging() else {
                continue;
            };
            let lent = self.store.read(|db| db.flag_credentials(connector.id))?;
            accounts.push(Account {
                connector: connector.name.clone(),
                is_lent: lent.iter().any(|lent| Some(lent.user_id) == actor.user()),
                credential_label: flagging.credential_label(),
            });
        }
        Ok(accounts)
    }

    pub fn lend_account(&self, actor: &Actor, connector: &str, credential: &Secret) -> Result<()> {
        let user = actor.require_user()?;
        let connector = self.connectors.connector_named(connector)?;
        let label = flagging_of(&connector)?.credential_label();
        let credential = Secret(credential.0.trim().into());
        if credential.0.is_empty() || credential.0.contains(char::is_control) {
            return Err(Error::invalid(format_args!(
                "the credential is one line: {label}"
            )));
        }
        let sealed = self.vault.seal(&credential)?;
        Ok(self
            .store
            .write(|db| db.put_flag_credential(connector.id, user, &sealed))?)
    }

    pub fn take_account_back(&self, actor: &Actor, connector: &str) -> Result<()> {
        let user = actor.require_user()?;
        let connector = self.connectors.connector_named(connector)?;
        Ok(self
            .store
            .write(|db| db.delete_flag_credentials(connector.id, Some(user)))?)
    }

    /// Where the actor can lend their account by OAuth, if the site has that.
    pub fn grant_url(
        &self,
        actor: &Actor,
        connector: &str,
        redirect_url: &str,
    ) -> Result<Option<String>> {
        // Sealed, so that nobody can make one that lends their account in another user's name.
        let state = self
            .vault
            .seal(&(actor.require_user()?, connector, self.clock.now().0))?;
        let connector = self.connectors.connector_named(connector)?;
        Ok(flagging_of(&connector)?
            .authorize_url(redirect_url, &BASE64_URL_SAFE_NO_PAD.encode(state)))
    }

    /// Takes what the site sent back to `redirect_url`.
    pub fn redeem_grant(
        &self,
        actor: &Actor,
        state: &str,
        code: &str,
        redirect_url: &str,
    ) -> Result<()> {
        let opened = BASE64_URL_SAFE_NO_PAD
            .decode(state)
            .ok()
            .and_then(|state| self.vault.open(&state));
        let (_, connector, _) = opened
            .filter(|(user, _, at): &(i64, String, i64)| {
                Some(*user) == actor.user() && self.clock.now().0 - at <= GRANT_SECONDS
            })
            .ok_or_else(|| {
                Error::invalid("this grant is too old, or was begun by another user; begin again")
            })?;
        let credential = flagging_of(&*self.connectors.connector_named(&connector)?)?
            .redeem(redirect_url, code)?;
        self.lend_account(actor, &connector, &credential)
    }
}
