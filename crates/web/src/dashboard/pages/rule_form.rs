//! A rule that is put together from a form, for those who would not write YAML.

use maud::{Markup, html};
use serde::Deserialize;
use serde_json::json;
use smokejumper_moderation::lists::Trial;
use smokejumper_moderation::{Result, Role};
use smokejumper_scan::lists::Format;

use super::block;
use crate::dashboard::forms::{check, field, form, select, typed};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{self, empty};
use crate::dashboard::text::url;
use crate::dashboard::visit::Visit;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Conditions {
    name: Option<String>,
    /// With commas between them.
    words: Option<String>,
    has_link: Option<String>,
    is_first_post: Option<String>,
    account_days: Option<u32>,
    posts_a_minute: Option<u32>,
    action: Option<String>,
}

impl Conditions {
    /// `None` if there is no condition. Texts are written as JSON, which YAML reads too.
    fn rule(&self) -> Option<String> {
        let words = self
            .words
            .iter()
            .flat_map(|words| words.split(','))
            .map(str::trim);
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
        let mut of_author = Vec::new();
        of_author.extend(
            self.is_first_post
                .as_ref()
                .map(|_| "  good_posts: \"< 1\"".to_owned()),
        );
        of_author.extend(
            self.account_days
                .map(|days| format!("  account_age: \"< {days} days\"")),
        );

        let mut lines = Vec::new();
        lines.extend((!words.is_empty()).then(|| format!("title+body: {}", json!(words))));
        lines.extend(self.has_link.as_ref().map(|_| "links: \"> 0\"".to_owned()));
        lines.extend((!of_author.is_empty()).then(|| format!("author:\n{}", of_author.join("\n"))));
        lines.extend(
            self.posts_a_minute
                .map(|posts| format!("rate: {{posts: {posts}, within: 1 minute, by: author}}")),
        );
        let name = json!(self.name.as_deref().unwrap_or("my rule"));
        let action = if self.action.as_deref() == Some("remove") {
            "remove"
        } else {
            "filter"
        };
        (!lines.is_empty()).then(|| format!("name: {name}\n{}\naction: {action}", lines.join("\n")))
    }
}

pub(in crate::dashboard) fn page(_: &Visit<'_>) -> Result<Page> {
    let body = html! {
        div.editor {
            form .card.stack data-preview="/rules/new/trial" data-only-previews {
                (field("Name", "name", "", "new account with a link"))
                fieldset.stack {
                    legend { "When all of this is true" }
                    (check("The post has a link", "has_link", false))
                    (check("The author has no good post yet", "is_first_post", false))
                    (field("It has one of these words, with commas between", "words", "", ""))
                    (typed("The account is younger than so many days", "account_days", "number", ""))
                    (typed("The author sent more than so many posts in a minute", "posts_a_minute", "number", ""))
                }
                (select("Then", "action", [("filter", "Hold the post for review"), ("remove", "Block the post")], None))
                p { a href="/rules/editor" { "Advanced: write it as YAML" } }
            }
            div #preview aria-live="polite" { (advice()) }
        }
    };
    Ok(Page::new("New rule", body))
}

fn advice() -> Markup {
    empty(
        html! { "Choose a condition. This then shows which of your stored posts the rule would have caught, and lets you save it." },
    )
}

pub(in crate::dashboard) fn trial(visit: &Visit<'_>) -> Result<Page> {
    let body = match visit
        .parse::<Conditions>()
        .map(|conditions| conditions.rule())
    {
        Ok(None) => advice(),
        Ok(Some(rule)) => findings(visit, rule).unwrap_or_else(parts::refusal),
        Err(error) => parts::refusal(error),
    };
    Ok(Page::new(
        "What it would catch",
        html! { div #preview { (body) } },
    ))
}

fn findings(visit: &Visit<'_>, entry: String) -> Result<Markup> {
    let list = Format::Rules.file_name();
    let backtest = visit.service.lists.backtest(
        visit.actor,
        &Trial {
            list: list.into(),
            entry,
            campaign: None,
        },
    )?;
    let has_warnings = !backtest.objections.is_empty();
    let fixed = json!({"list": list, "entry": backtest.entry, "reason": "made with the form", "force": has_warnings});
    let save = html! {
        button.primary data-next="/rules" {
            @if visit.may(Role::Manager) { "Save the rule" } @else { "Propose the rule" }
            @if has_warnings { " despite the warnings" }
        }
        a.button.quiet href=(url("/rules/editor", &[("entry", &backtest.entry)])) { "Edit it as YAML" }
    };
    Ok(html! { (block::findings(&backtest)) (form("POST /entries", fixed, "row", save)) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_is_typed_makes_a_rule_that_runs() {
        let conditions = Conditions {
            name: Some("a: \"b\" # c".into()),
            words: Some("it's, [x]: y,".into()),
            has_link: Some("on".into()),
            is_first_post: Some("on".into()),
            account_days: Some(2),
            posts_a_minute: Some(5),
            action: None,
        };
        let rule = smokejumper_scan::rules::read(&conditions.rule().unwrap()).rule;
        assert_eq!(rule.unwrap().reason(), "a: \"b\" # c");
        assert_eq!(Conditions::default().rule(), None);
    }
}
