//! The model in a running service: from verdicts to results, pages and chat.

use serde_json::{Value, json};
use smokejumper_learn::testing::{ordinary, spam};

use crate::harness::{ADMIN, Server, eventually};

#[test]
fn verdicts_count_within_seconds_and_every_door_says_why() {
    let server = Server::start();
    let site = server.site_token("blog.example");
    let call = |path: &str, body: Value| server.api("POST", path, &site, body).json;
    for number in 0..100 {
        call("/posts", json!(ordinary(number)));
    }
    for number in 0..30 {
        call("/reports", json!({"post": spam(number)}));
    }
    let card = || server.admin("GET", "/sites/blog.example/model", json!({}));
    eventually(|| (card()["own_spam"] == 30).then_some(()));

    let post = spam(5_000);
    let result = call("/posts", json!(post));
    assert_eq!(result["verdict"], "spam");
    assert_eq!(result["reasons"], json!(["closely resembles known spam"]));
    let heaviest = &result["learned"]["evidence"][0];
    let [start, end] = ["start", "end"].map(|key| heaviest[key].as_u64().unwrap() as usize);
    let word = &post.body[start..end];
    assert_eq!(heaviest["text"], word);

    let id = &result["report"];
    assert_eq!(
        server.admin("GET", &format!("/reports/{id}"), json!({}))["learned"],
        result["learned"]
    );
    let why = server.admin("POST", "/commands", json!({"text": format!("#{id} why")}));
    assert!(why["reply"].as_str().unwrap().contains(word), "{why}");
    let similar = server.admin("GET", &format!("/reports/{id}/similar"), json!({}));
    assert_eq!(similar["items"].as_array().unwrap().len(), 5);

    server.admin(
        "PUT",
        "/sites/blog.example/model",
        json!({"mode": "suspect"}),
    );
    assert_eq!(call("/scan", json!(post))["verdict"], "suspect");
    let refusal = server.api(
        "PUT",
        "/sites/blog.example/model",
        ADMIN,
        json!({"mode": "spam", "aim_percent": 50}),
    );
    assert_eq!(refusal.status, 400);
    assert_eq!(
        server
            .api("POST", "/not-spam", &site, json!({"id": 7}))
            .status,
        204
    );
    let refusal = server.api("POST", "/not-spam", &site, json!({"id": post.id}));
    assert_eq!(refusal.error().1, "has_report");
}
