//! Runs `suggest`, and gives what it prints to `check` and `scan`.

use std::fs;
use std::ops::RangeInclusive;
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

/// The range that the head of a list gives for a measure, if it gives one.
fn promised(list: &str, measure: &str) -> Option<RangeInclusive<f64>> {
    let start = format!("#   {measure} ");
    let line = list.lines().find_map(|line| line.strip_prefix(&start))?;
    let (least, most) = line.split_once(" to ")?;
    Some(least.parse().ok()?..=most.parse().ok()?)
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

fn corpus() -> PathBuf {
    std::env::var_os("SMOKEJUMPER_CORPUS")
        .expect("SMOKEJUMPER_CORPUS is set")
        .into()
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
fn too_few_posts_promise_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("posts.csv"),
        "text,label\nzorblax,1\nheron,0\n",
    )
    .unwrap();
    let (_, list, _) = run(folder.path(), &["suggest", "posts.csv"]);
    for measure in ["precision", "recall"] {
        assert!(
            list.contains(&format!("{measure} unknown: there are too few posts")),
            "{list}"
        );
    }
    assert!(list.contains("(0 of 0 spam, 0 of 0 ordinary)"), "{list}");
}

#[test]
fn the_list_catches_the_spam_and_no_post_can_write_a_line_of_it() {
    let folder = folder_with_posts();
    let (status, list, _) = run(folder.path(), &["suggest", "posts.csv"]);
    let mut found = entries(&list);
    found.sort();
    assert_eq!((status, found), (0, vec!["quuxle", "zorblax"]));
    assert!(
        list.contains("precision 1.000, recall 1.000")
            && promised(&list, "precision").is_some_and(|range| *range.start() < 0.9)
            && !list.contains('\u{1b}'),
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
fn watches_are_commented_out_or_saved_as_a_list_of_their_own() {
    let folder = folder_with_posts();
    let folder = folder.path();
    let rare = "text,label\noak vexmoor fog,1\ntin vexmoor rye,1\nvexmoor,1\nelm dew vexmoor,1\n";
    fs::write(folder.join("rare.csv"), rare).unwrap();
    let (_, list, _) = run(folder, &["suggest", "posts.csv", "rare.csv"]);
    assert!(
        !entries(&list).contains(&"vexmoor") && list.contains("\n# watch: vexmoor\n"),
        "{list}"
    );

    let save = ["suggest", "--out", "lists", "posts.csv", "rare.csv"];
    assert_eq!(run(folder, &save).0, 0);
    assert_eq!(run(folder, &["check", "lists"]).0, 0);
    for (text, verdict) in [("zorblax", "spam"), ("vexmoor", "suspect")] {
        let (_, said, _) = run(folder, &["test", "-r", "lists", text]);
        assert!(said.starts_with(verdict), "{said}");
    }

    fs::write(folder.join("lists/bad_keywords.txt"), "mine").unwrap();
    let (status, _, message) = run(folder, &save);
    assert!(
        status == 2 && message.contains("exists already"),
        "{message}"
    );
    assert_eq!(
        fs::read_to_string(folder.join("lists/bad_keywords.txt")).unwrap(),
        "mine"
    );
}

#[test]
fn spam_without_a_label_is_named() {
    let folder = folder_with_posts();
    let post = r#"{"id": "late\n.*", "format": "text", "body": "\u001b zorblax\n.*"}"#;
    fs::write(folder.path().join("more.jsonl"), post).unwrap();
    let (_, list, _) = run(folder.path(), &["suggest", "posts.csv", "more.jsonl"]);
    assert!(list.contains(r"looks like spam: late\n.*: "), "{list}");
    assert!(entries(&list).contains(&"zorblax"), "{list}");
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
    let comments = corpus().join("comments");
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
        caught / (caught + wrong) >= 0.96 && caught / (caught + missed) >= 0.82,
        "{caught} caught, {wrong} wrong, {missed} missed"
    );
}

const SETS: [&str; 5] = [
    "judol",
    "stackexchange",
    "telegram-ru",
    "wordpress",
    "youtube",
];

/// A set of the corpus, as `earlier.jsonl` and `later.jsonl` in a folder.
struct Split {
    folder: tempfile::TempDir,
    /// Of each later post.
    is_spam: Vec<bool>,
}

#[derive(Debug)]
struct Score {
    precision: f64,
    recall: f64,
    wrong: usize,
}

impl Split {
    /// Of the first 60%, only so many of each label are kept.
    fn of(set: &str, most_spam: usize, most_ordinary: usize) -> Self {
        let text = fs::read_to_string(corpus().join(format!("spam/{set}.jsonl"))).unwrap();
        let lines = Vec::from_iter(text.lines());
        let (earlier, later) = lines.split_at(lines.len() * 6 / 10);
        let is_spam = |line: &&str| serde_json::from_str::<Value>(line).unwrap()["label"] == "spam";
        let mut room = [most_ordinary, most_spam].map(|most| 0..most);
        let kept = earlier
            .iter()
            .copied()
            .filter(|line| room[usize::from(is_spam(line))].next().is_some());
        let folder = tempfile::tempdir().unwrap();
        fs::write(
            folder.path().join("earlier.jsonl"),
            Vec::from_iter(kept).join("\n"),
        )
        .unwrap();
        fs::write(folder.path().join("later.jsonl"), later.join("\n")).unwrap();
        Self {
            folder,
            is_spam: later.iter().map(is_spam).collect(),
        }
    }

    fn suggest(&self) -> String {
        let (status, list, message) = run(self.folder.path(), &["suggest", "earlier.jsonl"]);
        assert_eq!(status, 0, "{message}");
        list
    }

    /// Counts only the hits of the list's entries, and not those of detections.
    fn score(&self, list: &str, flags: &[&str]) -> Score {
        fs::write(self.folder.path().join("bad_keywords.txt"), list).unwrap();
        let scan = [
            "scan",
            "-r",
            "bad_keywords.txt",
            "--format",
            "jsonl",
            "later.jsonl",
        ];
        let (_, results, _) = run(self.folder.path(), &[&scan, flags].concat());
        let is_hit = |line: &str| {
            let result: Value = serde_json::from_str(line).unwrap();
            assert_eq!(result["incomplete"], Value::Array(Vec::new()));
            result["hits"]
                .as_array()
                .unwrap()
                .iter()
                .any(|hit| hit["entry"].is_string())
        };
        assert_eq!(results.lines().count(), self.is_spam.len());
        let hit = results
            .lines()
            .zip(&self.is_spam)
            .filter(|(line, _)| is_hit(line));
        let hit = Vec::from_iter(hit.map(|(_, is_spam)| *is_spam));
        let count_spam = |posts: &[bool]| posts.iter().filter(|is_spam| **is_spam).count();
        let caught = count_spam(&hit);
        Score {
            precision: caught as f64 / hit.len() as f64,
            recall: caught as f64 / count_spam(&self.is_spam) as f64,
            wrong: hit.len() - caught,
        }
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn entries_meet_the_target_and_keep_their_promise_on_later_posts() {
    let mut with_disguises = Vec::new();
    let mut as_written = Vec::new();
    for set in SETS {
        let split = Split::of(set, usize::MAX, usize::MAX);
        let list = split.suggest();
        for (flags, scores) in [
            (&[][..], &mut with_disguises),
            (&["--as-written"], &mut as_written),
        ] {
            let score = split.score(&list, flags);
            let precision = promised(&list, "precision");
            let recall = promised(&list, "recall").unwrap();
            let is_kept = precision.is_none_or(|range| range.contains(&score.precision))
                && recall.contains(&score.recall);
            assert!(is_kept, "{set}: {score:?}\n{list}");
            scores.push(score);
        }
    }
    for scores in [with_disguises, as_written] {
        let mean = |of: fn(&Score) -> f64| scores.iter().map(of).sum::<f64>() / scores.len() as f64;
        assert!(
            mean(|it| it.precision) >= 0.98 && mean(|it| it.recall) >= 0.60,
            "{scores:?}"
        );
    }
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn few_ordinary_posts_give_no_entry_that_blocks_many_more() {
    for set in SETS {
        for (spam, ordinary) in [(20, 200), (usize::MAX, 60)] {
            let split = Split::of(set, spam, ordinary);
            let list = split.suggest();
            let score = split.score(&list, &[]);
            assert!(score.wrong <= 1, "{set}: {score:?}\n{list}");
        }
    }
}
