//! Decides whose flags a report gets, and queues them.

use std::sync::atomic::Ordering;

use smokejumper_store::Db;
use smokejumper_store::flags::{FlagRow, FlagsUsed};

use super::FlagState::{Cast, DryRun, Queued, Sending, Unknown, Withheld};
use super::target::Target;
use super::{FlagCause, Flags, Mode, ReportFlags, volunteers};
use crate::connectors::FlagKind;
use crate::events::Event;
use crate::{Actor, DAY, Error, Result, hash};

/// A plan takes a dozen statements, and other writes wait for them.
const PLANS_PER_WRITE: usize = 4;

impl Flags {
    /// Plans for a few of the new reports, and leaves the rest in the store for the follow-up.
    pub(super) fn plan_flags(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let live = Vec::from_iter(
            events
                .iter()
                .filter_map(Event::reported)
                .filter(|new| !new.is_archive),
        );
        if live.is_empty() || Mode::current(db)? == Mode::Off {
            return Ok(());
        }
        let ids = |is_vouched| {
            Vec::from_iter(
                live.iter()
                    .filter(|new| new.is_vouched == is_vouched)
                    .map(|new| new.report.id),
            )
        };
        // Anyone else could send spam under the id of a good post.
        db.add_flag_decisions(
            &ids(false),
            "not flagged: a user sent the post, and not its site",
        )?;
        db.add_flags_to_plan(&ids(true))?;
        self.plan_some(db)
    }

    pub(super) fn plan_backlog(&self) -> Result<()> {
        while self.has_backlog.load(Ordering::Relaxed) {
            self.store.write(|db| self.plan_some(db))?;
        }
        Ok(())
    }

    pub(super) fn resume_planning(&self) -> Result<()> {
        self.has_backlog
            .fetch_or(self.store.read(Db::has_flags_to_plan)?, Ordering::Relaxed);
        self.plan_backlog()
    }

    fn plan_some(&self, db: &mut Db) -> Result<()> {
        let reports = db.take_flags_to_plan(PLANS_PER_WRITE)?;
        self.has_backlog
            .store(reports.len() == PLANS_PER_WRITE, Ordering::Relaxed);
        if reports.is_empty() || Mode::current(db)? == Mode::Off {
            return Ok(());
        }
        for report in reports {
            let why = self.top_up(db, report)?;
            db.add_flag_decisions(&[report], &why)?;
        }
        Ok(())
    }

    /// Queues the flags that the post may still get, from those who have not been asked. Says what it did.
    pub(super) fn top_up(&self, db: &mut Db, report: i64) -> Result<String> {
        let target = Target::load(self, db, report)?;
        if let Some(obstacle) = target.obstacle(FlagCause::Auto) {
            return Ok(format!("not flagged: {obstacle}"));
        }
        let lenders = lenders(db, &target)?;
        let used = self.flags_today(db, &lenders, &target)?;
        let mut willing = 0;
        let mut offers = Vec::new();
        for volunteer in volunteers::all(db)? {
            let offer = target.offer(&volunteer);
            if !offer.by_terms && !offer.in_wave {
                continue;
            }
            willing += 1;
            let own = used
                .iter()
                .find(|used| used.user_id == offer.user)
                .copied()
                .unwrap_or_default();
            if lenders.contains(&offer.user)
                && !target.flags.iter().any(|flag| flag.user_id == offer.user)
                && own.sent + own.queued < volunteer.terms.flags_a_day
            {
                offers.push(offer);
            }
        }
        // A fair draw that can be repeated.
        offers
            .sort_by_cached_key(|offer| hash::of(&[&report.to_string(), &offer.user.to_string()]));
        let present = target
            .flags_in(&[Queued, Sending, Cast, Unknown, DryRun])
            .count() as i64;
        let chosen = target.quota.choose(&offers, present);
        for one in &chosen {
            self.queue_flag(db, &target, one.user, one.cause, FlagKind::Spam)?;
        }

        let weight = target.report.first_weight;
        let reasons = target.report.reason_count;
        let reputation = target
            .report
            .reputation
            .map_or("unknown".into(), |known| known.to_string());
        let facts = format!("weight {weight}, reputation {reputation}, reasons {reasons}");
        let wave = target
            .wave
            .as_ref()
            .map(|wave| format!(", in the wave “{}”", wave.name))
            .unwrap_or_default();
        let most = target.quota.usual.max(target.quota.in_wave);
        Ok(match chosen.len() {
            0 if willing == 0 => format!("not flagged: it meets no volunteer's terms ({facts}{wave})"),
            0 if offers.is_empty() => {
                "not flagged: those whose terms it meets have no account there, or no flags left today".into()
            }
            0 => "not flagged: one more flag would leave too little to people".into(),
            count => format!(
                "{count} of at most {most} flags, from the {willing} whose terms it meets ({facts}{wave})"
            ),
        })
    }

    /// Casts the actor's own flag. Asking again changes nothing.
    pub fn flag_by_hand(&self, actor: &Actor, report: i64, kind: FlagKind) -> Result<ReportFlags> {
        let user = actor.require_user()?;
        self.store.write(|db| {
            let target = Target::load(self, db, report)?;
            if let Some(obstacle) = target.obstacle(FlagCause::Manual) {
                return Err(Error::refused("not_possible", obstacle));
            }
            let mode = Mode::current(db)?;
            if mode == Mode::Off {
                return Err(Error::refused(
                    "flagging_off",
                    "flagging is off; an admin can start it",
                ));
            }
            if !lenders(db, &target)?.contains(&user) {
                return Err(Error::refused(
                    "no_account",
                    "lend your account on this site first, under Flagging",
                ));
            }
            // Their automatic flag might yet be refused where one by hand is not.
            let mut own = Vec::from_iter(
                target
                    .flags_in(&[Queued, Sending, Cast, Unknown, DryRun])
                    .filter(|flag| flag.user_id == user),
            );
            for flag in own.extract_if(.., |flag| {
                flag.state == Queued.name() && flag.cause != FlagCause::Manual.name()
            }) {
                self.move_flag(
                    db,
                    flag,
                    Queued,
                    Withheld,
                    Some("it was cast by hand instead"),
                )?;
            }
            let has_flagged = own
                .iter()
                .any(|flag| mode == Mode::DryRun || flag.state != DryRun.name());
            if has_flagged {
                Ok(())
            } else {
                self.queue_flag(db, &target, user, FlagCause::Manual, kind)
            }
        })?;
        self.flags_of_report(actor, report)
    }

    /// On the post's site, for those of the users who have any.
    pub(super) fn flags_today(
        &self,
        db: &mut Db,
        users: &[i64],
        target: &Target,
    ) -> Result<Vec<FlagsUsed>> {
        let midnight = self.clock.now().0.div_euclid(DAY) * DAY;
        Ok(db.flags_used(users, target.report.site_id, midnight)?)
    }

    fn queue_flag(
        &self,
        db: &mut Db,
        target: &Target,
        user: i64,
        cause: FlagCause,
        kind: FlagKind,
    ) -> Result<()> {
        Ok(db.add_flag(&FlagRow {
            report_id: target.report.id,
            site_id: target.report.site_id,
            post_key: target.key,
            connector_id: target
                .connector
                .as_ref()
                .map_or(0, |connector| connector.id),
            user_id: user,
            kind: kind.name().into(),
            cause: cause.name().into(),
            state: Queued.name().into(),
            created_at: self.clock.now().0,
            ..FlagRow::default()
        })?)
    }
}

/// The users who have lent an account on the post's site.
pub(super) fn lenders(db: &mut Db, target: &Target) -> Result<Vec<i64>> {
    let Some(connector) = &target.connector else {
        return Ok(Vec::new());
    };
    Ok(db
        .flag_credentials(connector.id)?
        .into_iter()
        .map(|lent| lent.user_id)
        .collect())
}
