//! What is known of an entry beyond its line.

use crate::row::from_row;
use crate::{Db, Result};

const SELECT: &str = "SELECT list_key, entry, ends_at, campaign, note FROM entry_notes";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NoteRow {
    pub key: String,
    pub entry: String,
    pub ends_at: Option<i64>,
    pub campaign: Option<i64>,
    pub note: String,
}

from_row!(NoteRow { key = "list_key", entry, ends_at, campaign, note });

impl Db {
    pub fn entry_note(&mut self, key: &str, entry_hash: [u8; 16]) -> Result<Option<NoteRow>> {
        self.optional(
            &format!("{SELECT} WHERE list_key = $1 AND entry_hash = $2"),
            &[&key, &entry_hash],
            NoteRow::read,
        )
    }

    pub fn entry_notes_of_list(&mut self, key: &str) -> Result<Vec<NoteRow>> {
        self.all(
            &format!("{SELECT} WHERE list_key = $1"),
            &[&key],
            NoteRow::read,
        )
    }

    pub fn entry_notes_of_campaign(&mut self, campaign: i64) -> Result<Vec<NoteRow>> {
        self.all(
            &format!("{SELECT} WHERE campaign = $1 ORDER BY list_key, entry_hash"),
            &[&campaign],
            NoteRow::read,
        )
    }

    pub fn ended_entry_notes(&mut self, now: i64) -> Result<Vec<NoteRow>> {
        self.all(
            &format!("{SELECT} WHERE ends_at <= $1 ORDER BY ends_at"),
            &[&now],
            NoteRow::read,
        )
    }

    pub fn put_entry_note(&mut self, entry_hash: [u8; 16], row: &NoteRow) -> Result<()> {
        self.delete_entry_note(&row.key, entry_hash)?;
        let sql = "INSERT INTO entry_notes (list_key, entry_hash, entry, ends_at, campaign, note)
            VALUES ($1, $2, $3, $4, $5, $6)";
        self.execute(
            sql,
            &[
                &row.key,
                &entry_hash,
                &row.entry,
                &row.ends_at,
                &row.campaign,
                &row.note,
            ],
        )
        .map(drop)
    }

    pub fn delete_entry_note(&mut self, key: &str, entry_hash: [u8; 16]) -> Result<()> {
        let sql = "DELETE FROM entry_notes WHERE list_key = $1 AND entry_hash = $2";
        self.execute(sql, &[&key, &entry_hash]).map(drop)
    }
}
