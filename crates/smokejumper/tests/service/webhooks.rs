//! Rooms that are webhooks.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use ring::hmac;
use serde_json::json;

use crate::harness::{Server, eventually};
use crate::peer::{Peer, response};

fn add_room(server: &Server, peer: &Peer, kind: &str) {
    let secrets = json!({"url": format!("{}/{kind}/hush", peer.url), "password": "hush-key"});
    server.admin(
        "PUT",
        &format!("/rooms/{kind}"),
        json!({"settings": {"place": {"kind": kind}, "wants": {"sites": ["*"]}}, "secrets": secrets}),
    );
}

fn submit(server: &Server, id: usize) {
    server.admin(
        "POST",
        "/posts",
        json!({"id": id, "title": "<!channel> @everyone *hi*", "body": "https://shop.example/buy-viagra"}),
    );
}

#[test]
fn a_room_that_was_down_gets_its_reports_in_order_and_held_up_no_other() {
    let server = Server::start();
    let is_down = Arc::new(AtomicBool::new(true));
    let down = Arc::clone(&is_down);
    let peer = Peer::start(move |request| {
        match request.path.starts_with("/webhook") && down.load(Ordering::SeqCst) {
            true => response("503 Down", ""),
            false => response("200 OK", ""),
        }
    });
    ["webhook", "discord"]
        .iter()
        .for_each(|kind| add_room(&server, &peer, kind));
    (1..=3).for_each(|id| submit(&server, id));
    let discord = peer.wait_for("/discord", 3)[0].json();
    assert!(
        discord["content"]
            .as_str()
            .unwrap()
            .contains("\\<!channel\\> @\u{200b}everyone \\*hi\\*")
    );
    assert_eq!(discord["allowed_mentions"], json!({"parse": []}));

    let state = || server.admin("GET", "/rooms", json!({}))["items"][0].clone();
    eventually(|| state()["last_error"].is_string().then_some(()));
    assert_eq!(state()["waiting"], 3);
    is_down.store(false, Ordering::SeqCst);
    eventually(|| (state()["waiting"] == 0).then_some(()));
    let requests = peer.requests("/webhook");
    let mut reports = Vec::from_iter(
        requests
            .iter()
            .map(|request| request.json()["data"]["report"].clone()),
    );
    reports.dedup();
    assert_eq!(reports, [1, 2, 3]);

    let headers = &requests[0].headers;
    let body = &requests[0].body;
    let signed = format!(
        "{}.{}.{body}",
        headers["webhook-id"], headers["webhook-timestamp"]
    );
    let signature = BASE64_STANDARD
        .decode(&headers["webhook-signature"]["v1,".len()..])
        .unwrap();
    hmac::verify(
        &hmac::Key::new(hmac::HMAC_SHA256, b"hush-key"),
        signed.as_bytes(),
        &signature,
    )
    .unwrap();
    assert!(!state().to_string().contains("hush") && !server.log().contains("hush"));
}

#[test]
fn a_rate_limit_is_waited_out() {
    let server = Server::start();
    let is_first = AtomicBool::new(true);
    let peer = Peer::start(move |_| {
        response(
            if is_first.swap(false, Ordering::SeqCst) {
                "429 Slow\r\nRetry-After: 2"
            } else {
                "200 OK"
            },
            "",
        )
    });
    add_room(&server, &peer, "slack");
    submit(&server, 1);
    let requests = peer.wait_for("/slack", 2);
    assert!((requests[1].at - requests[0].at).as_secs() >= 2);
    assert!(requests[1].body.contains("&lt;!channel&gt;"));
}
