//! What an admin says of a room.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

use super::{IrcServer, Wants};
use crate::accounts::Secret;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Place {
    Irc(Irc),
    /// An incoming webhook, at the secret `url`.
    Slack,
    /// A webhook, at the secret `url`.
    Discord,
    /// JSON to the secret `url`, signed with the secret `password`.
    Webhook,
    StackExchange(StackExchange),
    Matrix(Matrix),
}

/// The bot's access token is the secret `password`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(as = MatrixRoom)]
pub struct Matrix {
    /// That of the bot's homeserver.
    pub url: String,
    /// Its id, which begins with `!`. An alias could be made to lead elsewhere.
    pub room: String,
}

/// Rooms that differ only in their number share a sign-in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct StackExchange {
    /// `stackexchange.com`, `stackoverflow.com` or `meta.stackexchange.com`.
    pub host: String,
    pub room: u64,
    /// To sign in with, and the secret `password`. Without it the room is off.
    pub email: Option<String>,
    /// Takes the place of both the chat and the site that signs in to it.
    pub base_url: Option<String>,
}

/// Rooms that differ only in their channel share a connection.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Irc {
    /// `HOST:PORT`, or a host alone for the usual port.
    pub server: String,
    /// Goes without TLS.
    #[serde(default)]
    pub plaintext: bool,
    /// In PEM, for a server whose authority is not a public one.
    pub certificate: Option<String>,
    pub nick: String,
    /// The services account to sign in to by SASL, with the secret `password`.
    pub account: Option<String>,
    pub channel: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RoomSettings {
    pub place: Place,
    #[serde(default)]
    pub wants: Wants,
    /// Whether to listen for commands and feedback.
    #[serde(default)]
    pub commands: bool,
    #[serde(default)]
    pub disabled_commands: Vec<String>,
    /// Who may act, by their account in the chat. Each acts as the user that is named, or with null as a reviewer.
    #[serde(default)]
    pub members: BTreeMap<String, Option<String>>,
}

/// They are stored sealed, and never shown. One that is left out stays as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct RoomSecrets {
    pub url: Option<Secret>,
    pub password: Option<Secret>,
    /// For an IRC channel that has a key. An empty one is none.
    pub channel_key: Option<Secret>,
}

impl Place {
    /// Where an account is one and the same person.
    pub(super) fn network(&self) -> String {
        match self {
            Self::Irc(irc) => IrcServer::parse(&irc.server)
                .map_or_else(|| irc.server.clone(), |server| server.host),
            Self::StackExchange(chat) => chat.host.clone(),
            Self::Matrix(_) => "matrix".into(),
            _ => String::new(),
        }
    }

    /// Where a user's number is one and the same person.
    pub(super) fn directory(&self) -> String {
        match self.server() {
            (network, Some(base_url)) => format!("{network} {base_url}"),
            (network, None) => network,
        }
    }

    /// Who is sent the password.
    pub(super) fn server(&self) -> (String, Option<&str>) {
        let url = match self {
            Self::StackExchange(chat) => chat.base_url.as_deref(),
            Self::Matrix(matrix) => Some(&*matrix.url),
            _ => None,
        };
        (self.network(), url)
    }

    pub(super) fn check(&self, secrets: &RoomSecrets) -> Result<()> {
        let is_word = |text: &str| {
            !text.is_empty()
                && !text.contains(|c: char| c.is_whitespace() || c.is_control() || c == ',')
        };
        let has_url = secrets.url.as_ref().is_some_and(|url| is_web_url(&url.0));
        let fault = match self {
            Self::Irc(irc)
                if ![&irc.server, &irc.nick, &irc.channel]
                    .into_iter()
                    .chain(&irc.account)
                    .all(|text| is_word(text)) =>
            {
                "the server, nick, account and channel are each one word"
            }
            Self::Irc(irc) if IrcServer::parse(&irc.server).is_none() => {
                "the server is HOST:PORT, or a host alone"
            }
            Self::Irc(irc) if !irc.channel.starts_with(['#', '&']) => {
                "a channel begins with # or &"
            }
            Self::Irc(_)
                if secrets
                    .channel_key
                    .as_ref()
                    .is_some_and(|key| !is_word(&key.0)) =>
            {
                "a channel's key is one word"
            }
            Self::Irc(irc) if irc.account.is_some() && secrets.password.is_none() => {
                "an account needs its password"
            }
            Self::Matrix(matrix)
                if !is_web_url(&matrix.url) || matrix.url.contains(['@', '?', '#']) =>
            {
                "the homeserver has an http or https URL, without a password or a query"
            }
            Self::Matrix(matrix) if !matrix.room.starts_with('!') || !is_word(&matrix.room) => {
                "give the room's id, which begins with !, and not an alias"
            }
            Self::Matrix(_)
                if !secrets
                    .password
                    .as_ref()
                    .is_some_and(|token| is_word(&token.0)) =>
            {
                "a Matrix room needs the bot's access token as its password"
            }
            Self::Slack | Self::Discord | Self::Webhook if !has_url => {
                "a webhook needs its http or https URL"
            }
            Self::Webhook if secrets.password.is_none() => {
                "this webhook needs a password to sign with"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(fault))
    }
}

fn is_web_url(text: &str) -> bool {
    // It is requested as written, and the client does not mend what a browser would.
    let has_scheme = text.starts_with("https://") || text.starts_with("http://");
    has_scheme && Url::parse(text).is_ok()
}
