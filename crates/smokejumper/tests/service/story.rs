//! The whole loop, from a miss to a demotion.

use serde_json::{Value, json};

use crate::harness::{ADMIN, Server};

#[test]
fn an_entry_earns_its_place_and_loses_it() {
    let server = Server::start();
    let site = server.site_token("blog.example");
    let reviewer = server.token("reviewer");
    let manager = server.token("manager");
    let call = |method, path: &str, token: &str, body: Value| {
        let reply = server.api(method, path, token, body);
        assert_eq!(reply.status, 200, "{}", reply.text);
        reply.json
    };
    let get = |path| call("GET", path, &reviewer, json!({}));
    let submit = |id: u32| {
        let post = json!({"id": id, "body": format!("Try Zorblax today, offer {id}"), "author": {"id": id}});
        call("POST", "/posts", &site, post)
    };
    let judge = |result: Value, kind| {
        call(
            "POST",
            &format!("/reports/{}/feedback", result["report"]),
            &reviewer,
            json!({"kind": kind}),
        )
    };

    assert_eq!(submit(0)["report"], Value::Null);
    call(
        "POST",
        "/reports",
        &reviewer,
        json!({"site": "blog.example", "id": 0}),
    );
    let watch = call(
        "POST",
        "/entries",
        &manager,
        json!({"list": "watched_keywords.txt", "entry": "zorblax"}),
    );
    assert_eq!(
        (&watch["status"], &watch["backtest"]["tp"]),
        (&json!("live"), &json!(1))
    );
    for id in 1..5 {
        assert_eq!(get("/offers")["items"], json!([]));
        let caught = submit(id);
        assert_eq!(caught["verdict"], "suspect");
        judge(caught, "tp");
    }

    let offer = &get("/offers")["items"][0];
    assert_eq!(
        (&offer["advice"], &offer["entry"]),
        (&json!("promote"), &json!("zorblax"))
    );
    let proposed = call(
        "POST",
        "/entries",
        &reviewer,
        json!({"list": offer["to"], "entry": "zorblax", "reason": "five in a row"}),
    );
    assert_eq!(proposed["status"], "proposed");
    assert_eq!(
        get("/proposals")["items"][0]["backtest"]["criteria"]["met"],
        true
    );
    call(
        "POST",
        &format!("/proposals/{}/approve", proposed["proposal"]),
        &manager,
        json!({}),
    );
    assert_eq!(
        get("/entries?text=zorblax")["items"]
            .as_array()
            .unwrap()
            .len(),
        1
    );

    for id in 5..26 {
        let caught = submit(id);
        assert_eq!(
            (&caught["verdict"], &caught["weight"]),
            (&json!("spam"), &json!(0))
        );
        judge(caught, "tp");
    }
    assert_eq!(submit(26)["weight"], 100);

    judge(submit(27), "fp");
    assert_eq!(
        (&submit(28)["weight"], &get("/offers")["items"]),
        (&json!(95), &json!([]))
    );
    judge(submit(28), "fp");
    assert_eq!(get("/offers")["items"][0]["advice"], "demote");
    call(
        "DELETE",
        "/entries?list=bad_keywords.txt&entry=zorblax&watch=true&reason=two+fp",
        &manager,
        json!({}),
    );
    assert_eq!(submit(29)["verdict"], "suspect");
    assert_eq!(
        get("/changes?entry=zorblax")["items"]
            .as_array()
            .unwrap()
            .len(),
        5
    );
}

#[test]
fn one_service_follows_the_list_of_another() {
    let source = Server::start();
    let follower = Server::start();
    let list = "/api/v1/lists/spam-blacklist.txt";
    let file = "# Ours\r\nquux\\.example # pills\r\n";
    assert_eq!(source.send("PUT", list, ADMIN, file).json["entries"], 1);
    let url = format!("http://{}/lists/spam-blacklist.txt", source.address);
    let follow = || {
        follower.api(
            "PUT",
            "/lists/spam-blacklist.txt/source",
            ADMIN,
            json!({"source": url}),
        )
    };
    assert_eq!(follow().error(), (422, "fetch-failed"));
    source.send("PATCH", list, ADMIN, r#"{"public": true}"#);
    assert_eq!(follow().status, 200);

    drop(source);
    let fetched = follower.api("POST", "/lists/spam-blacklist.txt/fetch", ADMIN, json!({}));
    assert!(fetched.json["following"]["error"].is_string());
    assert!(follower.send("GET", list, ADMIN, "").text.ends_with(file));
    assert_eq!(
        follower
            .api(
                "POST",
                "/scan",
                ADMIN,
                json!({"body": "https://quux.example"})
            )
            .json["verdict"],
        "spam"
    );
}
