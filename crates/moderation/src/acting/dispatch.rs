//! Hands the actions that are due to whoever can do them, and takes their outcomes.

use smokejumper_scan::Post;
use smokejumper_store::posts::PostRow;
use smokejumper_store::revisions::Revision;
use smokejumper_store::{Db, Hash};

use super::history::{Histories, Wish};
use super::{Action, ActionCause, ActionState, Actions, switch};
use crate::connectors::{Abilities, ActionKind, Connector, Fate, Order, Outcome, Removal};
use crate::hits::Hits;
use crate::identity::visitor_id;
use crate::mandate::SiteMode;
use crate::sites::Site;
use crate::{Actor, Error, Result, Role, Time};

/// Those of a site that fetches its own orders. It says afterwards what it could not do.
const OF_A_FETCHING_SITE: Abilities = Abilities {
    can_hold: true,
    removal: Removal::Undoable,
    can_stop_author: true,
};
const ORDERS_PER_FETCH: i64 = 50;
/// In seconds. It doubles with each attempt, up to the longest.
const FIRST_PAUSE: i64 = 2;
const LONGEST_PAUSE: i64 = 300;
/// By then nobody expects it any more.
const DAYS_OF_WAITING: i64 = 30;
const MOST_CLEARED: i64 = 1000;
const LONGEST_REMARK: usize = 500;

/// What becomes of an action that is due.
#[derive(Debug, PartialEq, Eq)]
enum Ruling {
    Order,
    HoldInstead(&'static str),
    Settle(ActionState, &'static str),
}

fn rule(action: &Action, site: &Site, was: Fate, abilities: Abilities) -> Ruling {
    use ActionState::{Impossible, Withheld};
    let is_automatic = action.cause == ActionCause::Automatic;
    let restraint = match abilities.removal {
        _ if site.holds_only_because.is_some() => Some("the site has fallen back to holding"),
        Removal::Final if !site.acting.allows_final_removal => {
            Some("this site cannot bring a removed post back")
        }
        Removal::ByPersonOnly => Some("on this site, only a person's verdict removes a post"),
        Removal::Final | Removal::Undoable => None,
    };
    match (action.kind, restraint) {
        (kind, _) if !kind.is_undoing() && site.acting.mode != SiteMode::Protect => {
            Ruling::Settle(Withheld, "the site is only watched")
        }
        (ActionKind::Restore | ActionKind::Hold, _) if was == Fate::Refused && !is_automatic => {
            Ruling::Settle(
                Impossible,
                "it was never saved, so its author has to send it again",
            )
        }
        (ActionKind::Remove, Some(why)) if is_automatic && abilities.can_hold => {
            Ruling::HoldInstead(why)
        }
        (ActionKind::Remove, Some(why)) if is_automatic => Ruling::Settle(Withheld, why),
        (ActionKind::Hold, _) if !abilities.can_hold => {
            Ruling::Settle(Impossible, "this site cannot hold such a post")
        }
        (ActionKind::StopAuthor, _) if !abilities.can_stop_author => {
            Ruling::Settle(Impossible, "this site cannot stop this author")
        }
        _ => Ruling::Order,
    }
}

fn pause_after(attempts: i64) -> i64 {
    (FIRST_PAUSE << (attempts - 1).clamp(0, 16)).min(LONGEST_PAUSE)
}

impl Actions {
    /// Does one action that is due on one of the connector's sites. Says whether there may be more.
    pub fn do_next_action(&self, connector: &Connector) -> Result<bool> {
        let Some(acting) = connector.acting() else {
            return Ok(false);
        };
        let mut sites = self
            .store
            .read(|db| db.sites_with_due_actions(self.clock.now().0))?;
        sites.retain(|&site| {
            let only = self
                .connectors
                .only_connector_of_site(&self.sites.host_of_site(site));
            only.is_some_and(|only| only.id == connector.id)
        });
        let mut has_done_any = false;
        for site in sites {
            for action in self.due_on(site, 1)? {
                has_done_any = true;
                if let Some(order) = self.take_up(&action, &|post| acting.abilities(post))? {
                    self.settle(order.id, acting.act(&order))?;
                }
            }
        }
        Ok(has_done_any)
    }

    /// For a site that no connector acts on. Each order comes again until its outcome is told.
    pub fn fetch_orders(&self, actor: &Actor, site: Option<&str>) -> Result<Vec<Order>> {
        let site = self.own_site(actor, site)?;
        let connector = self.connectors.only_connector_of_site(&site.host);
        if let Some(connector) = connector.filter(|connector| connector.acting().is_some()) {
            let message = format_args!("the connector `{}` acts on this site", connector.name);
            return Err(Error::refused("has_connector", message));
        }
        let mut orders = Vec::new();
        for action in self.due_on(site.id, ORDERS_PER_FETCH)? {
            orders.extend(self.take_up(&action, &|_| OF_A_FETCHING_SITE)?);
        }
        Ok(orders)
    }

    /// Telling it again changes nothing.
    pub fn tell_outcome(&self, actor: &Actor, id: i64, outcome: Outcome) -> Result<()> {
        let row = self.store.read(|db| db.action(id))?;
        let row = row.filter(|row| actor.can_reach(row.site_id));
        let row = row.ok_or_else(|| Error::not_found(format_args!("action {id}")))?;
        self.own_site(actor, Some(&self.sites.host_of_site(row.site_id)))?;
        self.settle(id, outcome)
    }

    pub(crate) fn give_up_old_actions(&self) -> Result<()> {
        let now = self.clock.now();
        if self.store.read(Db::count_waiting_actions)? > 0 {
            let remark = format!("it could not be done in {DAYS_OF_WAITING} days");
            let before = now.plus_days(-DAYS_OF_WAITING).0;
            self.store
                .write(|db| db.withhold_old_actions(before, &remark, now.0))?;
        }
        Ok(())
    }

    /// Only a site and an admin speak for that site.
    fn own_site(&self, actor: &Actor, name: Option<&str>) -> Result<Site> {
        if actor.site.is_none() {
            actor.require(Role::Admin)?;
        }
        self.sites
            .site_of(actor, name)?
            .ok_or_else(|| Error::not_found("such site"))
    }

    fn due_on(&self, site: i64, most: i64) -> Result<Vec<Action>> {
        self.store.read(|db| match switch::is_stopped(db)? {
            true => Ok(Vec::new()),
            false => db
                .due_actions(site, self.clock.now().0, most)?
                .into_iter()
                .map(Action::of)
                .collect(),
        })
    }

    /// Notes the attempt and gives the order, or else settles the action here.
    fn take_up(
        &self,
        due: &Action,
        abilities: &dyn Fn(&Post) -> Abilities,
    ) -> Result<Option<Order>> {
        let others = match due.kind {
            ActionKind::ClearAuthor => self
                .store
                .read(|db| others_by_the_author(db, due.post_key))?,
            _ => None,
        };
        self.store.write(|db| {
            let now = self.clock.now();
            let keys = others.iter().flatten().copied().chain([due.post_key]);
            let mut histories = Histories::read(db, keys, now)?;
            let fresh = histories
                .of(due.post_key)
                .iter()
                .find(|action| action.id == due.id);
            let is_still_due =
                |action: &Action| action.state == ActionState::Waiting && action.due_at <= now;
            let Some(mut action) = fresh.cloned().filter(is_still_due) else {
                return Ok(None);
            };
            if switch::is_stopped(db)? {
                return Ok(None);
            }
            let site = Site::from(db.site(action.site_id)?);
            let was = histories.fate_by(action.post_key, |other| {
                other.id < action.id && other.may_be_done()
            });
            let mut post = latest_revision(db, action.post_key)?.map(|row| row.post);
            let ruling = match &mut post {
                Some(post) => {
                    post.site = Some(site.host.clone());
                    rule(&action, &site, was, abilities(post))
                }
                None => {
                    Ruling::Settle(ActionState::Impossible, "the post is no longer stored here")
                }
            };
            let mut order = None;
            match (ruling, post) {
                (Ruling::Settle(state, why), _) => action.settle(state, Some(why.into()), now),
                _ if action.kind == ActionKind::ClearAuthor => {
                    clear(&mut histories, &mut action, others.as_deref(), now)
                }
                (ruling, post) => {
                    if let Ruling::HoldInstead(why) = ruling {
                        action.kind = ActionKind::Hold;
                        action.remark = Some(format!("it is not removed, since {why}"));
                    }
                    order = post
                        .map(|post| order_for(db, &action, post, was))
                        .transpose()?;
                    action.attempts += 1;
                    // So that it comes again if its outcome never does.
                    action.due_at = Time(now.0 + pause_after(action.attempts));
                }
            }
            histories.replace(&action);
            histories.write(db)?;
            Ok(order)
        })
    }

    fn settle(&self, id: i64, outcome: Outcome) -> Result<()> {
        self.store.write(|db| {
            let now = self.clock.now();
            let Some(mut action) = db.action(id)?.map(Action::of).transpose()? else {
                return Ok(());
            };
            // One that was called off while the site was at it has an outcome all the same.
            if action.attempts == 0
                || matches!(action.state, ActionState::Done | ActionState::Impossible)
            {
                return Ok(());
            }
            let short =
                |text: String| Some(text[..text.floor_char_boundary(LONGEST_REMARK)].to_owned());
            match outcome {
                Outcome::Done => {
                    // A first remark says why it differs from what was called for, and a later one why it failed.
                    let is_first_try = action.attempts == 1 && action.state == ActionState::Waiting;
                    let remark = action.remark.take().filter(|_| is_first_try);
                    action.settle(ActionState::Done, remark, now);
                }
                Outcome::Impossible(why) => action.settle(ActionState::Impossible, short(why), now),
                Outcome::Later { .. } if action.state != ActionState::Waiting => return Ok(()),
                Outcome::Later { cause, after } => {
                    let asked_for = after
                        .map(|after| after.as_secs_f64().ceil().min(f64::from(u16::MAX)) as i64);
                    action.remark = short(cause);
                    action.due_at =
                        Time(now.0 + asked_for.unwrap_or(pause_after(action.attempts)).max(1));
                }
            }
            let mut histories = Histories::read(db, [action.post_key], now)?;
            histories.replace(&action);
            histories.write(db)
        })
    }
}

impl Action {
    fn settle(&mut self, state: ActionState, remark: Option<String>, now: Time) {
        self.state = state;
        self.remark = remark;
        self.due_at = now;
    }
}

/// Not one that a reviewer may have made up under the post's id.
fn latest_revision(db: &mut Db, key: Hash) -> Result<Option<PostRow>> {
    let is_real = |revision: &Revision| revision.is_counted;
    let latest = db.revisions(key)?.into_iter().rfind(is_real);
    Ok(latest.map_or(Ok(None), |latest| db.post(latest.id))?)
}

/// `None` without an account, since anyone can sign with another's name or address.
fn others_by_the_author(db: &mut Db, key: Hash) -> Result<Option<Vec<Hash>>> {
    let post = latest_revision(db, key)?.filter(|row| visitor_id(&row.post.author).is_some());
    let Some(author) = post.and_then(|row| row.author_key) else {
        return Ok(None);
    };
    let mut keys = db.clearable_posts(author, MOST_CLEARED)?;
    keys.retain(|other| *other != key);
    Ok(Some(keys))
}

fn clear(histories: &mut Histories, action: &mut Action, others: Option<&[Hash]>, now: Time) {
    let Some(others) = others else {
        let why = "the author has no account, and anyone can sign with their name";
        return action.settle(ActionState::Impossible, Some(why.into()), now);
    };
    for &post_key in others {
        let wish = Wish {
            site: action.site_id,
            report: action.report,
            post_key,
            cause: action.cause,
            by: &action.by,
        };
        histories.bring_to(wish, ActionKind::Remove);
    }
    let remark = format!("other posts found: {}", others.len());
    action.settle(ActionState::Done, Some(remark), now);
}

fn order_for(db: &mut Db, action: &Action, post: Post, was: Fate) -> Result<Order> {
    let why = match action.cause {
        ActionCause::Automatic => {
            let report = db.report(action.report)?.unwrap_or_default();
            Vec::from_iter(Hits::parse(&report.hits)?.reasons()).join(", ")
        }
        _ if action.kind.is_undoing() => format!("undone by {}", action.by),
        _ => format!("decided by {}", action.by),
    };
    Ok(Order {
        id: action.id,
        kind: action.kind,
        post,
        was,
        report: action.report,
        reason: format!("Smokejumper report {}: {why}", action.report),
        is_automatic: action.cause == ActionCause::Automatic,
        is_retry: action.attempts > 0,
    })
}
