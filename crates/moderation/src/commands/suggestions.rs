//! Commands for the entries that were mined.

use super::{Call, Command, lists};
use crate::suggestions::Decision;
use crate::{Result, Role};

const MOST_SHOWN: usize = 5;

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    Command { names: &["suggestions"], role: Some(Role::Reviewer), usage: "", run: list, help: "gives the best entries that were mined from missed spam" },
    Command { names: &["suggestion"], role: Some(Role::Reviewer), usage: "NUMBER watch | blacklist | reject", run: decide,
        help: "adds a suggestion to a list, or proposes that, or turns it down for good" },
];

fn list(call: &Call<'_>) -> Result<String> {
    let open = call.service.suggestions.suggestions(call.actor()?)?;
    let mut lines = Vec::from_iter(open.iter().take(MOST_SHOWN).map(ToString::to_string));
    lines.push(match open.len() {
        0 => "There is no suggestion. They are mined from spam that was reported by hand.".into(),
        count => format!(
            "Open in all: {count}. Answer with `!!/suggestion NUMBER watch`, `blacklist` or `reject`."
        ),
    });
    Ok(lines.join("\n"))
}

fn decide(call: &Call<'_>) -> Result<String> {
    let [number, word] = call.words()[..] else {
        return Err(call.misuse());
    };
    let decision = Decision::ALL
        .into_iter()
        .find(|decision| decision.name().eq_ignore_ascii_case(word));
    let (id, decision) = number
        .trim_start_matches('#')
        .parse()
        .ok()
        .zip(decision)
        .ok_or_else(|| call.misuse())?;
    let changed = call
        .service
        .suggestions
        .decide_suggestion(call.actor()?, id, decision)?;
    Ok(changed.map_or_else(
        || format!("Suggestion {id} is turned down for good."),
        lists::addition,
    ))
}
