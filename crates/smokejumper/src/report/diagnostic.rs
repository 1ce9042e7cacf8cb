//! A finding about a list, as a compiler would show it.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use smokejumper_authoring::lint::{Code, Diagnostic, Severity};

use crate::escape::Visible;

pub fn write(out: &mut impl Write, found: &Diagnostic) -> io::Result<()> {
    let level = match found.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let visible = |text: &str| Visible(text).to_string();
    // A file may have hundreds of rules, and each gets one of these.
    if matches!(found.code, Code::Runs | Code::Skipped) {
        let Diagnostic { line, code, .. } = found;
        return writeln!(
            out,
            "{}:{line}: {code}: {}",
            visible(&found.location),
            visible(&found.message)
        );
    }
    let title = level
        .primary_title(visible(&found.message))
        .id(found.code.name());
    let location = visible(&found.location);
    let line = found.line as usize;
    let group = if found.entry.is_empty() {
        title.element(Origin::path(location).line(line))
    } else {
        // Escaping lengthens the text, and so moves the span.
        let visible_offset = |at: usize| visible(&found.entry[..at]).len();
        let start = visible_offset(found.span.start);
        let end = visible_offset(found.span.end);
        let snippet = Snippet::source(visible(&found.entry))
            .path(location)
            .line_start(line);
        title.element(snippet.annotation(AnnotationKind::Primary.span(start..end)))
    };
    let group = group.element(Level::HELP.message(visible(&found.advice)));
    writeln!(out, "{}\n", Renderer::styled().render(&[group]))
}
