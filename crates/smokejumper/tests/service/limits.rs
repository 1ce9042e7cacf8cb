//! Small requests that would cost the service its memory or its stack.

use serde_json::json;

use crate::harness::{ADMIN, Server};

#[test]
fn a_batch_is_read_no_further_than_its_limit() {
    let server = Server::start();
    let send = |body: String| server.send("POST", "/api/v1/posts/batch", ADMIN, &body);
    let full = "0,".repeat(9_999) + "0";
    assert_eq!(
        send(format!("[{full}]")).json["items"]
            .as_array()
            .map(Vec::len),
        Some(10_000)
    );
    assert_eq!(
        send(format!("[{full}, not JSON")).error(),
        (400, "bad_json")
    );
    assert_eq!(
        send(format!("[{full}, 0, not JSON")).error(),
        (400, "invalid")
    );
}

#[test]
fn the_id_of_a_stored_post_is_only_a_string_or_a_number() {
    let server = Server::start();
    server.admin("POST", "/posts", json!({"id": 7, "body": "Hello"}));
    for path in ["/reports", "/posts/deletions"] {
        let statuses = [json!(7), json!("7"), json!([7])]
            .map(|id| server.api("POST", path, ADMIN, json!({"id": id})).status);
        assert_eq!(statuses, [200, 200, 400], "{path}");
    }
}

#[test]
fn rooms_are_refused_if_they_nest_deeply_or_grow_by_aliases() {
    let server = Server::start();
    let growing = format!("a: &a [{}]\nb: [{}]", "x, ".repeat(500), "*a, ".repeat(500));
    for (file, cause) in [("- ".repeat(200_000), "nesting"), (growing, "aliases")] {
        let reply = server.send("POST", "/api/v1/rooms", ADMIN, &file);
        assert!(
            reply.status == 400 && reply.text.contains(cause),
            "{}",
            reply.text
        );
    }
}

#[test]
fn ids_reasons_and_pages_have_limits() {
    let server = Server::start();
    let long = "x".repeat(30_000);
    let refused = server.api(
        "POST",
        "/posts",
        ADMIN,
        json!({"id": long, "body": "Hello"}),
    );
    assert!(
        refused.error() == (413, "too_large") && refused.text.contains("1024"),
        "{}",
        refused.text
    );
    let entry = json!({"list": "bad_keywords.txt", "entry": "zorblax", "reason": long});
    assert_eq!(
        server.api("POST", "/entries", ADMIN, entry).error(),
        (400, "invalid")
    );

    for id in 0..4 {
        server.admin(
            "POST",
            "/reports",
            json!({"post": {"id": id, "body": "", "previous_body": " ".repeat(3 << 20)}}),
        );
    }
    let first = server.admin("GET", "/reports", json!({}));
    let second = server.admin(
        "GET",
        &format!("/reports?cursor={}", first["next"]),
        json!({}),
    );
    assert_eq!(
        [first, second].map(|page| page["items"].as_array().unwrap().len()),
        [3, 1]
    );
}
