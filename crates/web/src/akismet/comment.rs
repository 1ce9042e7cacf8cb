//! What a form says of a comment.
//!
//! Clients fill in the same fields in their own ways: WordPress may send its text with PHP's
//! slashes in it, and Discourse sends Markdown. Each becomes the post that its author wrote.

use smokejumper_moderation::blog_comments::Comment;
use smokejumper_scan::{AuthorRole, BodyFormat, Kind, Post};

use super::form::Form;
use crate::{ApiError, ApiResult};

pub(super) fn of(form: &Form) -> ApiResult<Comment> {
    let blog = form
        .get("blog")
        .ok_or_else(|| ApiError::invalid("the field `blog` is missing"))?;
    // Only WordPress's first check of a comment has this field, and only that is escaped.
    let is_slashed = form.get("akismet_comment_nonce").is_some();
    let text = |name| {
        let text = form.get(name)?;
        let plain = if is_slashed {
            without_slashes(text)
        } else {
            None
        };
        Some(plain.unwrap_or_else(|| text.into()))
    };
    let mut post = Post::new(text("comment_content").unwrap_or_default());
    // Discourse has its own name for `comment_type`, and older WordPress leaves it empty for a comment.
    let sort = form
        .get("comment_type")
        .or_else(|| form.get("content_type"))
        .unwrap_or("comment");
    let sort = sort.trim().to_lowercase();
    post.site = Some(blog.into());
    post.kind = kind_of(&sort);
    post.url = text("permalink");
    if form.get("content_type").is_some() {
        post.format = BodyFormat::Markdown;
    }
    let time = |name| {
        let date = form.get(name)?;
        date.parse().or_else(|_| format!("{date}Z").parse()).ok()
    };
    post.created_at = time("comment_date_gmt");
    post.honeypot = honeypot(form).map(String::from);
    let author = &mut post.author;
    author.id = text("user_ID")
        .or_else(|| text("user_id"))
        .filter(|id| id != "0");
    author.name = text("comment_author");
    author.url = text("comment_author_url");
    author.email = text("comment_author_email");
    author.ip = text("user_ip");
    author.user_agent = text("user_agent");
    author.role = form.get("user_role").and_then(AuthorRole::named);
    author.created_at = time("user_registered");
    Ok(Comment { post, sort })
}

/// The field that the client names, or else the one that Akismet's plugin hides in WordPress's form.
/// That plugin passes a form's fields on with `POST_` before their names.
fn honeypot(form: &Form) -> Option<&str> {
    let named = form.get("honeypot_field_name").and_then(|name| {
        let passed_on = || form.get(&format!("POST_{name}"));
        form.get(name).or_else(passed_on)
    });
    named.or_else(|| form.get("POST_ak_hp_textarea"))
}

/// The type is free text. These are the ones that Akismet names for what answers no other post.
fn kind_of(sort: &str) -> Kind {
    match sort {
        "forum-post" | "blog-post" | "contact-form" | "message" => Kind::Post,
        "signup" => Kind::Profile,
        _ => Kind::Comment,
    }
}

pub(super) fn is_test(form: &Form) -> bool {
    form.get("is_test")
        .is_some_and(|value| value == "1" || value.eq_ignore_ascii_case("true"))
}

/// Whether it is spam, where the protocol says so without a scan.
pub(super) fn fixed_answer(form: &Form) -> Option<bool> {
    let roles = form.get("user_role").unwrap_or_default();
    if roles.split(',').any(|role| role == "administrator") {
        return Some(false);
    }
    let has_test_name = matches!(
        form.get("comment_author"),
        Some("akismet-guaranteed-spam" | "viagra-test-123")
    );
    let has_test_address =
        form.get("comment_author_email") == Some("akismet-guaranteed-spam@example.com");
    (has_test_name || has_test_address).then_some(true)
}

/// Undoes PHP's `addslashes`, if the text can have come from it.
fn without_slashes(text: &str) -> Option<String> {
    let mut plain = String::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        plain.push(match c {
            '\\' => chars
                .next()
                .filter(|next| matches!(next, '\\' | '\'' | '"'))?,
            '\'' | '"' => return None,
            _ => c,
        });
    }
    Some(plain)
}
