//! The connectors: a module for each platform, and a line in [`KINDS`].

mod address;
mod discourse;
mod mediawiki;
mod pace;
mod stack_exchange;

use std::thread;
use std::time::Duration;

use smokejumper_moderation::chores;
use smokejumper_moderation::connectors::{Connector, Kind};
use smokejumper_moderation::{Service, Stop};

use crate::worker::{keep_trying, supervise};

pub const KINDS: &[Kind] = &[stack_exchange::KIND, mediawiki::KIND, discourse::KIND];

/// How soon a flag that was put off, or whose signal was lost, is found.
const FLAG_POLL: Duration = Duration::from_millis(500);

/// Until `stop`. One process both reads a site and flags on it, since they share its quota and its pauses.
pub fn run(service: &Service, stop: &Stop) {
    supervise(
        stop,
        || service.connectors.live_connectors().to_vec(),
        |a, b| a.id == b.id,
        |connector| chores::lease(service, &format!("connector-{}", connector.id)),
        |connector, stop| {
            thread::scope(|scope| {
                for half in [follow, cast_flags] {
                    scope.spawn(move || {
                        let _ends_both = SetOnDrop(stop);
                        half(service, connector, stop);
                    });
                }
            })
        },
    );
}

/// So that a panic in one half has both started again.
struct SetOnDrop<'a>(&'a Stop);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.set();
    }
}

fn follow(service: &Service, connector: &Connector, stop: &Stop) {
    let feed = service.feed(connector, stop);
    keep_trying(stop, || {
        if let Err(error) = connector
            .platform()
            .and_then(|platform| platform.follow(&feed))
        {
            // If the store is down too, the log has it.
            let _ = feed.note_error(&error);
        }
    });
}

fn cast_flags(service: &Service, connector: &Connector, stop: &Stop) {
    let mut seen = 0;
    keep_trying(stop, || {
        while !stop.is_set() {
            match service.flags.cast_next_flag(connector) {
                Ok(true) => {}
                Ok(false) => drop(service.store.wait_for_jobs(&mut seen, FLAG_POLL)),
                Err(error) => {
                    return tracing::error!(connector = connector.name, cause = ?error.to_string(), "flagging failed");
                }
            }
        }
    });
}
