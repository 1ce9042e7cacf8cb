//! A store of every format must open, whole, in this release.
//!
//! `tests/stores` has a small one of each, and what the API said of it then. They are never changed.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde_json::{Map, Value, json};
use smokejumper_connect::sites::KINDS;
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::{Service, Settings, Vault};
use smokejumper_store::testing::{TestDatabase, sqlite_schema};
use smokejumper_store::{FORMAT, Location};

use crate::flagging::{self, CONFIG, forum_post};
use crate::forum::{Forum, KEY};
use crate::harness::{ADMIN, SECRET_KEY, Server, eventually};
use crate::peer::{Peer, response};
use crate::postgres::run;

const PASSWORD: &str = "the password of carol";
const KEEP_ALL: &str =
    "[policy]\nunweighed-reviews = 0\nkeep-ordinary-days = 99999\nkeep-private-days = 99999
    [policy.flagging]\nmin-reports = 3";
const ROUTES: &str = "/authors /campaigns /changes /entries?text=frob /flagging /flags /lists /proposals /reasons \
    /reports /sites /users /volunteers";

fn fixture(format: usize, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/stores/{format}.{extension}"))
}

fn smokejumper(arguments: &[&str], database: &TestDatabase) -> String {
    run(Command::new(env!("CARGO_BIN_EXE_smokejumper"))
        .args(arguments)
        .args(database.arguments()))
}

#[test]
fn a_store_of_every_format_opens_in_place_and_as_a_backup() {
    if !fixture(FORMAT, "json").exists() {
        record();
        panic!("wrote a store of format {FORMAT} to tests/stores; commit it");
    }
    for format in 1..=FORMAT {
        let in_place = TestDatabase::sqlite();
        let restored = TestDatabase::new();
        let Location::Sqlite(file) = in_place.location() else {
            unreachable!()
        };
        let mut packed = GzDecoder::new(File::open(fixture(format, "sqlite.gz")).unwrap());
        io::copy(&mut packed, &mut File::create(&file).unwrap()).unwrap();
        smokejumper(&["import", file.to_str().unwrap()], &restored);
        let on_either = TestDatabase::unmigrated_copy_of(&file).unwrap();
        let schemas =
            [&in_place, &TestDatabase::sqlite()].map(|database| sqlite_schema(&database.open()));
        assert_eq!(schemas[0], schemas[1], "a released migration was edited");

        let answers = serde_json::from_slice(&fs::read(fixture(format, "json")).unwrap()).unwrap();
        [in_place, on_either, restored]
            .iter()
            .for_each(|database| check(database, &answers));
    }
}

/// The first release made this one of two records of metasmoke's (rows 900 and 901, posts 41 and 42), two rows
/// without ids, the site's own post 900, a blog's comment, and a post with an id of 2,000 bytes.
#[test]
fn what_format_1_misnamed_is_mended_and_still_found() {
    let scratch = tempfile::tempdir().unwrap();
    let database = TestDatabase::new();
    let [backup, rows] = ["backup", "rows.csv"].map(|name| scratch.path().join(name));
    let mut packed = GzDecoder::new(
        File::open(fixture(1, "json").with_file_name("1-misnamed.sqlite.gz")).unwrap(),
    );
    io::copy(&mut packed, &mut File::create(&backup).unwrap()).unwrap();
    smokejumper(&["import", backup.to_str().unwrap()], &database);
    fs::write(&rows, "body,label\nZorblax is cheap,spam\n").unwrap();
    smokejumper(
        &["import", "--site", "blog.example", rows.to_str().unwrap()],
        &database,
    );
    // A backup by the first release may be replaced, although it has no mark.
    smokejumper(&["backup", backup.to_str().unwrap()], &database);

    let server = Server::on(&database.arguments(), ADMIN, KEEP_ALL);
    let comment = "blog=blog.example&comment_author=Bo&comment_author_email=bo@mail.example&comment_content=Get+zorblax";
    server.send(
        "POST",
        "/1.1/submit-ham",
        "",
        &format!("api_key={ADMIN}&{comment}"),
    );
    server.admin(
        "POST",
        "/posts",
        json!({"site": "blog.example", "id": "x".repeat(2000), "body": "Edited"}),
    );
    // Its owner has yet to agree that a model may block.
    let modes = ["blog.example", "new.example"]
        .map(|host| server.admin("POST", "/sites", json!({"host": host}))["model"]["mode"].take());
    assert_eq!(modes, ["suspect", "spam"]);
    let reports = server.admin("GET", "/reports", json!({}));
    let seen = reports["items"].as_array().unwrap().iter().map(|report| {
        let id = report["post"]["id"].as_str().filter(|id| id.len() < 32);
        json!([id, report["post"]["body"], report["feedback"][0]["kind"]])
    });
    let want = json!([
        ["900", "New zorblax here", null],
        [null, "Get zorblax", "fp"],
        ["plain.csv:2", "Zorblax is cheap", "tp"],
        ["42", "Is zorblax a scam?", "fp"],
        ["41", "Try zorblax", "tp"],
    ]);
    assert_eq!(Value::from_iter(seen), want);
}

fn check(database: &TestDatabase, answers: &Map<String, Value>) {
    let vault = Vault::new(&Secret(SECRET_KEY.into()));
    let service = Service::open(
        database.open(),
        Settings {
            vault,
            connector_kinds: KINDS,
            ..Settings::default()
        },
    );
    assert_eq!(
        service.unwrap().connectors.live_connectors()[0].options.0["api_key"],
        KEY
    );

    // Without the key, it calls neither the room nor the forum, whose ports are long gone.
    let server = Server::on_with(
        &database.arguments(),
        &[("SMOKEJUMPER_SECRET_KEY", "")],
        KEEP_ALL,
    );
    for (route, then) in answers {
        assert_still_says(&server.admin("GET", route, json!({})), then, route);
    }
    assert_eq!(
        server
            .api(
                "POST",
                "/session",
                "",
                json!({"name": "carol", "password": PASSWORD})
            )
            .status,
        200
    );
    let backtest = server.admin(
        "POST",
        "/backtest",
        json!({"list": "bad_keywords.txt", "entry": "heron"}),
    );
    assert_eq!(backtest["ordinary"], 40);
    assert_eq!(
        server.admin("POST", "/posts", json!({"body": flagging::SPAM}))["weight"],
        100
    );
}

/// A later release may add fields.
fn assert_still_says(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(_), Value::Object(then)) => {
            then.iter().for_each(|(key, then)| {
                assert_still_says(&now[key], then, &format!("{place} {key}"))
            });
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter()
                .zip(then)
                .for_each(|(now, then)| assert_still_says(now, then, place));
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

fn record() {
    let database = TestDatabase::sqlite();
    let forum = Forum::start();
    let room = Peer::start(|_| response("200 OK", ""));
    let server = Server::on(&database.arguments(), ADMIN, CONFIG);
    let post = |path: &str, body| server.admin("POST", path, body);
    flagging::begin(&server, &forum);
    flagging::add_room(&server, &room);
    for id in 0..40 {
        let author =
            json!({"name": format!("Zoë {id}"), "email": "zoe@blog.example", "reputation": 1});
        post(
            "/posts",
            json!({"site": "blog.example", "id": id, "body": "We saw a heron \u{0}🪶", "author": author}),
        );
    }
    let report = &post(
        "/posts",
        json!({"site": "blog.example", "id": 40, "body": flagging::SPAM, "author": {"id": 7}}),
    );
    post(
        &format!("/reports/{}/feedback", report["report"]),
        json!({"kind": "tpu", "comment": "Again"}),
    );
    post(
        "/entries",
        json!({"list": "watched_keywords.txt", "entry": "frobnitz", "ends_at": "2999-01-01T00:00:00Z"}),
    );
    let evidence = "One shop";
    post(
        "/campaigns",
        json!({"name": "Pills", "evidence": evidence, "list": "bad_keywords.txt", "entry": "zorblaxine"}),
    );
    post(
        "/users",
        json!({"name": "carol", "role": "reviewer", "password": PASSWORD}),
    );
    let carol = server
        .api(
            "POST",
            "/tokens",
            ADMIN,
            json!({"name": "test", "user": "carol"}),
        )
        .token();
    server.api(
        "POST",
        "/entries",
        &carol,
        json!({"list": "watched_keywords.txt", "entry": "quuxle"}),
    );
    forum.add([forum_post(1)]);
    let flags = || server.admin("GET", "/flags", json!({}))["items"].take();
    eventually(|| (flags()[0]["state"] == "cast" && flags()[1]["state"] == "cast").then_some(()));

    let answers = ROUTES
        .split(' ')
        .map(|route| (route.into(), server.admin("GET", route, json!({}))));
    let answers = Value::Object(answers.collect());
    let backup = fixture(FORMAT, "sqlite");
    fs::create_dir_all(backup.parent().unwrap()).unwrap();
    smokejumper(&["backup", backup.to_str().unwrap()], &database);
    let mut packed = GzEncoder::new(
        File::create(fixture(FORMAT, "sqlite.gz")).unwrap(),
        flate2::Compression::best(),
    );
    packed
        .write_all(&fs::read(&backup).unwrap())
        .and_then(|()| packed.finish())
        .unwrap();
    fs::remove_file(backup).unwrap();
    fs::write(fixture(FORMAT, "json"), format!("{answers}\n")).unwrap();
}
