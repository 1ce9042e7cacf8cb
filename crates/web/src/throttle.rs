//! What is rate limited, and by what it is counted.
//!
//! Requests count against their token. Tries at a password count against both the address and the
//! name, so that neither many names from one address nor one name from many can be guessed at
//! quickly.

use std::hash::{BuildHasher, RandomState};
use std::net::{IpAddr, Ipv6Addr};
use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use smokejumper_moderation::accounts::Caller;

use crate::rate::Limiter;
use crate::{ApiResult, Settings};

const WRONG_KEYS_PER_MINUTE: NonZeroU32 = NonZeroU32::new(60).unwrap();

/// The address at the other end of a request's connection.
#[derive(Clone, Copy)]
pub(crate) struct Peer(pub(crate) IpAddr);

impl Peer {
    /// One IPv6 subscriber has a whole /64.
    fn network(self) -> IpAddr {
        match self.0.to_canonical() {
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        }
    }
}

pub(crate) struct Throttle {
    tokens: Limiter<Option<i64>>,
    addresses: Limiter<IpAddr>,
    /// By a hash, since a stranger chooses how long a name is.
    names: Limiter<u64>,
    name_hasher: RandomState,
    wrong_keys: Limiter<IpAddr>,
}

impl Throttle {
    pub(crate) fn new(settings: &Settings) -> Self {
        let minute = Duration::from_secs(60);
        Self {
            tokens: Limiter::new(settings.requests_per_second, Duration::from_secs(1)),
            addresses: Limiter::new(settings.sign_ins_per_minute, minute),
            names: Limiter::new(settings.sign_ins_per_minute, minute),
            name_hasher: RandomState::new(),
            wrong_keys: Limiter::new(WRONG_KEYS_PER_MINUTE, minute),
        }
    }

    pub(crate) fn request(&self, caller: &Caller, now: Instant) -> ApiResult<()> {
        self.tokens.admit(caller.token, now)
    }

    /// Only wrong keys count, since behind a proxy every site has the same address.
    pub(crate) fn wrong_key(&self, peer: Peer) -> ApiResult<()> {
        self.wrong_keys.admit(peer.network(), Instant::now())
    }

    /// Counts a try at a password or at an invitation.
    pub(crate) fn sign_in(&self, peer: Peer, name: Option<&str>) -> ApiResult<()> {
        let now = Instant::now();
        self.addresses.admit(peer.network(), now)?;
        let Some(name) = name else {
            return Ok(());
        };
        let hash = self.name_hasher.hash_one(name.trim().to_lowercase());
        self.names.admit(hash, now)
    }
}
