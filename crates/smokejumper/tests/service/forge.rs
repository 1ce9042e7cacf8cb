//! The forge's connector, against a stand-in for GitHub. The end-to-end tests run it against a real Gitea.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ring::hmac;
use serde_json::{Value, json};
use smokejumper_moderation::Clock;
use smokejumper_moderation::connectors::{ActionKind, Fate, Order, Outcome, Platform, Removal};

use crate::harness::{Reply, Server, eventually};
use crate::peer::{Peer, Request, response};
use crate::platforms::{Faults, open, query, service, state, wait_for_error};

const TOKEN: &str = "the-token-of-a-maintainer";
const SECRET: &str = "the secret of a webhook";
const SPAM: &str = "See https://quux.example for more.";
const ISSUES: &str = "/repos/bakers/bread/issues";
const OWN_ID: u64 = 1;

/// Answers a `GET` with what it was given for that path, and takes any write without changing.
struct GitHub {
    peer: Peer,
    resources: Arc<Mutex<HashMap<String, Value>>>,
    /// For writes alone.
    faults: Faults,
}

fn repository() -> Value {
    json!({"id": 7, "full_name": "bakers/bread", "private": false, "owner": {"id": 9, "login": "bakers", "type": "Organization"}})
}

fn comment(id: u64) -> Value {
    let now = Clock::default().now();
    json!({
        "id": id, "node_id": format!("node-{id}"), "body": SPAM, "created_at": now, "updated_at": now,
        "user": {"id": 5, "login": "bob", "type": "User"}, "author_association": "NONE",
    })
}

fn issue(number: u64) -> Value {
    let own = json!({"number": number, "title": "Bread", "state": "open", "locked": false});
    with(comment(number), own)
}

fn with(mut object: Value, more: Value) -> Value {
    let more = more.as_object().unwrap().clone();
    object.as_object_mut().unwrap().extend(more);
    object
}

impl GitHub {
    fn start() -> Self {
        let resources = Arc::<Mutex<HashMap<String, Value>>>::default();
        let faults = Faults::default();
        let peer = Peer::start({
            let resources = Arc::clone(&resources);
            let faults = faults.clone();
            move |request| answer(request, &resources.lock().unwrap(), &faults)
        });
        let github = Self {
            peer,
            resources,
            faults,
        };
        github.put("/user", json!({"id": OWN_ID, "login": "ann"}));
        github.put(
            "/user/5",
            json!({"id": 5, "login": "robert", "created_at": "2020-02-02T00:00:00Z"}),
        );
        github.put("/user/repos", json!([repository()]));
        github.put("/repositories/7", repository());
        github.put("/repos/bakers/bread", repository());
        github
    }

    fn put(&self, path: &str, resource: Value) {
        self.resources.lock().unwrap().insert(path.into(), resource);
    }

    fn settings(&self) -> Value {
        json!({"url": format!("{}/api/v3", self.peer.url), "token": TOKEN, "webhook_secret": SECRET, "poll_seconds": "1"})
    }

    fn connect(&self, settings: Value) -> Server {
        let server = service();
        let connector = json!({"kind": "gitea", "settings": with(self.settings(), settings)});
        server.admin("PUT", "/connectors/forge", connector);
        server
    }

    fn platform(&self) -> Box<dyn Platform> {
        open("gitea", self.settings()).unwrap()
    }

    /// An order about the post at this place below the repository's page.
    fn order(&self, kind: ActionKind, place: &str) -> Order {
        let url = format!("{}/bakers/bread/{place}", self.peer.url);
        Order {
            id: 1,
            kind,
            post: self.platform().fetch(&url).unwrap(),
            was: Fate::Untouched,
            report: 1,
            reason: String::new(),
            is_automatic: false,
            is_retry: false,
        }
    }

    fn act(&self, order: &Order) -> Outcome {
        self.platform().acting().unwrap().act(order)
    }

    /// The writes that it takes, each as one line.
    #[track_caller]
    fn writes_for(&self, order: &Order) -> Vec<String> {
        let before = self.writes().len();
        assert_eq!(self.act(order), Outcome::Done);
        let line = |write: &Request| {
            let path = write.path.trim_start_matches("/api/v3");
            let path = path.trim_start_matches(ISSUES);
            format!("{} {path} {}", write.method, write.body)
                .trim()
                .into()
        };
        self.writes()[before..].iter().map(line).collect()
    }

    fn writes(&self) -> Vec<Request> {
        let mut requests = self.peer.requests("/");
        requests.retain(|request| request.method != "GET");
        requests
    }
}

fn answer(request: &Request, resources: &HashMap<String, Value>, faults: &Faults) -> String {
    if request.headers["authorization"] != format!("Bearer {TOKEN}") {
        return response("401 Unauthorized", json!({"message": "Bad credentials"}));
    }
    if request.method != "GET" {
        let done = || response("200 OK", json!({"data": {}}));
        return faults.take().unwrap_or_else(done);
    }
    let path = request.path.split('?').next().unwrap();
    match resources.get(path.trim_start_matches("/api/v3")) {
        Some(Value::Array(items)) => {
            let number = |key: &str| query(request)[key].parse::<usize>().unwrap();
            let page = items.chunks(number("per_page")).nth(number("page") - 1);
            response("200 OK", json!(page.unwrap_or_default()))
        }
        Some(resource) => response("200 OK", resource),
        None => response("404 Not Found", json!({"message": "Not Found"})),
    }
}

fn signature(secret: &str, body: &str) -> String {
    let key = hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes());
    let tag = hmac::sign(&key, body.as_bytes());
    let digits = tag.as_ref().iter().map(|byte| format!("{byte:02x}"));
    format!("sha256={}", Vec::from_iter(digits).concat())
}

fn deliver(server: &Server, event: &str, signature: &str, body: &str) -> Reply {
    let length = body.len();
    let headers = format!(
        "X-GitHub-Event: {event}\r\nX-Hub-Signature-256: {signature}\r\nContent-Length: {length}"
    );
    Reply::after(server.begin("POST", "/hooks/forge", "", &headers), body)
}

#[track_caller]
fn hook(server: &Server, event: &str, payload: Value) {
    let body = with(json!({"repository": repository()}), payload).to_string();
    let reply = deliver(server, event, &signature(SECRET, &body), &body);
    assert_eq!(reply.status, 204, "{}", reply.text);
}

/// Those that were reported, newest first.
fn posts(server: &Server) -> Vec<Value> {
    let found = server.admin("GET", "/reports?limit=100", json!({}));
    let items = found["items"].as_array().unwrap();
    items.iter().map(|item| item["post"].clone()).collect()
}

#[track_caller]
fn assert_impossible(outcome: Outcome, words: &str) {
    let is_as_wanted = matches!(&outcome, Outcome::Impossible(why) if why.contains(words));
    assert!(is_as_wanted, "{outcome:?}");
}

#[test]
fn only_a_signed_event_of_a_covered_repository_is_taken() {
    let github = GitHub::start();
    let server = github.connect(json!({}));
    let body =
        json!({"action": "opened", "issue": issue(1), "repository": repository()}).to_string();
    let right = signature(SECRET, &body);
    let forged = [
        &signature("another secret", &body),
        &signature(SECRET, "{}"),
        &right[..right.len() - 1],
        &right[..right.len() - 2],
        "sha256=",
        "sha256=zz",
    ];
    for wrong in forged {
        assert_eq!(
            deliver(&server, "issues", wrong, &body).status,
            401,
            "{wrong}"
        );
    }
    assert_eq!(server.send("POST", "/hooks/forge", "", &body).status, 401);

    let form = "payload=%7B%7D";
    let reply = deliver(&server, "issues", &signature(SECRET, form), form);
    assert!(reply.status == 400 && reply.text.contains("application/json"));
    hook(&server, "ping", json!({"zen": "Keep it simple."}));
    hook(
        &server,
        "issues",
        json!({"action": "labeled", "issue": issue(2)}),
    );
    let private = with(repository(), json!({"private": true}));
    hook(
        &server,
        "issues",
        json!({"action": "opened", "issue": issue(3), "repository": private}),
    );
    assert_eq!(posts(&server), [] as [Value; 0]);

    assert_eq!(deliver(&server, "issues", &right, &body).status, 204);
    assert_eq!(posts(&server)[0]["id"], "7/issues/1");
}

#[test]
fn without_a_secret_no_webhook_is_taken() {
    let server = GitHub::start().connect(json!({"webhook_secret": ""}));
    let reply = deliver(&server, "ping", &signature("", "{}"), "{}");
    assert!(reply.status == 401 && reply.text.contains("webhook_secret"));
}

#[test]
fn a_post_that_comes_both_ways_is_one_revision_with_its_authors_facts() {
    let github = GitHub::start();
    let server = github.connect(json!({}));
    let pull = with(issue(1), json!({"author_association": "COLLABORATOR"}));
    let pull_itself = with(pull.clone(), json!({"id": 9000}));
    hook(
        &server,
        "pull_request",
        json!({"action": "opened", "pull_request": pull_itself}),
    );
    let hooked = posts(&server).remove(0);
    assert_eq!(hooked["id"], "7/pulls/1");
    let author =
        json!({"id": "5", "name": "bob", "created_at": "2020-02-02T00:00:00Z", "role": "trusted"});
    assert_eq!(hooked["author"], author);

    let old = with(issue(2), json!({"created_at": "2019-01-01T00:00:00Z"}));
    let without_text = with(issue(3), json!({"body": null, "user": null}));
    github.put(
        ISSUES,
        json!([with(pull, json!({"pull_request": {}})), old, without_text]),
    );
    let listing = format!("/api/v3{ISSUES}?");
    let listings = github.peer.requests(&listing).len();
    github.peer.wait_for(&listing, listings + 1);
    github.put(
        &format!("{ISSUES}/comments"),
        (100..160).map(comment).collect(),
    );
    eventually(|| {
        posts(&server)
            .iter()
            .find(|post| post["id"] == "7/comments/159")
            .cloned()
    });
    let entry = json!({"list": "bad_keywords.txt", "entry": "for more"});
    let revisions = &server.admin("POST", "/backtest", entry)["total"];
    assert_eq!(revisions, 61);
    assert_eq!(github.peer.requests("/api/v3/user/5").len(), 1);
    assert!(github.writes().is_empty());
}

#[test]
fn a_wrong_token_and_a_missing_repository_are_named() {
    let github = GitHub::start();
    let server = github.connect(json!({"token": "a-revoked-token"}));
    wait_for_error(&server, "does not accept `token`");
    assert!(!state(&server).to_string().contains("a-revoked-token"));
    assert!(!server.log().contains("a-revoked-token"));

    github.put(ISSUES, json!([issue(1)]));
    let server = github.connect(json!({"repositories": "bakers/cake, Bakers/Bread, bakers/bread"}));
    wait_for_error(&server, "is not there");
    assert_eq!(posts(&server).len(), 1);
}

#[test]
fn wrong_settings_are_refused() {
    let good = json!({"url": "https://forge.example", "token": TOKEN});
    let cases = [
        (json!({"token": ""}), "`token`"),
        (json!({"token": "two\nlines"}), "`token`"),
        (json!({"repositories": "bread"}), "`repositories`"),
        (json!({"repositories": "a/b/c"}), "`repositories`"),
    ];
    for (wrong, words) in cases {
        let error = open("gitea", with(good.clone(), wrong)).err().unwrap();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn github_hides_comments_and_deletes_issues_by_graphql() {
    let github = GitHub::start();
    github.put(&format!("{ISSUES}/1"), issue(1));
    github.put(&format!("{ISSUES}/comments/30"), comment(30));
    let of_comment = "issues/1#issuecomment-30";
    let cases = [
        (
            ActionKind::Hold,
            of_comment,
            "{ minimizeComment(input: {subjectId: $id, classifier: SPAM})",
            "node-30",
        ),
        (
            ActionKind::Restore,
            of_comment,
            "{ unminimizeComment(input: {subjectId: $id})",
            "node-30",
        ),
        (
            ActionKind::Remove,
            "issues/1",
            "{ deleteIssue(input: {issueId: $id})",
            "node-1",
        ),
    ];
    for (kind, place, mutation, node) in cases {
        let writes = github.writes_for(&github.order(kind, place));
        assert_eq!(writes.len(), 1, "{writes:?}");
        assert!(writes[0].starts_with("POST /api/graphql"), "{writes:?}");
        assert!(
            writes[0].contains(mutation) && writes[0].contains(node),
            "{writes:?}"
        );
    }

    let removal = github.order(ActionKind::Remove, of_comment);
    assert_eq!(github.writes_for(&removal), ["DELETE /comments/30"]);
    github
        .resources
        .lock()
        .unwrap()
        .remove(&format!("{ISSUES}/comments/30"));
    assert!(github.writes_for(&removal).is_empty());
}

#[test]
fn a_pull_request_on_github_is_only_closed_and_locked_a_second_apart() {
    let github = GitHub::start();
    let path = format!("{ISSUES}/1");
    let pull = with(issue(1), json!({"pull_request": {}}));
    github.put(&path, pull.clone());
    let removal = github.order(ActionKind::Remove, "pull/1/files");
    let abilities = github.platform().acting().unwrap().abilities(&removal.post);
    assert_eq!(abilities.removal, Removal::Undoable);
    assert_eq!(
        github.writes_for(&removal),
        [
            r#"PUT /1/lock {"lock_reason":"spam"}"#,
            r#"PATCH /1 {"state":"closed"}"#
        ]
    );
    let writes = github.writes();
    assert!(writes[1].at - writes[0].at > Duration::from_millis(500));

    github.put(
        &path,
        with(pull, json!({"state": "closed", "locked": true})),
    );
    assert!(github.writes_for(&removal).is_empty());
    let restoral = github.order(ActionKind::Restore, "pull/1");
    let by = |id: u64, event: &str| json!({"event": event, "actor": {"id": id}});
    let reopen = r#"PATCH /1 {"state":"open"}"#;
    let unlock = "DELETE /1/lock";
    let cases = [
        (
            json!([by(OWN_ID, "locked"), by(OWN_ID, "closed")]),
            vec![reopen, unlock],
        ),
        (
            json!([by(OWN_ID, "closed"), by(OWN_ID, "locked")]),
            vec![unlock],
        ),
        (json!([by(2, "locked"), by(OWN_ID, "closed")]), vec![reopen]),
        (json!([by(2, "locked"), by(2, "closed")]), vec![]),
    ];
    for (timeline, want) in cases {
        github.put(&format!("{path}/timeline"), timeline);
        assert_eq!(github.writes_for(&restoral), want);
    }
}

#[test]
fn an_author_is_blocked_under_the_name_that_they_have_now() {
    let github = GitHub::start();
    github.put(&format!("{ISSUES}/1"), issue(1));
    let stop = github.order(ActionKind::StopAuthor, "issues/1");
    let readmit = github.order(ActionKind::Readmit, "issues/1");
    assert!(github.writes_for(&readmit).is_empty());
    assert_eq!(github.writes_for(&stop), ["PUT /orgs/bakers/blocks/robert"]);
    github.put("/orgs/bakers/blocks/robert", json!({}));
    assert!(github.writes_for(&stop).is_empty());
    assert_eq!(
        github.writes_for(&readmit),
        ["DELETE /orgs/bakers/blocks/robert"]
    );
}

#[test]
fn nothing_is_deleted_by_itself_that_is_not_what_was_judged() {
    let github = GitHub::start();
    let path = format!("{ISSUES}/1");
    let judged = issue(1);
    github.put(&path, judged.clone());
    let mut order = github.order(ActionKind::Remove, "issues/1");
    order.is_automatic = true;
    let cases = [
        (json!({"body": "Sorry, wrong link."}), "edited"),
        (json!({"author_association": "MEMBER"}), "trusts its author"),
        (
            json!({"created_at": "2019-01-01T00:00:00Z"}),
            "another post",
        ),
    ];
    for (change, words) in cases {
        github.put(&path, with(judged.clone(), change));
        assert_impossible(github.act(&order), words);
    }
    github.put(
        "/repositories/7",
        with(repository(), json!({"private": true})),
    );
    assert_impossible(github.act(&order), "private");
    order.post.id = Some("7/issues/../../1".into());
    assert_impossible(github.act(&order), "did not come from this forge");
    assert!(github.writes().is_empty());
}

#[test]
fn a_rate_limit_is_waited_out_and_a_refusal_is_final() {
    let github = GitHub::start();
    let elsewhere = Peer::start(|_| response("200 OK", "{}"));
    github.put(&format!("{ISSUES}/1"), issue(1));
    let order = github.order(ActionKind::Remove, "issues/1");
    let reset = Clock::default().now().0 + 900;
    let no_quota =
        format!("403 Forbidden\r\nX-RateLimit-Remaining: 0\r\nX-RateLimit-Reset: {reset}");
    let failure =
        |sort: &str| response("200 OK", json!({"data": null, "errors": [{"type": sort}]}));
    let limits = [
        (response(&no_quota, "{}"), 900),
        (
            response("429 Too Many Requests\r\nRetry-After: 300", "{}"),
            300,
        ),
        (
            response(
                "403 Forbidden",
                json!({"message": "A secondary rate limit was hit"}),
            ),
            60,
        ),
        (failure("RATE_LIMITED"), 60),
    ];
    for (fault, seconds) in limits {
        github.faults.add(fault);
        let platform = github.platform();
        let acting = platform.acting().unwrap();
        let Outcome::Later { after, .. } = acting.act(&order) else {
            panic!("it did not wait for {seconds} s");
        };
        assert!((seconds - 30..=seconds).contains(&after.unwrap().as_secs()));
        let calls = github.peer.requests("/").len();
        assert!(matches!(acting.act(&order), Outcome::Later { .. }));
        assert_eq!(github.peer.requests("/").len(), calls);
    }
    for fault in [
        response("502 Bad Gateway", ""),
        response("200 OK", "<html>"),
        String::new(),
    ] {
        github.faults.add(fault);
        assert!(matches!(
            github.act(&order),
            Outcome::Later { after: None, .. }
        ));
    }
    let redirect = format!("307 Temporary Redirect\r\nLocation: {}", elsewhere.url);
    let refusals = [
        (
            response("403 Forbidden", "{}"),
            "lacks the right to delete issues",
        ),
        (failure("FORBIDDEN"), "lacks the right to delete issues"),
        (response(&redirect, ""), "redirect"),
    ];
    for (fault, words) in refusals {
        github.faults.add(fault);
        assert_impossible(github.act(&order), words);
    }
    assert!(elsewhere.requests("/").is_empty());
}

#[test]
fn a_hold_that_cannot_close_leaves_no_lock() {
    let github = GitHub::start();
    github.put(&format!("{ISSUES}/1"), issue(1));
    github.faults.add(response("204 No Content", ""));
    github
        .faults
        .add(response("422 Unprocessable Entity", "{}"));
    let outcome = github.act(&github.order(ActionKind::Hold, "issues/1"));
    assert_impossible(outcome, "close the issue");
    let writes = github.writes();
    assert_eq!(writes[1].json()["state_reason"], "not_planned");
    assert_eq!(writes[2].method, "DELETE");
}

#[test]
fn a_url_that_names_no_post_of_the_forge_is_refused() {
    let github = GitHub::start();
    github.put(&format!("{ISSUES}/1"), issue(1));
    let platform = github.platform();
    for place in [
        "bakers/bread",
        "bakers/bread/issues/new",
        "bakers/bread/pull/1#discussion_r5",
    ] {
        let url = format!("{}/{place}", github.peer.url);
        assert!(platform.fetch(&url).is_err(), "{place}");
    }
    assert!(
        platform
            .fetch("https://forge.example/bakers/bread/issues/1")
            .is_err()
    );
    assert!(github.peer.requests("/").is_empty());
}
