//! The switch, the volunteers and the waves.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct SwitchRow {
    pub mode: String,
    pub changed_by: String,
    pub changed_at: i64,
    pub reason: Option<String>,
}

from_row!(SwitchRow {
    mode,
    changed_by,
    changed_at,
    reason
});

#[derive(Clone, Debug)]
pub struct VolunteerRow {
    pub user_id: i64,
    pub name: String,
    pub terms: String,
    pub suspended_because: Option<String>,
    /// How many mistakes have counted against the terms since they were last held to the floor.
    pub unchecked_mistakes: i64,
}

from_row!(VolunteerRow {
    user_id,
    name,
    terms,
    suspended_because,
    unchecked_mistakes
});

#[derive(Clone, Debug)]
pub struct WaveRow {
    pub id: i64,
    pub terms: String,
    pub ends_at: i64,
    pub declared_by: String,
    pub declared_at: i64,
}

from_row!(WaveRow {
    id,
    terms,
    ends_at,
    declared_by,
    declared_at
});

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CredentialRow {
    pub user_id: i64,
    pub sealed: Vec<u8>,
}

from_row!(CredentialRow { user_id, sealed });

/// The past reports that are alike in all that a volunteer's terms can ask.
#[derive(Clone, Copy, Debug)]
pub struct PastRow {
    pub site_id: i64,
    pub first_weight: i64,
    pub reputation: i64,
    pub reason_count: i64,
    pub reports: i64,
    pub tp: i64,
    /// Called not spam, or not an answer.
    pub wrong: i64,
}

from_row!(PastRow {
    site_id,
    first_weight,
    reputation,
    reason_count,
    reports,
    tp,
    wrong
});

impl Db {
    pub fn has_flag_credentials(&mut self) -> Result<bool> {
        self.scalar("SELECT EXISTS (SELECT 1 FROM flag_credentials)", &[])
    }

    /// Newest first.
    pub fn flag_switches(&mut self, most: i64) -> Result<Vec<SwitchRow>> {
        self.all(
            "SELECT mode, changed_by, changed_at, reason FROM flag_switches ORDER BY id DESC LIMIT $1",
            &[&most],
            SwitchRow::read,
        )
    }

    pub fn add_flag_switch(&mut self, row: &SwitchRow) -> Result<()> {
        let sql = "INSERT INTO flag_switches (mode, changed_by, changed_at, reason) VALUES ($1, $2, $3, $4)";
        self.execute(
            sql,
            &[&row.mode, &row.changed_by, &row.changed_at, &row.reason],
        )
        .map(drop)
    }

    /// Without those whose user is disabled.
    pub fn volunteers(&mut self) -> Result<Vec<VolunteerRow>> {
        let sql = "SELECT v.user_id, u.name, v.terms, v.suspended_because, v.unchecked_mistakes FROM volunteers v JOIN users u ON u.id = v.user_id
            WHERE u.disabled = 0 ORDER BY v.user_id";
        self.all(sql, &[], VolunteerRow::read)
    }

    pub fn put_volunteer(
        &mut self,
        user: i64,
        terms: &str,
        suspended_because: Option<&str>,
    ) -> Result<()> {
        self.delete_volunteer(user)?;
        self.execute(
            "INSERT INTO volunteers (user_id, terms, suspended_because) VALUES ($1, $2, $3)",
            &[&user, &terms, &suspended_because],
        )
        .map(drop)
    }

    pub fn note_mistakes_of_volunteers(&mut self, users: &[i64]) -> Result<()> {
        let sql = "UPDATE volunteers SET unchecked_mistakes = unchecked_mistakes + 1 FROM {GIVEN} WHERE user_id = given.volunteer";
        self.execute_for(sql, Batch::of(users).with("volunteer", |user| *user))
    }

    /// Stores what came of holding each one's terms to the floor, unless those have changed meanwhile. Gives the
    /// users for whom they had not. Mistakes that came meanwhile stay unchecked.
    pub fn note_checks_of_terms(&mut self, checked: &[VolunteerRow]) -> Result<Vec<i64>> {
        let sql = "UPDATE volunteers SET suspended_because = given.cause,
                unchecked_mistakes = CASE WHEN unchecked_mistakes = given.mistakes THEN 0 ELSE unchecked_mistakes END
            FROM {GIVEN} WHERE user_id = given.volunteer AND terms = given.checked_terms AND suspended_because IS NULL
            RETURNING user_id";
        let batch = Batch::of(checked)
            .with("volunteer", |row| row.user_id)
            .with("checked_terms", |row| row.terms.as_str())
            .with("mistakes", |row| row.unchecked_mistakes)
            .with("cause", |row| row.suspended_because.as_deref());
        self.all_for(sql, batch, |row| row.only())
    }

    pub fn delete_volunteer(&mut self, user: i64) -> Result<()> {
        self.execute("DELETE FROM volunteers WHERE user_id = $1", &[&user])
            .map(drop)
    }

    pub fn flag_credentials(&mut self, connector: i64) -> Result<Vec<CredentialRow>> {
        self.all(
            "SELECT user_id, sealed FROM flag_credentials WHERE connector_id = $1",
            &[&connector],
            CredentialRow::read,
        )
    }

    pub fn put_flag_credential(&mut self, connector: i64, user: i64, sealed: &[u8]) -> Result<()> {
        self.delete_flag_credentials(connector, Some(user))?;
        self.execute(
            "INSERT INTO flag_credentials (connector_id, user_id, sealed) VALUES ($1, $2, $3)",
            &[&connector, &user, &sealed],
        )
        .map(drop)
    }

    /// Of one user, or of all.
    pub fn delete_flag_credentials(&mut self, connector: i64, user: Option<i64>) -> Result<()> {
        self.execute(
            "DELETE FROM flag_credentials WHERE connector_id = $1 AND (user_id = $2 OR $2 IS NULL)",
            &[&connector, &user],
        )
        .map(drop)
    }

    /// Those that end after `after`, newest first.
    pub fn waves(&mut self, after: i64) -> Result<Vec<WaveRow>> {
        self.all("SELECT id, terms, ends_at, declared_by, declared_at FROM waves WHERE ends_at > $1 ORDER BY id DESC", &[&after], WaveRow::read)
    }

    pub fn add_wave(&mut self, row: &WaveRow) -> Result<i64> {
        let sql = "INSERT INTO waves (terms, ends_at, declared_by, declared_at) VALUES ($1, $2, $3, $4) RETURNING id";
        self.scalar(
            sql,
            &[&row.terms, &row.ends_at, &row.declared_by, &row.declared_at],
        )
    }

    /// Says whether it was running.
    pub fn end_wave(&mut self, id: i64, now: i64) -> Result<bool> {
        Ok(self.execute(
            "UPDATE waves SET ends_at = $2 WHERE id = $1 AND ends_at > $2",
            &[&id, &now],
        )? > 0)
    }

    /// This reads every such report, so do it outside a write.
    pub fn past_of_terms(
        &mut self,
        least_weight: i64,
        most_reputation: i64,
        least_reasons: i64,
    ) -> Result<Vec<PastRow>> {
        let sql = "SELECT site_id, first_weight, reputation, reason_count, COUNT(*) AS reports,
                CAST(SUM(CASE WHEN is_tp = 1 AND is_fp + is_naa = 0 THEN 1 ELSE 0 END) AS BIGINT) AS tp,
                CAST(SUM(CASE WHEN is_fp + is_naa > 0 THEN 1 ELSE 0 END) AS BIGINT) AS wrong
            FROM reports WHERE is_proven = 1 AND is_counted = 1 AND first_weight >= $1 AND reputation <= $2 AND reason_count >= $3
            GROUP BY first_weight, reputation, reason_count, site_id";
        self.all(
            sql,
            &[&least_weight, &most_reputation, &least_reasons],
            PastRow::read,
        )
    }
}
