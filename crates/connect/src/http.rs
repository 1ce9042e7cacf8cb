//! The one HTTP client. It calls only what an admin configured.
//!
//! So it follows no redirect. Its errors are shown on the dashboard and logged, so they quote
//! neither a URL nor a body, either of which may hold a secret.

use std::time::Duration;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::de::DeserializeOwned;
use smokejumper_moderation::Error;
use smokejumper_moderation::lists::Fetch;
use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

const TIME_LIMIT: Duration = Duration::from_secs(30);

/// It blocks. A clone shares its connections.
#[derive(Clone, Debug)]
pub struct Client(pub(crate) Agent);

fn tls() -> TlsConfig {
    let authorities = smokejumper_tls::authorities()
        .iter()
        .map(|authority| Certificate::from_der(authority));
    TlsConfig::builder()
        .unversioned_rustls_crypto_provider(smokejumper_tls::cryptography())
        .root_certs(RootCerts::from(authorities))
        .build()
}

impl Default for Client {
    fn default() -> Self {
        let config = Agent::config_builder()
            .tls_config(tls())
            .user_agent(concat!("Smokejumper/", env!("CARGO_PKG_VERSION")))
            .timeout_global(Some(TIME_LIMIT))
            .http_status_as_error(false)
            // A redirect would let the other side choose what is called.
            .max_redirects(0);
        Self(config.build().into())
    }
}

/// Leaves out the URL, which may hold a secret.
pub(crate) fn cause(error: ureq::Error) -> String {
    match error {
        ureq::Error::BadUri(_) | ureq::Error::Http(_) => "that is no http or https URL".into(),
        error => error.to_string(),
    }
}

/// The largest answer that is read from a site.
const MOST_BYTES: u64 = 64 << 20;
/// A site that asks for a longer wait is tried again after this one.
const LONGEST_WAIT_SECONDS: u64 = 3600;

/// A site's answer, whatever its status.
pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) retry_after: Option<Duration>,
    pub(crate) body: Vec<u8>,
}

impl Answer {
    pub(crate) fn of(
        result: Result<ureq::http::Response<ureq::Body>, ureq::Error>,
    ) -> smokejumper_moderation::Result<Self> {
        let failed = |error| Error::outside(cause(error));
        let mut response = result.map_err(failed)?;
        let seconds = response
            .headers()
            .get("retry-after")
            .and_then(|value| value.to_str().ok()?.parse().ok());
        let retry_after =
            seconds.map(|seconds: u64| Duration::from_secs(seconds.min(LONGEST_WAIT_SECONDS)));
        let reader = response.body_mut().with_config().limit(MOST_BYTES);
        let body = reader.read_to_vec().map_err(failed)?;
        Ok(Self {
            status: response.status().as_u16(),
            retry_after,
            body,
        })
    }

    /// The error for a status that the caller has no use for.
    pub(crate) fn unexpected(&self) -> Error {
        let hint = if (300..400).contains(&self.status) {
            "; give the URL that it leads to"
        } else {
            ""
        };
        Error::outside(format_args!("it answered {}{hint}", self.status))
    }

    /// The error says where the body goes wrong, and quotes none of it.
    pub(crate) fn json<T: DeserializeOwned>(&self) -> smokejumper_moderation::Result<T> {
        serde_json::from_slice(&self.body).map_err(|error| {
            Error::outside(format_args!(
                "it answered {}, and not with the JSON that was expected (line {}, column {})",
                self.status,
                error.line(),
                error.column()
            ))
        })
    }
}

impl Fetch for Client {
    fn fetch(&self, url: &str, most_bytes: u64) -> Result<Vec<u8>, String> {
        let mut response = self.0.get(url).call().map_err(cause)?;
        match response.status() {
            status if status == 200 => response
                .body_mut()
                .with_config()
                .limit(most_bytes)
                .read_to_vec()
                .map_err(cause),
            status if status.is_redirection() => Err(format!(
                "it answered {status}; give the URL that it leads to"
            )),
            status => Err(format!("it answered {status}")),
        }
    }
}

/// `text` as one segment of a path.
pub(crate) fn segment(text: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    // A server would take these for steps in the path.
    let reserved = if matches!(text, "." | "..") {
        NON_ALPHANUMERIC
    } else {
        RESERVED
    };
    utf8_percent_encode(text, reserved).to_string()
}
