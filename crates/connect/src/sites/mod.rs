//! The connectors: a module for each platform, and a line in [`KINDS`].

mod address;
mod discourse;
mod forge;
mod matrix;
mod mediawiki;
mod pace;
mod stack_exchange;
mod webhook;

use std::thread;
use std::time::Duration;

use smokejumper_moderation::chores;
use smokejumper_moderation::connectors::{Connector, Kind};
use smokejumper_moderation::{Result, Service, Stop};

use crate::worker::{keep_trying, supervise};

pub const KINDS: &[Kind] = &[
    discourse::KIND,
    mediawiki::KIND,
    matrix::KIND,
    forge::KIND,
    stack_exchange::KIND,
    webhook::KIND,
];

/// How soon a flag or an action that was put off, or whose signal was lost, is found.
const JOB_POLL: Duration = Duration::from_millis(500);

/// Until `stop`. One process reads a site, flags and acts on it, since they share its quota and its pauses.
pub fn run(service: &Service, stop: &Stop) {
    supervise(
        stop,
        || service.connectors.live_connectors().to_vec(),
        |a, b| a.id == b.id,
        |connector| chores::lease(service, &format!("connector-{}", connector.id)),
        |connector, stop| {
            thread::scope(|scope| {
                for part in [follow, cast_flags, act] {
                    scope.spawn(move || {
                        let _ends_all = SetOnDrop(stop);
                        part(service, connector, stop);
                    });
                }
            })
        },
    );
}

/// So that a panic in one part has all started again.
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
    work_off(service, connector, stop, "flagging", || {
        service.flags.cast_next_flag(connector)
    });
}

fn act(service: &Service, connector: &Connector, stop: &Stop) {
    work_off(service, connector, stop, "acting", || {
        service.actions.do_next_action(connector)
    });
}

/// `next` does one job, and says whether there was one.
fn work_off(
    service: &Service,
    connector: &Connector,
    stop: &Stop,
    work: &str,
    next: impl Fn() -> Result<bool>,
) {
    let mut seen = 0;
    keep_trying(stop, || {
        while !stop.is_set() {
            match next() {
                Ok(true) => {}
                Ok(false) => drop(service.store.wait_for_jobs(&mut seen, JOB_POLL)),
                Err(error) => {
                    return tracing::error!(connector = connector.name, cause = ?error.to_string(), "{work} failed");
                }
            }
        }
    });
}
