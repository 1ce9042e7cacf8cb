//! Discourse's connector, against a stand-in.

use std::time::Duration;

use ring::hmac;
use serde_json::{Value, json};

use crate::forum::{Forum, KEY, SECRET, post, with};
use crate::harness::{Reply, Server, eventually};
use crate::peer::response;
use crate::platforms::{open, report_of, reported, service, state, wait_for_error};

const SPAM: &str = "See https://quux.example for more.";
const GOOD: &str = "Thank you, that solved it for me.";

fn connect(server: &Server, settings: Value) {
    server.admin(
        "PUT",
        "/connectors/forum",
        json!({"kind": "discourse", "settings": settings}),
    );
}

/// With webhooks alone, after the first poll.
fn hooked() -> (Server, Forum) {
    let server = service();
    let forum = Forum::start();
    forum.add([post(50, GOOD)]);
    connect(&server, with(forum.settings(), "poll_seconds", "3600"));
    // A poll ends by reading older posts again. Until then it may take a hooked post for deleted.
    forum.peer.wait_for("/forum/posts.json?before=50", 1);
    (server, forum)
}

fn send(server: &Server, secret: &str, event: &str, body: impl ToString) -> Reply {
    let body = body.to_string();
    let tag = hmac::sign(
        &hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes()),
        body.as_bytes(),
    );
    let hex: String =
        Vec::from_iter(tag.as_ref().iter().map(|byte| format!("{byte:02x}"))).concat();
    let headers = format!(
        "X-Discourse-Event: {event}\r\nX-Discourse-Event-Signature: sha256={hex}\r\nContent-Length: {}",
        body.len()
    );
    Reply::after(server.begin("POST", "/hooks/forum", "", &headers), &body)
}

#[track_caller]
fn hook(server: &Server, event: &str, body: Value) {
    let reply = send(server, SECRET, event, body);
    assert_eq!(reply.status, 204, "{}", reply.text);
}

#[test]
fn only_signed_webhooks_of_public_posts_are_taken() {
    let (server, forum) = hooked();
    let forged = json!({"post": post(1, SPAM)});
    assert_eq!(
        send(&server, "another-secret", "post_created", &forged).status,
        401
    );
    assert_eq!(
        server
            .send("POST", "/hooks/forum", "", &forged.to_string())
            .status,
        401
    );
    assert_eq!(
        send(&server, SECRET, "post_created", r#"{"post": {"id"#).error(),
        (400, "invalid")
    );
    hook(&server, "ping", json!({"ping": "OK"}));
    let unread = [
        ("topic_archetype", json!("private_message")),
        ("post_type", json!(4)),
        ("category_id", json!(9)),
        ("user_id", json!(-1)),
    ];
    for (key, value) in unread {
        hook(
            &server,
            "post_created",
            json!({"post": with(post(2, SPAM), key, value)}),
        );
    }
    let spam = json!({"post": with(post(3, SPAM), "trust_level", 1)});
    hook(&server, "post_created", spam.clone());
    hook(&server, "post_created", spam.clone());
    hook(&server, "post_created", json!({"post": post(4, GOOD)}));
    assert_eq!(reported(&server), [3]);
    let report = report_of(&server, 3);
    assert_eq!(report["post"]["url"], format!("{}/t/3/1", forum.url));
    assert_eq!(report["post"]["author"]["reputation"], 10);

    hook(&server, "post_edited", json!({"post": post(4, SPAM)}));
    assert_eq!(reported(&server), [3, 4]);
    hook(&server, "post_destroyed", spam);
    assert!(report_of(&server, 3)["deleted_at"].is_string());
}

#[test]
fn decisions_on_spam_flags_become_feedback() {
    let (server, forum) = hooked();
    let spam = 8;
    let off_topic = 3;
    let cases = [
        (1, SPAM, spam, 1, json!("tp")),
        (2, SPAM, spam, 2, json!("fp")),
        (3, SPAM, spam, 3, Value::Null),
        (4, SPAM, off_topic, 1, Value::Null),
        (5, GOOD, spam, 1, json!("tpu")),
    ];
    for (id, text, flag, status, want) in cases {
        hook(&server, "post_created", json!({"post": post(id, text)}));
        let review = json!({"id": id + 100, "type": "ReviewableFlaggedPost", "status": status, "post_id": id});
        let in_full = json!({"reviewable": review, "reviewable_scores": [{"score_type_id": flag, "status": status}]});
        forum.change(|content| content.reviews.insert(id + 100, in_full));
        // The forum may send it again, and the feed may take it up while the webhook does.
        for _ in 0..2 {
            hook(
                &server,
                "reviewable_transitioned_to",
                json!({"reviewable": review}),
            );
        }
        assert_eq!(
            report_of(&server, id)["feedback"][0]["kind"],
            want,
            "post {id}"
        );
    }
}

#[test]
fn the_feed_closes_a_gap_after_a_restart_and_sees_deletions() {
    let server = service();
    let forum = Forum::start();
    forum.add([
        post(1, SPAM),
        with(post(2, SPAM), "created_at", "2999-01-01T00:00:00Z"),
    ]);
    connect(&server, forum.settings());
    report_of(&server, 2);
    // The second poll follows the saving of the first one's position.
    forum.peer.wait_for("/forum/posts.json", 2);
    forum.change(|content| content.is_key_revoked = true);
    wait_for_error(&server, "refused the API key");

    // The page after 101 is empty, and one post is malformed.
    forum.add([3, 51, 52, 100, 170, 171].map(|id| post(id, SPAM)));
    forum.add([json!({"id": 172})]);
    connect(&server, with(forum.settings(), "flags_to_delete", "4"));
    forum.change(|content| content.is_key_revoked = false);
    report_of(&server, 171);
    assert_eq!(reported(&server), [2, 3, 51, 52, 100, 170, 171]);

    forum.change(|content| content.posts.remove(&3));
    forum.add([with(post(51, SPAM), "deleted_at", "2020-01-02T00:00:00Z")]);
    eventually(|| {
        [3, 51]
            .iter()
            .all(|id| report_of(&server, *id)["deleted_at"].is_string())
            .then_some(())
    });
    assert!(report_of(&server, 2)["deleted_at"].is_null());
    let state = eventually(|| Some(state(&server)).filter(|state| state["last_error"].is_null()));
    assert!(state["last_post_at"].is_string(), "{state}");
    let shown = state.to_string() + &server.log();
    assert!(!shown.contains(KEY) && !shown.contains(SECRET));
}

#[test]
fn the_feed_outlasts_bad_answers_and_waits_when_told() {
    let server = service();
    let forum = Forum::start();
    forum.add([with(post(1, SPAM), "created_at", "2999-01-01T00:00:00Z")]);
    forum.faults.add(response(
        "429 Too Many Requests\r\nRetry-After: 3",
        "Slow down",
    ));
    forum.faults.add(String::new());
    forum
        .faults
        .add(response("200 OK", r#"{"latest_posts": [{"#));
    connect(&server, forum.settings());
    report_of(&server, 1);
    let calls = forum.peer.requests("/");
    assert!(calls[1].at - calls[0].at >= Duration::from_secs(3));
}

#[test]
fn a_url_is_only_read_for_its_numbers() {
    let forum = Forum::start();
    let elsewhere = Forum::start();
    forum.add([
        post(5, GOOD),
        with(post(6, GOOD), "topic_archetype", "private_message"),
    ]);
    let platform = open("discourse", forum.settings()).unwrap();
    let fetch = |path: &str| platform.fetch(&format!("{}{path}", forum.url));
    for path in [
        "/t/a-topic/5",
        "/t/a-topic/5/1?u=ann",
        "/t/5",
        "/t/5/1#end",
        "/p/5",
    ] {
        let post = fetch(path).unwrap();
        assert_eq!(
            (post.id.as_deref(), post.title.as_deref()),
            (Some("5"), Some("A topic of the forum")),
            "{path}"
        );
    }
    for (path, words) in [
        ("/t/6", "private"),
        ("/t/7", "no such post"),
        ("/admin/users", "names no post"),
    ] {
        assert!(
            fetch(path).unwrap_err().to_string().contains(words),
            "{path}"
        );
    }
    assert_eq!(
        platform
            .posts_of(&format!("{}/u/user5/summary", forum.url))
            .unwrap(),
        [fetch("/p/5").unwrap()]
    );

    assert!(platform.fetch(&format!("{}/t/5", elsewhere.url)).is_err());
    forum.faults.add(response(
        &format!("302 Found\r\nLocation: {}/posts/5.json", elsewhere.url),
        "",
    ));
    assert!(fetch("/p/5").unwrap_err().to_string().contains("302"));
    assert!(elsewhere.peer.requests("/").is_empty());
}

#[test]
fn a_bad_setting_is_named() {
    let settings = Forum::start().settings();
    let cases = [
        ("url", "forum"),
        ("api_key", ""),
        ("webhook_secret", "short"),
        ("skip_categories", "staff"),
        ("poll_seconds", "0"),
        ("flags_to_delete", "0"),
        ("flaggers_to_silence", "some"),
    ];
    for (key, value) in cases {
        let error = open("discourse", with(settings.clone(), key, value))
            .err()
            .unwrap()
            .to_string();
        assert!(error.contains(&format!("`{key}`")), "{error}");
    }
}

#[test]
fn a_decision_that_comes_during_a_pause_is_kept_through_a_restart() {
    let (server, forum) = hooked();
    let decide = |id: u64| {
        hook(&server, "post_created", json!({"post": post(id, SPAM)}));
        let review =
            json!({"id": id + 100, "type": "ReviewableFlaggedPost", "status": 2, "post_id": id});
        let in_full =
            json!({"reviewable": review, "reviewable_scores": [{"score_type_id": 8, "status": 2}]});
        forum.change(|content| content.reviews.insert(id + 100, in_full));
        hook(
            &server,
            "reviewable_transitioned_to",
            json!({"reviewable": review}),
        );
    };
    let await_verdict = |id| eventually(|| (report_of(&server, id)["is_fp"] == true).then_some(()));
    forum.faults.add(response(
        "429 Too Many Requests\r\nRetry-After: 1",
        "Slow down",
    ));
    decide(1);
    await_verdict(1);

    forum.faults.add(response(
        "429 Too Many Requests\r\nRetry-After: 3000",
        "Slow down",
    ));
    decide(2);
    decide(3);
    assert_eq!(report_of(&server, 3)["is_fp"], false);
    connect(&server, forum.settings());
    [2, 3].into_iter().for_each(await_verdict);
}

#[test]
fn a_recovered_post_is_no_longer_deleted() {
    let (server, forum) = hooked();
    let is_deleted = |id| report_of(&server, id)["deleted_at"].is_string();
    for id in [1, 2] {
        hook(&server, "post_created", json!({"post": post(id, SPAM)}));
        hook(&server, "post_destroyed", json!({"post": post(id, SPAM)}));
    }
    // Webhooks can come out of order.
    hook(&server, "post_created", json!({"post": post(1, SPAM)}));
    assert!(is_deleted(1));
    hook(&server, "post_recovered", json!({"post": post(1, SPAM)}));
    assert!(!is_deleted(1) && is_deleted(2));

    forum.add([post(1, SPAM), post(2, SPAM)]);
    connect(&server, forum.settings());
    eventually(|| (!is_deleted(2)).then_some(()));
}

#[test]
fn an_edit_whose_webhook_was_lost_is_read() {
    let server = service();
    let forum = Forum::start();
    let yesterday = jiff::Timestamp::now() - jiff::SignedDuration::from_hours(24);
    let written = |id, text| with(post(id, text), "created_at", yesterday.to_string());
    forum.add([
        written(2, SPAM),
        written(3, GOOD),
        written(70, GOOD),
        written(160, GOOD),
    ]);
    connect(&server, forum.settings());
    forum.peer.wait_for("/forum/posts.json?before=", 4);
    forum.change(|content| content.is_key_revoked = true);
    wait_for_error(&server, "refused the API key");

    forum.add([3, 70, 160].map(|id| {
        with(
            written(id, SPAM),
            "updated_at",
            jiff::Timestamp::now().to_string(),
        )
    }));
    forum.change(|content| content.is_key_revoked = false);
    eventually(|| (reported(&server) == [3, 70, 160]).then_some(()));
}
