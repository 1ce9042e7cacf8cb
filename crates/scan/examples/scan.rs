//! Prints the hits in a file of posts.
//!
//! ```sh
//! cargo run -p smokejumper-scan --example scan -- POSTS [LISTS]
//! ```

use std::error::Error;

use smokejumper_scan::lists::{self, Source};
use smokejumper_scan::read::{Item, Reader};
use smokejumper_scan::{Scanner, Settings};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let posts = arguments.next().ok_or("usage: scan POSTS [LISTS]")?;
    let (lists, warnings) = match arguments.next() {
        Some(path) => {
            lists::load(&[Source::new(path)]).map(|loaded| (loaded.lists, loaded.warnings))?
        }
        None => (lists::starter(), Vec::new()),
    };
    let (scanner, bad_entries) = Scanner::new(lists, Settings::default());
    warnings
        .iter()
        .chain(&bad_entries)
        .for_each(|problem| eprintln!("{problem}"));

    for item in Reader::open(posts)?.flatten() {
        match item {
            Item::Post(post) => {
                for hit in scanner.scan(&post).hits {
                    // Debug formatting escapes what a post could send to the terminal.
                    println!(
                        "{:?}: {}: {:?}",
                        post.id.as_deref().unwrap_or_default(),
                        hit.reason,
                        hit.text
                    );
                }
            }
            Item::Warning(problem) | Item::Error(problem) => {
                eprintln!("{}", problem.to_string().escape_debug())
            }
        }
    }
    Ok(())
}
