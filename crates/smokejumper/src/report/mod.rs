//! Writes results for people, scripts and spreadsheets.
//!
//! A result is formatted into memory by the thread that scanned its post, so that formatting does
//! not wait for the turn to write.

mod csv;
pub mod diagnostic;
pub mod evidence;
mod excerpt;
mod jsonl;
mod tally;
mod text;

use std::io;

use smokejumper_scan::Post;

pub use self::jsonl::write_json_line;
pub use self::tally::Tally;
use self::text::Palette;
use crate::rules::Judged;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The posts that are not clean, and a summary on standard error
    Text,
    /// One JSON object for every post
    Jsonl,
    /// One row for every post
    Csv,
}

/// A format, and the colours to use with it.
#[derive(Clone, Copy)]
pub struct Report {
    format: Format,
    palette: &'static Palette,
}

impl Report {
    pub fn for_stdout(format: Format) -> Self {
        // Making the stream also tells a Windows console to obey colour codes.
        let is_colored = anstream::stdout().current_choice() != anstream::ColorChoice::Never;
        Self {
            format,
            palette: if is_colored {
                &Palette::COLORED
            } else {
                &Palette::PLAIN
            },
        }
    }

    /// What comes before the first result.
    pub fn header(self, has_model: bool) -> &'static str {
        match self.format {
            Format::Text | Format::Jsonl => "",
            Format::Csv if has_model => csv::HEADER_WITH_MODEL,
            Format::Csv => csv::HEADER,
        }
    }

    pub fn append(self, out: &mut Vec<u8>, post: &Post, judged: &Judged) {
        let written: io::Result<()> = match self.format {
            Format::Text => text::write(out, post, judged, self.palette),
            Format::Jsonl => jsonl::write(out, post, judged),
            Format::Csv => csv::write(out, post, judged),
        };
        written.expect("writing to memory cannot fail");
    }
}

fn id_of(post: &Post) -> &str {
    post.id.as_deref().unwrap_or_default()
}
