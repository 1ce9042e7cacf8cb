//! Discourse's watched words.
//!
//! Discourse takes CSV of word, replacement and case flag. But it gives one raw word a line, commas and
//! quotes included, unless the words' action has replacements. Only a download's name tells which:
//! `forum.example-watched-words-flag.csv`.

use unicode_script::{Script, UnicodeScript};

use crate::lists::edit::{Addition, Layout, Lines};
use crate::lists::reading::{Ends, Notation};
use crate::lists::recognition::Likeness;
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, lines};
use crate::lists::usage::{PROSE, Target, Topic, Usage};
use crate::lists::{Entry, Problem};

pub(super) const WATCHED_WORDS: Spec = Spec {
    name: "watched-words",
    file_names: &["watched-words.csv"],
    // Older versions of Discourse named their downloads `.txt`.
    is_other_name: |name| {
        let is_old_download = name.ends_with(".txt") && Form::of(name) != Form::Unknown;
        is_old_download || (name.contains("watched-words") && name.ends_with(".csv"))
    },
    likeness: |sample| Likeness::likely_if(sample.text.contains(",,true")),
    standing: Standing::Experimental,
    parser: parse,
    usage: Usage::new(Topic::Words, Target::Text, PROSE, "watched word in {}"),
    notation: Notation {
        ends: Ends::ApartFromWords,
        wrap: Some(wrap),
        ..Notation::LITERAL
    },
    layout: |_| {
        Layout::Lines(Lines {
            new_line,
            has_comment_lines: false,
            ..Lines::PLAIN
        })
    },
    pasted: Pasted::whole,
};

/// These are written without spaces, so their words touch each other and any foreign one.
const UNSPACED_SCRIPTS: [Script; 8] = [
    Script::Han,
    Script::Bopomofo,
    Script::Hiragana,
    Script::Katakana,
    Script::Thai,
    Script::Lao,
    Script::Khmer,
    Script::Myanmar,
];
/// Japanese letters and marks that Unicode gives to no one script, such as the sign of a long vowel.
const UNSPACED_SIGNS: &str = "〆〱〲〳〴〵〼ーｰﾞﾟ\u{3099}\u{309a}";

/// How the lines of a file are written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Raw,
    Csv,
    /// It is no download, so each line is read as whichever fits it better.
    Unknown,
}

impl Form {
    fn of(file_name: &str) -> Self {
        let name = file_name.to_ascii_lowercase().replace('_', "-");
        let Some((_, ending)) = name.rsplit_once("watched-words-") else {
            return Self::Unknown;
        };
        // A browser numbers a second download, as in `flag (1).csv`.
        match ending.split(|c: char| !c.is_ascii_alphabetic()).next() {
            Some("replace" | "tag" | "link") => Self::Csv,
            Some("block" | "censor" | "require" | "flag" | "silence") => Self::Raw,
            _ => Self::Unknown,
        }
    }
}

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    let form = Form::of(found.file_name());
    let delimiter = delimiter_of_file(text);
    for (number, line) in lines(text) {
        let line = line.trim();
        let row = match form {
            Form::Raw => None,
            Form::Csv => Row::of(line, delimiter),
            Form::Unknown => {
                Row::of(line, delimiter_of_line(line)).filter(|row| row.is_likelier_than_word(line))
            }
        };
        if form == Form::Raw && line.to_ascii_lowercase().ends_with(",,true") {
            found.tally(
                number,
                "read whole, as the file is named as a download, lines that end in `,,true`",
            );
        }
        let mut entry = Entry::new(number, row.as_ref().map_or(line, |row| row.cell(0).trim()));
        entry.is_case_sensitive = row.is_some_and(|row| row.case_flag() == Some(true));
        if !entry.text.is_empty() {
            found.push(entry)?;
        }
    }
    Ok(())
}

/// Every row has a replacement, so most lines have the delimiter. Spreadsheets change it.
fn delimiter_of_file(text: &str) -> u8 {
    let lines_with = |mark: &u8| {
        let has_mark = |line: &str| line.trim().as_bytes().contains(mark);
        lines(text).filter(|(_, line)| has_mark(line)).count()
    };
    // Of equals, the last is taken.
    let likeliest = [b';', b',', b'\t']
        .into_iter()
        .filter(|mark| lines_with(mark) > 0);
    likeliest.max_by_key(lines_with).unwrap_or(b',')
}

/// A row of three columns has its delimiter twice.
fn delimiter_of_line(line: &str) -> u8 {
    let is_twice = |mark: &u8| line.bytes().filter(|byte| byte == mark).count() >= 2;
    [b';', b'\t'].into_iter().find(is_twice).unwrap_or(b',')
}

/// A word, its replacement and its case flag.
struct Row(csv::StringRecord);

impl Row {
    fn of(line: &str, delimiter: u8) -> Option<Self> {
        let mut reader = csv::ReaderBuilder::new();
        reader
            .has_headers(false)
            .delimiter(delimiter)
            .buffer_capacity(line.len() + 1);
        let mut records = reader.from_reader(line.as_bytes()).into_records();
        records.next()?.ok().map(Self)
    }

    fn cell(&self, at: usize) -> &str {
        self.0.get(at).unwrap_or_default()
    }

    fn case_flag(&self) -> Option<bool> {
        self.cell(2).trim().to_ascii_lowercase().parse().ok()
    }

    /// `hello, world` and `1,000 followers` read better as words.
    fn is_likelier_than_word(&self, line: &str) -> bool {
        let is_in_number = !line.starts_with('"')
            && self
                .cell(0)
                .ends_with(|c: char| c.is_ascii_digit() || c == '*')
            && self.cell(1).starts_with(|c: char| c.is_ascii_digit());
        let is_prose = self.cell(1).starts_with(' ') || is_in_number;
        let has_more = self.0.iter().skip(2).any(|cell| !cell.trim().is_empty());
        self.case_flag().is_some() || !(is_prose || has_more)
    }
}

fn new_line(
    &Addition {
        text, file_name, ..
    }: &Addition<'_>,
) -> String {
    if Form::of(file_name) == Form::Raw || !text.contains([',', ';', '"']) {
        return text.into();
    }
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// `bet*` must not touch a letter, a digit or `_`, unless one of the two is of an unspaced script.
fn wrap(entry: &Entry) -> String {
    let scripts = UNSPACED_SCRIPTS.map(|script| format!(r"\p{{{}}}", script.full_name()));
    let spaced_letter = format!(r"[^\W{}{UNSPACED_SIGNS}]", scripts.concat());
    let mut pattern = String::new();
    if entry.is_case_sensitive {
        pattern.push_str("(?-i)");
    }
    if !entry.text.starts_with(is_unspaced) {
        pattern.push_str(&format!("(?<!{spaced_letter})"));
    }
    for c in entry.text.chars() {
        match c {
            '*' => pattern.push_str(r"\S*"),
            _ if c.is_ascii_punctuation() => pattern.extend(['\\', c]),
            _ => pattern.push(c),
        }
    }
    if !entry.text.ends_with(is_unspaced) {
        pattern.push_str(&format!("(?!{spaced_letter})"));
    }
    pattern
}

fn is_unspaced(c: char) -> bool {
    UNSPACED_SCRIPTS.contains(&c.script()) || UNSPACED_SIGNS.contains(c)
}

#[cfg(test)]
mod tests {
    use crate::lists::{Format, List};

    #[test]
    fn rows_and_raw_words_are_both_read() {
        let text = "Casino,,true,a note\n\"a, \"\"b\"\"\",c\n,,\nhello, world\nPoker;;TRUE\r\n  bet*  \n2,500 likes";
        let (list, problems) = List::parse("watched-words.csv", Format::WatchedWords, text);
        let entries = Vec::from_iter(
            list.entries()
                .iter()
                .map(|e| (e.line, &*e.text, e.is_case_sensitive)),
        );
        let want = [
            (1, "Casino", true),
            (2, "a, \"b\"", false),
            (4, "hello, world", false),
            (5, "Poker", true),
            (6, "bet*", false),
            (7, "2,500 likes", false),
        ];
        assert_eq!((entries, problems), (want.into(), vec![]));
    }

    #[test]
    fn replacements_can_have_a_spreadsheets_delimiter() {
        for text in [
            "2,5 kg;x\nfree;y",
            "2,5 kg\tx\nfree\ty",
            "\"2,5 kg\",x;y;z\nfree,y",
        ] {
            let (list, _) = List::parse("watched-words-replace.csv", Format::WatchedWords, text);
            let words = Vec::from_iter(list.entries().iter().map(|entry| &entry.text));
            assert_eq!(words, ["2,5 kg", "free"], "{text}");
        }
    }

    #[test]
    fn a_download_is_raw_unless_its_action_has_replacements() {
        let text = "buy,now\n\"free, new\"\n7,5";
        let raw = ["buy,now", "\"free, new\"", "7,5"];
        let csv = ["buy", "free, new", "7"];
        let cases = [
            ("link.example-watched-words-block.csv", raw),
            ("a.example-watched-words-require_approval (2).csv", raw),
            ("a.example-watched-words-flag.txt", raw),
            ("a.example-watched-words-replace.csv", csv),
            ("block.example-watched-words-link.csv", csv),
        ];
        for (name, want) in cases {
            let (list, _) = List::parse(name, Format::of_file(name).unwrap(), text);
            let words = Vec::from_iter(list.entries().iter().map(|entry| &entry.text));
            assert_eq!(words, want, "{name}");
        }
    }
}
