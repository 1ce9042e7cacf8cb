//! Fetches what a person named by its URL.
//!
//! That is one post, or all the posts of a user. A profile on the network's own host stands for the
//! user's profiles on those of the connector's sites where they have posts.

use std::thread;
use std::time::Duration;

use serde_json::Value;
use smokejumper_moderation::{Error, Result};
use smokejumper_scan::Post;

use super::address::{Address, NETWORK};
use super::api::{Call, PAGE};
use super::{StackExchange, posts};

/// Someone is waiting, so a longer pause is an error.
const LONGEST_WAIT: Duration = Duration::from_secs(12);
const MOST_PAGES: usize = 5;
/// A spammer has fewer, and each costs a call.
const MOST_SITES: usize = 20;

/// A user on one site.
struct Profile {
    site: String,
    user: u64,
}

pub(super) fn post(network: &StackExchange, url: &str) -> Result<Post> {
    let Address {
        host,
        question,
        answer,
        post,
        ..
    } = Address::of(url);
    let (route, id) = [
        ("answers", answer),
        ("questions", question),
        ("posts", post),
    ]
    .into_iter()
    .find_map(|(route, id)| Some((route, id?)))
    .ok_or_else(|| Error::invalid("that is not the URL of a question or an answer"))?;
    let found = posts_at(network, &host, &format!("{route}/{id}"))?;
    let post = found
        .into_iter()
        .find(|post| posts::id_of(post) == Some(id));
    post.ok_or_else(|| {
        Error::not_found(format_args!(
            "post {id} on {host}; it may have been deleted"
        ))
    })
}

pub(super) fn posts_of(network: &StackExchange, url: &str) -> Result<Vec<Post>> {
    let Address { host, user, .. } = Address::of(url);
    let user = user.ok_or_else(|| Error::invalid("that is not the URL of a user's profile"))?;
    let profiles = if host == NETWORK {
        profiles_with_posts(network, user)?
    } else {
        vec![Profile { site: host, user }]
    };
    let mut found = Vec::new();
    for Profile { site, user } in profiles {
        found.extend(posts_at(network, &site, &format!("users/{user}/posts"))?);
    }
    Ok(found)
}

fn profiles_with_posts(network: &StackExchange, account: u64) -> Result<Vec<Profile>> {
    let call = Call {
        path: &format!("users/{account}/associated"),
        ..Call::default()
    };
    let all = items(network, call)?;
    let has_posts = |user: &&Value| user["question_count"] != 0 || user["answer_count"] != 0;
    let profile = |user: &Value| {
        Some(Profile {
            site: Address::of(user["site_url"].as_str()?).host,
            user: user["user_id"].as_u64()?,
        })
    };
    let profiles = all.iter().filter(has_posts).filter_map(profile);
    let profiles = Vec::from_iter(profiles.filter(|profile| network.sites.has(&profile.site)));
    if profiles.len() > MOST_SITES {
        return Err(Error::refused(
            "too_large",
            format_args!("that user has posts on over {MOST_SITES} sites"),
        ));
    }
    Ok(profiles)
}

fn posts_at(network: &StackExchange, site: &str, path: &str) -> Result<Vec<Post>> {
    if !network.sites.has(site) {
        return Err(Error::refused(
            "unknown_site",
            "that URL is on none of this connector's sites",
        ));
    }
    let call = Call {
        path,
        site: Some(site),
        needs_bodies: true,
        ..Call::default()
    };
    let items = items(network, call)?;
    Ok(posts::read(site, &items))
}

fn items(network: &StackExchange, call: Call<'_>) -> Result<Vec<Value>> {
    let mut items = Vec::new();
    for page in 1..=MOST_PAGES {
        if let Some(pause) = network.api.pause_before(&call)
            && pause <= LONGEST_WAIT
        {
            thread::sleep(pause);
        }
        let parameters = &[
            ("page", &*page.to_string()),
            ("pagesize", &PAGE.to_string()),
        ];
        let reply = network.api.call(Call { parameters, ..call })?;
        items.extend(reply.items);
        if !reply.has_more {
            return Ok(items);
        }
    }
    Err(Error::refused(
        "too_large",
        format_args!("that user has over {} posts", MOST_PAGES * PAGE),
    ))
}
