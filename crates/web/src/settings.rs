//! The limits on requests.

use std::net::SocketAddr;
use std::num::NonZeroU32;
use std::time::Duration;

use smokejumper_scan::lists::MAX_LIST_BYTES;

const MIB: usize = 1 << 20;

#[derive(Clone, Debug)]
pub struct Settings {
    /// Where people reach the service, for links. Without it, they name the address that it listens on.
    pub public_url: Option<String>,
    /// The most bytes in a body.
    pub body_limit: usize,
    /// The same, for routes that take a batch.
    pub large_body_limit: usize,
    /// The same, for a whole list.
    pub list_body_limit: usize,
    /// The most bytes in all the bodies that are being read or worked on.
    pub bodies_in_flight: usize,
    /// The most requests with posts that are being worked on. Large ones have as many places of their own.
    pub posts_in_flight: usize,
    pub connections: usize,
    /// For each token.
    pub requests_per_second: NonZeroU32,
    /// For each address, and for each name.
    pub sign_ins_per_minute: NonZeroU32,
    /// How long a client may take to send its headers, or pause within a body.
    pub read_timeout: Duration,
    /// How long a stop waits for requests in flight.
    pub stop_timeout: Duration,
    /// Marks every page as made up.
    pub is_demo: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            public_url: None,
            // A post of 4 MiB, with room for its other fields and for JSON's escapes.
            body_limit: 6 * MIB,
            large_body_limit: 64 * MIB,
            list_body_limit: MAX_LIST_BYTES,
            bodies_in_flight: 256 * MIB,
            posts_in_flight: 256,
            connections: 4096,
            requests_per_second: const { NonZeroU32::new(250_000).unwrap() },
            sign_ins_per_minute: const { NonZeroU32::new(10).unwrap() },
            read_timeout: Duration::from_secs(30),
            // Under the 30 s that Kubernetes waits before it kills.
            stop_timeout: Duration::from_secs(25),
            is_demo: false,
        }
    }
}

/// Where links point if nobody has said, for a service that listens on `address`. `0.0.0.0` and `[::]`
/// mean every address of the machine, and lead nowhere in a browser.
pub fn url_of_listener(address: &str) -> String {
    match address.parse::<SocketAddr>() {
        Ok(address) if address.ip().is_unspecified() => {
            format!("http://localhost:{}", address.port())
        }
        _ => format!("http://{address}"),
    }
}

#[cfg(test)]
mod tests {
    use super::url_of_listener;

    #[test]
    fn links_never_point_to_every_address() {
        for (address, want) in [
            ("0.0.0.0:7700", "http://localhost:7700"),
            ("[::]:80", "http://localhost:80"),
            ("[::1]:80", "http://[::1]:80"),
            ("spam.example:80", "http://spam.example:80"),
        ] {
            assert_eq!(url_of_listener(address), want);
        }
    }
}
