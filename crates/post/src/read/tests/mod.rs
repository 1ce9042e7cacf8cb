mod awkward;
mod dialects;
mod inputs;
mod json;
mod table;
mod xml;

use std::io;

use super::*;
use crate::{BodyFormat, Kind, Label};

/// Gives its bytes a few at a time, as a pipe may.
struct Trickle(io::Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

fn read_by(input: impl AsRef<[u8]>, step: usize) -> Vec<Item> {
    Reader::new("f", Trickle(io::Cursor::new(input.as_ref().to_vec()), step))
        .flatten()
        .collect()
}

fn describe(item: &Item) -> String {
    match item {
        Item::Post(post) => format!("{}={:.20}", post.id.as_deref().unwrap(), post.body),
        Item::Warning(problem) => format!("warning: {problem}"),
        Item::Error(problem) => problem.to_string(),
    }
}

fn read(input: impl AsRef<[u8]>) -> Vec<String> {
    read_by(input, usize::MAX).iter().map(describe).collect()
}

fn read_as(name: &str, input: &str, options: &Options) -> Vec<String> {
    Reader::new_with(name, io::Cursor::new(input.to_owned()), options)
        .flatten()
        .map(|item| describe(&item))
        .collect()
}

fn posts(items: impl IntoIterator<Item = Item>) -> Vec<Post> {
    items
        .into_iter()
        .filter_map(|item| {
            if let Item::Post(post) = item {
                Some(post)
            } else {
                None
            }
        })
        .collect()
}

/// The items of `input`, which must not depend on its line ends or on how it arrives.
fn read_every_way(input: &str) -> Vec<Item> {
    let items = read_by(input, usize::MAX);
    for line_end in ["\n", "\r\n", "\r"] {
        for step in [1, 7, usize::MAX] {
            assert_eq!(
                read_by(input.replace('\n', line_end), step),
                items,
                "{line_end:?}, by {step}"
            );
        }
    }
    items
}

fn assert_reads(input: &str, want: &[&str]) {
    assert_eq!(
        Vec::from_iter(read_every_way(input).iter().map(describe)),
        want,
        "{input}"
    );
}
