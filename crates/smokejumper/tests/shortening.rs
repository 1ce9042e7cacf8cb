//! Runs `compact` and `keywords` as a list keeper would.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use smokejumper_scan::lists::Format;

/// The exit status, standard output and standard error of a run in `folder`.
fn run(folder: &Path, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    command
        .args(args)
        .current_dir(folder)
        .env_remove("CLICOLOR_FORCE")
        .env_remove("SMOKEJUMPER_CONFIG");
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), stdout, stderr)
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files
        .iter()
        .for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    folder
}

#[test]
fn compact_prints_the_list_and_tells_what_it_did() {
    let list = "in \\L<city>\n\x1b in \\L<city>\nshop a\nshop b\n";
    let folder = folder_with(&[("mine", list), ("city.list", "Lyon")]);
    let (status, stdout, stderr) = run(folder.path(), ["compact", "bad-keywords=mine"]);
    assert_eq!((status, &*stdout), (0, "in \\L<city>\nshop (?:a|b)\n"));
    for told in [
        r"mine:2: `\u{1b} in \L<city>` dropped, covered by line 1",
        "mine:4: `shop b` merged into line 3",
    ] {
        assert!(stderr.contains(told), "{stderr}");
    }
}

#[test]
fn compact_takes_exactly_one_list() {
    let folder = folder_with(&[
        ("bad_keywords.txt", "a"),
        ("BadContent.txt", "b"),
        ("city.list", "Lyon"),
    ]);
    for path in [".", "city.list", "missing"] {
        let (status, stdout, stderr) = run(folder.path(), ["compact", path]);
        assert!(
            status == 2 && stdout.is_empty() && stderr.starts_with("error"),
            "{path}: {stderr}"
        );
    }
}

#[test]
fn keywords_prints_a_list_that_check_passes() {
    let list = String::from_iter(
        ('a'..='n').map(|c| format!("{c}roulette{c}\\.com\n{c}poker{c}\\.com\n")),
    );
    let urls = "library.example\nhttps://cards.example/poker##\u{9b}rules\n";
    let folder = folder_with(&[("spam-blacklist.txt", &list), ("urls.txt", urls)]);
    let (status, stdout, _) = run(
        folder.path(),
        ["keywords", "spam-blacklist.txt", "--posts", "urls.txt"],
    );
    assert!(
        status == 0 && stdout.contains("Not `poker`") && stdout.contains("thin evidence"),
        "{stdout}"
    );
    assert!(
        stdout.contains("\nroulette ") && !stdout.contains('\u{9b}'),
        "{stdout}"
    );
    fs::write(folder.path().join("link-keywords.txt"), stdout).unwrap();
    let (_, _, stderr) = run(folder.path(), ["check", "link-keywords.txt"]);
    assert_eq!(stderr, "Entries checked: 1. Errors: 0. Warnings: 0.\n");
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder)
        .unwrap()
        .map(|item| item.unwrap().path())
        .collect()
}

/// For each post: whether an entry hit it as written, whether one hit it at all, and whether one gave up.
fn hit_posts(list: &Path, posts: &[PathBuf], options: &[&str]) -> Vec<(bool, bool, bool)> {
    let paths = [list]
        .into_iter()
        .chain(posts.iter().map(PathBuf::as_path))
        .map(|it| it.to_str().unwrap());
    let args = ["scan", "--format=jsonl"]
        .iter()
        .chain(options)
        .chain(&["--rules"])
        .copied()
        .chain(paths);
    let (status, stdout, stderr) = run(Path::new("."), args);
    assert_eq!(status, 0, "{stderr}");
    let summary = |line| {
        let result: Value = serde_json::from_str(line).unwrap();
        let hits = || {
            result["hits"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|hit| hit["list"].is_string())
        };
        (
            hits().any(|hit| hit["disguised"] != true),
            hits().count() > 0,
            result["incomplete"][0].is_object(),
        )
    };
    stdout.lines().map(summary).collect()
}

#[test]
#[ignore = "needs the data folder that SMOKEJUMPER_CORPUS names"]
fn compacted_real_lists_hit_the_same_posts() {
    let data =
        PathBuf::from(std::env::var_os("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS is set"));
    let posts = files_in(&data.join("posts"));
    let mut posts_hit = 0;
    for list in files_in(&data.join("lists"))
        .iter()
        .flat_map(|folder| files_in(folder))
    {
        let name = list.file_name().unwrap().to_str().unwrap();
        let Some(format) = Format::of_file(name) else {
            continue;
        };
        let (status, shorter, totals) = run(&data, ["compact", "--quiet", list.to_str().unwrap()]);
        assert!(status == 0 && !totals.contains("left as it is"), "{totals}");
        print!("{name}: {totals}");
        if format.is_dns() || shorter.as_bytes() == fs::read(&list).unwrap() {
            continue;
        }
        let folder = folder_with(&[(name, &shorter)]);
        for named in files_in(list.parent().unwrap())
            .iter()
            .filter(|it| it.extension() == Some("list".as_ref()))
        {
            fs::copy(named, folder.path().join(named.file_name().unwrap())).unwrap();
        }
        for options in [&["--as-written"][..], &[]] {
            let [before, after] =
                [&list, &folder.path().join(name)].map(|it| hit_posts(it, &posts, options));
            let first_difference = before
                .iter()
                .zip(&after)
                .position(|(before, after)| before != after);
            assert_eq!(
                (first_difference, before.len()),
                (None, after.len()),
                "{name} {options:?}"
            );
            posts_hit += before.iter().filter(|(_, is_hit, _)| *is_hit).count();
        }
    }
    assert!(posts_hit > 0);
}
