//! The keys of the language that are no checks here.

use crate::yaml::Node;

/// They say how a rule is run or named.
const SETTINGS: &[&str] = &[
    "action",
    "action_reason",
    "ignore_blockquotes",
    "moderators_exempt",
    "name",
    "priority",
    "report_reason",
    "standard",
];

/// What Reddit knows of a post, and a post here does not say.
const LACKING_OF_POST: &[&str] = &[
    "crosspost_author",
    "crosspost_id",
    "crosspost_subreddit",
    "crosspost_title",
    "discussion_type",
    "flair_css_class",
    "flair_template_id",
    "flair_text",
    "is_gallery",
    "is_meta_discussion",
    "is_original_content",
    "is_poll",
    "is_self",
    "is_top_level",
    "media_author",
    "media_author_url",
    "media_description",
    "media_title",
    "parent_submission",
    "past_archive_date",
    "poll_option_count",
    "poll_option_text",
    "reports",
    "subreddit",
];

const LACKING_OF_AUTHOR: &[&str] = &[
    "contributor_quality",
    "flair_css_class",
    "flair_template_id",
    "flair_text",
    "has_verified_email",
    "is_gold",
    "is_submitter",
];

const CHECKS_OF_POST: &[&str] = &[
    "any",
    "author",
    "body",
    "body_longer_than",
    "body_shorter_than",
    "domain",
    "id",
    "is_edited",
    "learned",
    "links",
    "mentions",
    "rate",
    "reason",
    "script",
    "site",
    "title",
    "type",
    "url",
];

const CHECKS_OF_AUTHOR: &[&str] = &[
    "account_age",
    "combined_karma",
    "email",
    "good_posts",
    "id",
    "ip",
    "is_contributor",
    "is_moderator",
    "name",
    "satisfy_any_threshold",
    "seen_for",
    "url",
];

/// Where a key stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Post,
    Author,
}

pub(super) fn is_setting(key: &str) -> bool {
    SETTINGS.contains(&key)
}

pub(super) fn is_lacking(scope: Scope, key: &str) -> bool {
    match scope {
        Scope::Post => LACKING_OF_POST.contains(&key),
        Scope::Author => LACKING_OF_AUTHOR.contains(&key),
    }
}

/// Something that Reddit would do: reply, send a message, or set flair or a switch.
pub(super) fn is_effect(key: &str) -> bool {
    let messages = ["comment", "message", "modmail"];
    let endings = ["", "_subject", "_stickied", "_locked"];
    let mut rests = messages.iter().filter_map(|start| key.strip_prefix(start));
    rests.any(|rest| endings.contains(&rest)) || key.starts_with("set_") || key == "overwrite_flair"
}

/// Whether `mapping`, or one in it, has an action or an effect.
pub(super) fn has_an_effect(mapping: &Node) -> bool {
    mapping.pairs().iter().any(|[key, value]| {
        let key = key.scalar().unwrap_or_default().to_lowercase();
        key == "action" || is_effect(&key) || has_an_effect(value)
    })
}

/// What to say of a key that is unknown in `scope`.
pub(super) fn advice(scope: Scope, key: &str) -> String {
    let known = match scope {
        Scope::Post if CHECKS_OF_POST.contains(&key) => {
            return "takes no `~`, `+` or modifier".into();
        }
        Scope::Post if CHECKS_OF_AUTHOR.contains(&key) || key.ends_with("_karma") => {
            return "belongs under `author:`".into();
        }
        Scope::Post => [CHECKS_OF_POST, SETTINGS].concat(),
        Scope::Author => CHECKS_OF_AUTHOR.into(),
    };
    let distance = |known: &&str| strsim::damerau_levenshtein(known, key);
    let is_short = key.len() < 40;
    let nearest = known.into_iter().filter(|_| is_short).min_by_key(distance);
    match nearest.filter(|nearest| (1..=2).contains(&distance(nearest))) {
        Some(nearest) => format!("is not a key here; did you mean `{nearest}`?"),
        None => "is not a key here".into(),
    }
}
