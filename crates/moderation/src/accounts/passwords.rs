//! Passwords, and signing in with them.

use std::ops::RangeInclusive;
use std::time::Duration;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use parking_lot::{Mutex, MutexGuard};
use smokejumper_store::Db;

use super::{Accounts, IssuedToken, Secret, User, users};
use crate::{Actor, Error, Result, Role};

/// In characters.
const LENGTHS: RangeInclusive<usize> = 10..=1024;
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Makes one hash at a time. Each takes a core and 19 MiB, and anyone can ask for one.
#[derive(Default)]
pub(super) struct Hasher(Mutex<()>);

impl Hasher {
    pub(super) fn hash(&self, password: &Secret) -> Result<String> {
        if !LENGTHS.contains(&password.0.chars().count()) {
            let (least, most) = LENGTHS.into_inner();
            return Err(Error::invalid(format_args!(
                "a password has {least} to {most} characters"
            )));
        }
        let _turn = self.turn()?;
        Ok(Argon2::default()
            .hash_password(password.0.as_bytes())
            .map_err(Error::internal)?
            .to_string())
    }

    /// Takes as long with no hash as with one, so that time does not tell which users exist.
    fn verifies(&self, password: &Secret, hash: Option<&Secret>) -> Result<bool> {
        let _turn = self.turn()?;
        let password = password.0.as_bytes();
        let Some(hash) = hash else {
            return Argon2::default()
                .hash_password(password)
                .map(|_| false)
                .map_err(Error::internal);
        };
        let hash = PasswordHash::new(&hash.0).map_err(Error::internal)?;
        Ok(Argon2::default().verify_password(password, &hash).is_ok())
    }

    fn turn(&self) -> Result<MutexGuard<'_, ()>> {
        self.0
            .try_lock_for(LONGEST_WAIT)
            .ok_or(Error::Busy("too many passwords are waiting to be checked"))
    }
}

impl Accounts {
    pub fn sign_in(&self, name: &str, password: &Secret) -> Result<IssuedToken> {
        let user = self
            .store
            .read(users::all)?
            .into_iter()
            .find(|user| user.is_named(name) && !user.disabled);
        let hash = user.as_ref().and_then(|user| user.password_hash.as_ref());
        let is_right = self.state.passwords.verifies(password, hash)?;
        // Only the id is logged: what was typed as a name is sometimes a password.
        let id = user.as_ref().map(|user| user.id);
        let Some(user) = user.filter(|_| is_right) else {
            tracing::warn!(user = id, "a sign-in failed");
            return Err(wrong_password());
        };
        self.change_accounts(|db| {
            let user = unchanged(db, &user)?;
            self.start_session(db, &user)
        })
    }

    /// Ends all of the user's sessions, and starts a new one.
    pub fn change_password(
        &self,
        actor: &Actor,
        current: &Secret,
        new: &Secret,
    ) -> Result<IssuedToken> {
        actor.require(Role::Reviewer)?;
        let user = self.store.read(|db| users::behind(db, actor))?;
        if !self
            .state
            .passwords
            .verifies(current, user.password_hash.as_ref())?
        {
            return Err(Error::refused(
                "wrong_password",
                "the current password is wrong",
            ));
        }
        let hash = self.state.passwords.hash(new)?;
        self.change_accounts(|db| {
            let user = unchanged(db, &user)?;
            replace(db, &user, &hash)?;
            self.start_session(db, &user)
        })
    }

    /// Ends all of the user's sessions.
    pub fn set_password(&self, actor: &Actor, name: &str, password: &Secret) -> Result<()> {
        actor.require(Role::Admin)?;
        let hash = self.state.passwords.hash(password)?;
        self.change_accounts(|db| users::named(db, name).and_then(|user| replace(db, &user, &hash)))
    }
}

/// Whatever the old password or an old link could open is closed.
pub(super) fn replace(db: &mut Db, user: &User, hash: &str) -> Result<()> {
    db.set_password_hash(user.id, hash)?;
    db.delete_invitations_for(user.id)?;
    Ok(db.delete_sessions_of(user.id)?)
}

/// A password is checked outside the transaction, and may have been replaced meanwhile.
fn unchanged(db: &mut Db, checked: &User) -> Result<User> {
    let user = users::named(db, &checked.name)?;
    let [now, then] = [&user, checked].map(|user| user.password_hash.as_ref().map(|hash| &hash.0));
    if now == then && !user.disabled {
        Ok(user)
    } else {
        Err(wrong_password())
    }
}

fn wrong_password() -> Error {
    Error::Unauthorized("the name or the password is wrong".into())
}
