//! Runs `suggest`, and gives what it prints to `check` and `scan`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// The exit status, standard output and standard error.
fn run(folder: &Path, args: &[&str]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    let output = command
        .args(args)
        .current_dir(folder)
        .env_remove("SMOKEJUMPER_CONFIG")
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

fn entries(list: &str) -> Vec<&str> {
    list.lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .collect()
}

/// Saves the list, which must pass `check`, and says for each post whether it is hit.
fn hits(folder: &Path, list: &str, posts: &str) -> Vec<bool> {
    fs::write(folder.join("bad_keywords.txt"), list).unwrap();
    assert_eq!(run(folder, &["check", "bad_keywords.txt"]).0, 0, "{list}");
    let (_, results, _) = run(
        folder,
        &[
            "scan",
            "-r",
            "bad_keywords.txt",
            "--as-written",
            "--format",
            "jsonl",
            posts,
        ],
    );
    results
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["verdict"] != "clean")
        .collect()
}

fn folder_with_posts() -> tempfile::TempDir {
    const WORDS: [&str; 11] = [
        "oak", "rye", "fog", "tin", "elm", "ash", "ivy", "dew", "fern", "moss", "reed",
    ];
    let row = |n: usize| {
        let filler = [1, 3, 4, 7]
            .map(|step| WORDS[(n * step + n / 11) % 11])
            .join(" ");
        let spam = ["\u{1b} zorblax\n.*", "quuxle"].get(n % 10);
        format!(
            "\"{filler} {}\",{}\n",
            spam.unwrap_or(&""),
            u8::from(spam.is_some())
        )
    };
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("posts.csv"),
        format!("text,label\n{}", String::from_iter((0..150).map(row))),
    )
    .unwrap();
    folder
}

#[test]
fn an_estimate_of_nothing_has_no_sign() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("posts.csv"),
        "text,label\nzorblax,1\nheron,0\n",
    )
    .unwrap();
    let (_, list, _) = run(folder.path(), &["suggest", "posts.csv"]);
    assert!(list.contains("recall 0.000 (0 of 1 spam"), "{list}");
}

#[test]
fn the_list_catches_the_spam_and_no_post_can_write_a_line_of_it() {
    let folder = folder_with_posts();
    let (status, list, _) = run(folder.path(), &["suggest", "posts.csv"]);
    let mut found = entries(&list);
    found.sort();
    assert_eq!((status, found), (0, vec!["quuxle", "zorblax"]));
    assert!(
        list.contains("precision 1.000, recall 1.000") && !list.contains('\u{1b}'),
        "{list}"
    );
    assert_eq!(
        hits(folder.path(), &list, "posts.csv"),
        Vec::from_iter((0..150).map(|n| n % 10 < 2))
    );

    fs::write(
        folder.path().join("watched_keywords.txt"),
        "1\tann\tzorb\\w+",
    )
    .unwrap();
    assert_eq!(
        entries(
            &run(
                folder.path(),
                &["suggest", "-r", "watched_keywords.txt", "posts.csv"]
            )
            .1
        ),
        ["quuxle"]
    );
    assert_eq!(
        run(
            folder.path(),
            &[
                "import",
                "--data",
                "store",
                "-r",
                "watched_keywords.txt",
                "posts.csv"
            ]
        )
        .0,
        0
    );
    assert_eq!(
        entries(&run(folder.path(), &["suggest", "--data", "store"]).1),
        ["quuxle"]
    );
}

#[test]
fn posts_that_cannot_be_mined_say_why() {
    let folder = tempfile::tempdir().unwrap();
    for (posts, cause) in [
        (r#"{"body": "a"}"#, "no post is labelled spam"),
        (r#"{"body": "a", "label": "spam"}"#, "add ordinary posts"),
    ] {
        fs::write(folder.path().join("posts.jsonl"), posts).unwrap();
        let (status, list, message) = run(folder.path(), &["suggest", "posts.jsonl"]);
        assert!(
            status == 2 && list.is_empty() && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn entries_from_two_videos_catch_the_spam_of_a_third() {
    let comments =
        PathBuf::from(std::env::var_os("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS is set"))
            .join("comments");
    let files = Vec::from_iter(
        fs::read_dir(comments)
            .unwrap()
            .map(|file| file.unwrap().path().display().to_string()),
    );
    let folder = tempfile::tempdir().unwrap();
    let mut pooled = Vec::new();
    let judged = |list: &str, file: &String| {
        let reader = smokejumper_scan::read::Reader::open(Path::new(file)).unwrap();
        let mut is_spam = Vec::new();
        reader.for_each(|batch| {
            batch.for_each(|item| {
                if let smokejumper_scan::read::Item::Post(post) = item {
                    is_spam.push(post.label == Some(smokejumper_scan::Label::Spam));
                }
            })
        });
        Vec::from_iter(hits(folder.path(), list, file).into_iter().zip(is_spam))
    };
    for held_out in &files {
        let others = Vec::from_iter(files.iter().filter(|file| *file != held_out));
        let list = run(folder.path(), &["suggest", others[0], others[1]]).1;
        assert!(
            entries(&list).len() <= 60
                && !others
                    .iter()
                    .any(|file| judged(&list, file).contains(&(true, false)))
        );
        pooled.extend(judged(&list, held_out));
    }
    let [caught, wrong, missed] = [(true, true), (true, false), (false, true)]
        .map(|kind| pooled.iter().filter(|post| **post == kind).count() as f64);
    assert!(
        caught / (caught + wrong) >= 0.96 && caught / (caught + missed) >= 0.88,
        "{caught} caught, {wrong} wrong, {missed} missed"
    );
}
