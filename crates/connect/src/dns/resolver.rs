//! The client and its cache.
//!
//! A post waits for its look-ups, and the same hosts come again and again. So answers are cached,
//! and all the look-ups of a post run at once under one time limit.

use std::fmt;
use std::time::Duration;

use futures_util::future::join_all;
use hickory_resolver::TokioResolver;
use hickory_resolver::config::{NameServerConfig, ResolveHosts, ResolverConfig};
use hickory_resolver::net::runtime::TokioRuntimeProvider;
use hickory_resolver::proto::rr::Name;
use hickory_resolver::system_conf::read_system_conf;
use smokejumper_scan::dns::{Query, Records};
use tokio::time::Instant;

use super::inquiry::Inquiry;
use super::{Options, Server};

/// A guess. It bounds the memory that a flood of new hosts can take.
const CACHED_ANSWERS: u64 = 65_536;
/// Spam comes in waves, and its records often ask not to be kept at all.
const SHORTEST_STAY: Duration = Duration::from_secs(60);
/// A domain that does not exist may be registered at any moment.
const LONGEST_NEGATIVE_STAY: Duration = Duration::from_secs(300);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(3600);

/// Answers the scanner's queries, on a Tokio runtime with I/O and time. Clones share one cache.
#[derive(Clone)]
pub struct Resolver {
    client: TokioResolver,
    timeout: Duration,
    asn_zone: Name,
}

/// Why a [`Resolver`] could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The ASN zone is not a domain name.
    #[error("the ASN zone {0:?} is not a domain name")]
    BadAsnZone(String),
    /// The time limit is zero, or more than an hour.
    #[error("the time limit for DNS must be more than zero and at most an hour")]
    BadTimeout,
    /// The system's configuration cannot be read, or the client cannot be built.
    #[error("cannot set up the DNS resolver: {0}")]
    Client(String),
}

impl Resolver {
    /// Makes a resolver. Nothing is sent until the first look-up.
    pub fn new(options: &Options) -> Result<Self, SetupError> {
        let asn_zone = Name::from_ascii(&options.asn_zone)
            .ok()
            .filter(|zone| zone.num_labels() > 0);
        let asn_zone = asn_zone.ok_or_else(|| SetupError::BadAsnZone(options.asn_zone.clone()))?;
        if options.timeout.is_zero() || options.timeout > LONGEST_TIMEOUT {
            return Err(SetupError::BadTimeout);
        }
        let config = ResolverConfig::from_name_servers(name_servers(options.server)?);
        let mut builder =
            TokioResolver::builder_with_config(config, TokioRuntimeProvider::default());
        let tuning = builder.options_mut();
        tuning.timeout = options.timeout;
        tuning.use_hosts_file = ResolveHosts::Never;
        tuning.cache_size = CACHED_ANSWERS;
        tuning.positive_min_ttl = Some(SHORTEST_STAY);
        tuning.negative_min_ttl = Some(SHORTEST_STAY);
        tuning.negative_max_ttl = Some(LONGEST_NEGATIVE_STAY);
        let client = builder
            .build()
            .map_err(|error| SetupError::Client(error.to_string()))?;
        Ok(Self {
            client,
            timeout: options.timeout,
            asn_zone,
        })
    }

    /// Looks up all hosts at once, within the time limit. A look-up that fails is named in the records
    /// of its host, and spoils no other.
    pub async fn look_up(&self, queries: &[Query]) -> Records {
        let deadline = Instant::now() + self.timeout;
        let inquiries = queries.iter().map(|query| async move {
            let inquiry = Inquiry {
                client: &self.client,
                asn_zone: &self.asn_zone,
                deadline,
                query,
            };
            (query.host.clone(), inquiry.run().await)
        });
        join_all(inquiries).await.into_iter().collect()
    }
}

impl fmt::Debug for Resolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resolver")
            .field("timeout", &self.timeout)
            .finish_non_exhaustive()
    }
}

/// The system's search domains are left out: a name in a post is never relative to them.
fn name_servers(server: Server) -> Result<Vec<NameServerConfig>, SetupError> {
    match server {
        Server::System => {
            let (config, _) =
                read_system_conf().map_err(|error| SetupError::Client(error.to_string()))?;
            Ok(config.name_servers)
        }
        Server::At(address) => {
            let mut server = NameServerConfig::udp_and_tcp(address.ip());
            for connection in &mut server.connections {
                connection.port = address.port();
            }
            Ok(vec![server])
        }
    }
}
