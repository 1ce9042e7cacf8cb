//! How many connections a process keeps.

pub(crate) const READERS_ON_SQLITE: usize = 16;
pub(crate) const READERS_ON_POSTGRES: usize = 4;
/// While one batch is on its way, the next can start. More make smaller batches, and cost the server more.
pub(crate) const POST_WRITERS_ON_POSTGRES: usize = 2;

/// Those, and one each for other writes, the leases and the listener. Two replicas fit PgBouncer's pool of 20.
pub(crate) const CONNECTIONS_TO_POSTGRES: usize =
    READERS_ON_POSTGRES + POST_WRITERS_ON_POSTGRES + 3;
