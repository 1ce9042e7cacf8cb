//! What the bot keeps in the store.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::powers::Powers;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    /// The token of the latest sync that was taken in.
    pub since: Option<String>,
    /// By room. A homeserver's check says nothing of power and may come to any replica, so it looks here.
    pub powers: BTreeMap<String, Powers>,
}
