//! What a new installation catches: the starter rules and the default detections, with nothing learned.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

const SETS: [&str; 5] = [
    "judol",
    "stackexchange",
    "telegram-ru",
    "wordpress",
    "youtube",
];

fn json_lines(text: &[u8]) -> Vec<Value> {
    let values = serde_json::Deserializer::from_slice(text).into_iter();
    values.map(Result::unwrap).collect()
}

/// A labelled post, and what a scan made of it.
struct Judged {
    post: Value,
    verdict: Value,
}

fn judge(file: &Path) -> Vec<Judged> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    let output = command
        .args(["scan", "--format", "jsonl"])
        .arg(file)
        .output()
        .unwrap();
    let posts = json_lines(&fs::read(file).unwrap());
    let results = json_lines(&output.stdout);
    assert_eq!(posts.len(), results.len());
    let judged = |(post, result): (Value, Value)| Judged {
        post,
        verdict: result["verdict"].clone(),
    };
    posts.into_iter().zip(results).map(judged).collect()
}

/// The percentage of the posts with `label` that got one of `verdicts`.
fn percent(posts: &[Judged], label: &str, verdicts: &[&str]) -> f64 {
    let labelled = posts.iter().filter(|judged| judged.post["label"] == label);
    let has_verdict = |judged: &&Judged| verdicts.iter().any(|&verdict| judged.verdict == verdict);
    100.0 * labelled.clone().filter(has_verdict).count() as f64 / labelled.count() as f64
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn much_real_spam_is_reported_and_few_ordinary_posts() {
    let data =
        std::env::var_os("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS names the data folder");
    let sets = SETS.map(|name| judge(&PathBuf::from(&data).join(format!("spam/{name}.jsonl"))));
    for (part, skipped_percent) in [("all", 0), ("the last 40%", 60)] {
        let mean = |label, verdicts| {
            let parts = sets
                .iter()
                .map(|set| &set[set.len() * skipped_percent / 100..]);
            parts
                .map(|posts| percent(posts, label, verdicts))
                .sum::<f64>()
                / SETS.len() as f64
        };
        let caught = mean("spam", &["suspect", "spam"]);
        let reported = mean("ham", &["suspect", "spam"]);
        let blocked = mean("ham", &["spam"]);
        let figures = format!(
            "{part}: {caught:.1}% of spam; of ordinary posts {reported:.2}% reported, {blocked:.2}% blocked"
        );
        println!("{figures}");
        assert!(
            caught >= 45.0 && reported <= 0.3 && blocked <= 0.05,
            "{figures}"
        );
    }
}

/// The messages were written for this test, and are model-labelled.
#[test]
fn short_messages_in_many_languages_are_told_apart() {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/messages.jsonl");
    let messages = judge(&file);
    let is_wrong =
        |judged: &&Judged| (judged.post["label"] == "ham") != (judged.verdict == "clean");
    let wrong = Vec::from_iter(
        messages
            .iter()
            .filter(is_wrong)
            .map(|judged| &judged.post["body"]),
    );
    assert!(!messages.is_empty() && wrong.is_empty(), "{wrong:#?}");
}
