//! EventStreams, which names an edit as it is saved. It keeps no position: polls bring whatever it misses.

use std::io::{BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;
use std::time::Duration;

use jiff::Timestamp;
use parking_lot::Mutex;
use serde_json::Value;
use smokejumper_moderation::{Error, Result, Stop};

use super::api::{Api, MOST_IDS};
use super::changes::Change;
use crate::http::{Answer, Client, cause};
use crate::worker::keep_trying;

/// A connection is then made afresh, since a dead one looks like a quiet one.
const LONGEST_CONNECTION: Duration = Duration::from_secs(15 * 60);
const LONGEST_WAIT_TO_CONNECT: Duration = Duration::from_secs(30);
const LONGEST_LINE: u64 = 1 << 20;
const MOST_WAITING: usize = 1000;

/// It listens until it is dropped.
pub(super) struct Stream {
    changes: Receiver<Change>,
    error: Arc<Mutex<Option<Error>>>,
    stop: Stop,
}

struct Listener {
    url: String,
    host: String,
    user_agent: String,
    changes: SyncSender<Change>,
    error: Arc<Mutex<Option<Error>>>,
    stop: Stop,
}

impl Stream {
    pub(super) fn open(api: &Api, url: &str) -> Self {
        let (sender, changes) = mpsc::sync_channel(MOST_WAITING);
        let stream = Self {
            changes,
            error: Arc::default(),
            stop: Stop::default(),
        };
        let listener = Listener {
            url: url.into(),
            host: api.address.host.clone(),
            user_agent: api.user_agent.clone(),
            changes: sender,
            error: Arc::clone(&stream.error),
            stop: stream.stop.clone(),
        };
        // Never joined: a read cannot be interrupted, and must not hold up a stop.
        thread::spawn(move || {
            keep_trying(&listener.stop, || {
                if let Err(error) = listener.listen() {
                    *listener.error.lock() =
                        Some(Error::outside(format_args!("the stream: {error}")));
                }
            });
        });
        stream
    }

    /// Those that have come, up to a query's worth.
    pub(super) fn changes(&self) -> Vec<Change> {
        self.changes.try_iter().take(MOST_IDS).collect()
    }

    pub(super) fn error(&self) -> Option<Error> {
        self.error.lock().clone()
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.stop.set();
    }
}

impl Listener {
    /// The server ends each connection after a while, so only a failure to make one is an error.
    fn listen(&self) -> Result<()> {
        let request = Client::default()
            .0
            .get(&self.url)
            .header("User-Agent", &self.user_agent);
        let config = request.header("Accept", "text/event-stream").config();
        let config = config
            .timeout_global(Some(LONGEST_CONNECTION))
            .timeout_connect(Some(LONGEST_WAIT_TO_CONNECT));
        let response = config
            .build()
            .call()
            .map_err(|error| Error::outside(cause(error)))?;
        if response.status() != 200 {
            let answer = Answer::of(Ok(response))?;
            self.stop.sleep(answer.retry_after.unwrap_or_default());
            return Err(answer.unexpected());
        }
        if response.body().mime_type() != Some("text/event-stream") {
            return Err(Error::outside(
                "it does not send events; check `stream_url`",
            ));
        }
        *self.error.lock() = None;
        let mut reader = BufReader::new(response.into_body().into_reader());
        let mut line = Vec::new();
        while !self.stop.is_set() {
            let read = reader
                .by_ref()
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut line);
            if matches!(read, Ok(0) | Err(_)) {
                break;
            }
            if let Some(change) = self.change_in(&line) {
                // If too much is waiting, the next poll has it.
                let _ = self.changes.try_send(change);
            }
            line.clear();
        }
        Ok(())
    }

    /// The stream has every wiki's events. Those that are no edits have no revision.
    fn change_in(&self, line: &[u8]) -> Option<Change> {
        let event: Value = serde_json::from_slice(line.strip_prefix(b"data:")?).ok()?;
        if event["server_name"] != self.host
            || event["bot"] == true
            || event["meta"]["domain"] == "canary"
        {
            return None;
        }
        Some(Change {
            revid: event["revision"]["new"].as_u64()?,
            timestamp: Timestamp::from_second(event["timestamp"].as_i64()?).ok()?,
            ns: event["namespace"].as_i64()?,
            user: event["user"].as_str().unwrap_or_default().into(),
            comment: event["comment"].as_str().unwrap_or_default().into(),
        })
    }
}
