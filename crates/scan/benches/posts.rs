//! The time that each post of a file takes, which the start of a command would drown. `bench/run` calls
//! this, and reads a line for each post: its median seconds as written, and with everything on.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use smokejumper_scan::lists::{self, Source};
use smokejumper_scan::read::{Item, Reader};
use smokejumper_scan::{Scanner, Settings};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with("--"))
        .collect();
    let [rules, posts, rounds] = &arguments[..] else {
        return Err("usage: cargo bench --bench posts -- LISTS POSTS ROUNDS".into());
    };
    let lists = lists::load(&[Source::new(rules)])?.lists;
    let rounds = rounds.parse::<usize>()?.max(1);
    let scanners = [true, false].map(|as_written| {
        let mut settings = Settings::default();
        settings.as_written = as_written;
        Scanner::new(lists.clone(), settings).0
    });

    for item in Reader::open(posts)?.flatten() {
        let post = match item {
            Item::Post(post) => post,
            Item::Warning(problem) | Item::Error(problem) => return Err(problem.into()),
        };
        let [as_written, everything] = scanners.each_ref().map(|scanner| {
            let mut times = Vec::from_iter((0..rounds).map(|_| {
                let started = Instant::now();
                black_box(scanner.scan(&post));
                started.elapsed()
            }));
            times.sort();
            times[(rounds - 1) / 2].as_secs_f64()
        });
        println!("{as_written} {everything}");
    }
    Ok(())
}
