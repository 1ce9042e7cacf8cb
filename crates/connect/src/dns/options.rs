//! Whom a resolver asks, and how long it waits.

use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;
use std::time::Duration;

use serde::Deserialize;

const DNS_PORT: u16 = 53;

/// How a [`Resolver`](super::Resolver) works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The only server that is asked.
    pub server: Server,
    /// The time that all look-ups of one post have together. Two seconds by default.
    pub timeout: Duration,
    /// The zone whose TXT records tell the autonomous system of an address. Team Cymru's by default.
    pub asn_zone: String,
}

impl Options {
    /// The defaults, with `server`.
    pub fn new(server: Server) -> Self {
        Self {
            server,
            timeout: Duration::from_secs(2),
            asn_zone: "origin.asn.cymru.com".into(),
        }
    }
}

/// A recursive DNS server, parsed from `ADDRESS`, `ADDRESS:PORT` or `system`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum Server {
    /// Those that the operating system is set to use.
    System,
    /// The one at this address.
    At(SocketAddr),
}

/// A text that names no [`Server`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an IP address, an address and port such as 127.0.0.1:5353, or `system`")]
pub struct BadServer(String);

impl FromStr for Server {
    type Err = BadServer;

    fn from_str(text: &str) -> Result<Self, BadServer> {
        if text.eq_ignore_ascii_case("system") {
            return Ok(Self::System);
        }
        let address = text
            .parse()
            .or_else(|_| text.parse::<IpAddr>().map(|ip| (ip, DNS_PORT).into()));
        address.map(Self::At).map_err(|_| BadServer(text.into()))
    }
}

impl TryFrom<String> for Server {
    type Error = BadServer;

    fn try_from(text: String) -> Result<Self, BadServer> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_server_is_an_address_and_never_a_name() {
        assert_eq!("::1".parse(), Ok(Server::At("[::1]:53".parse().unwrap())));
        assert_eq!(
            "127.0.0.1:54".parse(),
            Ok(Server::At(([127, 0, 0, 1], 54).into()))
        );
        assert_eq!(
            "dns.test".parse::<Server>(),
            Err(BadServer("dns.test".into()))
        );
    }
}
