//! `learn`, `scan --model`, `test --model` and `replay`.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use smokejumper_learn::testing::{archive, ordinary, spam};
use smokejumper_scan::Post;
use tempfile::TempDir;

struct Run {
    status: i32,
    out: String,
    said: String,
}

struct Folder(TempDir);

impl Folder {
    fn with_archive(spam: u64, ordinary: u64) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("old.jsonl", &archive(spam, ordinary));
        folder
    }

    fn write(&self, name: &str, posts: &[impl serde::Serialize]) {
        let lines = Vec::from_iter(posts.iter().map(|post| json!(post).to_string()));
        fs::write(self.0.path().join(name), lines.join("\n")).unwrap();
    }

    fn run(&self, arguments: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
        let output = command
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .output()
            .unwrap();
        Run {
            status: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            said: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn json(&self, arguments: &str) -> Vec<Value> {
        let run = self.run(arguments);
        assert_eq!(run.status, 0, "{}", run.said);
        run.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

#[test]
fn a_learned_model_judges_and_says_why_in_every_format() {
    let folder = Folder::with_archive(40, 300);
    let learned = folder.run("learn --out m old.jsonl");
    assert!(
        learned
            .said
            .contains("Learned from 40 spam posts and 300 others"),
        "{}",
        learned.said
    );
    folder.write("new.jsonl", &[spam(5_000), ordinary(5_000)]);

    let results = folder.json("scan --model m --format jsonl new.jsonl");
    assert_eq!(
        [&results[0]["verdict"], &results[1]["verdict"]],
        ["spam", "clean"]
    );
    assert!(results[0]["learned"]["score"].as_f64() > Some(0.9));
    assert!(results[1]["learned"]["score"].as_f64().unwrap() < 0.1);
    let word = results[0]["learned"]["evidence"][0]["text"]
        .as_str()
        .unwrap();
    let text = format!("test --model m {}", spam(5_000).body);
    for arguments in [
        "scan --model m new.jsonl",
        "scan --model m --format csv new.jsonl",
        &text,
    ] {
        let out = folder.run(arguments).out;
        assert!(
            out.contains("closely resembles known spam") && out.contains(&format!("«{word}» +")),
            "{out}"
        );
    }
    assert_eq!(
        folder.run("scan --model m --fail-on spam new.jsonl").status,
        1
    );
    assert_eq!(
        folder.json("scan --format jsonl new.jsonl")[0].get("learned"),
        None
    );
}

#[test]
fn mistakes_are_named_and_overwrite_nothing() {
    let folder = Folder::with_archive(4, 300);
    let posts = fs::read(folder.0.path().join("old.jsonl")).unwrap();
    folder.write("bare.jsonl", &[Post::new("hello")]);
    let cases = [
        (
            "learn --out m old.jsonl",
            "needs 5 spam and 50 ordinary posts, and there are 4 and 300",
        ),
        (
            "learn --out old.jsonl old.jsonl",
            "old.jsonl is there already and is not a model",
        ),
        (
            "learn --out m --aim 0 old.jsonl",
            "a percentage from 0.01 to 20",
        ),
        (
            "scan --model old.jsonl old.jsonl",
            "cannot read old.jsonl: it is not a model",
        ),
        ("test --model m hello", "cannot read m"),
        ("replay bare.jsonl", "no post is labelled"),
    ];
    for (arguments, want) in cases {
        let run = folder.run(arguments);
        assert!(
            run.status == 2 && run.said.contains(want),
            "{arguments}: {}",
            run.said
        );
    }
    assert_eq!(fs::read(folder.0.path().join("old.jsonl")).unwrap(), posts);
}

#[test]
fn a_replay_judges_each_post_before_its_label_is_known() {
    let folder = Folder::with_archive(100, 400);
    let score = &folder.json("replay --format json old.jsonl")[0];
    // The model needs 50 ordinary posts, and these are the first 50 of all.
    assert_eq!(
        score["table"][0]["spam"],
        json!({"blocked": 0, "held": 0, "passed": 10})
    );
    assert_eq!(score["table"][9]["spam"]["passed"], 0);
    assert_eq!(score["total"]["ordinary"]["blocked"], 0);
    let alone = &folder.json("replay --without-model --format json old.jsonl")[0];
    assert_eq!(alone["total"]["spam"]["blocked"], 0);
    let text = folder.run("replay old.jsonl").out;
    assert!(text.contains("451–500") && text.contains("█████"), "{text}");
}

const SETS: [&str; 5] = [
    "judol",
    "stackexchange",
    "telegram-ru",
    "wordpress",
    "youtube",
];

/// Percentages, as means over the sets.
#[derive(Debug, Default)]
struct Figures {
    recall: f64,
    spam_stopped: f64,
    spam_blocked: f64,
    ordinary_stopped: f64,
    ordinary_blocked: f64,
}

/// Learns from so many of each label in the first 60% of a set, after `spoil`, and judges the rest, after `pad`.
fn figures(
    most: [usize; 2],
    spoil: fn(usize, &mut Value),
    pad: fn(usize, &mut Value, &[Value]),
) -> Figures {
    let data =
        std::env::var("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS names the data folder");
    let mut figures = Figures::default();
    for set in SETS {
        let text = fs::read_to_string(format!("{data}/spam/{set}.jsonl")).unwrap();
        let posts = Vec::from_iter(
            text.lines()
                .map(|line| serde_json::from_str::<Value>(line).unwrap()),
        );
        let (early, late) = posts.split_at(posts.len() * 6 / 10);
        let with = |posts: &[Value], label: &str, most| {
            Vec::from_iter(
                posts
                    .iter()
                    .filter(|post| post["label"] == label)
                    .take(most)
                    .cloned(),
            )
        };
        let mut learned = with(early, "spam", most[0]);
        learned
            .iter_mut()
            .enumerate()
            .for_each(|(place, post)| spoil(place, post));
        learned.extend(with(early, "ham", most[1]));
        let ordinary = with(late, "ham", usize::MAX);
        let mut spam = with(late, "spam", usize::MAX);
        spam.iter_mut()
            .enumerate()
            .for_each(|(place, post)| pad(place, post, &ordinary));

        let folder = Folder(TempDir::new().unwrap());
        folder.write("old.jsonl", &learned);
        assert_eq!(folder.run("learn --out m old.jsonl").status, 0);
        let [spam, ordinary] = [spam, ordinary].map(|posts| {
            folder.write("new.jsonl", &posts);
            folder.json("scan --model m --format jsonl new.jsonl")
        });
        let score_of = |result: &Value| result["learned"]["score"].as_f64().unwrap();
        let mut scores = Vec::from_iter(ordinary.iter().map(score_of));
        scores.sort_by(|one, other| other.total_cmp(one));
        let share = |results: &[Value], test: &dyn Fn(&Value) -> bool| {
            100.0 * results.iter().filter(|result| test(result)).count() as f64
                / (results.len() * SETS.len()) as f64
        };
        figures.recall += share(&spam, &|result| {
            score_of(result) > scores[scores.len() / 100]
        });
        figures.spam_stopped += share(&spam, &|result| result["verdict"] != "clean");
        figures.spam_blocked += share(&spam, &|result| result["verdict"] == "spam");
        figures.ordinary_stopped += share(&ordinary, &|result| result["verdict"] != "clean");
        figures.ordinary_blocked += share(&ordinary, &|result| result["verdict"] == "spam");
    }
    figures
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn real_spam_is_learned_within_the_targets() {
    let plain = |most| figures(most, |_, _| {}, |_, _, _| {});
    let few = plain([20, 200]);
    assert!(
        few.recall >= 72.0 && few.spam_stopped >= 70.0 && few.ordinary_stopped <= 1.2,
        "{few:?}"
    );
    let some = plain([100, 1_000]);
    assert!(some.recall >= 91.0, "{some:?}");
    let all = plain([usize::MAX; 2]);
    assert!(
        all.recall >= 94.0 && all.spam_stopped >= 93.0 && all.ordinary_stopped <= 1.2,
        "{all:?}"
    );
    assert!(
        all.spam_blocked >= 55.0 && all.ordinary_blocked <= 0.1,
        "{all:?}"
    );

    let unmark = |place: usize, post: &mut Value| {
        if place % 20 == 19 {
            post["label"] = json!("ham");
        }
    };
    let spoiled = figures([usize::MAX; 2], unmark, |_, _, _| {});
    assert!(
        spoiled.recall >= all.recall - 3.0 && spoiled.spam_stopped >= all.spam_stopped - 3.0,
        "{spoiled:?}"
    );
    let pad = |place: usize, post: &mut Value, ordinary: &[Value]| {
        let parts = [
            &ordinary[2 * place % ordinary.len()],
            post,
            &ordinary[(2 * place + 1) % ordinary.len()],
        ];
        post["body"] = json!(
            parts
                .map(|part| part["body"].as_str().unwrap())
                .join("\n\n")
        );
    };
    let padded = figures([usize::MAX; 2], |_, _| {}, pad);
    assert!(
        padded.recall >= all.recall - 10.0 && padded.spam_stopped >= all.spam_stopped - 10.0,
        "{padded:?}"
    );
    eprintln!("{few:?}\n{some:?}\n{all:?}\n{spoiled:?}\n{padded:?}");
}
