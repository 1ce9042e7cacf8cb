//! Runs `smokejumper scan` as a user would.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const SPAM: &str = r#"{"id": 1, "title": "Hello", "body": "Get Cheap pills now"}"#;
const SUSPECT: &str = r#"{"id": 2, "body": "A miracle"}"#;
const CLEAN: &str = r#"{"id": 3, "body": "Nothing here"}"#;

/// A folder to run in, with two small lists in `lists`.
struct Workspace(TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Workspace {
    fn new() -> Self {
        let workspace = Self(TempDir::new().unwrap());
        fs::create_dir(workspace.0.path().join("lists")).unwrap();
        workspace.write("lists/bad_keywords.txt", "# Pills\ncheap\\W*pills\n");
        workspace.write("lists/watched_keywords.txt", "1\tme\tmiracle\n");
        workspace
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn spawn(&self, args: &str, stdin: impl Into<Stdio>) -> Child {
        Command::new(env!("CARGO_BIN_EXE_smokejumper"))
            .arg("scan")
            .args(args.split_whitespace())
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE")
            .stdin(stdin)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    fn run(&self, args: &str, stdin: &str) -> Run {
        self.write("stdin", stdin);
        Run::of(self.spawn(args, fs::File::open(self.0.path().join("stdin")).unwrap()))
    }

    /// Runs with the two lists and nothing else.
    fn scan(&self, args: &str, stdin: &str) -> Run {
        self.run(&format!("--rules lists --as-written {args}"), stdin)
    }
}

impl Run {
    fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self {
            status: output.status.code().unwrap(),
            stdout,
            stderr,
        }
    }

    fn results(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    fn column(&self, key: &str) -> Vec<String> {
        self.results()
            .iter()
            .map(|result| result[key].as_str().unwrap().to_owned())
            .collect()
    }
}

fn many_posts(count: usize) -> String {
    (0..count)
        .map(|id| format!("{}\n", json!({"id": id, "body": "word ".repeat(id % 50)})))
        .collect()
}

#[test]
fn the_starter_rules_judge_the_examples() {
    let run = Workspace::new().run("--examples --format jsonl", "");
    assert_eq!(
        run.column("verdict"),
        ["clean", "spam", "spam", "spam", "suspect"]
    );
    assert_eq!((run.status, &*run.stderr), (0, ""));
}

#[test]
fn jsonl_has_every_post() {
    let run = Workspace::new().scan("--format jsonl", &[SPAM, CLEAN].join("\n"));
    let hit = json!({
        "reason": "bad keyword in body", "list": "bad_keywords.txt", "line": 2, "entry": "cheap\\W*pills",
        "field": "body", "text": "Cheap pills", "start": 4, "end": 15, "disguised": false,
    });
    let want = [
        json!({"id": "1", "verdict": "spam", "reasons": ["bad keyword in body"], "incomplete": [], "hits": [hit]}),
        json!({"id": "3", "verdict": "clean", "reasons": [], "incomplete": [], "hits": []}),
    ];
    assert_eq!(run.results(), want);
    assert_eq!((run.status, &*run.stderr), (0, ""));
}

#[test]
fn text_shows_hits_in_context_and_sums_up() {
    let run = Workspace::new().scan("", &[SPAM, SUSPECT, CLEAN].join("\n"));
    let want = "\
spam  1  Hello
  bad keyword in body  bad_keywords.txt:2  cheap\\W*pills
    Get «Cheap pills» now

suspect  2
  potentially bad keyword in body  watched_keywords.txt:1  miracle
    A «miracle»

";
    assert_eq!(run.stdout, want);
    assert!(
        run.stderr.starts_with("Scanned 3 posts with 2 entries in "),
        "{}",
        run.stderr
    );
    assert!(
        run.stderr.ends_with(": 1 spam, 1 suspect, 1 clean\n"),
        "{}",
        run.stderr
    );
}

#[test]
fn csv_has_a_row_for_every_post_and_no_formula() {
    let run = Workspace::new().scan(
        "--format csv",
        &[SPAM, r#"{"id": "=1+1", "body": ""}"#].join("\n"),
    );
    let want = r#"id,verdict,reasons,hits,entries,matches,incomplete
"1",spam,"bad keyword in body",1,"bad_keywords.txt:2","Cheap pills",
"'=1+1",clean,,0,,,
"#;
    assert_eq!(run.stdout, want);
}

#[test]
fn colour_can_be_forced() {
    assert!(
        Workspace::new()
            .scan("--color always", SPAM)
            .stdout
            .contains("\x1b[31m«Cheap pills»\x1b[0m")
    );
}

#[test]
fn posts_cannot_control_the_terminal() {
    let trick = "\x1b\u{9b}\u{202e}\x7f\r";
    let post = json!({"id": trick, "title": trick, "url": trick, "body": format!("{trick}cheap{trick}pills {trick}")});
    let input = format!(
        "{post}\n{}",
        json!({"id": trick, "body": "", "format": trick})
    );
    let workspace = Workspace::new();
    for format in ["text", "jsonl", "csv"] {
        let Run { stdout, stderr, .. } = workspace.scan(&format!("--format {format}"), &input);
        assert!(
            stdout.contains("spam") && stderr.contains("`format` must be"),
            "{stdout}{stderr}"
        );
        assert!(
            !(stdout + &stderr).contains(|c| trick.contains(c)),
            "{format}"
        );
    }
    assert_eq!(
        workspace.scan("--format jsonl", &input).column("id"),
        [trick]
    );
}

#[test]
fn fail_on_sets_the_status() {
    let workspace = Workspace::new();
    let cases = [
        ("spam", SPAM, 1),
        ("spam", SUSPECT, 0),
        ("suspect", SPAM, 1),
        ("suspect", SUSPECT, 1),
        ("suspect", CLEAN, 0),
    ];
    for (verdict, post, want) in cases {
        assert_eq!(
            workspace.scan(&format!("--fail-on {verdict}"), post).status,
            want,
            "{verdict}: {post}"
        );
    }
}

#[test]
fn bad_input_is_named_and_the_rest_is_scanned() {
    let workspace = Workspace::new();
    workspace.write(
        "a.jsonl",
        format!("{{\"body\": \"cut\n{SPAM}\n{{\"body\": \"\"}}"),
    );
    workspace.write("b.bin", [0; 100]);
    let run = workspace.scan(
        "--format jsonl --fail-on spam a.jsonl missing b.bin -",
        CLEAN,
    );
    assert_eq!(run.column("id"), ["1", "a.jsonl:3", "3"]);
    let starts = [
        "error: a.jsonl:1: invalid JSON",
        "error: missing: ",
        "error: b.bin: this is binary",
    ];
    assert_eq!(run.stderr.lines().count(), starts.len(), "{}", run.stderr);
    assert!(
        run.stderr
            .lines()
            .zip(starts)
            .all(|(line, start)| line.starts_with(start)),
        "{}",
        run.stderr
    );
    assert_eq!(run.status, 2);
}

#[test]
fn a_bad_list_line_is_only_a_warning() {
    let workspace = Workspace::new();
    workspace.write("mine.txt", "(unclosed\npills\n");
    let run = workspace.run("--rules bad-keywords=mine.txt --format jsonl", SPAM);
    assert!(
        run.stderr.starts_with("warning: mine.txt:1: "),
        "{}",
        run.stderr
    );
    assert_eq!(
        (run.status, run.column("verdict")),
        (0, vec!["spam".to_owned()])
    );
}

#[test]
fn wrong_use_scans_nothing() {
    let workspace = Workspace::new();
    for args in [
        "--rules missing",
        "--threads 0",
        "--format xml",
        "--examples posts.jsonl",
    ] {
        let run = workspace.run(args, SPAM);
        assert_eq!((run.status, &*run.stdout), (2, ""), "{args}");
        assert!(run.stderr.starts_with("error: "), "{args}: {}", run.stderr);
    }
}

#[test]
fn results_are_in_input_order_on_any_number_of_threads() {
    let workspace = Workspace::new();
    let posts = many_posts(10_000);
    let want: Vec<_> = (0..10_000).map(|id| id.to_string()).collect();
    for threads in [1, 2, 7] {
        assert_eq!(
            workspace
                .scan(&format!("--format jsonl --threads {threads}"), &posts)
                .column("id"),
            want
        );
    }
}

#[test]
fn a_post_on_an_open_pipe_is_answered_before_the_next() {
    let workspace = Workspace::new();
    for threads in [1, 3] {
        let mut child = workspace.spawn(
            &format!("--format jsonl --threads {threads}"),
            Stdio::piped(),
        );
        let mut results = BufReader::new(child.stdout.take().unwrap()).lines();
        for (post, want) in [(CLEAN, r#"{"id":"3","#), (SPAM, r#"{"id":"1","#)] {
            child
                .stdin
                .as_mut()
                .unwrap()
                .write_all(post.as_bytes())
                .unwrap();
            assert!(results.next().unwrap().unwrap().starts_with(want));
        }
        assert_eq!(Run::of(child).status, 0);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let workspace = Workspace::new();
    workspace.write("posts.jsonl", many_posts(10_000));
    let mut child = workspace.spawn("--format jsonl posts.jsonl", Stdio::null());
    drop(child.stdout.take());
    let run = Run::of(child);
    assert_eq!((run.status, &*run.stderr), (0, ""));
}
