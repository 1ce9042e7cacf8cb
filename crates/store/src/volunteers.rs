//! The switch, the volunteers and the waves.

use crate::{Db, Result};

#[derive(Clone, Debug)]
pub struct SwitchRow {
    pub mode: String,
    pub changed_by: String,
    pub changed_at: i64,
    pub reason: Option<String>,
}

#[derive(Clone, Debug)]
pub struct VolunteerRow {
    pub user_id: i64,
    pub name: String,
    pub terms: String,
    pub suspended_because: Option<String>,
}

#[derive(Clone, Debug)]
pub struct WaveRow {
    pub id: i64,
    pub terms: String,
    pub ends_at: i64,
    pub declared_by: String,
    pub declared_at: i64,
}

/// The reports of one site that some terms would have flagged.
#[derive(Clone, Copy, Debug)]
pub struct PastRow {
    pub site_id: i64,
    pub reports: i64,
    pub tp: i64,
    /// Called not spam, or not an answer.
    pub wrong: i64,
}

impl Db {
    /// Newest first.
    pub fn flag_switches(&mut self, most: i64) -> Result<Vec<SwitchRow>> {
        self.all(
            "SELECT mode, changed_by, changed_at, reason FROM flag_switches ORDER BY id DESC LIMIT $1",
            &[&most],
            |row| {
                Ok(SwitchRow {
                    mode: row.get()?,
                    changed_by: row.get()?,
                    changed_at: row.get()?,
                    reason: row.get()?,
                })
            },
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
        let sql = "SELECT v.user_id, u.name, v.terms, v.suspended_because FROM volunteers v JOIN users u ON u.id = v.user_id
            WHERE u.disabled = 0 ORDER BY v.user_id";
        self.all(sql, &[], |row| {
            Ok(VolunteerRow {
                user_id: row.get()?,
                name: row.get()?,
                terms: row.get()?,
                suspended_because: row.get()?,
            })
        })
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

    pub fn delete_volunteer(&mut self, user: i64) -> Result<()> {
        self.execute("DELETE FROM volunteers WHERE user_id = $1", &[&user])
            .map(drop)
    }

    /// Each with its user.
    pub fn flag_credentials(&mut self, connector: i64) -> Result<Vec<(i64, Vec<u8>)>> {
        self.all(
            "SELECT user_id, sealed FROM flag_credentials WHERE connector_id = $1",
            &[&connector],
            |row| Ok((row.get()?, row.get()?)),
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
        self.all("SELECT id, terms, ends_at, declared_by, declared_at FROM waves WHERE ends_at > $1 ORDER BY id DESC", &[&after], |row| {
            Ok(WaveRow { id: row.get()?, terms: row.get()?, ends_at: row.get()?, declared_by: row.get()?, declared_at: row.get()? })
        })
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

    pub fn past_of_terms(
        &mut self,
        least_weight: i64,
        most_reputation: i64,
        least_reasons: i64,
    ) -> Result<Vec<PastRow>> {
        let sql = "SELECT site_id, COUNT(*), CAST(SUM(CASE WHEN is_tp = 1 AND is_fp + is_naa = 0 THEN 1 ELSE 0 END) AS BIGINT),
                CAST(SUM(CASE WHEN is_fp + is_naa > 0 THEN 1 ELSE 0 END) AS BIGINT)
            FROM reports WHERE is_proven = 1 AND first_weight >= $1 AND reputation <= $2 AND reason_count >= $3
            GROUP BY site_id";
        self.all(
            sql,
            &[&least_weight, &most_reputation, &least_reasons],
            |row| {
                Ok(PastRow {
                    site_id: row.get()?,
                    reports: row.get()?,
                    tp: row.get()?,
                    wrong: row.get()?,
                })
            },
        )
    }
}
