//! Makes checks of a rule's keys.

use std::cmp::Ordering;
use std::net::IpAddr;

use ipnet::IpNet;
use unicode_script::Script;

use super::key::{Key, Pair, pairs_of};
use super::patterns::{self, BadValue, Manner, Method};
use super::vocabulary::{self, Scope};
use super::{numbers, values};
use crate::rules::rule::{Check, Flag, PostType, Quantity, Rate, Search, Subject, Test};
use crate::yaml::{Fault, Node};

/// What has been gathered of one rule.
#[derive(Default)]
pub(super) struct Reader {
    pub(super) ignores_quotes: bool,
    pub(super) searches: Vec<Search>,
    pub(super) rate: Option<Rate>,
    pub(super) warnings: Vec<Fault>,
}

impl Reader {
    pub(super) fn checks_of_rule(&mut self, pairs: &[Pair]) -> Result<Vec<Check>, Fault> {
        let mut checks = Vec::new();
        for pair in pairs {
            if pair.key == "rate" {
                self.rate = Some(numbers::rate(pair, &mut self.warnings)?);
                checks.push(check_of(pair, Test::Rate));
            } else if !vocabulary::is_setting(&pair.key) && !vocabulary::is_effect(&pair.key) {
                checks.extend(self.checks_of_post(pair)?);
            }
        }
        Ok(checks)
    }

    fn checks_of_post(&mut self, pair: &Pair) -> Result<Vec<Check>, Fault> {
        let key = pair.parts();
        let length = match self.ignores_quotes {
            true => Quantity::UnquotedLength,
            false => Quantity::BodyLength,
        };
        let test = match key.alone() {
            Some("author") if pair.value.is_mapping() => return self.checks_of_author(pair),
            Some("parent_submission") if has_only_effects(&pair.value) => return Ok(Vec::new()),
            Some("type") if is_any_type(pair) => return Ok(Vec::new()),
            Some("type") => type_test(pair)?,
            Some("any") => Test::Any(self.groups(pair)?),
            Some("rate") => return Err(pair.fault("stands once in a rule, and not under `any`")),
            Some("is_edited") => Test::Is(Flag::Edited, pair.truth()?),
            Some("links") => Test::Compare(Quantity::Links, numbers::of_count(pair)?),
            Some("mentions") => Test::Compare(Quantity::Mentions, numbers::of_count(pair)?),
            Some("learned") => Test::Compare(Quantity::Learned, numbers::of_count(pair)?),
            Some("body_longer_than") => {
                Test::Compare(length, numbers::of_length(pair, Ordering::Greater)?)
            }
            Some("body_shorter_than") => {
                Test::Compare(length, numbers::of_length(pair, Ordering::Less)?)
            }
            _ if key.fields == ["script"] => script_test(pair, &key)?,
            _ => self.search(pair, &key, Scope::Post)?,
        };
        Ok(vec![check_of(pair, test)])
    }

    fn groups(&mut self, any: &Pair) -> Result<Vec<Vec<Check>>, Fault> {
        let shape = || any.fault("is a list of groups of checks, each after a `- `");
        if any.value.is_mapping() || any.value.items().is_empty() {
            return Err(shape());
        }
        let mut groups = Vec::new();
        for item in any.value.items() {
            let mut group = Vec::new();
            for pair in pairs_of(item, &mut self.warnings)? {
                group.extend(self.checks_of_post(&pair)?);
            }
            if group.is_empty() {
                return Err(shape());
            }
            groups.push(group);
        }
        Ok(groups)
    }

    fn checks_of_author(&mut self, author: &Pair) -> Result<Vec<Check>, Fault> {
        let pairs = pairs_of(&author.value, &mut self.warnings)?;
        if pairs.is_empty() {
            return Err(author.fault("has no check under it"));
        }
        let mut checks = Vec::new();
        let mut thresholds = Vec::new();
        let mut any_threshold = None;
        for pair in pairs.iter().filter(|it| !vocabulary::is_effect(&it.key)) {
            if pair.key == "satisfy_any_threshold" {
                any_threshold = pair.truth()?.then_some(pair);
                continue;
            }
            let test = self.test_of_author(pair)?;
            if matches!(test, Test::Compare(..)) || pair.key == "contributor_quality" {
                thresholds.push(check_of(pair, test));
            } else {
                checks.push(check_of(pair, test));
            }
        }
        match any_threshold {
            Some(pair) if !thresholds.is_empty() => {
                let groups = thresholds.into_iter().map(|check| vec![check]);
                checks.push(check_of(pair, Test::Any(groups.collect())));
            }
            _ => checks.append(&mut thresholds),
        }
        checks.sort_by_key(|check| check.line);
        Ok(checks)
    }

    fn test_of_author(&mut self, pair: &Pair) -> Result<Test, Fault> {
        let key = pair.parts();
        Ok(match key.alone() {
            Some(name) if is_karma(name) => {
                Test::Compare(Quantity::Reputation, numbers::of_count(pair)?)
            }
            Some("good_posts") => Test::Compare(Quantity::GoodPosts, numbers::of_count(pair)?),
            Some("account_age") => Test::Compare(Quantity::AccountAge, numbers::of_time(pair)?),
            Some("seen_for") => Test::Compare(Quantity::SeenFor, numbers::of_time(pair)?),
            Some("is_moderator") => Test::Is(Flag::Moderator, pair.truth()?),
            Some("is_contributor") => Test::Is(Flag::Trusted, pair.truth()?),
            _ if key.fields == ["ip"] && key.modifiers.is_empty() => address_test(pair, &key)?,
            _ => self.search(pair, &key, Scope::Author)?,
        })
    }

    /// The fields that posts lack are dropped, as AutoModerator drops those that an item lacks.
    fn search(&mut self, pair: &Pair, key: &Key<'_>, scope: Scope) -> Result<Test, Fault> {
        let mut subjects = Vec::new();
        for field in &key.fields {
            match self.subject_of(scope, field) {
                Some(subject) => subjects.push(subject),
                None if vocabulary::is_lacking(scope, field) => {}
                None => return Err(pair.fault(vocabulary::advice(scope, field))),
            }
        }
        let Some(&first) = subjects.first() else {
            return Ok(Test::Lacking);
        };
        let manner = manner_of(pair, key, first)?;
        let values = values::texts_of(pair, &mut self.warnings)?;
        let patterns =
            patterns::compile(&values, manner).map_err(|BadValue { place, error }| {
                let value = &values[place];
                let cause = format!("{error} in `{value:.80}`; {}", error.advice());
                Fault::new(pair.value.items()[place].line, cause)
            })?;
        if manner.method == Method::Domain && !manner.is_regex {
            self.warn_of_urls(pair, &values);
        }
        self.searches.push(Search {
            subjects,
            is_negated: key.is_negated,
            patterns,
        });
        Ok(Test::Search(self.searches.len() - 1))
    }

    fn subject_of(&self, scope: Scope, field: &str) -> Option<Subject> {
        Some(match (scope, field) {
            (Scope::Post, "body") if self.ignores_quotes => Subject::UnquotedBody,
            (Scope::Post, "body") => Subject::Body,
            (Scope::Post, "title") => Subject::Title,
            (Scope::Post, "domain") => Subject::Domain,
            (Scope::Post, "url") => Subject::Url,
            (Scope::Post, "id") => Subject::Id,
            (Scope::Post, "site") => Subject::Site,
            (Scope::Post, "reason") => Subject::Reason,
            (Scope::Post, "author") | (Scope::Author, "name") => Subject::Name,
            (Scope::Author, "id") => Subject::AuthorId,
            (Scope::Author, "url") => Subject::AuthorUrl,
            (Scope::Author, "email") => Subject::Email,
            (Scope::Author, "ip") => Subject::Ip,
            _ => return None,
        })
    }

    fn warn_of_urls(&mut self, pair: &Pair, domains: &[String]) {
        let is_url = |value: &&String| value.contains('/') || value.starts_with("www.");
        if let Some(value) = domains.iter().find(is_url) {
            self.warnings.push(pair.fault(format_args!(
                "never matches `{value:.60}`, since a domain has no `www.` and no path"
            )));
        }
    }
}

fn check_of(pair: &Pair, test: Test) -> Check {
    Check {
        line: pair.line,
        shown: match test {
            Test::Any(_) => "any of these".into(),
            _ => pair.shown(),
        },
        test,
    }
}

fn is_karma(key: &str) -> bool {
    let kind = key.strip_suffix("_karma").unwrap_or_default();
    let kind = kind.strip_suffix("_subreddit").unwrap_or(kind);
    ["comment", "post", "link", "combined"].contains(&kind) || key == "reputation"
}

fn has_only_effects(group: &Node) -> bool {
    let is_effect = |key: &Node| {
        let key = key.scalar().unwrap_or_default().to_lowercase();
        vocabulary::is_effect(&key) || key.starts_with("action")
    };
    group.is_mapping() && group.pairs().iter().all(|[key, _]| is_effect(key))
}

fn is_any_type(pair: &Pair) -> bool {
    let name = pair.value.scalar().unwrap_or_default();
    name.eq_ignore_ascii_case("any")
}

fn type_test(pair: &Pair) -> Result<Test, Fault> {
    let name = pair.value.scalar().unwrap_or_default().to_lowercase();
    Ok(match &*name {
        "comment" => Test::Type(PostType::Comment),
        "submission" => Test::Type(PostType::Submission),
        "text submission" => Test::Type(PostType::TextSubmission),
        "link submission" => Test::Type(PostType::LinkSubmission),
        "crosspost submission" | "poll submission" | "gallery submission" => Test::Lacking,
        _ => {
            let cause = "is any, comment, submission, text submission or link submission";
            return Err(pair.fault(cause));
        }
    })
}

fn script_test(pair: &Pair, key: &Key<'_>) -> Result<Test, Fault> {
    let script_of = |name: &str| {
        // Unicode's own spelling is `Old_Italic`.
        let words = name.split([' ', '_']).map(|word| {
            let (first, rest) = word.split_at(word.ceil_char_boundary(1));
            first.to_uppercase() + &rest.to_lowercase()
        });
        let spelled = Vec::from_iter(words).join("_");
        let script = Script::from_full_name(&spelled).or(Script::from_short_name(&spelled));
        script.ok_or_else(|| {
            pair.fault(format_args!(
                "has `{name:.40}`, which is no script such as Latin, Cyrillic, Arabic or Han"
            ))
        })
    };
    let names = values::written_texts_of(pair)?.into_iter();
    Ok(Test::Script {
        scripts: names.map(script_of).collect::<Result<_, _>>()?,
        is_negated: key.is_negated,
    })
}

fn address_test(pair: &Pair, key: &Key<'_>) -> Result<Test, Fault> {
    let range_of = |text: &str| {
        let alone = || text.parse().map(|it: IpAddr| it.to_canonical().into());
        text.parse::<IpNet>().or_else(|_| alone()).map_err(|_| {
            pair.fault(format_args!(
                "has `{text:.60}`, which is no address and no range such as 192.0.2.0/24"
            ))
        })
    };
    let texts = values::written_texts_of(pair)?.into_iter();
    Ok(Test::Address {
        ranges: texts.map(range_of).collect::<Result<_, _>>()?,
        is_negated: key.is_negated,
    })
}

fn manner_of(pair: &Pair, key: &Key<'_>, first: Subject) -> Result<Manner, Fault> {
    let usual = match first {
        _ if key.fields.len() > 1 => Method::IncludesWord,
        Subject::Domain => Method::Domain,
        Subject::Url | Subject::AuthorUrl => Method::Includes,
        Subject::Id | Subject::AuthorId | Subject::Site | Subject::Reason => Method::FullExact,
        _ => Method::IncludesWord,
    };
    let is_known =
        |name: &str| Method::named(name).is_some() || matches!(name, "regex" | "case-sensitive");
    if let Some(unknown) = key.modifiers.iter().find(|name| !is_known(name)) {
        return Err(pair.fault(format_args!(
            "has `{unknown:.40}`, and the modifiers are regex, case-sensitive, includes, \
             includes-word, starts-with, ends-with, full-exact and full-text"
        )));
    }
    let method = key.modifiers.iter().find_map(|name| Method::named(name));
    Ok(Manner {
        method: method.unwrap_or(usual),
        is_regex: key.modifiers.contains(&"regex"),
        is_case_sensitive: key.modifiers.contains(&"case-sensitive"),
    })
}
