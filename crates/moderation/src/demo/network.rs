//! A made-up site that takes volunteers' flags, and reaches nothing.

use std::time::Duration;

use smokejumper_scan::Post;

use crate::accounts::Secret;
use crate::connectors::{Feed, FlagOrder, FlagResult, Flagging, Kind, NewConnector, Platform};
use crate::flagging::{Mode, Terms};
use crate::{Actor, Error, Result, Service};

const HOST: &str = "gardening.demo.example";
const NAME: &str = "demo";

pub(super) const KIND: Kind = Kind {
    name: NAME,
    label: "The demo's own network",
    settings: &[],
    steps: &["It is made up, and needs nothing."],
    open: |_| Ok(Box::new(Network)),
};

struct Network;

impl Platform for Network {
    fn serves(&self, host: &str) -> bool {
        host == HOST
    }

    fn follow(&self, feed: &Feed<'_>) -> Result<()> {
        while feed.stop.sleep(Duration::from_secs(3600)) {}
        Ok(())
    }

    fn fetch(&self, _url: &str) -> Result<Post> {
        Err(Error::not_found("such post"))
    }

    fn flagging(&self) -> Option<&dyn Flagging> {
        Some(self)
    }
}

impl Flagging for Network {
    fn flags_to_delete(&self, _host: &str) -> i64 {
        6
    }

    fn credential_label(&self) -> &'static str {
        "any word"
    }

    fn flag(&self, order: &FlagOrder<'_>) -> FlagResult {
        match (order.may_send)(None) {
            true => FlagResult::Cast,
            false => FlagResult::Withheld("it was called off".into()),
        }
    }
}

/// The people lend their accounts, and flagging is turned on.
pub(super) fn begin_flagging(service: &Service, people: &[Actor]) -> Result<()> {
    let system = Actor::system();
    let connector = NewConnector {
        kind: NAME.into(),
        settings: Default::default(),
    };
    service.connectors.put_connector(&system, NAME, connector)?;
    for person in people {
        service
            .flags
            .lend_account(person, NAME, &Secret("made-up".into()))?;
        service.flags.volunteer(
            person,
            Terms {
                min_weight: 98,
                ..Terms::default()
            },
        )?;
    }
    service.flags.turn_flagging(&system, Mode::DryRun, None)?;
    service.flags.turn_flagging(&system, Mode::On, None)
}

pub(super) fn cast_flags(service: &Service) -> Result<()> {
    if let Ok(connector) = service.connectors.connector_named(NAME) {
        while service.flags.cast_next_flag(&connector)? {}
    }
    Ok(())
}
