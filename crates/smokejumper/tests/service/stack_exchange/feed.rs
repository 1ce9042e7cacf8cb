//! From the websocket to reports.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};

use super::api::{Network, SITE, SPAM, answer, error, now, packed, page, question};
use super::field;
use super::sockets::Line;
use crate::harness::{Server, eventually};
use crate::peer::response;

const ACTIVITY: &str = "155-questions-active";

fn set_up(server: &Server, network: &Network, changes: &[(&str, &str)]) {
    server.admin(
        "PUT",
        "/connectors/se",
        json!({"kind": "stack-exchange", "settings": network.settings(changes)}),
    );
}

fn accept(network: &Network) -> Line {
    let mut line = network.sockets.accept();
    line.expect(ACTIVITY);
    line
}

/// Connected, and past its first sweep.
fn start(changes: &[(&str, &str)]) -> (Server, Network, Line) {
    let server = Server::start();
    let network = Network::start();
    set_up(&server, &network, changes);
    let line = accept(&network);
    eventually(|| (state(&server)["quota"] == 9000).then_some(()));
    (server, network, line)
}

fn frame(topic: &str, data: Value) -> Value {
    json!({"action": topic, "data": data.to_string()})
}

fn active(site: &str, id: u64) -> Value {
    frame(
        ACTIVITY,
        json!({"siteBaseHostAddress": site, "id": id, "lastActivityDate": now() - 60}),
    )
}

fn state(server: &Server) -> Value {
    server.admin("GET", "/connectors", json!({}))["items"][0].clone()
}

fn report(server: &Server, post: u64) -> Option<Value> {
    let reports = server.admin("GET", "/reports", json!({}));
    let id = post.to_string();
    reports["items"]
        .as_array()
        .unwrap()
        .iter()
        .find(|report| report["post"]["id"] == id)
        .cloned()
}

#[track_caller]
fn await_deletion(server: &Server, post: u64) {
    eventually(|| report(server, post).filter(|report| report["deleted_at"].is_string()));
}

#[test]
fn active_questions_are_fetched_together_and_watched_for_edits_and_deletions() {
    let (server, network, mut line) = start(&[("batch_seconds", "2")]);
    let mut answered = question(1, "<p>It drips.</p>", now());
    answered["answers"] = json!([answer(3, 1, SPAM), answer(4, 1, SPAM)]);
    network.put(answered);
    network.put(question(2, "<p>It hums.</p>", now()));
    for junk in [
        "",
        "[",
        r#"{"action":"155-questions-active","data":"no"}"#,
        r#"{"action":"hb","data":"hb"}"#,
    ] {
        line.send(junk);
    }
    line.expect("hb");
    for (site, id) in [
        ("superuser.com", 9),
        (SITE, 1),
        (SITE, 2),
        (SITE, 1),
        (SITE, u64::MAX),
    ] {
        line.send(active(site, id));
    }
    assert_eq!(eventually(|| report(&server, 3))["post"]["kind"], "answer");
    let calls = network.peer.requests("/questions/");
    assert!(
        calls.len() == 1 && calls[0].path.starts_with("/questions/2;1?"),
        "{calls:?}"
    );
    assert!(
        network
            .peer
            .requests("/")
            .iter()
            .all(|request| !request.path.contains("superuser"))
    );
    assert!(eventually(|| state(&server)["lag_seconds"].as_u64()) < 600);

    line.expect("73-question-2");
    network.put(question(2, SPAM, now()));
    line.send(frame("73-question-2", json!({"a": "post-edit", "id": 2})));
    assert_eq!(
        eventually(|| report(&server, 2))["post"]["title"],
        "Tap won't close"
    );

    line.send(frame(
        "73-question-1",
        json!({"a": "post-deleted", "qId": 1, "aId": 3}),
    ));
    await_deletion(&server, 3);
    assert!(report(&server, 4).unwrap()["deleted_at"].is_null());
    line.send(frame(
        "73-question-1",
        json!({"a": "post-deleted", "qId": 1}),
    ));
    await_deletion(&server, 4);
    assert!(report(&server, 2).unwrap()["deleted_at"].is_null());
}

#[test]
fn after_a_gap_it_catches_up_on_posts_and_deletions() {
    let (server, network, mut line) = start(&[]);
    for id in [1, 2] {
        network.put(question(id, SPAM, now()));
        line.send(active(SITE, id));
        eventually(|| report(&server, id));
    }
    // More than a page of them share one second.
    let at = now() + 1;
    (100..330).for_each(|id| {
        network.put(question(
            id,
            if id % 100 == 29 { SPAM } else { "Fine" },
            at + id / 300,
        ))
    });
    network.delete(1);
    network.script("/posts/1;2", packed(json!({"has_more": false})));
    drop(line);
    let mut line = accept(&network);
    line.send(active(SITE, 329));
    for id in [129, 229, 329] {
        eventually(|| report(&server, id));
    }
    await_deletion(&server, 1);
    assert!(report(&server, 2).unwrap()["deleted_at"].is_null());
    eventually(|| state(&server)["last_error"].is_null().then_some(()));
}

#[test]
fn a_new_start_goes_on_from_the_stored_position() {
    let server = Server::start();
    let network = Network::start();
    let at = now() + 3600;
    network.script(
        "/questions",
        page(json!([question(1, SPAM, now() - 50)]), true),
    );
    network.script(
        "/questions",
        error(502, "more requests available in 3600 seconds"),
    );
    set_up(&server, &network, &[]);
    let _first = accept(&network);
    eventually(|| {
        state(&server)["last_error"]
            .as_str()
            .filter(|error| error.contains("pause"))
            .map(drop)
    });
    network.put(question(2, SPAM, at));
    set_up(&server, &network, &[("flags_to_delete", "3")]);
    let _second = accept(&network);
    eventually(|| report(&server, 2));
    let starts = Vec::from_iter(
        network
            .peer
            .requests("/questions?")
            .iter()
            .map(|request| field(request, "min")),
    );
    assert!(
        starts[0] < starts[1] && starts[1] == starts[2],
        "{starts:?}"
    );
}

#[test]
fn it_keeps_to_pauses_and_outlasts_bad_replies() {
    let (server, network, mut line) = start(&[]);
    network.put(question(1, SPAM, now()));
    network.script("/questions/1", packed(json!({"items": [], "backoff": 1})));
    network.script(
        "/questions/1",
        error(502, "more requests available in 1 seconds"),
    );
    network.script("/questions/1", response("200 OK", "<html>"));
    line.send(active(SITE, 1));
    eventually(|| report(&server, 1));
    let calls = network.peer.requests("/questions/1");
    assert!(
        calls.len() == 4
            && calls
                .windows(2)
                .all(|two| two[1].at - two[0].at >= Duration::from_secs(1))
    );
    eventually(|| state(&server)["last_error"].is_null().then_some(()));

    // For every retry, since one that worked would clear the error before it is seen.
    for _ in 0..60 {
        network.script(
            "/questions/2",
            error(400, "the key &#39;hush-key&#39; is unknown"),
        );
    }
    line.send(active(SITE, 2));
    let shown = eventually(|| state(&server)["last_error"].as_str().map(String::from));
    assert_eq!(
        shown,
        format!("{SITE}: the API answered with error 400: the key '…' is unknown")
    );
    assert!(!state(&server).to_string().contains("hush") && !server.log().contains("hush"));
}

#[test]
fn it_stops_calling_when_the_quota_is_spent() {
    let (server, network, mut line) = start(&[]);
    network.script(
        "/questions/1",
        packed(
            json!({"items": [question(1, SPAM, now())], "quota_max": 10_000, "quota_remaining": 3}),
        ),
    );
    line.send(active(SITE, 1));
    eventually(|| report(&server, 1));
    line.send(active(SITE, 2));
    for _ in 0..3 {
        line.send(json!({"action": "hb", "data": "hb"}));
        line.expect("hb");
        std::thread::sleep(Duration::from_millis(300));
    }
    assert_eq!(
        (
            network.peer.requests("/questions/").len(),
            &state(&server)["quota"]
        ),
        (1, &json!(3))
    );
}

fn on_site(site: &str, path: &str, id: u64) -> Value {
    let mut question = question(id, SPAM, now());
    question["link"] = json!(format!("https://{site}/{path}/{id}"));
    question
}

#[test]
fn a_question_that_the_websocket_drops_is_found_by_the_gap_in_the_ids() {
    let (server, network, mut line) = start(&[]);
    network.put(question(10, SPAM, now()));
    line.send(active(SITE, 10));
    eventually(|| report(&server, 10));
    for id in [450, 500] {
        network.put(question(id, SPAM, now()));
    }
    line.send(active(SITE, 500));
    eventually(|| report(&server, 450));
    assert_eq!(
        network.peer.requests("/questions/500;499;")[0]
            .path
            .split(';')
            .count(),
        100
    );
    assert_eq!(network.peer.requests("/questions?").len(), 1);
}

#[test]
fn a_quiet_sites_dropped_post_is_found_by_its_recent_activity() {
    let (server, network, _line) = start(&[("poll_seconds", "1")]);
    let mut answered = question(1, "It drips.", now());
    answered["answers"] = json!([answer(2, 1, SPAM)]);
    network.put(answered);
    eventually(|| report(&server, 2));
}

#[test]
fn stack_overflow_is_listed_at_each_call_with_its_staging_ground() {
    let server = Server::start();
    let network = Network::start();
    let site = "stackoverflow.com";
    set_up(
        &server,
        &network,
        &[
            ("sites", site),
            ("api_url", &format!("{}/2.3", network.peer.url)),
        ],
    );
    let mut line = accept(&network);
    eventually(|| (state(&server)["quota"] == 9000).then_some(()));
    network.put(on_site(site, "staging-ground", 1));
    network.put(on_site(site, "questions", 900));
    line.send(active(site, 900));
    eventually(|| report(&server, 1));

    // Nor does the check for deletions miss it.
    network.delete(900);
    drop(line);
    let _line = accept(&network);
    await_deletion(&server, 900);
    assert!(report(&server, 1).unwrap()["deleted_at"].is_null());
}

#[test]
fn area_51s_meta_site_is_read() {
    let server = Server::start();
    let network = Network::start();
    let site = "area51.meta.stackexchange.com";
    set_up(&server, &network, &[("sites", "*")]);
    network.put(on_site(site, "questions", 1));
    let mut line = accept(&network);
    line.send(active(site, 1));
    eventually(|| report(&server, 1));
}

#[test]
fn a_retry_is_not_answered_from_the_cache() {
    let (server, network, mut line) = start(&[("batch_seconds", "1")]);
    line.send(active(SITE, 1));
    network.peer.wait_for("/questions/1", 1);
    // A lag, and then an edit straight after the post was read.
    network.put(question(1, "It drips.", now()));
    line.expect("73-question-1");
    network.put(question(1, SPAM, now()));
    line.send(frame("73-question-1", json!({"a": "post-edit"})));
    eventually(|| report(&server, 1));
    let paths = Vec::from_iter(
        network
            .peer
            .requests("/questions/1")
            .into_iter()
            .map(|request| request.path),
    );
    assert_eq!(BTreeSet::from_iter(&paths).len(), paths.len());
}

#[test]
fn a_reconnect_costs_no_call_and_keeps_what_is_watched() {
    let sites = format!("{SITE} superuser.com serverfault.com");
    let (server, network, mut line) = start(&[("sites", &sites)]);
    network.peer.wait_for("/questions?", 3);
    network.put(question(1, "It drips.", now()));
    line.send(active(SITE, 1));
    line.expect("73-question-1");
    let before = network.peer.requests("/").len();
    drop(line);
    let mut line = accept(&network);
    line.expect("73-question-1");

    network.put(question(1, SPAM, now()));
    line.send(frame("73-question-1", json!({"a": "post-edit"})));
    eventually(|| report(&server, 1));
    let since = network.peer.requests("/").split_off(before);
    assert!(
        since.iter().all(|request| field(request, "site") == SITE),
        "{since:?}"
    );
}

#[test]
fn a_failed_list_of_sites_is_shown_and_fetched_again() {
    let server = Server::start();
    let network = Network::start();
    for _ in 0..2 {
        network.script("/sites", response("503 Service Unavailable", ""));
    }
    network.put(question(1, "It drips.", now()));
    set_up(&server, &network, &[]);
    let mut line = accept(&network);
    line.expect("73-question-1");
    eventually(|| state(&server)["last_error"].is_null().then_some(()));
    assert!(server.log().contains("early edits are missed"));

    let server = Server::start();
    set_up(
        &server,
        &network,
        &[("site_list_url", &format!("{}/nothing", network.peer.url))],
    );
    let _line = accept(&network);
    eventually(|| {
        state(&server)["last_error"]
            .as_str()?
            .contains("list of sites")
            .then_some(())
    });
}

#[test]
fn an_undeleted_post_is_no_longer_deleted() {
    let (server, network, mut line) = start(&[]);
    let minutes_ago =
        |minutes| (jiff::Timestamp::now() - jiff::SignedDuration::from_mins(minutes)).to_string();
    let mut answered = question(1, SPAM, now());
    answered["answers"] = json!([answer(2, 1, SPAM)]);
    network.put(answered);
    line.send(active(SITE, 1));
    for (id, minutes) in [(1, 30), (2, 0)] {
        eventually(|| report(&server, id));
        server.admin(
            "POST",
            "/posts/deletions",
            json!({"site": SITE, "id": id, "deleted_at": minutes_ago(minutes)}),
        );
    }
    line.send(active(SITE, 1));
    eventually(|| report(&server, 1).filter(|report| report["deleted_at"].is_null()));
    // The API may only be lagging behind this deletion.
    assert!(report(&server, 2).unwrap()["deleted_at"].is_string());
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn recorded_traffic_is_read() {
    let folder = PathBuf::from(
        std::env::var_os("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS names the data folder"),
    );
    let read = |name| {
        std::fs::read_to_string(folder.join(format!("traffic/stackexchange-{name}.json"))).unwrap()
    };
    let server = Server::start();
    let network = Network::start();
    let items: Value = serde_json::from_str(&read("api-items")).unwrap();
    let reply: Value = serde_json::from_str(&read("api-reply")).unwrap();
    network.script("/questions", page(reply["items"].clone(), false));
    network.script("/questions/57991", page(items.clone(), false));
    set_up(&server, &network, &[("sites", "*")]);
    let mut line = accept(&network);
    line.send(read("realtime"));
    network.peer.wait_for("/questions/57991", 2);
    for item in [&items, &reply["items"]]
        .into_iter()
        .flat_map(|items| items.as_array().unwrap())
    {
        let report = server.admin(
            "POST",
            "/reports",
            json!({"site": SITE, "id": item["question_id"]}),
        );
        assert_eq!(
            (&report["post"]["url"], &report["post"]["score"]),
            (&item["link"], &item["score"])
        );
    }
}
