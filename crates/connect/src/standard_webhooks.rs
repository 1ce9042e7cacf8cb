//! Signs a request as Standard Webhooks has it, so that its receiver can use one of their libraries.

use std::time::SystemTime;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use ring::hmac;
use ureq::RequestBuilder;

/// `id` is the same each time that this body is sent.
pub(crate) fn sign<B>(
    request: RequestBuilder<B>,
    secret: &str,
    id: &str,
    body: &str,
) -> RequestBuilder<B> {
    let key = secret
        .strip_prefix("whsec_")
        .and_then(|key| BASE64_STANDARD.decode(key).ok())
        .unwrap_or_else(|| secret.into());
    let key = hmac::Key::new(hmac::HMAC_SHA256, &key);
    let time = SystemTime::UNIX_EPOCH
        .elapsed()
        .unwrap_or_default()
        .as_secs();
    let tag = hmac::sign(&key, format!("{id}.{time}.{body}").as_bytes());
    request
        .header("webhook-id", id)
        .header("webhook-timestamp", time)
        .header(
            "webhook-signature",
            format!("v1,{}", BASE64_STANDARD.encode(tag)),
        )
}
