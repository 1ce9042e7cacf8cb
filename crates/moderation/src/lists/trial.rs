//! All that can be said of an entry before it goes live.

use std::fmt;

use serde::{Deserialize, Serialize};
use smokejumper_authoring::lint::{self, Diagnostic};
use smokejumper_scan::Origin;
use smokejumper_scan::lists::{Entry, Format, List};
use utoipa::ToSchema;

use super::Lists;
use super::objections::{self, Objection};
use crate::criteria::{self, Context, Criteria};
use crate::evidence::Evidence;
use crate::shelf::Live;
use crate::{Actor, Error, Result, Role};

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
pub struct Trial {
    /// The name of a list, such as `bad_keywords.txt`.
    pub list: String,
    pub entry: String,
    /// The id of the campaign that the entry belongs to.
    pub campaign: Option<i64>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Backtest {
    pub list: String,
    pub entry: String,
    #[serde(flatten)]
    pub evidence: Evidence,
    pub criteria: Criteria,
    /// The campaign that was named, or else the confirmed one that most of its true positives are in.
    pub campaign: Option<i64>,
    /// For a watchlist: the criteria of the blacklist that the entry would be promoted to.
    pub promotion: Option<Criteria>,
    /// The live entries that catch it already.
    pub covered_by: Vec<Origin>,
    pub diagnostics: Vec<Diagnostic>,
    /// Why adding it would be refused.
    pub objections: Vec<Objection>,
}

/// What the log keeps of a backtest. It has no text of any post, so erasing one leaves nothing here.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Summary {
    pub total: i64,
    pub tp: i64,
    pub fp: i64,
    pub unreviewed: i64,
    pub ordinary: i64,
    pub complete: bool,
    pub criteria: Criteria,
    pub campaign: Option<i64>,
}

impl Backtest {
    pub fn summary(&self) -> Summary {
        let Evidence {
            total,
            tp,
            fp,
            unreviewed,
            ordinary,
            complete,
            ..
        } = self.evidence;
        Summary {
            total,
            tp,
            fp,
            unreviewed,
            ordinary,
            complete,
            criteria: self.criteria.clone(),
            campaign: self.campaign,
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            total,
            tp,
            fp,
            unreviewed,
            ordinary,
            complete,
            ..
        } = self;
        let more = if *complete { "" } else { "at least " };
        let posts = if *total == 1 { "post" } else { "posts" };
        write!(
            f,
            "{more}{total} {posts}: {tp} tp, {fp} fp, {unreviewed} unreviewed, {ordinary} ordinary"
        )
    }
}

/// A list of the one entry, with the words that `\L<…>` stands for.
pub(super) fn candidate(live: &Live, name: &str, format: Format, text: &str) -> List {
    let mut list = List::new(name, name, format, vec![Entry::new(1, text)]);
    if text.contains(r"\L") {
        list.set_named_lists(live.shelf.named_lists());
    }
    list
}

/// As its list would read it back.
pub(super) fn tidied(format: Format, entry: &str) -> Result<String> {
    let text = format.pasted(entry).entry.into_owned();
    let longest = format.longest_entry();
    match text.len() {
        0 => Err(Error::invalid("the entry is empty")),
        len if len <= longest => Ok(text),
        _ => Err(Error::invalid(format_args!(
            "an entry has at most {longest} bytes"
        ))),
    }
}

impl Lists {
    /// Fails only for an entry that cannot be run at all.
    pub fn backtest(&self, actor: &Actor, trial: &Trial) -> Result<Backtest> {
        actor.require(Role::Reviewer)?;
        let live = self.shelf.live();
        let (stored, format) = live.shelf.get_or_empty(&trial.list, self.clock.now())?;
        let name = &stored.row.name;
        let text = tidied(format, &trial.entry)?;
        trial
            .campaign
            .map(|id| self.campaign(actor, id))
            .transpose()?;

        let list = candidate(&live, name, format, &text);
        let evidence = self.backtests.evidence(&list)?;
        let campaign = trial.campaign.or(self.campaign_of(&evidence)?);
        let judge = |format| self.criteria_for(format, &evidence, campaign.is_some());
        let records = live
            .shelf
            .with_format(|other| other.proven() == format.proven() && other.is_dns());
        let records = Vec::from_iter(records.filter_map(|stored| stored.list()));
        let mut covered_by = lint::covering(&list, &live.scanner, records.iter());
        // A whitelist's entry is meant to overlap a blacklist's.
        covered_by.retain(|other| {
            format != Format::SpamWhitelist && (&other.list, &other.entry) != (name, &text)
        });
        let mut backtest = Backtest {
            criteria: judge(format)?,
            campaign,
            promotion: (format.proven() != format)
                .then(|| judge(format.proven()))
                .transpose()?,
            diagnostics: lint::check(std::slice::from_ref(&list)),
            list: name.clone(),
            entry: text,
            evidence,
            covered_by,
            objections: Vec::new(),
        };
        backtest.objections = objections::against(&list, &backtest, &live.shelf, &self.settings);
        Ok(backtest)
    }

    /// Whether it is of a blacklist, and needs no campaign's help there.
    pub(crate) fn meets_criteria_unaided(&self, backtest: &Backtest) -> Result<bool> {
        let (_, format) = self
            .shelf
            .live()
            .shelf
            .get_or_empty(&backtest.list, self.clock.now())?;
        let criteria = self.criteria_for(format, &backtest.evidence, false)?;
        Ok(criteria.met && !criteria.lines.is_empty())
    }

    pub(super) fn criteria_for(
        &self,
        format: Format,
        evidence: &Evidence,
        in_campaign: bool,
    ) -> Result<Criteria> {
        let in_wave = format == Format::BlacklistedNumbers
            && self.waves.is_any_in_a_wave(&evidence.true_positives)?;
        let context = Context {
            now: self.clock.now(),
            threshold: self.weights.threshold(),
            in_campaign,
            in_wave,
        };
        Ok(criteria::judge(
            &self.settings.criteria,
            format,
            evidence,
            context,
        ))
    }
}
