//! A stand-in for the API, OAuth and the list of sites.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};
use smokejumper_connect::sites::KINDS;
use smokejumper_moderation::Result;
use smokejumper_moderation::connectors::{Options, Platform};

use super::sockets::Sockets;
use super::{field, parts};
use crate::peer::{Peer, Request, response};

pub const SITE: &str = "diy.stackexchange.com";
pub const SPAM: &str = "<p>Buy viagra online</p>";
const FILTER: &str = "!a(b*c";

pub struct Network {
    pub peer: Peer,
    pub sockets: Sockets,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    questions: BTreeMap<u64, Value>,
    /// Replies that come before the usual one, by path.
    scripts: HashMap<String, VecDeque<Vec<u8>>>,
    /// By the whole request. The real one lasts a minute, which is longer than a test.
    cache: HashMap<String, Vec<u8>>,
}

pub fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs()
}

pub fn question(id: u64, body: &str, active_at: u64) -> Value {
    json!({"question_id": id, "title": "Tap won&#39;t close", "body": body, "link": format!("https://{SITE}/questions/{id}/tap"),
        "creation_date": 1_700_000_000, "last_activity_date": active_at, "score": 0,
        "owner": {"user_id": 7, "display_name": "Ann", "reputation": 1}})
}

pub fn answer(id: u64, question: u64, body: &str) -> Value {
    json!({"answer_id": id, "question_id": question, "body": body, "creation_date": 1_700_000_000,
        "link": format!("https://{SITE}/questions/{question}/tap/{id}#{id}"), "owner": {"user_type": "does_not_exist"}})
}

/// Compressed, with no header that says so.
pub fn packed(body: Value) -> Vec<u8> {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(body.to_string().as_bytes()).unwrap();
    let status = if body["error_id"].is_null() {
        "200 OK"
    } else {
        "400 Bad Request"
    };
    let body = gzip.finish().unwrap();
    [
        format!(
            "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
            body.len()
        )
        .into(),
        body,
    ]
    .concat()
}

pub fn page(items: Value, has_more: bool) -> Vec<u8> {
    packed(
        json!({"items": items, "has_more": has_more, "quota_max": 10_000, "quota_remaining": 9_000}),
    )
}

pub fn error(id: u16, message: &str) -> Vec<u8> {
    packed(json!({"error_id": id, "error_name": "an_error", "error_message": message}))
}

impl State {
    fn answer(&mut self, request: &Request) -> Vec<u8> {
        let (path, fields) = parts(request);
        if let Some(reply) = self.scripts.get_mut(path).and_then(VecDeque::pop_front) {
            return reply;
        }
        if let Some(cached) = self.cache.get(&request.path) {
            return cached.clone();
        }
        let has_staged =
            path.starts_with("/2.4/") && field(request, "state") == "PublishedAndStagingGround";
        let path = path.trim_start_matches("/2.3").trim_start_matches("/2.4");
        let number = |name, usual| {
            fields
                .get(name)
                .map_or(usual, |number| number.parse::<usize>().unwrap())
        };
        let is_among =
            |ids: &str, id: &Value| ids.split(';').any(|own| id.as_u64() == own.parse().ok());
        let on_site = |question: &&Value| {
            question["link"]
                .as_str()
                .unwrap()
                .contains(&field(request, "site"))
        };
        let questions = self.questions.values().filter(on_site).filter(|question| {
            let is_staged = question["link"]
                .as_str()
                .unwrap()
                .contains("/staging-ground/");
            let is_in_time =
                question["creation_date"].as_u64() <= Some(number("todate", usize::MAX) as u64);
            is_in_time && (has_staged || !is_staged)
        });
        let answers = questions
            .clone()
            .filter_map(|question| question["answers"].as_array())
            .flatten();
        let mut items: Vec<Value> = match path.split('/').skip(1).collect::<Vec<_>>()[..] {
            ["sites"] => {
                return response(
                    "200 OK",
                    format!("<li><a href=\"https://{SITE}\"\n data-id=\"73\">DIY</a>"),
                )
                .into();
            }
            ["filters", "create"] => vec![json!({"filter": FILTER})],
            ["me"] => vec![json!({"user_type": "registered"})],
            ["questions"] => questions
                .filter(|item| item["last_activity_date"].as_u64() >= Some(number("min", 0) as u64))
                .cloned()
                .collect(),
            ["questions", ids] => questions
                .filter(|item| is_among(ids, &item["question_id"]))
                .cloned()
                .collect(),
            ["answers", ids] => answers
                .filter(|item| is_among(ids, &item["answer_id"]))
                .cloned()
                .collect(),
            ["posts", ids] => {
                let all = questions
                    .map(|item| &item["question_id"])
                    .chain(answers.map(|item| &item["answer_id"]));
                all.filter(|id| is_among(ids, id))
                    .map(|id| json!({"post_id": id}))
                    .collect()
            }
            [_, _, "flags", "options"] => vec![
                json!({"title": "a heading"}),
                json!({"title": "Спам", "option_id": 4711, "has_flagged": false}),
                json!({"title": "rude or abusive", "option_id": 4712, "has_flagged": false}),
            ],
            [_, _, "flags", "add"] => Vec::new(),
            _ => return error(404, "no method"),
        };
        if field(request, "filter") != FILTER {
            items
                .iter_mut()
                .filter_map(Value::as_object_mut)
                .for_each(|item| item.retain(|key, _| key != "body" && key != "answers"));
        }
        items.sort_by_key(|item| item["last_activity_date"].as_u64());
        let mut pages = items
            .chunks(number("pagesize", 30))
            .skip(number("page", 1) - 1);
        let reply = page(
            json!(pages.next().unwrap_or_default()),
            pages.next().is_some(),
        );
        if request.body.is_empty() {
            self.cache.insert(request.path.clone(), reply.clone());
        }
        reply
    }
}

impl Network {
    pub fn start() -> Self {
        let state = Arc::new(Mutex::new(State::default()));
        let shared = Arc::clone(&state);
        let peer = Peer::start(move |request| shared.lock().unwrap().answer(request));
        Self {
            peer,
            sockets: Sockets::start(),
            state,
        }
    }

    pub fn put(&self, question: Value) {
        self.state
            .lock()
            .unwrap()
            .questions
            .insert(question["question_id"].as_u64().unwrap(), question);
    }

    pub fn delete(&self, question: u64) {
        self.state.lock().unwrap().questions.remove(&question);
    }

    pub fn script(&self, path: &str, reply: impl Into<Vec<u8>>) {
        self.state
            .lock()
            .unwrap()
            .scripts
            .entry(path.into())
            .or_default()
            .push_back(reply.into());
    }

    pub fn settings(&self, changes: &[(&str, &str)]) -> BTreeMap<String, String> {
        let url = &self.peer.url;
        let usual = [
            ("sites", SITE),
            ("key", "hush-key"),
            ("client_id", "12"),
            ("client_secret", "hush-secret"),
            ("flags_to_delete", "4"),
            ("batch_seconds", "0"),
            ("poll_seconds", "3600"),
            ("api_url", url),
            ("socket_url", &self.sockets.url),
            ("oauth_url", &format!("{url}/oauth")),
            ("site_list_url", &format!("{url}/sites")),
        ];
        usual
            .iter()
            .chain(changes)
            .map(|(key, value)| (key.to_string(), value.to_string()))
            .collect()
    }

    pub fn open(&self, changes: &[(&str, &str)]) -> Result<Box<dyn Platform>> {
        (KINDS
            .iter()
            .find(|kind| kind.name == "stack-exchange")
            .unwrap()
            .open)(&Options(self.settings(changes)))
    }
}
