//! Tells a message that the server will never take from a channel that takes none just now.
//!
//! Servers give both the same number, 404, or answer a word that they filter with a kick or by closing the
//! connection. So a message that has been refused twice is replaced by a plain notice. If that goes through,
//! the fault was in the message, which is given up. If not, it is in the channel, and the message waits.

use std::collections::HashMap;

use smokejumper_moderation::chat::Content;

/// Once may be a limit on floods.
const TRIES: u8 = 2;

/// The latest refused message of each room. It outlives a connection.
#[derive(Default)]
pub(super) struct Refusals(HashMap<i64, Refused>);

struct Refused {
    message: i64,
    count: u8,
    cause: String,
}

impl Refusals {
    /// Says whether that was the notice, so that the channel is at fault.
    pub(super) fn note(&mut self, room: i64, message: i64, cause: &str) -> bool {
        let earlier = self
            .0
            .remove(&room)
            .filter(|refused| refused.message == message);
        let count = earlier.map_or(0, |refused| refused.count) + 1;
        if count <= TRIES {
            self.0.insert(
                room,
                Refused {
                    message,
                    count,
                    cause: cause.into(),
                },
            );
        }
        count > TRIES
    }

    /// What the server said, if the notice is to be sent in place of this message.
    pub(super) fn final_cause(&self, room: i64, message: i64) -> Option<&str> {
        let refused = self.0.get(&room)?;
        (refused.message == message && refused.count == TRIES).then_some(&refused.cause)
    }

    pub(super) fn forget(&mut self, room: i64) {
        self.0.remove(&room);
    }
}

/// It has no link and none of a spammer's words, since either may be what is filtered.
pub(super) fn notice(content: &Content) -> String {
    match content {
        Content::Report(announcement) => {
            format!(
                "Report #{} is on the dashboard. This server refused its text.",
                announcement.report
            )
        }
        _ => "This server refused the text of a message, so it was left out.".into(),
    }
}
