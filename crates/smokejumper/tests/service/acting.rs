//! Acting for the owner of a forum, and of a site that takes webhooks.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use ring::hmac;
use serde_json::{Value, json};

use crate::forum::{Forum, post, with};
use crate::harness::{Server, eventually};
use crate::peer::{Peer, response};
use crate::platforms::{report_of, service};

const SPAM: &str = "See https://quux.example for more.";
const SECRET: &str = "the-secret-of-the-site";

fn protect(server: &Server, host: &str, mandate: Value) {
    server.admin("POST", "/sites", json!({"host": host}));
    server.admin(
        "PUT",
        &format!("/sites/{host}/acting"),
        with(mandate, "mode", "protect"),
    );
}

fn judge(server: &Server, post: u64, kind: &str) {
    let path = format!("/reports/{}/feedback", report_of(server, post)["id"]);
    server.admin("POST", &path, json!({"kind": kind}));
}

/// Once none waits. Newest first.
fn actions(server: &Server, count: usize) -> Vec<Value> {
    eventually(|| {
        let all = server.admin("GET", "/actions", json!({}))["items"]
            .as_array()?
            .clone();
        (all.len() == count && all.iter().all(|action| action["state"] != "waiting")).then_some(all)
    })
}

fn protected_forum() -> (Server, Forum) {
    let server = service();
    let forum = Forum::start();
    forum.add([post(10, "The connector begins after this one.")]);
    server.admin("POST", "/commands", json!({"text": "!!/watch frobnitz"}));
    protect(
        &server,
        forum.peer.url.trim_start_matches("http://"),
        json!({"stops_authors": true}),
    );
    server.admin(
        "PUT",
        "/connectors/forum",
        json!({"kind": "discourse", "settings": forum.settings()}),
    );
    forum.peer.wait_for("/forum/posts.json?before=10", 1);
    (server, forum)
}

#[test]
fn a_forum_deletes_queues_silences_and_undoes_each() {
    let (server, forum) = protected_forum();
    let done = |count| {
        let states = Vec::from_iter(
            actions(&server, count)
                .iter()
                .map(|action| action["state"].clone()),
        );
        assert_eq!(states, vec!["done"; count]);
        forum.change(|content| std::mem::take(&mut content.staff.log))
    };
    forum.add([post(11, SPAM)]);
    assert_eq!(done(1), ["DELETE t/11"]);
    forum.add([with(post(12, "Does frobnitz work?"), "post_number", 2)]);
    assert_eq!(done(2), ["POST post_actions"]);
    assert_eq!(
        [
            &report_of(&server, 11)["fate"],
            &report_of(&server, 12)["fate"]
        ],
        ["removed", "held"]
    );

    judge(&server, 11, "fp");
    assert_eq!(done(3), ["PUT t/11/recover"]);
    judge(&server, 12, "tpu");
    assert_eq!(done(5), ["DELETE posts/12", "PUT admin/users/12/silence"]);
    judge(&server, 12, "fp");
    let undone = [
        "PUT posts/12/recover",
        "PUT review/9012/perform/disagree_and_restore",
        "PUT admin/users/12/unsilence",
    ];
    assert_eq!(done(7), undone);
}

#[test]
fn a_forum_key_that_only_reads_is_named_as_the_cause() {
    let (server, forum) = protected_forum();
    forum.change(|content| content.staff.is_key_read_only = true);
    forum.add([post(11, SPAM)]);
    let action = actions(&server, 1).remove(0);
    assert_eq!(action["state"], "impossible");
    assert!(
        action["remark"].as_str().unwrap().contains("global scope"),
        "{action}"
    );
    assert_eq!(report_of(&server, 11)["fate"], "untouched");
}

#[test]
fn a_moderators_own_silencing_is_not_lifted() {
    let (server, forum) = protected_forum();
    forum.change(|content| content.staff.silenced.push(11));
    forum.add([post(11, SPAM)]);
    actions(&server, 1);
    judge(&server, 11, "tpu");
    actions(&server, 2);
    judge(&server, 11, "fp");
    actions(&server, 3);
    assert_eq!(forum.change(|content| content.staff.silenced.clone()), [11]);
}

fn hooked_site(site: &Peer, can_restore: &str) -> Server {
    let server = service();
    protect(&server, "blog.example", json!({}));
    let settings = json!({"site": "blog.example", "url": site.url, "webhook_secret": SECRET, "can_restore": can_restore});
    server.admin(
        "PUT",
        "/connectors/blog",
        json!({"kind": "webhook", "settings": settings}),
    );
    server
}

fn submit_spam(server: &Server, id: u64) {
    server.admin(
        "POST",
        "/posts",
        json!({"site": "blog.example", "id": id, "body": SPAM}),
    );
}

#[test]
fn a_webhook_is_signed_and_sent_again_under_its_id() {
    let calls = AtomicUsize::new(0);
    let site = Peer::start(move |_| match calls.fetch_add(1, SeqCst) {
        0 => response("503 Service Unavailable\r\nRetry-After: 1", ""),
        _ => response("204 No Content", ""),
    });
    let server = hooked_site(&site, "yes");
    submit_spam(&server, 1);
    assert_eq!(actions(&server, 1)[0]["attempts"], 2);

    let requests = site.requests("/");
    assert_eq!(
        requests[0].headers["webhook-id"],
        requests[1].headers["webhook-id"]
    );
    let (headers, order) = (&requests[1].headers, requests[1].json());
    assert_eq!(
        [&order["kind"], &order["post"]["id"], &order["is_retry"]],
        [&json!("remove"), &json!("1"), &json!(true)]
    );
    let signed = format!(
        "{}.{}.{}",
        headers["webhook-id"], headers["webhook-timestamp"], requests[1].body
    );
    let tag = BASE64_STANDARD
        .decode(&headers["webhook-signature"]["v1,".len()..])
        .unwrap();
    hmac::verify(
        &hmac::Key::new(hmac::HMAC_SHA256, SECRET.as_bytes()),
        signed.as_bytes(),
        &tag,
    )
    .unwrap();
}

#[test]
fn what_cannot_be_undone_is_automatic_only_with_the_owners_leave() {
    let site = Peer::start(|_| response("200 OK", ""));
    let server = hooked_site(&site, "no");
    submit_spam(&server, 1);
    let held = actions(&server, 1).remove(0);
    assert_eq!(held["kind"], "hold");
    assert!(
        held["remark"]
            .as_str()
            .unwrap()
            .contains("cannot bring a removed post back")
    );

    protect(
        &server,
        "blog.example",
        json!({"allows_final_removal": true}),
    );
    submit_spam(&server, 2);
    assert_eq!(actions(&server, 2)[0]["kind"], "remove");
}
