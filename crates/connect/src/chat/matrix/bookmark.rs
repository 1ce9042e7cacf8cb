//! How far the room has been read, so that a verdict given during an outage is not lost.
//!
//! It is kept on the homeserver, in the bot's private data for the room, since it means nothing to any other
//! server or account.

use serde::{Deserialize, Serialize};
use serde_json::json;
use smokejumper_moderation::matrix::Fields;

use super::reactions::Reactions;
use crate::http::segment;
use crate::matrix::{Failure, Homeserver};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Bookmark {
    pub(super) since: Option<String>,
    pub(super) reactions: Reactions,
}

pub(super) struct Shelf<'a> {
    server: &'a Homeserver,
    path: String,
}

impl<'a> Shelf<'a> {
    pub(super) fn new(server: &'a Homeserver, user: &str, room: &str) -> Self {
        let [user, room] = [user, room].map(segment);
        Self {
            server,
            path: format!("v3/user/{user}/rooms/{room}/account_data/smokejumper.bookmark"),
        }
    }

    pub(super) fn load(&self) -> Result<Bookmark, Failure> {
        Ok(self.server.find(&self.path)?.unwrap_or_default())
    }

    pub(super) fn save(&self, bookmark: &Bookmark) -> Result<(), Failure> {
        self.server
            .put::<Fields>(&self.path, &json!(bookmark))
            .map(drop)
    }
}
