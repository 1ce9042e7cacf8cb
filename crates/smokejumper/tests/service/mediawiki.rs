//! MediaWiki's connector, against a stand-in that can misbehave. `e2e/mediawiki.test.js` has a real wiki.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use jiff::Timestamp;
use serde_json::{Value, json};

use crate::harness::{Server, eventually};
use crate::peer::{Peer, Request, response};
use crate::platforms::{Faults, open, query, report_of, reported, service, state, wait_for_error};

const SPAM: &str = "See https://quux.example for more.";

/// It has one page, whose revisions count from 1. A deleted one has no text.
struct Wiki {
    peer: Peer,
    faults: Faults,
    texts: Arc<Mutex<Vec<Option<String>>>>,
}

impl Wiki {
    fn start(texts: &[&str]) -> Self {
        let texts = Arc::new(Mutex::new(Vec::from_iter(
            texts.iter().map(|text| Some(text.to_string())),
        )));
        let faults = Faults::default();
        let shared = (faults.clone(), Arc::clone(&texts));
        let peer = Peer::start(move |request| {
            shared
                .0
                .take()
                .unwrap_or_else(|| answer(request, &shared.1.lock().unwrap()))
        });
        Self {
            peer,
            faults,
            texts,
        }
    }

    fn settings(&self, follow_lists: &str) -> Value {
        json!({"api_url": format!("{}/w/api.php", self.peer.url), "poll_seconds": "1", "follow_lists": follow_lists})
    }

    fn connect(&self, server: &Server, follow_lists: &str) {
        server.admin(
            "PUT",
            "/connectors/wiki",
            json!({"kind": "mediawiki", "settings": self.settings(follow_lists)}),
        );
    }
}

fn answer(request: &Request, texts: &[Option<String>]) -> String {
    let query = query(request);
    let now = Timestamp::now();
    let field = |key: &str| query.get(key).map_or("", String::as_str);
    let body = if field("action") == "raw" {
        return response("500 Internal Server Error", "");
    } else if field("list") == "recentchanges" {
        let first = field("rccontinue").parse().unwrap_or(1);
        let changes = (first..=texts.len())
            .take(2)
            .map(|id| json!({"revid": id, "ns": 0, "timestamp": now}));
        let mut body = json!({"query": {"recentchanges": Vec::from_iter(changes)}});
        if first + 2 <= texts.len() {
            body["continue"] = json!({"rccontinue": (first + 2).to_string()});
        }
        body
    } else if field("list") == "usercontribs" {
        json!({"query": {"usercontribs": if field("ucuser") == "Ann Lee" { json!([{"revid": 2}, {"revid": 1}]) } else { json!([]) }}})
    } else if field("prop") == "revisions" {
        let mut revisions = Vec::new();
        let mut gone = json!({});
        for id in field("revids")
            .split('|')
            .map(|id| id.parse::<usize>().unwrap())
        {
            match texts.get(id - 1).and_then(Option::as_ref) {
                Some(text) => revisions.push(json!({
                    "revid": id, "parentid": id - 1, "user": "Ann Lee", "timestamp": now, "slots": {"main": {"content": text}},
                })),
                None => gone[id.to_string()] = json!({"revid": id}),
            }
        }
        json!({"query": {"badrevids": gone, "pages": [{"title": "A page", "revisions": revisions}]}})
    } else {
        let page = |title: &str| match title.split(':').next() {
            Some("User") => json!({"title": title.replace('_', " "), "ns": 2}),
            Some("Special") => json!({"title": title.replace('_', " "), "ns": -1}),
            _ if title == "A_page" || title.ends_with("Spam-blacklist") => {
                json!({"title": title, "lastrevid": texts.len()})
            }
            _ => json!({"title": title, "missing": true}),
        };
        json!({"query": {"pages": Vec::from_iter(field("titles").split('|').map(page))}})
    };
    response("200 OK", body)
}

#[test]
fn the_feed_outlasts_bad_answers_and_judges_what_each_edit_added() {
    let with_more = format!("{SPAM}\nA good line.");
    let server = service();
    let wiki = Wiki::start(&["A good page.", SPAM, &with_more, "Blanked.", SPAM]);
    wiki.faults.add(response(
        "200 OK\r\nRetry-After: 3",
        json!({"error": {"code": "maxlag"}}),
    ));
    wiki.faults.add(String::new());
    wiki.faults.add(response("200 OK", "{}"));
    wiki.connect(&server, "no");
    assert_eq!(
        report_of(&server, 5)["post"]["url"],
        format!("{}/w/index.php?title=A_page&diff=5", wiki.peer.url)
    );
    assert_eq!(reported(&server), [2, 5]);
    let calls = wiki.peer.requests("/");
    assert!(calls[1].at - calls[0].at >= Duration::from_secs(3));
    assert!(calls[0].headers["user-agent"].starts_with("Smokejumper/"));

    wiki.texts.lock().unwrap()[1] = None;
    eventually(|| report_of(&server, 2)["deleted_at"].as_str().map(drop));
    assert!(report_of(&server, 5)["deleted_at"].is_null());
    eventually(|| state(&server)["last_error"].is_null().then_some(()));
}

#[test]
fn a_restart_reads_no_edit_twice_and_a_broken_list_stops_nothing() {
    let server = service();
    let wiki = Wiki::start(&[SPAM]);
    wiki.connect(&server, "no");
    report_of(&server, 1);
    wiki.connect(&server, "yes");
    wait_for_error(&server, "MediaWiki:Spam-blacklist: cannot read the source");
    let is_read = |request: &&Request| {
        query(request)
            .get("rvprop")
            .is_some_and(|wanted| wanted.contains("content"))
    };
    assert_eq!(wiki.peer.requests("/").iter().filter(is_read).count(), 1);
    wiki.texts
        .lock()
        .unwrap()
        .push(Some("See https://quux.example/2".into()));
    assert_eq!(report_of(&server, 2)["post"]["author"]["name"], "Ann Lee");
}

#[test]
fn a_url_is_only_read_for_a_revision_or_a_name() {
    let wiki = Wiki::start(&["a", "a\nb", "a\nb\nc"]);
    let elsewhere = Wiki::start(&[]);
    let platform = open("mediawiki", wiki.settings("no")).unwrap();
    let url = |path: &str| format!("{}{path}", wiki.peer.url);
    let cases = [
        ("/w/index.php?title=A_page&diff=2&oldid=1", "b"),
        ("/w/index.php?diff=prev&oldid=2", "b"),
        ("/w/index.php?title=A_page&diff=cur&oldid=1", "c"),
        ("/wiki/Special:Diff/1/2", "b"),
        ("/w/index.php/A%5Fpage#Top", "c"),
    ];
    for (path, added) in cases {
        assert_eq!(platform.fetch(&url(path)).unwrap().body, added, "{path}");
    }
    for (path, words) in [
        ("/wiki/Other", "no such page"),
        ("/?oldid=9", "no such edit"),
        ("/wiki/A|B", "names no page"),
    ] {
        assert!(
            platform
                .fetch(&url(path))
                .unwrap_err()
                .to_string()
                .contains(words),
            "{path}"
        );
    }
    for path in [
        "/wiki/User:Ann_Lee/Drafts",
        "/wiki/Special:Contributions/Ann_Lee",
    ] {
        let posts = platform.posts_of(&url(path)).unwrap();
        let seen = Vec::from_iter(
            posts
                .iter()
                .map(|post| (post.title.as_deref(), post.body.as_str())),
        );
        assert_eq!(seen, [(None, "b"), (Some("A page"), "a")], "{path}");
    }
    assert!(platform.posts_of(&url("/wiki/A_page")).is_err());
    assert!(
        platform
            .fetch(&format!("{}/?oldid=1", elsewhere.peer.url))
            .is_err()
    );
    assert!(elsewhere.peer.requests("/").is_empty());
    assert!(
        wiki.peer
            .requests("/")
            .iter()
            .all(|request| request.path.starts_with("/w/api.php?"))
    );
}

#[test]
fn the_stream_brings_this_wikis_edits_between_polls() {
    let server = service();
    let wiki = Wiki::start(&[]);
    let host = wiki.peer.url.replace("http://", "");
    let texts = Arc::clone(&wiki.texts);
    let stream = Peer::start(move |_| {
        if texts.lock().unwrap().is_empty() {
            return String::new();
        }
        let event = |id: u64, host: &str, is_bot: bool| {
            let event = json!({"server_name": host, "bot": is_bot, "namespace": 0, "timestamp": 1, "revision": {"new": id}});
            format!("event: message\ndata: {event}\n\n")
        };
        let events = [
            event(1, "other.example", false),
            event(2, &host, true),
            "data: {\n\n".into(),
            event(3, &host, false),
        ];
        response(
            "200 OK\r\nContent-Type: text/event-stream; charset=utf-8",
            events.concat(),
        )
    });
    let mut settings = wiki.settings("no");
    settings["stream_url"] = json!(stream.url);
    settings["poll_seconds"] = json!("3600");
    server.admin(
        "PUT",
        "/connectors/wiki",
        json!({"kind": "mediawiki", "settings": settings}),
    );
    // The stream is tried again after its dropped connection, by when the only poll is over.
    wiki.peer.wait_for("/", 1);
    stream.wait_for("/", 2);
    wiki.texts
        .lock()
        .unwrap()
        .extend((1..=3).map(|id| Some(format!("See https://quux.example/{id}"))));
    report_of(&server, 3);
    assert_eq!(reported(&server), [3]);
}
