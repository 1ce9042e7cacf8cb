//! Rules through the commands: `check`, `test`, `scan` and `replay`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

fn run(folder: &Path, args: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    command.current_dir(folder).args(args).output().unwrap()
}

fn json(folder: &Path, args: &[&str]) -> Value {
    serde_json::from_slice(&run(folder, args).stdout).unwrap()
}

fn data(path: &str) -> PathBuf {
    let folder =
        std::env::var_os("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS names the data folder");
    PathBuf::from(folder).join(path)
}

#[test]
fn check_and_test_say_of_each_rule_what_became_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let rules = "name: offer\nbody: coupon\nauthor: {post_karma: '< 5'}\naction: filter\n---\nbody: x\nset_flair: y\n---\n\
        reports: 2\naction: remove\n---\naction: remove\nbdoy: x\n---\nrate: {posts: 2, within: 1 hour, by: ip}\naction: spam";
    fs::write(folder.path().join("automod.yml"), rules).unwrap();

    let found = json(folder.path(), &["check", "--format", "json", "automod.yml"]);
    let found = found.as_array().unwrap().iter();
    let found =
        Vec::from_iter(found.map(|it| format!("{} {}", it["line"], it["code"].as_str().unwrap())));
    assert_eq!(
        found,
        [
            "1 runs",
            "6 skipped",
            "9 unknown-fact",
            "13 syntax",
            "15 runs"
        ]
    );

    let post = r#"{"body": "A coupon", "author": {"reputation": 9}}"#;
    let tested = run(
        folder.path(),
        &["test", "--rules", "automod.yml", "--post", post],
    );
    let said = String::from_utf8(tested.stdout).unwrap();
    assert!(
        said.contains("held          body: coupon  (found “coupon”)"),
        "{said}"
    );
    assert!(
        said.contains("did not hold  post_karma: < 5  (it is 9)"),
        "{said}"
    );
    assert!(
        String::from_utf8(tested.stderr)
            .unwrap()
            .contains("need earlier posts: 1")
    );
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn real_files_load_but_for_their_invalid_yaml() {
    let folder = data("automoderator");
    let mut errors = Vec::new();
    for file in fs::read_dir(&folder).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        let found = json(&folder, &["check", "--format", "json", &name]);
        let found = found.as_array().unwrap();
        assert!(!found.is_empty(), "{name}");
        errors.extend(found.iter().filter(|it| it["severity"] == "error").cloned());
    }
    let is_yaml = |error: &Value| error["message"].as_str().unwrap().contains("invalid YAML");
    assert!(
        errors.len() == 2 && errors.iter().all(is_yaml),
        "{errors:#?}"
    );
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn the_starter_rates_alone_stop_a_real_flood_and_no_ordinary_post() {
    let folder = tempfile::tempdir().unwrap();
    let starter = String::from_utf8(run(folder.path(), &["starter-rules"]).stdout).unwrap();
    let rates = Vec::from_iter(starter.split("---").filter(|rule| rule.contains("rate:")));
    assert_eq!(rates.len(), 2);
    let backtest = |rule: &str, file: &str| {
        let file = data(file);
        let args = [
            "backtest",
            "--format",
            "json",
            "--list",
            "rules.yaml",
            rule,
            file.to_str().unwrap(),
        ];
        json(folder.path(), &args)
    };
    for rule in &rates {
        assert_eq!(backtest(rule, "posts/ordinary.jsonl")["total"], 0, "{rule}");
    }
    let by_text = backtest(rates[1], "spam/livechat.jsonl");
    assert!(
        by_text["tp"].as_f64().unwrap() >= 0.95 * 3187.0,
        "{}",
        by_text["tp"]
    );
}
