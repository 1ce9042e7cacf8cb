//! What each disguise adds on real posts, which `docs/disguises.md` publishes.
//!
//! The data is not part of the project. Name its folder in `SMOKEJUMPER_CORPUS`, and run with `--ignored`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use smokejumper_scan::lists::{self, Source};
use smokejumper_scan::{Disguise, Hit, Label, Post, Scanner, Settings};

const TABLE_HEADING: &str = "### Posts with a disguised hit\n";
const SETS: [&str; 6] = [
    "posts/ordinary",
    "spam/judol",
    "spam/stackexchange",
    "spam/telegram-ru",
    "spam/wordpress",
    "spam/youtube",
];
/// The share of a set's ordinary posts that disguises may add a hit of SmokeDetector's blacklists to.
const MOST_WRONGED: f64 = 0.0005;

fn data(path: &str) -> PathBuf {
    let folder =
        env::var_os("SMOKEJUMPER_CORPUS").expect("SMOKEJUMPER_CORPUS names the data folder");
    PathBuf::from(folder).join(path)
}

/// Counts of posts.
#[derive(Clone, Copy, Default)]
struct Count {
    spam: usize,
    ordinary: usize,
}

impl Count {
    fn add(&mut self, post: &Post) {
        match post.label {
            Some(Label::Spam) => self.spam += 1,
            _ => self.ordinary += 1,
        }
    }
}

#[derive(Default)]
struct Tally {
    all: Count,
    as_written: Count,
    disguised: Count,
    by_kind: BTreeMap<Disguise, Count>,
    /// The highest share of any set's ordinary posts with a disguised hit of a blacklist.
    most_wronged: f64,
}

fn tally(folder: &str) -> Tally {
    let lists = lists::load(&[Source::new(data(folder))]).unwrap().lists;
    let scanner = Scanner::new(lists, Settings::default()).0;
    let mut tally = Tally::default();
    for set in SETS {
        let (mut all, mut blacklisted) = (Count::default(), Count::default());
        for line in fs::read_to_string(data(&format!("{set}.jsonl")))
            .unwrap()
            .lines()
        {
            let post: Post = serde_json::from_str(line).unwrap();
            let hits = scanner.scan(&post).hits;
            let add_if = |count: &mut Count, test: &dyn Fn(&Hit) -> bool| {
                if hits.iter().any(|hit| hit.origin.is_some() && test(hit)) {
                    count.add(&post);
                }
            };
            all.add(&post);
            tally.all.add(&post);
            add_if(&mut tally.as_written, &|hit| !hit.disguised);
            add_if(&mut tally.disguised, &|hit| hit.disguised);
            add_if(&mut blacklisted, &|hit| {
                hit.disguised && !hit.reason.contains("potentially")
            });
            let kinds = hits.iter().flat_map(|hit| &hit.disguises);
            for kind in BTreeSet::from_iter(kinds) {
                tally.by_kind.entry(*kind).or_default().add(&post);
            }
        }
        tally.most_wronged = tally
            .most_wronged
            .max(blacklisted.ordinary as f64 / all.ordinary as f64);
    }
    tally
}

#[test]
#[ignore = "needs SMOKEJUMPER_CORPUS"]
fn disguises_spare_ordinary_posts_and_the_docs_say_what_each_adds() {
    let tallies = thread::scope(|scope| {
        let scans = ["lists/smokedetector", "lists/wordpress"]
            .map(|folder| scope.spawn(move || tally(folder)));
        scans.map(|scan| scan.join().unwrap())
    });
    assert!(
        tallies[0].most_wronged <= MOST_WRONGED,
        "{}",
        tallies[0].most_wronged
    );

    let mut table = String::from(
        "\n| | SmokeDetector's lists: spam | ordinary | WordPress's keys: spam | ordinary |\n| --- | ---: | ---: | ---: | ---: |\n",
    );
    let mut add_row = |name: &str, count_of: &dyn Fn(&Tally) -> Count| {
        let cells = tallies
            .iter()
            .map(count_of)
            .map(|count| format!(" {} | {} |", count.spam, count.ordinary));
        writeln!(table, "| {name} |{}", String::from_iter(cells)).unwrap();
    };
    add_row("All posts", &|tally| tally.all);
    add_row("With a hit as written", &|tally| tally.as_written);
    add_row("With a disguised hit", &|tally| tally.disguised);
    for kind in BTreeSet::from_iter(tallies.iter().flat_map(|tally| tally.by_kind.keys())) {
        let name = serde_json::to_string(kind).unwrap().replace('"', "`");
        add_row(&name, &|tally| {
            tally.by_kind.get(kind).copied().unwrap_or_default()
        });
    }

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/disguises.md");
    let doc = fs::read_to_string(&path).unwrap();
    let (prose, published) = doc.split_once(TABLE_HEADING).unwrap();
    if env::var_os("UPDATE_DOCS").is_some_and(|value| value == "1") {
        fs::write(&path, [prose, TABLE_HEADING, &table].concat()).unwrap();
    } else {
        assert_eq!(
            published, table,
            "run with UPDATE_DOCS=1 to rewrite the table"
        );
    }
}
