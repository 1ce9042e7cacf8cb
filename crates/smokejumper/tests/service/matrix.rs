//! Matrix, as far as it needs no homeserver. `e2e/matrix.test.js` has the real one.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::{Value, json};

use crate::harness::{ADMIN, Reply, Server, eventually};
use crate::peer::{Peer, Request, response};

const CHECK: &str = "/matrix/check_event_for_spam";
const SPAM: &str = "See https://quux.example/buy";
const BOTS_TOKEN: &str = "syt_the_token_of_a_bot";
const REDACT: &str = "/_matrix/client/v3/rooms/%21r/redact/";

fn server() -> Server {
    let server = Server::start();
    let list = server.send(
        "PUT",
        "/api/v1/lists/blacklisted_websites.txt",
        ADMIN,
        "quux\\.example\n",
    );
    assert!(list.status < 300, "{}", list.text);
    server
}

fn message(body: &str) -> Value {
    json!({
        "event_id": "$e", "room_id": "!r", "sender": "@ann:a", "type": "m.room.message",
        "content": {"msgtype": "m.text", "body": body},
    })
}

fn check(server: &Server, token: &str, event: Value) -> Reply {
    server.send("POST", CHECK, token, &json!({"event": event}).to_string())
}

fn connect(server: &Server, url: &str, rooms: &str) -> Reply {
    let settings = json!({"url": url, "token": BOTS_TOKEN, "rooms": rooms, "site": "one.example"});
    server.api(
        "PUT",
        "/connectors/m",
        ADMIN,
        json!({"kind": "matrix", "settings": settings}),
    )
}

/// A homeserver with one room, in which one spam is sent after the first sync.
fn homeserver(request: &Request) -> String {
    let has = |part: &str| request.path.contains(part);
    let timeline = json!({"timeline": {"events": [message(SPAM)]}});
    let body = match () {
        () if has("/whoami") => json!({"user_id": "@bot:a"}),
        () if has("/joined_rooms") => json!({"joined_rooms": ["!r"]}),
        () if has("/state/m.room.power_levels") => json!({"users": {"@bot:a": 50}}),
        () if has("/state/m.room.create") => json!({}),
        () if has("since=first") => {
            json!({"next_batch": "second", "rooms": {"join": {"!r": timeline}}})
        }
        () if has("since=second") => {
            std::thread::sleep(Duration::from_millis(200));
            json!({"next_batch": "second"})
        }
        () if has("/sync") => json!({"next_batch": "first"}),
        () if has("/event/") => message(SPAM),
        () if has("/relations/") => json!({"chunk": []}),
        () if has("/redact/") => json!({"event_id": "$redaction"}),
        () => return response("404 Not Found", json!({"errcode": "M_NOT_FOUND"})),
    };
    response("200 OK", body)
}

struct Removal {
    /// Once it is settled.
    action: Value,
    attempts: Vec<Request>,
}

/// The first redaction gets `answer`.
fn removal_after(answer: String) -> Removal {
    let is_first = AtomicBool::new(true);
    let peer = Peer::start(move |request| {
        match request.path.starts_with(REDACT) && is_first.swap(false, Ordering::SeqCst) {
            true => answer.clone(),
            false => homeserver(request),
        }
    });
    let server = server();
    server.admin("POST", "/sites", json!({"host": "one.example"}));
    let mandate = json!({"mode": "protect", "allows_final_removal": true});
    server.admin("PUT", "/sites/one.example/acting", mandate);
    assert_eq!(connect(&server, &peer.url, "!r").status, 200);
    let action = eventually(|| {
        let action = server.admin("GET", "/actions", json!({}))["items"][0].clone();
        (action.is_object() && action["state"] != "waiting").then_some(action)
    });
    let attempts = peer.requests(REDACT);
    Removal { action, attempts }
}

#[test]
fn a_check_is_filed_under_the_site_of_its_token_and_follows_that_sites_mode() {
    let server = server();
    let [one, two] = ["one.example", "two.example"].map(|host| server.site_token(host));
    server.admin("PUT", "/sites/two.example/acting", json!({"mode": "watch"}));
    let mut event = message(SPAM);
    event["site"] = "two.example".into();
    let refusal = check(&server, &one, event.clone());
    assert_eq!(refusal.status, 403);
    assert_eq!(refusal.json["errcode"], "M_FORBIDDEN");
    assert!(!refusal.text.contains("quux"));
    let reports = server.admin("GET", "/reports", json!({}));
    assert_eq!(reports["items"].as_array().unwrap().len(), 1);
    assert_eq!(reports["items"][0]["post"]["site"], "one.example");
    assert_eq!(check(&server, &two, event).status, 200);
}

#[test]
fn no_failure_of_a_callback_is_in_json_which_synapse_would_take_for_a_refusal() {
    let server = server();
    let token = server.site_token("one.example");
    let cases = [
        (check(&server, "", message("Hi")), 401),
        (check(&server, "unknown", message("Hi")), 401),
        (
            check(&server, &server.token("reviewer"), message("Hi")),
            403,
        ),
        (check(&server, &token, json!({})), 400),
        (server.send("POST", CHECK, &token, "not JSON"), 400),
        (server.send("POST", "/matrix/unknown", &token, "{}"), 404),
    ];
    for (reply, status) in cases {
        assert_eq!(reply.status, status, "{}", reply.text);
        assert!(reply.json.is_null(), "{}", reply.text);
    }
}

#[test]
fn a_ping_is_echoed_and_what_is_no_message_is_allowed() {
    let server = server();
    let token = server.site_token("one.example");
    let pong = server.send("POST", "/matrix/ping", &token, r#"{"id": "abc"}"#);
    assert_eq!(pong.json, json!({"id": "abc", "status": "ok"}));
    let invitation = server.send("POST", "/matrix/user_may_invite", &token, "{}");
    assert_eq!(invitation.status, 200);
    let mut topic = message(SPAM);
    topic["type"] = "m.room.topic".into();
    assert_eq!(check(&server, &token, topic).json, json!({}));
}

#[test]
fn a_redaction_waits_as_long_as_the_homeserver_asks() {
    let limit = json!({"errcode": "M_LIMIT_EXCEEDED", "retry_after_ms": 4500});
    let Removal { action, attempts } = removal_after(response("429 Too Many Requests", limit));
    assert_eq!(action["state"], "done");
    // The queue counts in whole seconds, and its own first pause is two.
    assert!(attempts[1].at - attempts[0].at > Duration::from_millis(3500));
}

#[test]
fn a_redaction_whose_answer_was_lost_is_repeated_as_the_same_transaction() {
    let Removal { action, attempts } = removal_after(String::new());
    assert_eq!(action["state"], "done");
    assert_eq!(attempts.len(), 2);
    assert_eq!(attempts[0].path, attempts[1].path);
}

#[test]
fn a_redaction_that_is_forbidden_is_given_up_with_its_cause() {
    let Removal { action, attempts } =
        removal_after(response("403 Forbidden", json!({"errcode": "M_FORBIDDEN"})));
    assert_eq!(action["state"], "impossible");
    assert!(
        action["remark"]
            .as_str()
            .unwrap()
            .contains("lacks the power")
    );
    assert_eq!(attempts.len(), 1);
}

#[test]
fn a_refused_token_is_told_and_never_shown() {
    let refusal = json!({"errcode": "M_UNKNOWN_TOKEN", "error": BOTS_TOKEN});
    let peer = Peer::start(move |_| response("401 Unauthorized", &refusal));
    let server = server();
    connect(&server, &peer.url, "!r");
    let error = eventually(|| {
        let connectors = server.admin("GET", "/connectors", json!({}));
        connectors["items"][0]["last_error"]
            .as_str()
            .map(String::from)
    });
    assert_eq!(
        error,
        "the homeserver does not take the access token; enter a new one"
    );
    assert!(!server.log().contains(BOTS_TOKEN));
}

#[test]
fn wrong_settings_are_refused_and_a_token_is_not_kept_for_another_homeserver() {
    let [peer, other] = [(); 2].map(|()| Peer::start(homeserver));
    let server = server();
    for rooms in ["", "lobby", "!r, #lobby"] {
        assert_eq!(connect(&server, &peer.url, rooms).status, 400, "{rooms}");
    }
    let put = |url: &str, room: &str, secrets: Value| {
        let settings = json!({"place": {"kind": "matrix", "url": url, "room": room}});
        let body = json!({"settings": settings, "secrets": secrets});
        server.api("PUT", "/rooms/office", ADMIN, body).status
    };
    let token = json!({"password": BOTS_TOKEN});
    assert_eq!(put(&peer.url, "#office:a", token.clone()), 400);
    assert_eq!(put(&peer.url, "!r", token), 200);
    assert_eq!(put(&peer.url, "!other", json!({})), 200);
    assert_eq!(put(&other.url, "!r", json!({})), 400);
}

#[test]
fn a_command_from_before_an_outage_is_not_run() {
    let peer = Peer::start(|request| {
        let mut command = message("sd k");
        command["unsigned"] = json!({"age": 60_000});
        let rooms = json!({"join": {"!r": {"timeline": {"events": [command]}}}});
        let body = match &request.path {
            path if path.contains("/account_data/") => json!({"since": "old"}),
            path if path.contains("since=old") => json!({"next_batch": "second", "rooms": rooms}),
            path if path.contains("/send/") => json!({"event_id": "$answer"}),
            _ => return homeserver(request),
        };
        response("200 OK", body)
    });
    let server = server();
    let place = json!({"kind": "matrix", "url": peer.url, "room": "!r"});
    let settings = json!({"place": place, "commands": true, "members": {"@ann:a": null}});
    let room = json!({"settings": settings, "secrets": {"password": BOTS_TOKEN}});
    server.admin("PUT", "/rooms/office", room);
    let answer = peer.wait_for("/_matrix/client/v3/rooms/%21r/send/", 1)[0].json();
    assert!(
        answer["body"]
            .as_str()
            .unwrap()
            .starts_with("@ann:a: I was away"),
        "{answer}"
    );
}
