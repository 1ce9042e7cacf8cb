//! A file of posts. It must give the same posts whether it arrives at once or a few bytes at a time.

#![no_main]

use std::io::{self, Cursor, Read};

use smokejumper_scan::Post;
use smokejumper_scan::read::{InputFormat, Item, Options, Reader};

struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(7).read(buffer)
    }
}

fn posts(source: impl Read + Send + 'static, options: &Options) -> Vec<Post> {
    let items = Reader::new_with("input", source, options).flatten();
    items
        .filter_map(|item| {
            if let Item::Post(post) = item {
                Some(post)
            } else {
                None
            }
        })
        .collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Cursor::new(bytes.to_vec());
    let mut options = Options::default();
    let at_once = posts(source.clone(), &options);
    let slowly = posts(Trickle(source.clone()), &options);
    // Other encodings, and binary data, are told from as much as has arrived.
    if str::from_utf8(bytes)
        .is_ok_and(|text| !text.contains(|c: char| c.is_control() && !"\t\r\n".contains(c)))
    {
        assert_eq!(at_once, slowly);
    }
    options.format = InputFormat::all().nth(bytes.len() % InputFormat::all().count());
    posts(source, &options);
});
