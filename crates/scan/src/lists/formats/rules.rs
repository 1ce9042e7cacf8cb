//! Rules, as Reddit's AutoModerator keeps them: pieces of YAML between lines of hyphens.
//!
//! An entry is the text of one rule. What that means is the business of [`crate::rules`].

use crate::lists::edit::Layout;
use crate::lists::reading::Notation;
use crate::lists::recognition::{Likeness, Sample};
use crate::lists::spec::{Pasted, Spec, Standing};
use crate::lists::syntax::{Collector, LONGEST_RULE, lines};
use crate::lists::usage::{Target, Topic, Usage};
use crate::lists::{Entry, Problem};
use crate::rules::pieces::{self, Piece};
use crate::{Field, yaml};

/// Reddit's own limit for the page is half a MiB.
const LARGEST_FILE: usize = 4 << 20;
/// Each may be tried on every post.
const MOST_RULES: usize = 5_000;

pub(super) const RULES: Spec = Spec {
    name: "rules",
    file_names: &["rules.yaml"],
    is_other_name,
    likeness,
    standing: Standing::Proven,
    parser: parse,
    // Each rule has a reason of its own.
    usage: Usage::new(Topic::Rules, Target::Post, Field::ALL, ""),
    notation: Notation::LITERAL,
    layout: |_| Layout::Pieces,
    pasted,
};

fn is_other_name(name: &str) -> bool {
    let stem = name.strip_suffix(".yml").or(name.strip_suffix(".yaml"));
    matches!(stem, Some("rules" | "automod" | "automoderator"))
}

/// No other list has a key such as `action: remove` or `set_flair:`.
fn likeness(sample: &Sample<'_>) -> Likeness {
    let is_telling = |line: &str| {
        let (key, value) = line.trim().split_once(':').unwrap_or_default();
        let action = value.split('#').next().unwrap_or_default();
        let actions = ["remove", "spam", "filter", "report", "approve"];
        match &*key.to_lowercase() {
            "action" => actions.contains(&action.trim_matches([' ', '"', '\''])),
            key => [
                "set_flair",
                "comment_stickied",
                "modmail",
                "moderators_exempt",
            ]
            .contains(&key),
        }
    };
    match sample.text.lines().any(is_telling) {
        true => Likeness::Certain,
        false => Likeness::Unlikely,
    }
}

fn pieces_of(text: &str) -> Vec<Piece> {
    pieces::of(&Vec::from_iter(lines(text).map(|(_, line)| line)))
}

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    if text.len() > LARGEST_FILE {
        let limit = LARGEST_FILE >> 20;
        return Err(found.refusal(None, format_args!("a file of rules can have {limit} MiB")));
    }
    let pieces = pieces_of(text);
    if pieces.len() > MOST_RULES {
        return Err(found.refusal(None, format_args!("a file can have {MOST_RULES} rules")));
    }
    for piece in pieces {
        let line = piece.first_line;
        if piece.text.len() > LONGEST_RULE {
            let limit = LONGEST_RULE >> 10;
            found.problem(line, format_args!("the rule is larger than {limit} KiB"))?;
            continue;
        }
        match yaml::documents(&piece.text) {
            Ok(documents) if documents.iter().any(yaml::Node::is_mapping) => {
                found.keep(Entry {
                    is_case_sensitive: true,
                    ..Entry::new(line, piece.text)
                })?;
            }
            Ok(_) => found.tally(line, "skipped as no rules, parts without any `key: value`"),
            Err(fault) => {
                let cause = format_args!(
                    "the rule that begins on line {line} is invalid YAML: {}",
                    fault.cause
                );
                found.problem(line + fault.line - 1, cause)?;
            }
        }
    }
    Ok(())
}

/// People paste a rule with its hyphens, its comments and its indent.
fn pasted(text: &str) -> Pasted<'_> {
    let rules = Vec::from_iter(pieces_of(text).into_iter().map(|piece| piece.text));
    Pasted {
        entry: rules.join("\n---\n").into(),
        comment: None,
    }
}
