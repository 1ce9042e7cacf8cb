//! Rulings on the links of an edit.

use serde_json::{Value, json};
use smokejumper_store::testing::TestDatabase;

use crate::harness::{ADMIN, Server};

#[test]
fn a_refusal_names_the_link_the_entry_and_why_it_is_listed() {
    let server = Server::start();
    for (name, text) in [
        (
            "spam-blacklist.txt",
            "# Heading\r\nquux\\.example # Sold pills\r\nbare\\.example\r\n",
        ),
        ("spam-whitelist.txt", "quux\\.example/about\n"),
        ("spam-watchlist.txt", "watched\\.example\n"),
        (
            "BlockedExternalDomains.json",
            r#"[{"domain": "blocked.example", "notes": "Malware"}]"#,
        ),
    ] {
        let reply = server.send("PUT", &format!("/api/v1/lists/{name}"), ADMIN, text);
        assert_eq!(reply.status, 200, "{}", reply.text);
    }
    let entry = json!({"list": "spam-blacklist.txt", "entry": r"\bzork\.example\b", "reason": "Forty wikis", "force": true});
    server.admin("POST", "/entries", entry);
    let token = server.site_token("wiki.example");
    let check = |links: &[&str]| {
        server.api(
            "POST",
            "/links/check",
            &token,
            json!({"links": links, "title": "A"}),
        )
    };

    let allowed = check(&[
        "https://quux.example/about",
        "https://watched.example",
        "https://fine.example",
    ]);
    assert_eq!(allowed.json, json!({"refused": [], "report": null}));
    assert_eq!(
        server.admin("GET", "/reports", json!({}))["items"],
        json!([])
    );

    let links = [
        "https://fine.example",
        "//quux.example/a.",
        "http://bare.example",
        "https://a.blocked.example",
        "https://zork.example",
    ];
    let ruling = check(&links).json;
    assert_eq!(
        ruling["refused"],
        json!([
            {"link": links[1], "list": "spam-blacklist.txt", "entry": r"quux\.example", "reason": "Sold pills"},
            {"link": links[2], "list": "spam-blacklist.txt", "entry": r"bare\.example", "reason": null},
            {"link": links[3], "list": "BlockedExternalDomains.json", "entry": "blocked.example", "reason": "Malware"},
            {"link": links[4], "list": "spam-blacklist.txt", "entry": r"\bzork\.example\b", "reason": "Forty wikis"},
        ])
    );
    let report = server.admin("GET", &format!("/reports/{}", ruling["report"]), json!({}));
    assert_eq!(report["post"]["site"], "wiki.example");
    assert_eq!(
        check(&["https://a.example\nhttps://b.example"]).error(),
        (400, "invalid")
    );

    server.admin(
        "PUT",
        "/sites/wiki.example/verdicts",
        json!({"by_weight_alone": true}),
    );
    assert_eq!(check(&links).json["refused"], json!([]));
}

#[test]
fn a_wikis_lines_are_taken_as_they_are_and_leave_with_their_reasons() {
    let server = Server::start();
    let add = |list: &str, entry: &str, reason: Option<&str>| {
        server.api(
            "POST",
            "/entries",
            ADMIN,
            json!({"list": list, "entry": entry, "reason": reason}),
        )
    };
    let added = add(
        "spam-blacklist.txt",
        r"\bquux\.example/.*(?:bad|worse)  # sold pills",
        None,
    )
    .json;
    assert_eq!(
        (&added["entry"], &added["warnings"]),
        (&json!(r"\bquux\.example/.*(?:bad|worse)"), &json!([]))
    );
    let unbounded = add("spam-blacklist.txt", r"frob\.example", Some("two\nlines")).json;
    assert!(
        unbounded["warnings"][0]
            .as_str()
            .unwrap()
            .contains("notfrob.example")
    );
    assert!(
        add("spam-blacklist.txt", r"\bwiki\.example/a#b", Some("why"))
            .text
            .contains("x23")
    );
    assert_eq!(
        add("spam-blacklist.txt", r"\bdot.example", Some("why")).error(),
        (422, "unescaped-dot")
    );

    let download = |list: &str| {
        server
            .send("GET", &format!("/api/v1/lists/{list}"), ADMIN, "")
            .text
    };
    let end = added["ends_at"].as_str().unwrap();
    assert!(download("spam-blacklist.txt").contains(&format!("worse) # sold pills; ends {end}\n")));
    assert!(download("spam-blacklist.txt").contains(" # two lines; ends"));
    for (list, entry, written) in [
        ("link-keywords.txt", "zorblax", "zorblax ## seen twice ##"),
        (
            "BlockedExternalDomains.json",
            "zorb.example",
            r#""notes":"seen twice""#,
        ),
    ] {
        let added = add(list, entry, Some("seen twice"));
        assert!(
            added.status == 200 && added.json["ends_at"].is_null(),
            "{}",
            added.text
        );
        assert!(download(list).contains(written), "{list}");
    }
}

/// A wiki that asks about links, on a service that lists `quux.example`.
struct Asking {
    server: Server,
    token: String,
}

impl Asking {
    fn on(server: Server) -> Self {
        let list = "/api/v1/lists/spam-blacklist.txt";
        assert_eq!(
            server.send("PUT", list, ADMIN, r"quux\.example").status,
            200
        );
        let token = server.site_token("wiki.example");
        Self { server, token }
    }

    fn ask(&self, link: &str, role: &str) -> Value {
        let edit =
            json!({"links": [link], "author": "Ann", "author_role": role, "offers_text": true});
        self.server
            .api("POST", "/links/check", &self.token, edit)
            .json
    }

    fn set_mode(&self, mode: &str) {
        let path = "/sites/wiki.example/acting";
        self.server.admin("PUT", path, json!({"mode": mode}));
    }

    fn actions(&self) -> Vec<String> {
        let log = self.server.admin("GET", "/actions", json!({}));
        let line =
            |action: &Value| format!("{} {}", action["kind"], action["state"]).replace('"', "");
        log["items"].as_array().unwrap().iter().map(line).collect()
    }
}

#[test]
fn a_new_wiki_is_protected_once_it_asks_and_a_refusal_is_logged_but_not_queued() {
    let wiki = Asking::on(Server::start());
    assert_eq!(
        wiki.ask("https://fine.example", "member")["wants_text"],
        "all"
    );

    let ruling = wiki.ask("https://quux.example/1", "member");
    assert_eq!(ruling["refused"][0]["link"], "https://quux.example/1");
    let feedback = format!("/reports/{}/feedback", ruling["report"]);
    wiki.server.admin("POST", &feedback, json!({"kind": "tp"}));
    assert_eq!(wiki.actions(), ["refuse done"]);

    wiki.server.admin("POST", &feedback, json!({"kind": "fp"}));
    assert_eq!(
        wiki.ask("https://quux.example/1", "member")["refused"],
        json!([])
    );
    assert_eq!(
        wiki.ask("https://quux.example/2", "moderator")["refused"],
        json!([])
    );
}

#[test]
fn a_watched_wiki_has_its_links_reported_and_none_refused() {
    let wiki = Asking::on(Server::start());
    wiki.set_mode("watch");
    let ruling = wiki.ask("https://quux.example/1", "member");
    assert_eq!(ruling["refused"], json!([]));
    assert!(ruling["report"].is_i64() && ruling["wants_text"].is_null());
    assert!(wiki.actions().is_empty());
}

#[test]
fn a_wiki_from_before_modes_loses_only_listed_links_until_its_owner_chooses() {
    let database = TestDatabase::new();
    let start = || Server::on(&database.arguments(), ADMIN, "");
    let site = start().admin("POST", "/sites", json!({"host": "wiki.example"}));
    let id = site["id"].as_i64().unwrap();
    let store = database.open();
    store
        .write(|db| db.move_site_mode(id, "unchosen", "legacy"))
        .unwrap();
    drop(store);
    let wiki = Asking::on(start());

    let allowed = wiki.ask("https://fine.example", "member");
    assert_eq!(allowed, json!({"refused": [], "report": null}));
    let ruling = wiki.ask("https://quux.example/1", "moderator");
    assert_eq!(ruling["refused"][0]["link"], "https://quux.example/1");
    assert!(wiki.actions().is_empty());

    wiki.set_mode("protect");
    assert!(wiki.ask("https://fine.example", "member")["wants_text"].is_string());
}
