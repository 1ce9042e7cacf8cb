//! Runs `test`, `check` and the configuration file as a list keeper would.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

/// The exit status, standard output and standard error of a run in a folder with these files.
fn run(files: &[(&str, &str)], args: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    command
        .args(args)
        .current_dir(&folder)
        .env_remove("CLICOLOR_FORCE")
        .env_remove("SMOKEJUMPER_CONFIG");
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

#[test]
fn test_says_what_catches_a_text_where_and_how() {
    let (status, stdout, _) = run(
        &[("bad_keywords.txt", "casino")],
        &["test", "-r", ".", "--field=title", "My", "сasino"],
    );
    let want = "spam\n\nbad_keywords.txt:1  casino\n  \
        title       «сasino»  disguised by look-alike letters  (disguised bad keyword in title)\n";
    assert_eq!((status, &*stdout), (0, want));
}

#[test]
fn test_names_the_whitelist_line_that_excused_a_link() {
    let files = [
        ("spam-blacklist.txt", r"\bblogs\.example"),
        ("spam-whitelist.txt", "\n\\bblogs\\.example/about"),
    ];
    let (_, stdout, _) = run(&files, &["test", "-r", ".", "https://blogs.example/about"]);
    assert!(
        stdout.starts_with("clean") && stdout.contains("but excused by spam-whitelist.txt:2"),
        "{stdout}"
    );
    let (_, stdout, _) = run(
        &files,
        &[
            "test",
            "-r",
            ".",
            "-f",
            "json",
            "https://blogs.example/about",
        ],
    );
    assert_eq!(
        serde_json::from_str::<Value>(&stdout).unwrap()["excused"][0]["by"]["line"],
        2
    );
}

#[test]
fn check_points_at_the_fault_and_fails_only_on_errors() {
    let (status, stdout, _) = run(
        &[("bad_keywords.txt", "ok\u{1b}ay\ncheap(pills")],
        &["check", "bad_keywords.txt"],
    );
    let want = "error[syntax]: this `(` is never closed\n --> bad_keywords.txt:2:6\n  |\n2 | cheap(pills\n  |      ^\n";
    assert!(
        status == 1 && stdout.contains(want) && !stdout.contains('\u{1b}'),
        "{stdout}"
    );

    let (status, stdout, _) = run(
        &[("spam-blacklist.txt", "pills.example")],
        &["check", ".", "--format", "json"],
    );
    let found = &serde_json::from_str::<Value>(&stdout).unwrap()[0];
    assert_eq!(
        (status, &found["code"], &found["span"]),
        (0, &json!("unescaped-dot"), &json!({"start": 5, "end": 6}))
    );
}

#[test]
fn check_shows_the_ordinary_posts_that_an_entry_hits() {
    let files = [
        ("l/blacklisted_websites.txt", "rape"),
        ("posts.csv", "id,text\n7,See western-grapes.example"),
    ];
    let (status, stdout, _) = run(&files, &["check", "l", "--posts", "posts.csv"]);
    assert!(
        status == 0 && stdout.contains("`rape` in `western-grapes.example` (7)"),
        "{stdout}"
    );
}

#[test]
fn one_file_configures_every_command() {
    let config = "\u{feff}rules = ['bad-keywords=words.txt']\r\n[lists.bad-keywords]\r\nexperimental = true\r\nreason = 'odd {}'";
    let files = [("etc/config.toml", config), ("etc/words.txt", "casino\n(")];
    let (_, stdout, _) = run(&files, &["--config", "etc/config.toml", "test", "casino"]);
    assert!(
        stdout.starts_with("suspect") && stdout.contains("(odd body)"),
        "{stdout}"
    );
    assert_eq!(run(&files, &["check", "--config", "etc/config.toml"]).0, 1);
}

#[test]
fn unknown_keys_are_refused_by_name_and_line() {
    for (config, name) in [
        ("\nrulez = []", "`rulez`"),
        ("[lists.bad-keywords]\nscor = 1", "`scor`"),
        ("\n[lists.bad]", "`bad`"),
    ] {
        let (status, _, stderr) = run(&[("c.toml", config)], &["--config", "c.toml", "test", "x"]);
        assert!(
            status == 2 && stderr.contains("c.toml:2: ") && stderr.contains(name),
            "{stderr}"
        );
    }
}

#[test]
fn completions_and_the_manual_know_the_commands() {
    assert!(
        run(&[], &["completions", "bash"])
            .1
            .contains("--as-written")
    );
    assert!(run(&[], &["man"]).1.contains(r"smokejumper\-check(1)"));
}
