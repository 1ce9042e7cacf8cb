//! The figures that cannot be had from outside the program: the time of an edit, and of the bare
//! literal pass. `bench/run` calls this with the data folder, and reads one line of JSON.

use std::error::Error;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use smokejumper_engine::{Pattern, PatternSet, Syntax};
use smokejumper_scan::lists::{self, Entry, List, Source};
use smokejumper_scan::read::{Item, Reader};
use smokejumper_scan::{Field, Post, Scanner, Settings};

/// Enough to fill the layer that takes new entries, where an edit is slowest.
const EDITS: u32 = 1100;
const PASSES: usize = 7;
const EDITED_LIST: &str = "watched_keywords.txt";

fn main() -> Result<(), Box<dyn Error>> {
    let data = std::env::args().skip(1).find(|arg| !arg.starts_with("--"));
    let data =
        PathBuf::from(data.ok_or("name the data folder: cargo bench --bench engine -- DIR")?);
    let lists = lists::load(&[Source::new(data.join("lists/smokedetector"))])?.lists;
    let items = Reader::open(data.join("posts/ordinary.jsonl"))?.flatten();
    let posts: Vec<_> = items
        .filter_map(|item| {
            if let Item::Post(post) = item {
                Some(post)
            } else {
                None
            }
        })
        .collect();

    let literal_pass_us = literal_pass(&lists, &posts).as_secs_f64() * 1e6;
    let [add_ms, remove_ms] = slowest_edits(lists)?.map(|time| time.as_secs_f64() * 1e3);
    println!(
        r#"{{"add_ms":{add_ms},"remove_ms":{remove_ms},"literal_pass_us":{literal_pass_us}}}"#
    );
    Ok(())
}

/// The median time for a post.
fn literal_pass(lists: &[List], posts: &[Post]) -> Duration {
    let mut patterns = Vec::new();
    for list in lists {
        let syntax = Syntax::python()
            .ignoring_case()
            .with_named_lists(list.named_lists().clone());
        patterns.extend(
            list.entries()
                .iter()
                .filter_map(|entry| Pattern::new(&entry.text, &syntax).ok()),
        );
    }
    let set: PatternSet = (0..).zip(patterns).collect();
    let mut times = [(); PASSES].map(|()| {
        let started = Instant::now();
        for text in posts
            .iter()
            .flat_map(|post| Field::ALL.iter().filter_map(|&field| post.field(field)))
        {
            black_box(set.count_literals(text));
        }
        started.elapsed()
    });
    times.sort();
    times[PASSES / 2] / posts.len() as u32
}

/// The longest time from asking for an addition, and for a removal, to a scan that shows it.
fn slowest_edits(lists: Vec<List>) -> Result<[Duration; 2], Box<dyn Error>> {
    let (mut live, _) = Scanner::new(lists, Settings::default());
    let mut slowest = [Duration::ZERO; 2];
    for (slowest, is_adding) in slowest.iter_mut().zip([true, false]) {
        for number in 0..EDITS {
            let entry = format!(r"zorbly\W*{number}x");
            let post = Post::new(format!("Try Zorbly {number}x now"));
            let started = Instant::now();
            let mut edited = live.clone();
            if is_adding {
                edited.add_entry(EDITED_LIST, Entry::new(number, &entry))?;
            } else {
                edited.remove_entry(EDITED_LIST, &entry)?;
            }
            live = edited;
            let is_live = live
                .scan(&post)
                .hits
                .iter()
                .flat_map(|hit| &hit.origin)
                .any(|hit| hit.entry == entry);
            *slowest = started.elapsed().max(*slowest);
            assert_eq!(is_live, is_adding, "{entry}");
        }
    }
    Ok(slowest)
}
