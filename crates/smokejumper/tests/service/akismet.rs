//! Akismet's protocol.

use std::collections::BTreeSet;
use std::io::Write;
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::harness::{ADMIN, Reply, Server};

const THANKS: &str = "Thanks for making the web a better place.";
const SPAM: &str = "comment_author=Bo&comment_content=See+https://quux.example";

/// A service with the site `blog.example`, and that site's key.
struct Blog {
    server: Server,
    key: String,
}

impl Blog {
    fn start() -> Self {
        let server = Server::start();
        for (name, text) in [
            ("spam-blacklist.txt", r"quux\.example"),
            ("spam-watchlist.txt", r"maybe\.example"),
        ] {
            assert_eq!(
                server
                    .send("PUT", &format!("/api/v1/lists/{name}"), ADMIN, text)
                    .status,
                200
            );
        }
        server.admin("POST", "/sites", json!({"host": "blog.example"}));
        let new = json!({"name": "test", "site": "blog.example", "akismet": true});
        Self {
            key: server.api("POST", "/tokens", ADMIN, new).token(),
            server,
        }
    }

    fn send(&self, route: &str, form: &str) -> Reply {
        self.server.send("POST", &format!("/1.1/{route}"), "", form)
    }

    /// A field of `form` replaces the usual key or blog.
    fn call(&self, route: &str, form: &str) -> String {
        body(&self.send(
            route,
            &format!("api_key={}&blog=https://blog.example/&{form}", self.key),
        ))
        .into()
    }

    /// Newest first.
    fn reports(&self) -> Vec<Value> {
        self.server.admin("GET", "/reports", json!({}))["items"]
            .as_array()
            .unwrap()
            .clone()
    }

    fn usage(&self) -> Value {
        self.server
            .send(
                "GET",
                &format!("/1.2/usage-limit?api_key={}", self.key),
                "",
                "",
            )
            .json["usage"]
            .clone()
    }
}

fn body(reply: &Reply) -> &str {
    reply.text.split_once("\r\n\r\n").unwrap().1
}

#[test]
fn a_short_key_opens_only_this_protocol_until_it_is_revoked() {
    let blog = Blog::start();
    let server = &blog.server;
    let key = blog.key.clone();
    assert!(
        key.len() == 12
            && key
                .bytes()
                .all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
    );
    assert_eq!(blog.call("verify-key", ""), "valid");
    assert_eq!(blog.call("verify-key", &format!("key={ADMIN}")), "valid");
    assert_eq!(blog.call("verify-key", "key=000000000000"), "invalid");
    assert_eq!(server.api("GET", "/me", &key, json!({})).status, 401);
    assert_eq!(
        server
            .api(
                "POST",
                "/tokens",
                ADMIN,
                json!({"name": "a", "akismet": true})
            )
            .status,
        400
    );

    let mut stream = TcpStream::connect(&server.address).unwrap();
    write!(
        stream,
        "POST /1.1/verify-key HTTP/1.0\r\nHost: {key}.spam.example\r\n\r\n"
    )
    .unwrap();
    assert_eq!(body(&Reply::after(stream, "")), "valid");

    assert_eq!(blog.usage(), 0);
    let listed = &server.admin("GET", "/tokens", json!({}))["items"][0];
    assert_eq!(listed["akismet"], true);
    server.admin("DELETE", &format!("/tokens/{}", listed["id"]), json!({}));
    for route in [
        "verify-key",
        "comment-check",
        "submit-spam",
        "submit-ham",
        "get-subscription",
    ] {
        assert_eq!(blog.call(route, SPAM), "invalid");
    }
    assert!(!blog.server.log().contains(&key));
}

#[test]
fn wrong_keys_are_limited_and_lock_nobody_out() {
    let blog = Blog::start();
    let refused = (0..1000)
        .map(|_| blog.send("verify-key", "key=wrong"))
        .find(|reply| reply.status != 200)
        .unwrap();
    assert!(refused.status == 429 && refused.text.contains("retry-after"));
    assert_eq!(blog.call("comment-check", SPAM), "true");
    let sign_in = blog.server.api(
        "POST",
        "/session",
        "",
        json!({"name": "a", "password": "not a password"}),
    );
    assert_eq!(sign_in.status, 401);
}

#[test]
fn only_spam_is_true_and_a_test_stores_nothing() {
    let blog = Blog::start();
    for (route, form, want) in [
        ("comment-check", "is_test=1", "true"),
        ("comment-check", "user_role=editor,administrator", "false"),
        (
            "comment-check",
            "comment_content=Hi&comment_author=akismet-guaranteed-spam",
            "true",
        ),
        (
            "comment-check",
            &format!("is_test=True&api_key={ADMIN}&blog=new.example"),
            "true",
        ),
        ("submit-spam", "is_test=true", THANKS),
        ("submit-ham", "is_test=true", THANKS),
    ] {
        assert_eq!(blog.call(route, &format!("{SPAM}&{form}")), want, "{form}");
    }
    assert_eq!((blog.usage(), blog.reports()), (json!(0), vec![]));
    assert_eq!(
        blog.server.admin("GET", "/sites", json!({}))["items"]
            .as_array()
            .unwrap()
            .len(),
        1
    );

    assert_eq!(
        blog.call("comment-check", "comment_content=Thank+you+for+the+recipe."),
        "false"
    );
    assert_eq!(
        blog.call("comment-check", "comment_content=See+https://maybe.example"),
        "false"
    );
    assert_eq!(
        [(); 2].map(|()| blog.call("comment-check", SPAM)),
        ["true", "true"]
    );
    assert_eq!((blog.usage(), blog.reports().len()), (json!(3), 2));
}

#[test]
fn a_verdict_finds_its_report_although_the_site_has_tidied_the_comment() {
    let blog = Blog::start();
    let typed = r#"akismet_comment_nonce=passed&comment_author=O\'Neil&comment_author_url=me.example&comment_content=Q%26A+<a+href=\"https://quux.example\">here</a>"#;
    let tidied = r#"comment_author=O'Neil&comment_author_url=http://me.example&comment_content=Q%26amp;A+<a+href="https://quux.example"+rel="ugc">here</a>"#;
    assert_eq!(blog.call("comment-check", typed), "true");
    for (route, kind) in [("submit-ham", "fp"), ("submit-spam", "tp")] {
        assert_eq!(blog.call(route, tidied), THANKS);
        let [report] = &blog.reports()[..] else {
            panic!("there is not one report")
        };
        assert_eq!(
            [
                &report["post"]["author"]["name"],
                &report["feedback"][0]["kind"]
            ],
            ["O'Neil", kind]
        );
    }
}

#[test]
fn missed_spam_is_reported_by_hand_and_plain_ham_is_not() {
    let blog = Blog::start();
    let missed = "blog_charset=ISO-8859-1&comment_content=Visit+my+caf%E9&comment_date_gmt=2026-01-05+10:00:00";
    assert_eq!(blog.call("comment-check", missed), "false");
    assert_eq!(blog.call("submit-spam", missed), THANKS);
    assert_eq!(
        blog.call("submit-ham", "comment_content=Thank+you+for+the+recipe."),
        THANKS
    );
    let [report] = &blog.reports()[..] else {
        panic!("there is not one report")
    };
    assert_eq!(
        [&report["reasons"][0], &report["feedback"][0]["kind"]],
        ["manually reported post", "tp"]
    );
    assert_eq!(
        [&report["post"]["body"], &report["post"]["created_at"]],
        ["Visit my café", "2026-01-05T10:00:00Z"]
    );
}

#[test]
fn a_sites_key_stays_in_its_site_and_only_an_admin_adds_one() {
    let blog = Blog::start();
    let other = format!("{SPAM}&blog=https://other.example");
    let reviewer = blog.server.token("reviewer");
    let refused = blog.send(
        "comment-check",
        &format!("{other}%0D%0AX-Own:+%C3%A9&api_key={reviewer}"),
    );
    assert_eq!(refused.error(), (200, "unknown_site"));
    assert!(refused.text.contains("x-akismet-error") && !refused.text.contains("\nx-own"));
    assert_eq!(
        blog.send("comment-check", &format!("api_key={}", blog.key))
            .error(),
        (200, "invalid")
    );

    assert_eq!(
        blog.call("comment-check", &format!("{other}&api_key={ADMIN}")),
        "true"
    );
    assert_eq!(
        blog.call("comment-check", &format!("{other}/path&api_key={reviewer}")),
        "true"
    );
    assert_eq!(blog.call("submit-ham", &other), THANKS);
    let seen = blog
        .reports()
        .into_iter()
        .map(|report| json!([report["post"]["site"], report["is_fp"]]));
    assert_eq!(
        Value::from_iter(seen),
        json!([["blog.example", true], ["other.example", false]])
    );
}

#[test]
fn every_answer_to_a_check_has_an_id_of_its_own_and_is_counted() {
    let blog = Blog::start();
    let key = &blog.key;
    let forms = [
        format!("api_key={key}&blog=blog.example&{SPAM}"),
        format!("api_key={key}&blog=blog.example&comment_content=Hello"),
        format!("api_key={key}"),
        "api_key=wrong".to_owned(),
    ];
    let ids = BTreeSet::from_iter(forms.iter().map(|form| {
        let reply = blog.send("comment-check", form);
        reply
            .text
            .lines()
            .find_map(|line| line.strip_prefix("x-akismet-guid: "))
            .expect(&reply.text)
            .to_owned()
    }));
    assert_eq!(ids.len(), forms.len());
    let metrics = blog.server.send("GET", "/metrics", ADMIN, "").text;
    assert!(
        metrics.contains(r#"{method="POST",route="/1.1/comment-check",status="200"} 4"#),
        "{metrics}"
    );
}

#[test]
fn the_same_words_from_two_people_are_two_comments() {
    let blog = Blog::start();
    blog.server.send(
        "PUT",
        "/api/v1/lists/disallowed-keys.txt",
        ADMIN,
        "192.0.2.66",
    );
    let thanks = "comment_author=John&comment_content=Thanks!";
    let honest = format!("{thanks}&comment_author_email=john@mail.example&user_ip=192.0.2.1");
    let listed = format!("{thanks}&comment_author_email=mallory@mail.example&user_ip=192.0.2.66");
    assert_eq!(
        [
            blog.call("comment-check", &honest),
            blog.call("comment-check", &listed)
        ],
        ["false", "true"]
    );
    let [report] = &blog.reports()[..] else {
        panic!("there is not one report")
    };
    assert_eq!(report["post"]["author"]["email"], "mallory@mail.example");

    blog.server.admin(
        "POST",
        &format!("/reports/{}/feedback", report["id"]),
        json!({"kind": "tpu"}),
    );
    blog.call(
        "comment-check",
        &format!("{honest}&comment_content=Me+again"),
    );
    assert_eq!(blog.reports().len(), 1);

    // A verdict that lacks the IP address still finds its own John.
    blog.call(
        "submit-ham",
        &format!("{thanks}&comment_author_email=John@mail.example"),
    );
    assert_eq!(blog.reports()[0]["is_fp"], false);
    blog.call(
        "submit-ham",
        &format!("{thanks}&comment_author_email=mallory@mail.example"),
    );
    assert_eq!(
        (&blog.reports()[0]["is_fp"], blog.usage()),
        (&json!(true), json!(3))
    );
}

#[test]
fn nameless_sign_ups_are_posts_of_their_own() {
    let blog = Blog::start();
    for form in [
        "comment_type=signup&user_ip=192.0.2.1",
        "comment_type=signup&user_ip=192.0.2.2",
        "comment_type=signup&user_ip=192.0.2.2&comment_author_email=a@mail.example",
        "comment_type=contact-form&user_ip=192.0.2.1",
    ] {
        blog.call("comment-check", form);
    }
    assert_eq!(blog.usage(), 4);
    blog.call("submit-spam", "comment_type=signup&user_ip=192.0.2.2");
    let [report] = &blog.reports()[..] else {
        panic!("there is not one report")
    };
    assert_eq!(report["post"]["author"]["ip"], "192.0.2.2");
    assert_ne!(report["post"]["kind"], "comment");
}

#[test]
fn a_reviewer_can_blacklist_a_commenter_whose_address_they_cannot_see() {
    let blog = Blog::start();
    let reviewer = blog.server.token("reviewer");
    blog.call(
        "comment-check",
        &format!("{SPAM}&comment_author_email=bo@mail.example"),
    );
    let report = blog.reports()[0]["id"].clone();
    let page = |path: &str| blog.server.send("GET", path, &reviewer, "").text;
    let history = format!("/author?report={report}");
    assert!(page(&format!("/reports/{report}")).contains(&history));
    assert!(
        page(&history).contains(&format!("/reports/{report}"))
            && !page(&history).contains("bo@mail")
    );

    let listing = json!({"report": report, "list": "blacklist"});
    assert_eq!(
        blog.server
            .api("PUT", "/authors", &reviewer, listing)
            .status,
        204
    );
    assert!(page(&history).contains("blacklisted"));
    for email in ["bo@mail.example", "other-bo@mail.example"] {
        blog.call(
            "comment-check",
            &format!("comment_author=Bo&comment_content=Hello&comment_author_email={email}"),
        );
    }
    let reports = blog.reports();
    assert_eq!(
        (reports.len(), &reports[0]["reasons"]),
        (2, &json!(["blacklisted user"]))
    );
}

#[test]
fn a_filled_honeypot_is_reported_and_an_empty_one_is_not() {
    let blog = Blog::start();
    let cases = [
        ("honeypot_field_name=fax&fax=", 0),
        ("honeypot_field_name=fax", 0),
        ("fax=123&POST_ak_hp_textarea=", 0),
        ("honeypot_field_name=fax&fax=123", 1),
        ("honeypot_field_name=fax&POST_fax=123", 2),
        ("POST_ak_hp_textarea=hello", 3),
    ];
    for (nth, (fields, reports)) in cases.into_iter().enumerate() {
        blog.call(
            "comment-check",
            &format!("comment_content=Hello+{nth}&{fields}"),
        );
        assert_eq!(blog.reports().len(), reports, "{fields}");
    }
    assert_eq!(
        blog.reports()[0]["hits"][0]["reason"],
        "honeypot field filled"
    );
}
