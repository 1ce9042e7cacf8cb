//! The binary on real lists and posts, against the hits that the lists' own tools give.
//!
//! The data is not part of the project. Name its folder in `SMOKEJUMPER_CORPUS`, and run with `--ignored`.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

fn data(path: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS names the data folder"),
    )
    .join(path)
}

fn json_lines(text: &[u8]) -> Vec<Value> {
    serde_json::Deserializer::from_slice(text)
        .into_iter()
        .map(Result::unwrap)
        .collect()
}

/// The results, and what was said on standard error.
fn scan(rules: Option<&str>, options: &[&str], posts: &str) -> (Vec<Value>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    command
        .args(["scan", "--format", "jsonl"])
        .args(options)
        .arg(data(&format!("posts/{posts}.jsonl")));
    if let Some(rules) = rules {
        command.arg("--rules").arg(data("lists").join(rules));
    }
    let output = command.output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{messages}");
    (json_lines(&output.stdout), messages)
}

fn plain_hits(results: &[Value]) -> BTreeSet<String> {
    let mut hits = BTreeSet::new();
    for result in results {
        for hit in result["hits"].as_array().unwrap() {
            if hit["disguised"] != true
                && hit["list"]
                    .as_str()
                    .is_some_and(|list| !list.contains("numbers"))
            {
                let name = format!(
                    "{} {}:{} {}",
                    result["id"], hit["list"], hit["line"], hit["field"]
                );
                assert!(hits.insert(name), "reported twice: {hit}");
            }
        }
    }
    hits
}

fn assert_expected_hits(rules: &str, posts: &str) {
    let expected = plain_hits(&json_lines(
        &fs::read(data(&format!("expected/{posts}.jsonl"))).unwrap(),
    ));
    assert!(!expected.is_empty());
    for options in [&["--as-written"][..], &[]] {
        let (results, _) = scan(Some(rules), options, posts);
        let found = plain_hits(&results);
        let missing = Vec::from_iter(expected.difference(&found));
        let extra = Vec::from_iter(found.difference(&expected));
        assert!(
            missing.is_empty() && extra.is_empty(),
            "missing: {missing:#?}\nextra: {extra:#?}"
        );
        for result in results {
            assert_eq!(
                result["incomplete"],
                Value::Array(vec![]),
                "{}",
                result["id"]
            );
        }
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn smokedetector_lists_give_the_hits_of_pythons_regex() {
    for posts in ["ordinary", "reported", "generated"] {
        assert_expected_hits("smokedetector", posts);
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn the_mediawiki_blacklist_gives_the_hits_of_pcre() {
    assert_expected_hits("mediawiki/spam-blacklist.txt", "links");
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn every_real_entry_loads() {
    for folder in ["smokedetector", "mediawiki", "wordpress", "moinmoin"] {
        let (_, messages) = scan(Some(folder), &[], "reported");
        let names_a_line =
            |message: &&str| message.split(':').any(|part| part.parse::<u32>().is_ok());
        assert_eq!(
            Vec::from_iter(messages.lines().filter(names_a_line)),
            [""; 0]
        );
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn the_starter_rules_spare_ordinary_posts() {
    let (results, _) = scan(None, &[], "ordinary");
    let spam = Vec::from_iter(results.iter().filter(|result| result["verdict"] == "spam"));
    assert!(results.len() > 10_000 && spam.len() <= 5, "{spam:#?}");
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn detections_spare_ordinary_posts() {
    let (results, _) = scan(None, &[], "ordinary");
    let is_detected = |result: &&Value| {
        result["hits"]
            .as_array()
            .unwrap()
            .iter()
            .any(|hit| hit["list"].is_null())
    };
    assert!(results.iter().filter(is_detected).count() * 50 <= results.len());
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn faults_known_from_other_tools_are_absent() {
    assert_cases("cases.jsonl");
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn posts_are_seen_as_their_readers_see_them() {
    assert_cases("reader-cases.jsonl");
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn rules_hit_what_they_should() {
    assert_cases("rule-cases.jsonl");
}

/// Each line has lists, a post, and the hits that it must get. Some have its verdict too.
fn assert_cases(file: &str) {
    let cases = json_lines(&fs::read(data(file)).unwrap());
    assert!(!cases.is_empty());
    let mut wrong = Vec::new();
    for case in cases {
        let rules = tempfile::tempdir().unwrap();
        let posts = tempfile::NamedTempFile::new().unwrap();
        for (name, text) in case["rules"].as_object().unwrap() {
            fs::write(rules.path().join(name), text.as_str().unwrap()).unwrap();
        }
        fs::write(&posts, case["post"].to_string()).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
        command
            .args(["scan", "--format", "jsonl", "--rules"])
            .arg(rules.path())
            .arg(posts.path());
        let result = &json_lines(&command.output().unwrap().stdout)[0];
        let hits = result["hits"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|hit| !hit["list"].is_null());
        let found =
            BTreeSet::from_iter(hits.map(|hit| format!("[{},{}]", hit["list"], hit["line"])));
        let want = BTreeSet::from_iter(
            case["hits"]
                .as_array()
                .unwrap()
                .iter()
                .map(Value::to_string),
        );
        let has_verdict = case["verdict"].is_null() || case["verdict"] == result["verdict"];
        if found != want || !has_verdict {
            wrong.push(format!("{}: {} {found:?}", case["name"], result["verdict"]));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
