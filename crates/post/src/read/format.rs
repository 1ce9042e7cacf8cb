//! The table of post formats, and how an input's format is told.
//!
//! What the user names comes first, then the content, and only then the extension: exports are
//! often misnamed, and a pipe has no name. The content is asked after each read, so a slow pipe is
//! recognised as soon as it can be.

use super::{
    Batches, Input, InputFormat, Item, Options, Problem, json, stream, table, text, workbook, xml,
};

/// How far into an input to look for a sign of its format.
pub(super) const HEAD_BYTES: usize = 64 << 10;

/// Tried in order. JSON has a table of its own, [`json::DIALECTS`].
pub(super) const FORMATS: &[Format] = &[
    json::FORMAT,
    xml::stack_exchange::FORMAT,
    xml::mediawiki::FORMAT,
    xml::wordpress::FORMAT,
    table::CSV,
    table::TSV,
    text::WHOLE,
    text::LINES,
];

pub(super) struct Format {
    pub(super) id: InputFormat,
    /// Used when the content does not tell.
    pub(super) extensions: &'static [&'static str],
    /// Whether an input that begins so is in this format. It is asked again as more arrives.
    pub(super) recognizes: fn(head: &[u8]) -> bool,
    pub(super) read: fn(Input, &Options) -> Batches,
}

/// Reads `input` in whichever format it is.
pub(super) fn batches(mut input: Input, options: &Options) -> Batches {
    match input.take_zip() {
        Ok(None) => {}
        Ok(Some(packed)) => return workbook::batches(&input, &packed, options),
        Err(problem) => return stream::just(Item::Error(problem)),
    }
    if let Some(forced) = options.format {
        return match FORMATS.iter().find(|format| format.id == forced) {
            Some(format) => (format.read)(input, options),
            None => (json::FORMAT.read)(input, options),
        };
    }
    match detect(&mut input, options) {
        Ok(Some(format)) => (format.read)(input, options),
        Ok(None) if options.is_one_of_many => (text::WHOLE.read)(input, options),
        Ok(None) => {
            let cause =
                "read as one post of plain text; if it is not, name its format with --input-format";
            let warning = Item::Warning(Problem::in_file(&input.name, cause));
            Box::new(stream::just(warning).chain(text::read_whole(input)))
        }
        Err(problem) => stream::just(Item::Error(problem)),
    }
}

fn recognize(head: &[u8]) -> Option<&'static Format> {
    FORMATS.iter().find(|format| (format.recognizes)(head))
}

/// `None` if neither the content nor the name says anything.
fn detect(input: &mut Input, options: &Options) -> Result<Option<&'static Format>, Problem> {
    let extension = input.extension();
    let named = FORMATS.iter().find(|format| {
        extension
            .as_deref()
            .is_some_and(|it| format.extensions.contains(&it))
    });
    let may_be_damaged_json = named.is_none() && options.columns.is_empty();
    while !input.has_ended() && input.buffer.len() < HEAD_BYTES {
        input.fill()?;
        if let Some(format) = recognize(&input.buffer) {
            return Ok(Some(format));
        }
        if may_be_damaged_json
            && xml::root(&input.buffer).is_none()
            && json::has_an_object(&input.buffer)
        {
            return Ok(Some(&json::FORMAT));
        }
    }
    if input.buffer.trim_ascii().is_empty() {
        return Ok(named.or(Some(&json::FORMAT)));
    }
    if !options.columns.is_empty() && !options.is_one_of_many {
        return Ok(Some(&table::CSV));
    }
    // Whatever a server printed before the export.
    if matches!(extension.as_deref(), Some("xml" | "wxr"))
        && let Some(start) = memchr::memmem::find(&input.buffer, b"<?xml")
        && let Some(format) = recognize(&input.buffer[start..])
    {
        return Ok(Some(format));
    }
    let is_xml = extension.as_deref() == Some("xml")
        || input.buffer.trim_ascii_start().starts_with(b"<?xml");
    let cause = match (named, xml::root(&input.buffer)) {
        (Some(format), _) => return Ok(Some(format)),
        (None, Some(root)) if is_xml => format!(
            "this XML file, whose root is <{}>, holds no posts; expected a Stack Exchange Posts.xml or \
             Comments.xml, a MediaWiki export or a WordPress export",
            root.escape_ascii()
        ),
        _ if extension.is_none() || options.is_one_of_many => return Ok(None),
        _ => "not a file of posts; if it is, name its format with --input-format".to_owned(),
    };
    Err(Problem::in_file(&input.name, cause))
}
