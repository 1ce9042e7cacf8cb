//! Rulings on the links of an edit.

use serde_json::json;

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
