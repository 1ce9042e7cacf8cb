//! Takes a file of a site's old posts: replays it, to show what would have happened, and then imports it.

use std::io::Cursor;

use serde::Serialize;
use smokejumper_scan::read::{Item, Reader};
use smokejumper_scan::{Label, Post, Verdict};
use utoipa::ToSchema;

use crate::outline::headline;
use crate::replay::Replay;
use crate::{Actor, Error, Result, Role, Service, Settings, Store};

/// Only so many of the latest are replayed, since somebody waits for the answer.
const MOST_REPLAYED: usize = 3000;
const MOST_MISTAKES: usize = 5;
const MOST_WARNINGS: usize = 20;

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub struct OldPosts {
    /// How many posts were stored, and how many the store had already.
    pub new: u64,
    pub known: u64,
    /// What the live lists and a new model made of the latest posts, each before its label was known.
    pub spam: Replayed,
    pub ordinary: Replayed,
    pub unlabelled: Replayed,
    /// The first few ordinary posts that would have been blocked.
    pub wrongly_blocked: Vec<Mistake>,
    /// What could not be read or stored.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = WronglyBlocked)]
pub struct Mistake {
    pub headline: String,
    pub reasons: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, Serialize, ToSchema)]
pub struct Replayed {
    pub blocked: u64,
    pub held: u64,
    pub passed: u64,
}

/// `file_name` helps to tell the format. Every post is taken to be of `site`.
pub fn take_old_posts(
    service: &Service,
    actor: &Actor,
    site: &str,
    file_name: &str,
    bytes: Vec<u8>,
) -> Result<OldPosts> {
    actor.require(Role::Admin)?;
    let host = service.sites.refreshed_site(site)?.host;
    let mut result = OldPosts::default();
    let mut posts = Vec::new();
    for item in Reader::new(file_name, Cursor::new(bytes)).flatten() {
        match item {
            Item::Post(post) => posts.push(post),
            Item::Warning(problem) | Item::Error(problem) => {
                result.warnings.push(problem.to_string())
            }
        }
    }
    if posts.is_empty() {
        let why = result.warnings.first().cloned();
        return Err(Error::invalid(
            why.unwrap_or_else(|| format!("{file_name} has no posts")),
        ));
    }
    for post in &mut posts {
        post.site = Some(host.clone());
    }
    if posts.iter().all(|post| post.created_at.is_some()) {
        posts.sort_by_key(|post| post.created_at);
    }
    replay(
        service,
        &posts[posts.len().saturating_sub(MOST_REPLAYED)..],
        &mut result,
    )?;

    let imported = service.archives.import_posts(actor, posts)?;
    result.new = imported.new;
    result.known = imported.known;
    result.warnings.extend(imported.refused);
    let unnamed = result.warnings.len().saturating_sub(MOST_WARNINGS);
    result.warnings.truncate(MOST_WARNINGS);
    result
        .warnings
        .extend((unnamed > 0).then(|| format!("and {unnamed} more")));
    Ok(result)
}

fn replay(live: &Service, posts: &[Post], result: &mut OldPosts) -> Result<()> {
    let folder = tempfile::tempdir().map_err(Error::internal)?;
    let service = with_the_same_lists(live, Store::open_throwaway(folder.path())?)?;
    let mut replay = Replay::new(&service);
    for post in posts {
        let step = match replay.step(post.clone()) {
            Ok(step) => step,
            Err(error @ Error::Store(_)) => return Err(error),
            // The import names it.
            Err(_) => continue,
        };
        let counts = match step.label {
            Some(Label::Spam) => &mut result.spam,
            Some(Label::Ham) => &mut result.ordinary,
            None => &mut result.unlabelled,
        };
        match step.verdict {
            Verdict::Spam => counts.blocked += 1,
            Verdict::Suspect => counts.held += 1,
            Verdict::Clean => counts.passed += 1,
        }
        let is_mistake = step.label == Some(Label::Ham) && step.verdict == Verdict::Spam;
        if is_mistake && result.wrongly_blocked.len() < MOST_MISTAKES {
            result.wrongly_blocked.push(Mistake {
                headline: headline(post),
                reasons: step.reasons,
            });
        }
    }
    Ok(())
}

fn with_the_same_lists(live: &Service, store: Store) -> Result<Service> {
    let settings = Settings {
        scan: (*live.lists.scan).clone(),
        policy: (*live.lists.policy).clone(),
        ..Settings::default()
    };
    let service = Service::open(store, settings)?;
    service.lists.copy_from(&live.shelf.live().shelf)?;
    Ok(service)
}
