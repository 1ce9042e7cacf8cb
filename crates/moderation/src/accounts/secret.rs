//! Text that must stay out of logs.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::hash::{self, Hash};
use crate::{Error, Result};

/// A password, a token or the code of an invitation.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[schema(format = Password)]
pub struct Secret(pub String);

impl Secret {
    /// 128 random bits, after a prefix that lets a secret scanner know them.
    pub(crate) fn random(prefix: &str) -> Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(Error::internal)?;
        Ok(Self(format!(
            "{prefix}_{:032x}",
            u128::from_le_bytes(bytes)
        )))
    }

    /// Twelve hex digits, the only shape that WordPress's plugin accepts.
    pub(super) fn random_akismet_key() -> Result<Self> {
        Ok(Self(format!(
            "{:012x}",
            getrandom::u64().map_err(Error::internal)? >> 16
        )))
    }
}

/// What is kept of a token or a code. They cannot be guessed, so a fast hash is enough.
pub(super) fn digest(secret: &str) -> Hash {
    hash::of(&["secret", secret])
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(..)")
    }
}
