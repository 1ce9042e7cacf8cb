//! Results as JSON Lines.
//!
//! They are often read on a terminal, so the characters that could act on one are written as `\u`
//! escapes. A parser gets the same text either way.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use smokejumper_scan::Post;

use super::id_of;
use crate::escape::{Run, harmless_runs};
use crate::rules::Judged;

#[derive(Serialize)]
struct Line<'a> {
    id: &'a str,
    #[serde(flatten)]
    judged: &'a Judged,
}

pub fn write(out: &mut impl Write, post: &Post, judged: &Judged) -> io::Result<()> {
    let line = Line {
        id: id_of(post),
        judged,
    };
    write_json_line(out, &line)
}

pub fn write_json_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut Serializer::with_formatter(&mut *out, TerminalSafe))?;
    out.write_all(b"\n")
}

/// JSON itself escapes only the controls below U+0020.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if fragment.bytes().all(|byte| byte < 0x7f) {
            return out.write_all(fragment.as_bytes());
        }
        for Run {
            harmless,
            disruptive,
        } in harmless_runs(fragment)
        {
            out.write_all(harmless.as_bytes())?;
            if let Some(c) = disruptive {
                write!(out, "\\u{:04x}", u32::from(c))?;
            }
        }
        Ok(())
    }
}
