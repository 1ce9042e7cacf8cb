//! The binary on block lists that people share, under their own names.
//!
//! The data is not part of the project. Name its folder in `SMOKEJUMPER_CORPUS`, and run with `--ignored`.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::{Value, json};

const DOMAIN_LISTS: [&str; 2] = ["scam-hosts.txt", "nocoin-adblock.txt"];

fn data(path: &str) -> PathBuf {
    let folder = std::env::var_os("SMOKEJUMPER_CORPUS");
    PathBuf::from(folder.expect("SMOKEJUMPER_CORPUS names the data folder")).join(path)
}

fn list(name: &str) -> String {
    data("blocklists").join(name).display().to_string()
}

fn scan(rules: &str, posts: &[Value]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("posts.jsonl");
    fs::write(
        &file,
        String::from_iter(posts.iter().map(|post| format!("{post}\n"))),
    )
    .unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    command.args(["scan", "--format", "jsonl", "--rules", rules]);
    command.arg(file).output().unwrap()
}

fn json_lines(text: &[u8]) -> Vec<Value> {
    let values = serde_json::Deserializer::from_slice(text).into_iter();
    values.map(Result::unwrap).collect()
}

/// For each post, the lines of the entries that hit it.
fn lines_hit(output: &Output) -> Vec<Vec<u64>> {
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{messages}");
    let lines = |result: &Value| {
        let hits = result["hits"].as_array().unwrap().iter();
        hits.filter_map(|hit| hit["line"].as_u64()).collect()
    };
    json_lines(&output.stdout).iter().map(lines).collect()
}

/// `post_for` makes a post of each line that is an entry, which that line must hit. Gives the messages.
fn assert_each_entry_hits(
    name: &str,
    format: Option<&str>,
    post_for: fn(&str) -> Option<Value>,
) -> String {
    let text = fs::read_to_string(list(name)).unwrap();
    let numbered = (1..).zip(text.lines());
    let (numbers, posts): (Vec<u64>, Vec<_>) = numbered
        .filter_map(|(number, line)| Some((number, post_for(line)?)))
        .unzip();
    assert!(!posts.is_empty());
    let rules = format.map_or(list(name), |format| format!("{format}={}", list(name)));
    let output = scan(&rules, &posts);
    let hit = lines_hit(&output);
    assert_eq!(hit.len(), numbers.len());
    for (number, lines) in numbers.iter().zip(hit) {
        assert!(lines.contains(number), "{name}:{number}");
    }
    String::from_utf8(output.stderr).unwrap()
}

fn linking_to(host: &str) -> Value {
    json!({"body": format!("See https://{host}/ for more.")})
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn a_hosts_file_blocks_each_of_its_names() {
    let post_for = |line: &str| line.strip_prefix("0.0.0.0 ").map(linking_to);
    let messages = assert_each_entry_hits("scam-hosts.txt", None, post_for);
    assert!(messages.contains("read as blocked-domains"), "{messages}");
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn adblock_rules_block_their_hosts_and_the_other_rules_are_counted() {
    let messages = assert_each_entry_hits("nocoin-adblock.txt", None, |line| {
        let pattern = line.strip_prefix("||")?.split('$').next()?;
        let host = pattern.trim_end_matches('^');
        (!host.contains(['/', '*'])).then(|| linking_to(host))
    });
    assert!(messages.contains("skipped adblock rules"), "{messages}");
    assert!(messages.lines().count() < 10, "{messages}");
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn throwaway_domains_are_those_of_e_mail() {
    let messages = assert_each_entry_hits("disposable_email_blocklist.conf", None, |domain| {
        Some(json!({"body": "Thanks.", "author": {"email": format!("ann@{domain}")}}))
    });
    assert!(
        messages.contains("read as blocked-email-domains"),
        "{messages}"
    );
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn ranges_block_their_addresses() {
    let messages = assert_each_entry_hits("vpn-ipv6.txt", None, |range| {
        Some(json!({"body": "Thanks.", "author": {"ip": range.split('/').next()?}}))
    });
    assert!(messages.contains("read as blocked-ips"), "{messages}");
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn stop_phrases_need_their_format_and_the_refusal_names_it() {
    let name = "tg-spam-stop-words.txt";
    let refused = scan(&list(name), &[]);
    assert!(!refused.status.success());
    assert!(String::from_utf8_lossy(&refused.stderr).contains("or blocked-words;"));
    assert_each_entry_hits(name, Some("blocked-words"), |phrase| {
        Some(json!({"body": format!("Привет, {phrase}!")}))
    });
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn the_lists_of_domains_hit_no_ordinary_post() {
    let posts = json_lines(&fs::read(data("posts/ordinary.jsonl")).unwrap());
    for name in DOMAIN_LISTS {
        assert_eq!(
            lines_hit(&scan(&list(name), &posts)).concat(),
            [0; 0],
            "{name}"
        );
    }
}
