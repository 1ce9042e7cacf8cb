//! The dashboard's session: a token in a cookie that no script can read.
//!
//! A browser sends the cookie on other sites' requests too. So the API takes it only beside a header
//! that is derived from it, and that only this service's own pages know.

use axum::http::HeaderMap;
use axum::http::header::COOKIE;
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};
use url::Url;

use crate::Settings;

const NAME: &str = "smokejumper";
const PROOF_HEADER: &str = "x-csrf-token";

/// The value of `Set-Cookie`, which lasts for `seconds`, or else until the browser is closed.
pub(crate) fn set(token: &str, seconds: Option<i64>, settings: &Settings) -> String {
    let public_url = settings.public_url.as_deref().unwrap_or_default();
    let secure = if Url::parse(public_url).is_ok_and(|url| url.scheme() == "https") {
        "; Secure"
    } else {
        ""
    };
    let age = seconds
        .map(|seconds| format!("; Max-Age={seconds}"))
        .unwrap_or_default();
    let value = BASE64_URL_SAFE_NO_PAD.encode(token);
    format!("{NAME}={value}; Path=/; HttpOnly; SameSite=Lax{secure}{age}")
}

pub(crate) fn token(headers: &HeaderMap) -> Option<String> {
    let mut cookies = headers
        .get_all(COOKIE)
        .iter()
        .flat_map(|header| header.as_bytes().split(|byte| *byte == b';'));
    let value = cookies.find_map(|cookie| {
        cookie
            .trim_ascii()
            .strip_prefix(NAME.as_bytes())?
            .strip_prefix(b"=")
    })?;
    let token = BASE64_URL_SAFE_NO_PAD.decode(value).ok()?;
    String::from_utf8(token).ok()
}

pub(crate) fn proof(token: &str) -> String {
    let hash = Sha256::new_with_prefix("csrf").chain_update(token);
    BASE64_URL_SAFE_NO_PAD.encode(hash.finalize())
}

pub(crate) fn proven_token(headers: &HeaderMap) -> Option<String> {
    let given = headers.get(PROOF_HEADER)?;
    // Hashes are compared, so that the time taken tells nothing.
    token(headers).filter(|token| Sha256::digest(proof(token)) == Sha256::digest(given))
}
