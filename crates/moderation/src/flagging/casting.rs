//! Sends queued flags, each at most once.
//!
//! A flag is marked as being sent, on disk, before its request leaves. If nothing more is heard of it, it
//! counts as cast and is never sent again.

use std::cell::Cell;
use std::time::Duration;

use smokejumper_scan::Post;
use smokejumper_store::Db;
use smokejumper_store::flags::FlagRow;
use smokejumper_store::volunteers::CredentialRow;

use super::FlagState::{self, Cast, DryRun, Queued, Refused, Sending, Unknown, Withheld};
use super::plan::lenders;
use super::rules::Offer;
use super::target::Target;
use super::{FlagCause, Flags, Mode, volunteers};
use crate::connectors::{Connector, FlagOrder, FlagResult, WeightLimit};
use crate::events::Change;
use crate::json::named;
use crate::{Result, tallies};
use smokejumper_store::reports::ReportRow;

/// By then people have dealt with the post.
const LONGEST_WAIT_SECONDS: i64 = 3600;
/// Well over any request's time limit, so the process that was sending it is gone.
const LONGEST_SEND_SECONDS: i64 = 300;

/// The store keeps weights as whole numbers.
const STORED_PER_UNIT: f64 = 100.0;

/// What a flag becomes, and why.
type Fate = (FlagState, Option<String>);

/// The flag that is next, as things stood when it was taken up.
struct Due {
    flag: FlagRow,
    post: Post,
    objection: Option<Fate>,
    limit: Option<WeightLimit>,
    sealed: Option<CredentialRow>,
}

/// `None` for a flag that may remove the post.
fn weight_limit(db: &mut Db, flag: &FlagRow, target: &Target) -> Result<Option<WeightLimit>> {
    if flag.cause == FlagCause::Manual.name() {
        return Ok(None);
    }
    let volunteer = volunteers::all(db)?
        .into_iter()
        .find(|one| one.user == flag.user_id);
    let no_offer = Offer {
        user: flag.user_id,
        by_terms: false,
        in_wave: false,
    };
    let offer = volunteer.map_or(no_offer, |volunteer| target.offer(&volunteer));

    let by_hand = target
        .flags_in(&[Queued])
        .filter(|other| other.cause == FlagCause::Manual.name());
    let unconfirmed = target.flags_in(&[Sending, Unknown, DryRun]).chain(by_hand);
    let weight_of = |other: &FlagRow| {
        other
            .weight
            .map_or(f64::INFINITY, |weight| weight as f64 / STORED_PER_UNIT)
    };
    let unconfirmed = unconfirmed.map(weight_of).sum();
    Ok(target
        .quota
        .share(offer)
        .map(|share| WeightLimit { share, unconfirmed }))
}

impl Flags {
    /// Says whether a flag was due.
    pub fn cast_next_flag(&self, connector: &Connector) -> Result<bool> {
        if self
            .store
            .read(|db| db.next_flag(connector.id, self.clock.now().0))?
            .is_none()
        {
            return Ok(false);
        }
        self.recheck_doubted_terms()?;
        let due = self.store.read(|db| {
            let Some(flag) = db.next_flag(connector.id, self.clock.now().0)? else {
                return Result::<_>::Ok(None);
            };
            let target = Target::load(self, db, flag.report_id)?;
            let sealed = db
                .flag_credentials(connector.id)?
                .into_iter()
                .find(|lent| lent.user_id == flag.user_id);
            let objection = self.objection(db, &flag, &target)?;
            let limit = weight_limit(db, &flag, &target)?;
            Ok(Some(Due {
                flag,
                post: target.post,
                objection,
                limit,
                sealed,
            }))
        })?;
        let Some(Due {
            flag,
            post,
            objection,
            limit,
            sealed,
        }) = due
        else {
            return Ok(false);
        };
        if let Some(fate) = objection {
            return self
                .store
                .write(|db| self.settle_flag(db, &flag, Queued, fate))
                .map(|()| true);
        }
        let state = Cell::new(Queued);
        let failure = Cell::new(None);
        let may_send = |weight| match self.store.write(|db| self.begin_sending(db, &flag, weight)) {
            Ok(may) => {
                state.set(if may { Sending } else { Queued });
                may
            }
            Err(error) => {
                failure.set(Some(error));
                false
            }
        };
        let result = match (
            connector.flagging(),
            sealed
                .as_ref()
                .and_then(|lent| self.vault.open(&lent.sealed)),
        ) {
            (Some(site), Some(credential)) => site.flag(&FlagOrder {
                post: &post,
                credential: &credential,
                kind: named(&flag.kind)?,
                is_automatic: flag.cause != FlagCause::Manual.name(),
                limit,
                may_send: &may_send,
            }),
            _ => FlagResult::Refused(
                "the account was sealed with another key, and must be lent again".into(),
            ),
        };
        failure.take().map_or(Ok(()), Err)?;
        self.store.write(|db| {
            let is_lent_anew = |now: Vec<_>| sealed.is_some_and(|used| !now.contains(&used));
            let result = match result {
                FlagResult::Expired if is_lent_anew(db.flag_credentials(connector.id)?) => {
                    FlagResult::Later(Duration::ZERO, "the account was lent anew".into())
                }
                result => result,
            };
            self.take_result(db, &flag, state.get(), result)
                .map(|()| true)
        })
    }

    /// Why a queued flag must not be sent, as things stand now.
    fn objection(&self, db: &mut Db, flag: &FlagRow, target: &Target) -> Result<Option<Fate>> {
        let cause = named(&flag.cause)?;
        let withheld = |why: &str| Ok(Some((Withheld, Some(why.into()))));
        let refused = |why: &str| Ok(Some((Refused, Some(why.into()))));
        // One that was being sent at the turn, and was then put off, is still here.
        if db
            .flag_switches(1)?
            .first()
            .is_none_or(|turn| turn.mode == Mode::Off.name() || turn.changed_at > flag.created_at)
        {
            return withheld("the switch was turned");
        }
        if let Some(obstacle) = target.obstacle(cause) {
            return withheld(obstacle);
        }
        if self.clock.now().0 - flag.created_at > LONGEST_WAIT_SECONDS {
            return withheld("it could not be sent within an hour");
        }
        if !lenders(db, target)?.contains(&flag.user_id) {
            return refused("the account is no longer lent");
        }
        if cause == FlagCause::Manual {
            return Ok(None);
        }
        // A flag by hand takes the place of an automatic one, even while it waits.
        let by_hand = target
            .flags_in(&[Queued])
            .filter(|other| other.cause == FlagCause::Manual.name());
        let present =
            (target.flags_in(&[Sending, Cast, Unknown, DryRun]).count() + by_hand.count()) as i64;
        let Some(volunteer) = volunteers::all(db)?
            .into_iter()
            .find(|one| one.user == flag.user_id)
        else {
            return refused("the volunteer has opted out");
        };
        let sent_today: i64 = self
            .flags_today(db, &[flag.user_id], target)?
            .iter()
            .map(|used| used.sent)
            .sum();
        let ground = |present| target.quota.ground(target.offer(&volunteer), present);
        match ground(present) {
            _ if ground(0).is_none() => {
                refused("the volunteer's terms, or the wave, no longer hold")
            }
            None => withheld("the post has enough flags"),
            _ if sent_today >= volunteer.terms.flags_a_day => {
                refused("the volunteer's allowance is used up")
            }
            _ => Ok(None),
        }
    }

    fn begin_sending(&self, db: &mut Db, flag: &FlagRow, weight: Option<f64>) -> Result<bool> {
        if let Some(weight) = weight {
            db.set_flag_weight(flag.id, (weight * STORED_PER_UNIT).ceil() as i64)?;
        }
        let target = Target::load(self, db, flag.report_id)?;
        let fate = match self.objection(db, flag, &target)? {
            Some(fate) => fate,
            None if Mode::current(db)? == Mode::DryRun => (DryRun, None),
            None => return self.move_flag(db, flag, Queued, Sending, None),
        };
        self.settle_flag(db, flag, Queued, fate).map(|()| false)
    }

    fn take_result(
        &self,
        db: &mut Db,
        flag: &FlagRow,
        state: FlagState,
        result: FlagResult,
    ) -> Result<()> {
        let fate = match result {
            FlagResult::Cast if state == Queued => {
                let is_real = Mode::current(db)? == Mode::On;
                (
                    if is_real { Cast } else { DryRun },
                    Some("it was there already".into()),
                )
            }
            FlagResult::Cast => (Cast, None),
            FlagResult::Refused(why) => (Refused, Some(why)),
            FlagResult::Withheld(why) => (Withheld, Some(why)),
            FlagResult::Unknown(why) => (Unknown, Some(why)),
            FlagResult::Expired => {
                db.delete_flag_credentials(flag.connector_id, Some(flag.user_id))?;
                self.outbox.announce(
                    db,
                    format!("The account that {} lent for flags has expired.", flag.user),
                )?;
                (
                    Refused,
                    Some("the account has expired, and must be lent again".into()),
                )
            }
            FlagResult::Later(pause, why) => {
                let due = self.clock.now().0
                    + pause.as_secs().clamp(1, LONGEST_WAIT_SECONDS as u64) as i64;
                return Ok(db
                    .move_flag(flag.id, state.name(), Queued.name(), Some(&why), due)
                    .map(drop)?);
            }
        };
        self.settle_flag(db, flag, state, fate)
    }

    /// Does nothing unless the flag is still in the state `from`.
    fn settle_flag(
        &self,
        db: &mut Db,
        flag: &FlagRow,
        from: FlagState,
        (to, remark): Fate,
    ) -> Result<()> {
        let is_automatic = flag.cause != FlagCause::Manual.name();
        if !self.move_flag(db, flag, from, to, remark.as_deref())? {
            return Ok(());
        }
        match (to, db.report(flag.report_id)?) {
            // One that was never sent is the volunteer's own work on the site.
            (Cast | Unknown, Some(report)) if from == Sending => {
                let after = ReportRow {
                    flags: report.flags + 1,
                    autoflags: report.autoflags + i64::from(is_automatic),
                    ..report.clone()
                };
                db.update_reports(&[&after])?;
                tallies::recount(db, &Change::new(report, after))?;
                // The verdict came while the flag was on its way.
                if db.is_post_cleared(flag.post_key)? {
                    self.stop_if_under_floor(db)
                } else {
                    Ok(())
                }
            }
            (Refused, _) if is_automatic && Mode::current(db)? != Mode::Off => {
                self.top_up(db, flag.report_id).map(drop)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn move_flag(
        &self,
        db: &mut Db,
        flag: &FlagRow,
        from: FlagState,
        to: FlagState,
        remark: Option<&str>,
    ) -> Result<bool> {
        Ok(db.move_flag(flag.id, from.name(), to.name(), remark, self.clock.now().0)?)
    }

    /// Those that are still queued.
    pub(crate) fn withhold_flags_of_report(
        &self,
        db: &mut Db,
        report: i64,
        why: &str,
    ) -> Result<()> {
        for flag in db
            .open_flags()?
            .iter()
            .filter(|flag| flag.report_id == report)
        {
            self.move_flag(db, flag, Queued, Withheld, Some(why))?;
        }
        Ok(())
    }

    /// Closes the flags that a crash, or a connector that is gone, has left open.
    pub(crate) fn close_stale_flags(&self) -> Result<()> {
        for flag in self.store.read(|db| db.open_flags())? {
            let (from, fate) = match named(&flag.state)? {
                Sending if self.clock.now().0 - flag.due_at > LONGEST_SEND_SECONDS => (
                    Sending,
                    (
                        Unknown,
                        Some("the service stopped while it was sending".into()),
                    ),
                ),
                Queued if self.clock.now().0 - flag.created_at > LONGEST_WAIT_SECONDS => (
                    Queued,
                    (Withheld, Some("it could not be sent within an hour".into())),
                ),
                _ => continue,
            };
            self.store
                .write(|db| self.settle_flag(db, &flag, from, fate))?;
        }
        Ok(())
    }
}
