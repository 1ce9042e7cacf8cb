//! Who may call each route of the OpenAPI document.

use serde_json::{Value, json};

use crate::harness::Server;

const ROLES: [&str; 4] = ["site", "reviewer", "manager", "admin"];
const PUBLIC: &[&str] = &[
    "GET /healthz",
    "GET /api/v1/openapi.json",
    "POST /api/v1/session",
    "POST /api/v1/invitations/accept",
    "GET /lists/{name}",
    "POST /hooks/{name}",
];
/// Each with its proof that a site's token reaches no other site.
const OPEN_TO_SITES: &[(&str, Proof)] = &[
    ("GET /api/v1/me", each_site_is_itself),
    ("POST /api/v1/scan", |server| {
        names_another_site(server, "/scan", foreign_post())
    }),
    ("POST /api/v1/posts", |server| {
        names_another_site(server, "/posts", foreign_post())
    }),
    ("POST /api/v1/posts/batch", |server| {
        let reply = server.api(
            "POST",
            "/posts/batch",
            &server.site_token("one.example"),
            json!([foreign_post()]),
        );
        assert_eq!(reply.json["items"][0]["error"]["code"], "forbidden");
    }),
    ("POST /api/v1/posts/deletions", |server| {
        names_another_site(server, "/posts/deletions", foreign_post())
    }),
    ("POST /api/v1/check", |server| {
        names_another_site(server, "/check", json!({"post": foreign_post()}))
    }),
    ("POST /api/v1/verdicts", |server| {
        names_another_site(
            server,
            "/verdicts",
            json!({"post": foreign_post(), "kind": "fp"}),
        )
    }),
    ("POST /api/v1/orders", |server| {
        names_another_site(server, "/orders?site=two.example", json!({}))
    }),
    ("PUT /api/v1/orders/{id}", answers_for_another_site),
    ("POST /api/v1/links/check", |server| {
        names_another_site(
            server,
            "/links/check",
            json!({"site": "two.example", "links": ["https://a.example"]}),
        );
    }),
    ("POST /api/v1/reports", |server| {
        foreign_report(server);
        names_another_site(server, "/reports", json!({"post": foreign_post()}));
        names_another_site(
            server,
            "/reports",
            json!({"site": "two.example", "id": "1"}),
        );
    }),
    ("POST /api/v1/reports/{id}/feedback", |server| {
        judges_another_site(server, "POST")
    }),
    ("DELETE /api/v1/reports/{id}/feedback", |server| {
        judges_another_site(server, "DELETE")
    }),
    ("POST /api/v1/not-spam", |server| {
        clears_another_site(server, "POST", "/not-spam")
    }),
    ("DELETE /api/v1/not-spam", |server| {
        clears_another_site(server, "DELETE", "/not-spam?site=two.example&id=2")
    }),
];

type Proof = fn(&Server);

fn each_site_is_itself(server: &Server) {
    for host in ["one.example", "two.example"] {
        assert_eq!(
            server
                .api("GET", "/me", &server.site_token(host), json!({}))
                .json["name"],
            host
        );
    }
}

fn foreign_post() -> Value {
    json!({"site": "two.example", "id": "1", "body": "Hello"})
}

fn foreign_report(server: &Server) -> i64 {
    let reply = server.api(
        "POST",
        "/reports",
        &server.site_token("two.example"),
        json!({"post": foreign_post()}),
    );
    reply.json["id"].as_i64().expect(&reply.text)
}

fn answers_for_another_site(server: &Server) {
    let own = server.site_token("two.example");
    server.admin(
        "PUT",
        "/sites/two.example/acting",
        json!({"mode": "protect"}),
    );
    server.admin(
        "POST",
        "/reports",
        json!({"post": {"site": "two.example", "id": "3", "body": "Hey"}}),
    );
    let orders = server.api("POST", "/orders", &own, json!({})).json;
    let path = format!("/orders/{}", orders["items"][0]["id"]);
    for (token, status) in [(server.site_token("one.example"), 404), (own, 200)] {
        assert_eq!(
            server
                .api("PUT", &path, &token, json!({"is_done": true}))
                .status,
            status
        );
    }
}

fn clears_another_site(server: &Server, method: &str, path: &str) {
    let post = json!({"site": "two.example", "id": "2"});
    server.admin(
        "POST",
        "/posts",
        json!({"site": "two.example", "id": "2", "body": "Hi"}),
    );
    for (host, want) in [("two.example", 204), ("one.example", 403)] {
        assert_eq!(
            server
                .api(method, path, &server.site_token(host), post.clone())
                .status,
            want,
            "{host}"
        );
    }
}

fn names_another_site(server: &Server, path: &str, body: Value) {
    assert_eq!(
        server
            .api(
                "POST",
                path,
                &server.site_token("two.example"),
                body.clone()
            )
            .status,
        200,
        "{path}"
    );
    assert_eq!(
        server
            .api("POST", path, &server.site_token("one.example"), body)
            .status,
        403,
        "{path}"
    );
}

fn judges_another_site(server: &Server, method: &str) {
    let path = format!("/reports/{}/feedback", foreign_report(server));
    for (host, status) in [("one.example", 404), ("two.example", 200)] {
        assert_eq!(
            server
                .api(
                    method,
                    &path,
                    &server.site_token(host),
                    json!({"kind": "tp"})
                )
                .status,
            status
        );
    }
}

#[test]
fn a_token_works_at_once_in_another_process() {
    let server = Server::start();
    let other = server.sibling();
    for number in 0..5 {
        let token = server.site_token(&format!("blog{number}.example"));
        assert_eq!(
            other
                .api("POST", "/posts", &token, json!({"body": "Hello"}))
                .status,
            200
        );
        assert_eq!(
            other.send("GET", "/", &server.token("reviewer"), "").status,
            200
        );
    }
}

#[test]
fn each_route_refuses_no_token_and_each_role_below_its_own() {
    let server = Server::start();
    let tokens = [
        server.site_token("one.example"),
        server.token("reviewer"),
        server.token("manager"),
    ];
    let document = server.api("GET", "/openapi.json", "", json!({})).json;
    for (path, item) in document["paths"].as_object().unwrap() {
        for (method, operation) in item.as_object().unwrap() {
            let method = method.to_uppercase();
            let route = format!("{method} {path}");
            let Some(role) = operation["security"][0]["token"][0].as_str() else {
                assert!(PUBLIC.contains(&&*route), "{route} is public");
                continue;
            };
            let call =
                |token| server.send(&method, &path.replace(['{', '}'], ""), token, "not JSON");
            for token in ["", "unknown"] {
                assert_eq!(call(token).error(), (401, "unauthorized"), "{route}");
            }
            for token in &tokens[..ROLES.iter().position(|name| *name == role).unwrap()] {
                assert_eq!(call(token).error(), (403, "forbidden"), "{route}");
            }
            if role == "site" {
                OPEN_TO_SITES
                    .iter()
                    .find(|(name, _)| *name == route)
                    .expect(&route)
                    .1(&server);
            }
        }
    }
}
