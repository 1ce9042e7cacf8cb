//! Making, listing and revoking tokens.

use serde::{Deserialize, Serialize};
use smokejumper_store::Db;
use smokejumper_store::accounts::TokenRow;
use utoipa::ToSchema;

use super::secret::digest;
use super::{Accounts, Caller, Secret, User, users};
use crate::sites::host_of;
use crate::{Actor, Error, Page, Paging, Result, Role, Time};

const LONGEST_NAME: usize = 100;

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Token {
    pub id: i64,
    pub name: String,
    /// The most that it may do. It never does more than its user may at the time.
    pub role: Role,
    pub user: Option<String>,
    pub site: Option<String>,
    /// Whether it came from signing in.
    pub session: bool,
    /// Whether it opens only the routes of Akismet's protocol.
    pub akismet: bool,
    pub created_at: Time,
    pub expires_at: Option<Time>,
    /// The id of the token that made it. It ends with that one, and never does more.
    pub made_by: Option<i64>,
}

impl Token {
    /// What it opens, in a word.
    pub fn scope(&self) -> &'static str {
        if self.akismet {
            "akismet"
        } else {
            self.role.name()
        }
    }
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct IssuedToken {
    /// It is shown only this once.
    pub token: Secret,
    #[serde(flatten)]
    pub details: Token,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewToken {
    /// What it is for.
    pub name: String,
    /// Unless given, as much as you and its user may.
    pub role: Option<Role>,
    /// Makes it this site's token. Only for admins.
    pub site: Option<String>,
    /// Makes it this user's token, and not yours. Only for admins.
    pub user: Option<String>,
    /// Makes it a key of 12 hex digits that opens only the routes of Akismet's protocol. Needs `site`.
    #[serde(default)]
    pub akismet: bool,
    /// At the latest when the token that makes it does, unless that came from signing in.
    pub expires_at: Option<Time>,
}

impl Accounts {
    /// `asking` is the id of the token that asks, if one does.
    pub fn add_token(
        &self,
        actor: &Actor,
        asking: Option<i64>,
        new: &NewToken,
    ) -> Result<IssuedToken> {
        actor.require(if new.site.is_some() || new.user.is_some() {
            Role::Admin
        } else {
            Role::Reviewer
        })?;
        if !(1..=LONGEST_NAME).contains(&new.name.chars().count())
            || new.name.contains(char::is_control)
        {
            return Err(Error::invalid(format_args!(
                "a token's name is one line of 1 to {LONGEST_NAME} characters"
            )));
        }
        if new.expires_at.is_some_and(|end| end <= self.clock.now()) {
            return Err(Error::invalid("this token would have expired already"));
        }
        if new.akismet && new.site.is_none() {
            return Err(Error::invalid("an Akismet key needs a site"));
        }
        let issued = self.change_accounts(|db| {
            let (role, user_id, site_id) = match &new.site {
                Some(site) => (Role::Site, None, Some(site_scope(db, site, new)?)),
                None => user_scope(db, actor, new).map(|(role, user)| (role, Some(user), None))?,
            };
            let maker = asking.map(|id| self.live_token(db, id)).transpose()?;
            // A session is a person at the dashboard, and the key of their blog must outlast their visit.
            let maker = maker.filter(|maker| !maker.is_session);
            let makers_end = maker.as_ref().and_then(|maker| maker.expires_at).map(Time);
            let expires_at = new.expires_at.into_iter().chain(makers_end).min();
            let row = TokenRow {
                user_id,
                site_id,
                is_akismet_key: new.akismet,
                made_by: maker.map(|maker| maker.id),
                ..self.token_row(&new.name, role, expires_at)
            };
            issue(db, row)
        })?;
        tracing::info!(by = actor.key, token = issued.details.id, role = %issued.details.role, "added a token");
        Ok(issued)
    }

    /// An admin sees all of them, and anyone else their own.
    pub fn tokens(&self, actor: &Actor, paging: Paging) -> Result<Page<Token>> {
        actor.require(Role::Reviewer)?;
        self.store.read(|db| {
            let mut rows = db.tokens(self.clock.now().0)?;
            rows.retain(|row| Some(row.id) > paging.cursor && may_manage(actor, row));
            Ok(Page::of(describe(db, rows)?, paging, |token| token.id))
        })
    }

    /// The tokens that it made go with it.
    pub fn revoke_token(&self, actor: &Actor, id: i64) -> Result<()> {
        actor.require(Role::Reviewer)?;
        let revoked = self.change_accounts(|db| {
            let tokens = db.tokens(self.clock.now().0)?;
            let token = tokens
                .iter()
                .find(|row| row.id == id && may_manage(actor, row));
            let token = token.ok_or_else(|| Error::not_found(format_args!("token {id}")))?;
            let users_role = db
                .users()?
                .into_iter()
                .find(|user| Some(user.id) == token.user_id)
                .map(|user| user.role);
            let strength = token
                .role
                .parse::<Role>()?
                .min(users_role.map_or(Ok(Role::Site), |role| role.parse())?);
            if strength > actor.role {
                return Err(Error::Forbidden(format!(
                    "token {id} has the role {strength}, which this one lacks"
                )));
            }
            db.delete_token(id)?;
            Ok(tokens.len() - db.tokens(self.clock.now().0)?.len())
        })?;
        tracing::info!(
            by = actor.key,
            token = id,
            revoked,
            "revoked a token, and any that it had made"
        );
        Ok(())
    }

    fn live_token(&self, db: &mut Db, id: i64) -> Result<TokenRow> {
        let token = db
            .tokens(self.clock.now().0)?
            .into_iter()
            .find(|row| row.id == id);
        token.ok_or_else(|| {
            Error::Unauthorized("this token has just expired or been revoked".into())
        })
    }

    /// Revokes the caller's own token.
    pub fn sign_out(&self, caller: &Caller) -> Result<()> {
        let unstored = || {
            Error::refused(
                "not_revocable",
                "this token ends when SMOKEJUMPER_ADMIN_TOKEN is unset",
            )
        };
        let id = caller.token.ok_or_else(unstored)?;
        self.change_accounts(|db| Ok(db.delete_token(id)?))
    }

    /// Revokes the caller's token if it came from signing in. Any other may be in use elsewhere.
    pub fn end_session(&self, caller: &Caller) -> Result<()> {
        self.change_accounts(|db| {
            let session = db
                .tokens(self.clock.now().0)?
                .into_iter()
                .find(|row| Some(row.id) == caller.token && row.is_session);
            Ok(session.map_or(Ok(()), |row| db.delete_token(row.id))?)
        })
    }

    pub(super) fn start_session(&self, db: &mut Db, user: &User) -> Result<IssuedToken> {
        let end = self
            .clock
            .now()
            .plus_days(self.settings.session_days.into());
        let row = self.token_row("sign-in", user.role, Some(end));
        issue(
            db,
            TokenRow {
                user_id: Some(user.id),
                is_session: true,
                ..row
            },
        )
    }

    /// One that has no owner or secret yet.
    fn token_row(&self, name: &str, role: Role, expires_at: Option<Time>) -> TokenRow {
        TokenRow {
            id: 0,
            hash: [0; 16],
            name: name.into(),
            role: role.name().into(),
            user_id: None,
            site_id: None,
            is_session: false,
            is_akismet_key: false,
            created_at: self.clock.now().0,
            expires_at: expires_at.map(|end| end.0),
            made_by: None,
        }
    }
}

fn site_scope(db: &mut Db, site: &str, new: &NewToken) -> Result<i64> {
    if new.user.is_some() || new.role.is_some_and(|role| role != Role::Site) {
        return Err(Error::invalid(
            "a site's token has no user, and its role is site",
        ));
    }
    let host = host_of(site);
    let id = db
        .sites()?
        .iter()
        .find(|site| site.host == host)
        .map(|site| site.id);
    id.ok_or_else(|| Error::not_found(format_args!("site `{host}`")))
}

fn user_scope(db: &mut Db, actor: &Actor, new: &NewToken) -> Result<(Role, i64)> {
    let user = match &new.user {
        Some(name) => users::named(db, name)?,
        None => users::behind(db, actor)?,
    };
    let most = user.role.min(actor.role);
    match new.role.unwrap_or(most) {
        Role::Site => Err(Error::invalid("a token with the role site needs a site")),
        role if role > most => Err(Error::Forbidden(format!(
            "this token's role can be at most {most}"
        ))),
        role => Ok((role, user.id)),
    }
}

fn may_manage(actor: &Actor, token: &TokenRow) -> bool {
    actor.role == Role::Admin
        || token
            .user_id
            .is_some_and(|user| users::key(user) == actor.key)
}

fn issue(db: &mut Db, mut row: TokenRow) -> Result<IssuedToken> {
    let token = if row.is_akismet_key {
        Secret::random_akismet_key()
    } else {
        Secret::random("sj")
    }?;
    row.hash = digest(&token.0);
    row.id = db.add_token(&row)?;
    Ok(IssuedToken {
        token,
        details: describe(db, vec![row])?.remove(0),
    })
}

fn describe(db: &mut Db, rows: Vec<TokenRow>) -> Result<Vec<Token>> {
    let users = db.users()?;
    let sites = db.sites()?;
    let token = |row: TokenRow| {
        Ok(Token {
            id: row.id,
            role: row.role.parse()?,
            user: users
                .iter()
                .find(|user| Some(user.id) == row.user_id)
                .map(|user| user.name.clone()),
            site: sites
                .iter()
                .find(|site| Some(site.id) == row.site_id)
                .map(|site| site.host.clone()),
            name: row.name,
            session: row.is_session,
            akismet: row.is_akismet_key,
            created_at: Time(row.created_at),
            expires_at: row.expires_at.map(Time),
            made_by: row.made_by,
        })
    };
    rows.into_iter().map(token).collect()
}
