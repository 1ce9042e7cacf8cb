//! Calls to one homeserver, as one account. No other host is ever called.

use ring::digest::{SHA256, digest};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use smokejumper_moderation::Error;
use smokejumper_moderation::matrix::{Event, Fields};

use super::failure::Failure;
use crate::http::{Answer, Client, segment};

/// Of a transaction's id, in bytes of a hash.
const SUBJECT_BYTES: usize = 12;

pub(crate) struct Homeserver {
    client: Client,
    url: String,
    authorization: String,
}

#[derive(Deserialize)]
struct Account {
    user_id: String,
}

#[derive(Deserialize)]
struct NamedRoom {
    room_id: String,
}

#[derive(Deserialize)]
struct JoinedRooms {
    joined_rooms: Vec<String>,
}

#[derive(Deserialize)]
struct NewEvent {
    event_id: String,
}

/// The path of something in a room. Each step is escaped.
pub(crate) fn room_path(room: &str, steps: &[&str]) -> String {
    let steps = String::from_iter(steps.iter().map(|step| format!("/{}", segment(step))));
    format!("v3/rooms/{}{steps}", segment(room))
}

/// A server does nothing for an id that it has seen. One job may have several subjects, and a new store counts
/// its jobs from 1 again, so the subject is a part of it.
fn transaction(job: i64, subject: &str) -> String {
    let hash = digest(&SHA256, subject.as_bytes());
    let bytes = hash.as_ref().iter().take(SUBJECT_BYTES);
    let hex = String::from_iter(bytes.map(|byte| format!("{byte:02x}")));
    format!("smokejumper-{job}-{hex}")
}

fn read<T: DeserializeOwned>(answer: &Answer) -> Result<T, Failure> {
    match answer.status {
        200 => Ok(answer.json()?),
        _ => Err(Failure::of(answer)),
    }
}

impl Homeserver {
    pub(crate) fn new(client: Client, url: &str, token: &str) -> Self {
        Self {
            client,
            url: format!("{}/_matrix/client", url.trim_end_matches('/')),
            authorization: format!("Bearer {token}"),
        }
    }

    pub(crate) fn get<T: DeserializeOwned>(
        &self,
        path: &str,
        query: &[(&str, &str)],
    ) -> Result<T, Failure> {
        let query = serde_urlencoded::to_string(query).map_err(Error::internal)?;
        let mark = if query.is_empty() { "" } else { "?" };
        let request = self
            .client
            .0
            .get(format!("{}/{path}{mark}{query}", self.url));
        let request = request.header("Authorization", &self.authorization);
        read(&Answer::of(request.call())?)
    }

    /// `None` if the server has no such thing.
    pub(crate) fn find<T: DeserializeOwned>(&self, path: &str) -> Result<Option<T>, Failure> {
        match self.get(path, &[]) {
            Err(failure) if failure.is_not_found() => Ok(None),
            found => found.map(Some),
        }
    }

    pub(crate) fn post<T: DeserializeOwned>(&self, path: &str, body: &Value) -> Result<T, Failure> {
        self.write(self.client.0.post(format!("{}/{path}", self.url)), body)
    }

    pub(crate) fn put<T: DeserializeOwned>(&self, path: &str, body: &Value) -> Result<T, Failure> {
        self.write(self.client.0.put(format!("{}/{path}", self.url)), body)
    }

    fn write<T: DeserializeOwned>(
        &self,
        request: ureq::RequestBuilder<ureq::typestate::WithBody>,
        body: &Value,
    ) -> Result<T, Failure> {
        let request = request.header("Authorization", &self.authorization);
        let request = request.content_type("application/json");
        read(&Answer::of(request.send(body.to_string()))?)
    }

    pub(crate) fn own_user(&self) -> Result<String, Failure> {
        let account: Account = self.get("v3/account/whoami", &[])?;
        Ok(account.user_id)
    }

    /// For an id or an alias.
    pub(crate) fn room_id(&self, name: &str) -> Result<String, Failure> {
        if name.starts_with('!') {
            return Ok(name.into());
        }
        let room: NamedRoom = self.get(&format!("v3/directory/room/{}", segment(name)), &[])?;
        Ok(room.room_id)
    }

    /// Gives the room's id. This is the only way into a room, so an invitation to any other is never taken.
    pub(crate) fn enter(&self, name: &str) -> Result<String, Failure> {
        let id = self.room_id(name)?;
        // Joins have a rate limit of their own, even those that change nothing.
        let rooms: JoinedRooms = self.get("v3/joined_rooms", &[])?;
        if !rooms.joined_rooms.contains(&id) {
            self.post::<Fields>(&format!("v3/join/{}", segment(name)), &json!({}))?;
        }
        Ok(id)
    }

    /// `None` also if the room's history is closed to this account.
    pub(crate) fn event(&self, room: &str, id: &str) -> Result<Option<Event>, Failure> {
        self.find(&room_path(room, &["event", id]))
    }

    /// The content of a state event.
    pub(crate) fn state(
        &self,
        room: &str,
        kind: &str,
        key: &str,
    ) -> Result<Option<Fields>, Failure> {
        self.find(&room_path(room, &["state", kind, key]))
    }

    /// Gives the id of the message, which is the same if the job sends it again.
    pub(crate) fn send(&self, job: i64, room: &str, content: &Value) -> Result<String, Failure> {
        let transaction = transaction(job, &content.to_string());
        let path = room_path(room, &["send", "m.room.message", &transaction]);
        Ok(self.put::<NewEvent>(&path, content)?.event_id)
    }

    pub(crate) fn redact(
        &self,
        job: i64,
        room: &str,
        event: &str,
        reason: &str,
    ) -> Result<(), Failure> {
        let path = room_path(room, &["redact", event, &transaction(job, event)]);
        self.put::<NewEvent>(&path, &json!({"reason": reason}))
            .map(drop)
    }
}
