//! What the tests of the wiki's and the forum's connectors share.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use smokejumper_connect::sites::KINDS;
use smokejumper_moderation::connectors::{Options, Platform};

use crate::harness::{ADMIN, Server, eventually};
use crate::peer::Request;

/// Whole responses that a stand-in gives in place of its next answers.
#[derive(Clone, Default)]
pub struct Faults(Arc<Mutex<VecDeque<String>>>);

impl Faults {
    pub fn add(&self, response: String) {
        self.0.lock().unwrap().push_back(response);
    }

    pub fn take(&self) -> Option<String> {
        self.0.lock().unwrap().pop_front()
    }
}

/// A connector without a service around it.
pub fn open(kind: &str, settings: Value) -> smokejumper_moderation::Result<Box<dyn Platform>> {
    let kind = KINDS.iter().find(|known| known.name == kind).unwrap();
    let mut options = Options(
        kind.settings
            .iter()
            .map(|each| (each.key.into(), each.default.into()))
            .collect(),
    );
    options
        .0
        .extend(serde_json::from_value::<HashMap<String, String>>(settings).unwrap());
    (kind.open)(&options)
}

/// The fields of its query.
pub fn query(request: &Request) -> HashMap<String, String> {
    serde_urlencoded::from_str(request.path.split_once('?').unwrap_or_default().1).unwrap()
}

/// A service that lists links to `quux.example`.
pub fn service() -> Server {
    let server = Server::start();
    assert_eq!(
        server
            .send(
                "PUT",
                "/api/v1/lists/spam-blacklist.txt",
                ADMIN,
                r"quux\.example"
            )
            .status,
        200
    );
    server
}

/// The ids of the reported posts, in order.
pub fn reported(server: &Server) -> Vec<u64> {
    let mut ids = Vec::from_iter(reports(server).iter().map(|report| {
        report["post"]["id"]
            .as_str()
            .unwrap()
            .parse::<u64>()
            .unwrap()
    }));
    ids.sort_unstable();
    ids
}

#[track_caller]
pub fn report_of(server: &Server, post: u64) -> Value {
    let id = post.to_string();
    eventually(|| {
        reports(server)
            .into_iter()
            .find(|report| report["post"]["id"] == id)
    })
}

fn reports(server: &Server) -> Vec<Value> {
    server.admin("GET", "/reports", json!({}))["items"]
        .as_array()
        .unwrap()
        .clone()
}

/// Of the only connector.
pub fn state(server: &Server) -> Value {
    server.admin("GET", "/connectors", json!({}))["items"][0].take()
}

#[track_caller]
pub fn wait_for_error(server: &Server, words: &str) {
    eventually(|| {
        state(server)["last_error"]
            .as_str()?
            .contains(words)
            .then_some(())
    });
}
