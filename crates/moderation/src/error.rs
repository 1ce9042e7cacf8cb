//! Why something was not done.

use std::fmt::Display;
use std::sync::Arc;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The credentials are missing, wrong or revoked.
    #[error("{0}")]
    Unauthorized(String),
    #[error("{0}")]
    Forbidden(String),
    /// Also for what exists but is another site's.
    #[error("there is no {0}")]
    NotFound(String),
    /// The request is wrong in itself.
    #[error("{0}")]
    Invalid(String),
    /// The request is well formed, but the rules refuse it. `code` is stable.
    #[error("{message}")]
    Refused { code: &'static str, message: String },
    /// The state that the request assumes has changed.
    #[error("{0}")]
    Conflict(String),
    /// Too much is waiting already. Trying again later may work.
    #[error("{0}")]
    Busy(&'static str),
    #[error("{0}")]
    Store(Arc<smokejumper_store::Error>),
    #[error("{0}")]
    Internal(String),
}

impl Error {
    pub fn invalid(message: impl Display) -> Self {
        Self::Invalid(message.to_string())
    }

    pub fn not_found(what: impl Display) -> Self {
        Self::NotFound(what.to_string())
    }

    pub fn refused(code: &'static str, message: impl Display) -> Self {
        Self::Refused {
            code,
            message: message.to_string(),
        }
    }

    /// Another system failed, or answered what it should not.
    pub fn outside(message: impl Display) -> Self {
        Self::refused("site_failed", message)
    }

    pub fn internal(message: impl Display) -> Self {
        Self::Internal(message.to_string())
    }
}

impl From<smokejumper_store::Error> for Error {
    fn from(error: smokejumper_store::Error) -> Self {
        Self::Store(Arc::new(error))
    }
}
