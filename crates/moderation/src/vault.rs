//! Seals the secrets that the service must be able to read back, such as a webhook's URL.
//!
//! The key is never in the store, so a backup or an export gives none of them away.

use std::fmt;

use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use crate::accounts::Secret;
use crate::{Error, Result};

/// Without a key it seals and opens nothing.
#[derive(Clone, Default)]
pub struct Vault(Option<[u8; 32]>);

impl Vault {
    /// `key` must be random, as [`Self::new_key`] makes it, and not a password.
    pub fn new(key: &Secret) -> Self {
        Self(Some(Sha256::digest(key.0.trim()).into()))
    }

    pub fn new_key() -> Result<Secret> {
        Secret::random("sjk")
    }

    pub(crate) fn seal(&self, value: &impl Serialize) -> Result<Vec<u8>> {
        let mut nonce = [0; NONCE_LEN];
        let mut bytes = serde_json::to_vec(value).map_err(Error::internal)?;
        getrandom::fill(&mut nonce).map_err(Error::internal)?;
        let key = self.key().ok_or_else(|| {
            Error::refused(
                "no_key",
                "a secret is stored sealed, so the service needs SMOKEJUMPER_SECRET_KEY",
            )
        })?;
        key.seal_in_place_append_tag(
            Nonce::assume_unique_for_key(nonce),
            Aad::empty(),
            &mut bytes,
        )
        .map_err(Error::internal)?;
        Ok([&nonce[..], &bytes].concat())
    }

    /// `None` if it was sealed with another key.
    pub(crate) fn open<T: DeserializeOwned>(&self, sealed: &[u8]) -> Option<T> {
        let (nonce, bytes) = sealed.split_first_chunk()?;
        let mut bytes = bytes.to_vec();
        serde_json::from_slice(
            self.key()?
                .open_in_place(
                    Nonce::assume_unique_for_key(*nonce),
                    Aad::empty(),
                    &mut bytes,
                )
                .ok()?,
        )
        .ok()
    }

    fn key(&self) -> Option<LessSafeKey> {
        UnboundKey::new(&CHACHA20_POLY1305, &self.0?)
            .ok()
            .map(LessSafeKey::new)
    }
}

impl fmt::Debug for Vault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Vault(..)")
    }
}
