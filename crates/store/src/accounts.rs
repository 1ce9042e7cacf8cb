//! Users, tokens and invitations. Each table is small, and is read whole.

use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone)]
pub struct UserRow {
    pub id: i64,
    pub name: String,
    pub role: String,
    pub password_hash: Option<String>,
    pub disabled: bool,
    pub created_at: i64,
}

from_row!(UserRow {
    id,
    name,
    role,
    password_hash,
    disabled,
    created_at
});

#[derive(Clone)]
pub struct TokenRow {
    pub id: i64,
    pub hash: [u8; 16],
    pub name: String,
    pub role: String,
    pub user_id: Option<i64>,
    pub site_id: Option<i64>,
    pub is_session: bool,
    pub is_akismet_key: bool,
    pub created_at: i64,
    pub expires_at: Option<i64>,
    pub made_by: Option<i64>,
}

from_row!(TokenRow {
    id,
    hash,
    name,
    role,
    user_id,
    site_id,
    is_session,
    is_akismet_key,
    created_at,
    expires_at,
    made_by
});

#[derive(Clone)]
pub struct InvitationRow {
    pub id: i64,
    pub hash: [u8; 16],
    pub role: String,
    pub user_id: Option<i64>,
    pub created_by: String,
    pub created_at: i64,
    pub expires_at: i64,
}

from_row!(InvitationRow {
    id,
    hash,
    role,
    user_id,
    created_by,
    created_at,
    expires_at
});

impl Db {
    pub fn users(&mut self) -> Result<Vec<UserRow>> {
        let sql =
            "SELECT id, name, role, password_hash, disabled, created_at FROM users ORDER BY id";
        self.all(sql, &[], UserRow::read)
    }

    /// Ignores `user.id`, and gives the new one.
    pub fn add_user(&mut self, user: &UserRow) -> Result<i64> {
        let UserRow {
            name,
            role,
            password_hash,
            disabled,
            created_at,
            ..
        } = user;
        self.scalar(
            "INSERT INTO users (name, folded_name, role, password_hash, disabled, created_at)
             VALUES ($1, $2, $3, $4, $5, $6) RETURNING id",
            &[
                name,
                &name.to_lowercase(),
                role,
                password_hash,
                disabled,
                created_at,
            ],
        )
    }

    pub fn set_user_access(&mut self, id: i64, role: &str, disabled: bool) -> Result<()> {
        let sql = "UPDATE users SET role = $2, disabled = $3 WHERE id = $1";
        self.execute(sql, &[&id, &role, &disabled]).map(drop)
    }

    pub fn set_password_hash(&mut self, id: i64, hash: &str) -> Result<()> {
        self.execute(
            "UPDATE users SET password_hash = $2 WHERE id = $1",
            &[&id, &hash],
        )
        .map(drop)
    }

    pub fn has_token(&mut self, hash: crate::Hash, now: i64) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM tokens WHERE hash = $1 AND (expires_at IS NULL OR expires_at > $2))";
        self.scalar(sql, &[&hash, &now])
    }

    /// Those that have not expired.
    pub fn tokens(&mut self, now: i64) -> Result<Vec<TokenRow>> {
        let sql = "SELECT id, hash, name, role, user_id, site_id, is_session, is_akismet_key, created_at, expires_at, made_by
                   FROM tokens WHERE expires_at IS NULL OR expires_at > $1 ORDER BY id";
        self.all(sql, &[&now], TokenRow::read)
    }

    /// Ignores `token.id`, and gives the new one.
    pub fn add_token(&mut self, token: &TokenRow) -> Result<i64> {
        let TokenRow {
            hash,
            name,
            role,
            user_id,
            site_id,
            is_session,
            is_akismet_key,
            created_at,
            expires_at,
            made_by,
            ..
        } = token;
        self.scalar(
            "INSERT INTO tokens (hash, name, role, user_id, site_id, is_session, is_akismet_key, created_at, expires_at, made_by)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) RETURNING id",
            &[hash, name, role, user_id, site_id, is_session, is_akismet_key, created_at, expires_at, made_by],
        )
    }

    pub fn delete_token(&mut self, id: i64) -> Result<()> {
        self.execute("DELETE FROM tokens WHERE id = $1", &[&id])
            .map(drop)
    }

    pub fn delete_sessions_of(&mut self, user: i64) -> Result<()> {
        self.execute(
            "DELETE FROM tokens WHERE user_id = $1 AND is_session = 1",
            &[&user],
        )
        .map(drop)
    }

    /// Those that have not expired.
    pub fn invitations(&mut self, now: i64) -> Result<Vec<InvitationRow>> {
        let sql = "SELECT id, hash, role, user_id, created_by, created_at, expires_at
                   FROM invitations WHERE expires_at > $1 ORDER BY id";
        self.all(sql, &[&now], InvitationRow::read)
    }

    /// Ignores `invitation.id`, and gives the new one.
    pub fn add_invitation(&mut self, invitation: &InvitationRow) -> Result<i64> {
        let InvitationRow {
            hash,
            role,
            user_id,
            created_by,
            created_at,
            expires_at,
            ..
        } = invitation;
        self.scalar(
            "INSERT INTO invitations (hash, role, user_id, created_by, created_at, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6) RETURNING id",
            &[hash, role, user_id, created_by, created_at, expires_at],
        )
    }

    /// Says whether there was one.
    pub fn delete_invitation(&mut self, id: i64) -> Result<bool> {
        Ok(self.execute("DELETE FROM invitations WHERE id = $1", &[&id])? > 0)
    }

    pub fn delete_invitations_by(&mut self, creator: &str) -> Result<()> {
        self.execute("DELETE FROM invitations WHERE created_by = $1", &[&creator])
            .map(drop)
    }

    pub fn delete_invitations_for(&mut self, user: i64) -> Result<()> {
        self.execute("DELETE FROM invitations WHERE user_id = $1", &[&user])
            .map(drop)
    }

    pub fn delete_expired_credentials(&mut self, now: i64) -> Result<()> {
        self.execute("DELETE FROM tokens WHERE expires_at <= $1", &[&now])?;
        self.execute("DELETE FROM invitations WHERE expires_at <= $1", &[&now])
            .map(drop)
    }
}
