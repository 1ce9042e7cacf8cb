//! One-time links, which make a user or give one a new password.

use serde::{Deserialize, Serialize};
use smokejumper_store::Db;
use smokejumper_store::accounts::InvitationRow;
use utoipa::ToSchema;

use super::secret::digest;
use super::{Accounts, IssuedToken, Secret, User, passwords, users};
use crate::{Actor, Error, Page, Paging, Result, Role, Time};

/// Stands as the maker of the link that a start prints.
pub(super) const FIRST_START: &str = "first-start";

#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Invitee {
    /// Someone new, who gets this role.
    Role(Role),
    /// The name of a user, who sets a new password.
    User(String),
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Invitation {
    pub id: i64,
    pub role: Role,
    /// The user whose password it sets. Null if it makes a new one.
    pub user: Option<String>,
    pub created_at: Time,
    pub expires_at: Time,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct IssuedInvitation {
    /// It is shown only this once.
    pub code: Secret,
    #[serde(flatten)]
    pub details: Invitation,
}

impl Accounts {
    pub fn invite(&self, actor: &Actor, invitee: &Invitee) -> Result<IssuedInvitation> {
        actor.require(Role::Admin)?;
        let issued = self.store.write(|db| match invitee {
            Invitee::Role(role) => {
                self.issue_invitation(db, &actor.key, users::personal(*role)?, None)
            }
            Invitee::User(name) => match users::named(db, name)? {
                user if user.disabled => Err(Error::refused("disabled", "this user is disabled")),
                user => self.issue_invitation(db, &actor.key, user.role, Some(user.id)),
            },
        })?;
        tracing::info!(
            by = actor.key,
            invitation = issued.details.id,
            "made an invitation"
        );
        Ok(issued)
    }

    /// A way in, if no admin can sign in. It replaces the one from the start before.
    pub fn invite_first_admin(&self) -> Result<Option<IssuedInvitation>> {
        self.store.write(|db| {
            db.delete_invitations_by(FIRST_START)?;
            let users = users::all(db)?;
            if users.iter().any(can_administer) {
                return Ok(None);
            }
            let admin = users
                .iter()
                .find(|user| user.is_active_admin())
                .map(|user| user.id);
            self.issue_invitation(db, FIRST_START, Role::Admin, admin)
                .map(Some)
        })
    }

    pub fn invitations(&self, actor: &Actor, paging: Paging) -> Result<Page<Invitation>> {
        actor.require(Role::Admin)?;
        self.store.read(|db| {
            let users = users::all(db)?;
            let rows = db
                .invitations(self.clock.now().0)?
                .into_iter()
                .filter(|row| Some(row.id) > paging.cursor);
            let invitations = rows
                .map(|row| describe(&row, &users))
                .collect::<Result<_>>()?;
            Ok(Page::of(invitations, paging, |invitation| invitation.id))
        })
    }

    pub fn withdraw_invitation(&self, actor: &Actor, id: i64) -> Result<()> {
        actor.require(Role::Admin)?;
        let existed = self.store.write(|db| db.delete_invitation(id))?;
        if existed {
            Ok(())
        } else {
            Err(Error::not_found(format_args!("invitation {id}")))
        }
    }

    /// Looks without using it up.
    pub fn invitation(&self, code: &Secret) -> Result<Invitation> {
        self.store.read(|db| self.open_invitation(db, code))
    }

    /// Signs the user in. `name` is ignored if the invitation is for an existing user. A refusal leaves
    /// the invitation open.
    pub fn accept_invitation(
        &self,
        code: &Secret,
        name: &str,
        password: &Secret,
    ) -> Result<IssuedToken> {
        // Looked up first, so that a wrong code costs no hashing.
        self.invitation(code)?;
        let hash = self.state.passwords.hash(password)?;
        let (invitation, user, session) = self.change_accounts(|db| {
            let invitation = self.open_invitation(db, code)?;
            db.delete_invitation(invitation.id)?;
            let user = match &invitation.user {
                Some(name) => users::named(db, name)?,
                None => users::insert(db, name, invitation.role, None, self.clock.now())?,
            };
            passwords::replace(db, &user, &hash)?;
            Ok((invitation.id, user.id, self.start_session(db, &user)?))
        })?;
        tracing::info!(invitation, user, "an invitation was accepted");
        Ok(session)
    }

    fn open_invitation(&self, db: &mut Db, code: &Secret) -> Result<Invitation> {
        let hash = digest(&code.0);
        let users = users::all(db)?;
        let is_needless =
            |row: &InvitationRow| row.created_by == FIRST_START && users.iter().any(can_administer);
        let row = db
            .invitations(self.clock.now().0)?
            .into_iter()
            .find(|row| row.hash == hash && !is_needless(row));
        describe(
            &row.ok_or_else(|| Error::not_found("such invitation: it may be used up or expired"))?,
            &users,
        )
    }

    fn issue_invitation(
        &self,
        db: &mut Db,
        by: &str,
        role: Role,
        user_id: Option<i64>,
    ) -> Result<IssuedInvitation> {
        let code = Secret::random("sji")?;
        let now = self.clock.now();
        let mut row = InvitationRow {
            id: 0,
            hash: digest(&code.0),
            role: role.name().into(),
            user_id,
            created_by: by.into(),
            created_at: now.0,
            expires_at: now.plus_days(self.settings.invitation_days.into()).0,
        };
        row.id = db.add_invitation(&row)?;
        Ok(IssuedInvitation {
            code,
            details: describe(&row, &users::all(db)?)?,
        })
    }
}

fn can_administer(user: &User) -> bool {
    user.is_active_admin() && user.password_hash.is_some()
}

fn describe(row: &InvitationRow, users: &[User]) -> Result<Invitation> {
    let user = users.iter().find(|user| Some(user.id) == row.user_id);
    Ok(Invitation {
        id: row.id,
        role: user.map_or_else(|| row.role.parse(), |user| Ok(user.role))?,
        user: user.map(|user| user.name.clone()),
        created_at: Time(row.created_at),
        expires_at: Time(row.expires_at),
    })
}
