//! Results for people:
//!
//! ```text
//! spam  beer/17  Best stout?
//!   bad keyword in body  bad_keywords.txt:12  cheap\W*pills
//!     …and also «cheap pills» for all.
//! ```

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use smokejumper_learn::is_models_reason;
use smokejumper_scan::{Origin, Post, Verdict};

use super::excerpt::{Excerpt, abridge};
use super::{evidence, id_of};
use crate::escape::Visible;
use crate::rules::Judged;

pub struct Palette {
    spam: Style,
    suspect: Style,
    id: Style,
    place: Style,
    aside: Style,
    matched: Style,
}

impl Palette {
    pub const COLORED: Self = Self {
        spam: AnsiColor::Red.on_default().bold(),
        suspect: AnsiColor::Yellow.on_default().bold(),
        id: Style::new().bold(),
        place: AnsiColor::Cyan.on_default(),
        aside: Style::new().dimmed(),
        matched: AnsiColor::Red.on_default().bold(),
    };
    pub const PLAIN: Self = {
        let none = Style::new();
        Self {
            spam: none,
            suspect: none,
            id: none,
            place: none,
            aside: none,
            matched: none,
        }
    };
}

pub fn write(
    out: &mut impl Write,
    post: &Post,
    judged: &Judged,
    palette: &Palette,
) -> io::Result<()> {
    let outcome = &judged.outcome;
    let verdict = match outcome.verdict {
        Verdict::Clean => return Ok(()),
        Verdict::Suspect => palette.suspect,
        Verdict::Spam => palette.spam,
    };
    let Palette {
        id, aside, matched, ..
    } = palette;
    write!(
        out,
        "{verdict}{}{verdict:#}  {id}{}{id:#}",
        outcome.verdict,
        Visible(id_of(post))
    )?;
    if let Some(title) = post.title.as_deref().filter(|title| !title.is_empty()) {
        write!(out, "  {}", Visible(&abridge(title)))?;
    }
    writeln!(out)?;
    if let Some(url) = &post.url {
        writeln!(out, "  {aside}{}{aside:#}", Visible(url))?;
    }
    for hit in &outcome.hits {
        write!(out, "  {}", Visible(&hit.reason))?;
        if let Some(learned) = judged
            .learned
            .as_ref()
            .filter(|_| is_models_reason(&hit.reason))
        {
            let pieces = Vec::from_iter(learned.evidence.iter().map(evidence::describe));
            writeln!(out, "  {aside}score {:.2}{aside:#}", learned.score)?;
            writeln!(out, "    {}", Visible(&pieces.join(", ")))?;
            continue;
        }
        write_origin(out, hit.origin.as_ref(), palette)?;
        let field = post.field(hit.field).unwrap_or_default();
        let excerpt = Excerpt::new(field, hit.start..hit.end);
        let before = Visible(&excerpt.before);
        let words = Visible(&excerpt.matched);
        let after = Visible(&excerpt.after);
        writeln!(out, "    {before}{matched}«{words}»{matched:#}{after}")?;
    }
    for check in &outcome.incomplete {
        write!(out, "  incomplete in {}", check.field)?;
        write_origin(out, check.origin.as_ref(), palette)?;
        writeln!(out, "    {}", Visible(&check.cause))?;
    }
    writeln!(out)
}

/// Ends the line, with the entry and its place if there is one.
fn write_origin(
    out: &mut impl Write,
    origin: Option<&Origin>,
    palette: &Palette,
) -> io::Result<()> {
    if let Some(Origin {
        list, line, entry, ..
    }) = origin
    {
        let Palette { place, aside, .. } = palette;
        write!(
            out,
            "  {place}{}:{line}{place:#}  {aside}{}{aside:#}",
            Visible(list),
            Visible(&abridge(entry))
        )?;
    }
    writeln!(out)
}
