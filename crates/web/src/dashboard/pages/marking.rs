//! Marking a post as spam, together with the posts like it and the blocks that would stop the next.
//!
//! The script fetches the form, since each block in it is tried on all stored posts. It then sends what is ticked.

use maud::{Markup, html};
use serde_json::{Value, json};
use smokejumper_moderation::lists::BlockKind;
use smokejumper_moderation::outline::headline;
use smokejumper_moderation::posts::{BlockOffer, StoredPost};
use smokejumper_moderation::{Result, Role};

use crate::dashboard::forms::action;
use crate::dashboard::frame::Page;
use crate::dashboard::text::{count, counted, shown, url};
use crate::dashboard::visit::Visit;

fn name_of(post: &StoredPost) -> Value {
    json!({"site": post.post.site, "id": post.post.id})
}

pub(in crate::dashboard) fn form(visit: &Visit<'_>) -> Result<Page> {
    let stored = visit.service.posts.post(visit.actor, visit.id()?)?;
    let offers = visit.service.posts.offers(visit.actor, stored.number)?;
    let author = &stored.post.author;
    let name = author
        .name
        .as_ref()
        .or(author.id.as_ref())
        .filter(|_| !stored.is_tp);
    let is_trusted = author.role.is_some_and(|role| role.name() != "member");
    let good_posts = author.record.map_or(0, |record| record.good_posts);
    let has_more = !offers.alike.is_empty() || !offers.blocks.is_empty();
    let verb = if visit.may(Role::Manager) {
        "Block"
    } else {
        "Propose to block"
    };
    let body = html! {
        section #marking .card {
            h2 { @if stored.is_tp { "This is marked as spam" } @else { "Is this spam?" } }
            @if let Some(report) = stored.report.filter(|_| stored.is_tp) {
                (action("It is not spam after all", &format!("POST /reports/{report}/feedback"), json!({"kind": "fp"})))
            }
            @if stored.is_tp && !has_more {
                p.dim { "No post like it is left, and nothing more in it can be blocked." }
                p { a href="/posts" { "Back to the posts" } }
            } @else {
                form #mark .stack data-post=(name_of(&stored)) data-marked-report=[stored.report.filter(|_| stored.is_tp)] {
                    @if !offers.alike.is_empty() { (alike(&offers.alike)) }
                    @for offer in &offers.blocks { (block(verb, offer)) }
                    @if let Some(name) = name {
                        label.offer {
                            input type="checkbox" name="author" checked[!is_trusted && good_posts == 0];
                            span {
                                "Block the author " strong { (shown(name)) }
                                small { "Their next posts are held. They have " (counted(good_posts, "good post")) "." }
                            }
                        }
                    }
                    p { button.primary { @if stored.is_tp { "Do what is ticked" } @else { "Mark as spam" } } }
                    output {}
                }
            }
        }
    };
    Ok(Page::new("Mark as spam", body))
}

fn alike(posts: &[StoredPost]) -> Markup {
    html! {
        label.offer {
            input type="checkbox" name="alike" checked data-posts=(Value::from_iter(posts.iter().map(name_of)));
            span { "Also mark " strong { (counted(posts.len(), "post")) } " like it" }
        }
        details.offer {
            summary { "Show them" }
            ul.rows { @for post in posts { li { a href={ "/posts/" (post.number) } { (shown(&headline(&post.post))) } } } }
        }
    }
}

fn block(verb: &str, offer: &BlockOffer) -> Markup {
    html! {
        label.offer {
            input type="checkbox" name="block" checked[offer.is_advised] data-block=(json!({"kind": offer.kind, "value": offer.value}));
            span {
                (verb)
                @match offer.kind {
                    BlockKind::Domain => { " the domain " strong { (shown(&offer.value.replace('.', "[.]"))) } },
                    _ => { " the phrase " strong { q { (shown(&offer.value)) } } },
                }
                small {
                    "It is in " (counted(offer.spam, "post")) " that would count as spam, and "
                    @if offer.others == 0 { "no other" } @else { a href=(url("/posts", &[("text", &offer.value)])) { (counted(offer.others, "other post")) } }
                    @if offer.not_spam > 0 { ", of which people called " (count(offer.not_spam)) " not spam" }
                    "."
                }
            }
        }
    }
}
