//! People, and their roles.

use serde::{Deserialize, Serialize};
use smokejumper_store::Db;
use smokejumper_store::accounts::UserRow;
use utoipa::ToSchema;

use super::{Accounts, Secret};
use crate::{Actor, Error, Page, Paging, Result, Role, Time};

const LONGEST_NAME: usize = 64;

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct User {
    pub id: i64,
    pub name: String,
    pub role: Role,
    /// A disabled user cannot sign in, and their tokens do not work.
    pub disabled: bool,
    pub created_at: Time,
    #[serde(skip)]
    pub(super) password_hash: Option<Secret>,
}

/// What is left out stays as it is.
#[derive(Clone, Copy, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UserChange {
    pub role: Option<Role>,
    pub disabled: Option<bool>,
}

impl User {
    pub(super) fn is_active_admin(&self) -> bool {
        self.role == Role::Admin && !self.disabled
    }

    pub(super) fn is_named(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.trim().to_lowercase()
    }

    fn from_row(
        UserRow {
            id,
            name,
            role,
            password_hash,
            disabled,
            created_at,
        }: UserRow,
    ) -> Result<Self> {
        let created_at = Time(created_at);
        let password_hash = password_hash.map(Secret);
        Ok(Self {
            id,
            name,
            role: role.parse()?,
            disabled,
            created_at,
            password_hash,
        })
    }
}

impl Accounts {
    pub fn users(&self, actor: &Actor, paging: Paging) -> Result<Page<User>> {
        actor.require(Role::Admin)?;
        let users = self
            .store
            .read(all)?
            .into_iter()
            .filter(|user| Some(user.id) > paging.cursor);
        Ok(Page::of(users.collect(), paging, |user| user.id))
    }

    /// `None` if there is no such user, or they are disabled.
    pub(crate) fn actor_named(&self, name: &str) -> Result<Option<Actor>> {
        let user = self
            .store
            .read(all)?
            .into_iter()
            .find(|user| user.is_named(name) && !user.disabled);
        Ok(user.map(|user| Actor {
            key: key(user.id),
            name: user.name,
            role: user.role,
            site: None,
        }))
    }

    /// A user with no password can have tokens, but cannot sign in.
    pub fn add_user(
        &self,
        actor: &Actor,
        name: &str,
        role: Role,
        password: Option<&Secret>,
    ) -> Result<User> {
        actor.require(Role::Admin)?;
        let hash = password
            .map(|password| self.state.passwords.hash(password))
            .transpose()?;
        let user = self
            .store
            .write(|db| insert(db, name, role, hash, self.clock.now()))?;
        tracing::info!(by = actor.key, user = user.id, %role, "added a user");
        Ok(user)
    }

    pub fn change_user(&self, actor: &Actor, name: &str, change: UserChange) -> Result<User> {
        actor.require(Role::Admin)?;
        let user = self.change_accounts(|db| {
            let mut user = named(db, name)?;
            let was_admin = user.is_active_admin();
            user.role = personal(change.role.unwrap_or(user.role))?;
            user.disabled = change.disabled.unwrap_or(user.disabled);
            db.set_user_access(user.id, user.role.name(), user.disabled)?;
            if was_admin && !user.is_active_admin() {
                if !all(db)?.iter().any(User::is_active_admin) {
                    return Err(Error::refused(
                        "last_admin",
                        "this is the last admin; make another first",
                    ));
                }
                // Or they could invite themselves back.
                db.delete_invitations_by(&key(user.id))?;
            }
            if user.disabled {
                db.delete_sessions_of(user.id)?;
                db.delete_invitations_for(user.id)?;
            }
            Ok(user)
        })?;
        tracing::info!(by = actor.key, user = user.id, role = %user.role, user.disabled, "changed a user");
        Ok(user)
    }
}

/// The [`Actor::key`] of a user.
pub(super) fn key(id: i64) -> String {
    format!("user:{id}")
}

pub(super) fn all(db: &mut Db) -> Result<Vec<User>> {
    db.users()?.into_iter().map(User::from_row).collect()
}

pub(super) fn named(db: &mut Db, name: &str) -> Result<User> {
    let user = all(db)?.into_iter().find(|user| user.is_named(name));
    user.ok_or_else(|| Error::not_found(format_args!("user `{name}`")))
}

pub(super) fn behind(db: &mut Db, actor: &Actor) -> Result<User> {
    let user = all(db)?.into_iter().find(|user| key(user.id) == actor.key);
    user.ok_or_else(|| Error::invalid("this needs a user, or a site"))
}

pub(super) fn personal(role: Role) -> Result<Role> {
    if role == Role::Site {
        Err(Error::invalid(
            "a person is a reviewer, a manager or an admin",
        ))
    } else {
        Ok(role)
    }
}

pub(super) fn insert(
    db: &mut Db,
    name: &str,
    role: Role,
    hash: Option<String>,
    now: Time,
) -> Result<User> {
    let name = name.trim();
    let is_allowed = |c: char| c.is_alphanumeric() || " .-_@'".contains(c);
    if !name.starts_with(char::is_alphanumeric)
        || name.chars().count() > LONGEST_NAME
        || !name.chars().all(is_allowed)
    {
        return Err(Error::invalid(format_args!(
            "a name starts with a letter or a digit, and has up to {LONGEST_NAME} of those, spaces and . - _ @ '"
        )));
    }
    if name.eq_ignore_ascii_case(&Actor::system().name)
        || all(db)?.iter().any(|user| user.is_named(name))
    {
        return Err(Error::Conflict(format!("the name `{name}` is taken")));
    }
    let role = personal(role)?.name().into();
    let row = UserRow {
        id: 0,
        name: name.into(),
        role,
        password_hash: hash,
        disabled: false,
        created_at: now.0,
    };
    User::from_row(UserRow {
        id: db.add_user(&row)?,
        ..row
    })
}

/// Named `admin`, with a number if that is taken.
pub(super) fn insert_first_admin(db: &mut Db, now: Time) -> Result<User> {
    let users = all(db)?;
    let mut names =
        std::iter::once("admin".to_owned()).chain((2..).map(|number| format!("admin{number}")));
    let name = names
        .find(|name| !users.iter().any(|user| user.is_named(name)))
        .unwrap_or_default();
    insert(db, &name, Role::Admin, None, now)
}
