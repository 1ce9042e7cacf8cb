//! Copies a whole store into another of either kind. Backups, restores and moves are all this.

use std::ops::ControlFlow;

use crate::value::Param;
use crate::{Db, Error, Result, Store, migrate};

impl Store {
    /// Copies one consistent state, while others go on writing here. `target` must be empty, and gets
    /// all or nothing. Gives the number of rows.
    pub(crate) fn copy_to(&self, target: &Self) -> Result<u64> {
        let mut rows = 0;
        self.read(|from| {
            target.write(|to| {
                migrate::tables().try_for_each(|table| copy_table(table, from, to, &mut rows))
            })
        })?;
        Ok(rows)
    }
}

fn copy_table(table: &str, from: &mut Db, to: &mut Db, rows: &mut u64) -> Result<()> {
    if to.scalar(&format!("SELECT EXISTS (SELECT 1 FROM {table})"), &[])? {
        return Err(Error::NotEmpty(table.replace('_', " ")));
    }
    let columns: Vec<String> =
        from.all(from.dialect().list_columns, &[&table], |row| row.only())?;
    let has_id = columns.iter().any(|column| column == "id");
    let places = Vec::from_iter((1..=columns.len()).map(|number| format!("${number}"))).join(", ");
    let columns = columns.join(", ");
    let insert = format!("INSERT INTO {table} ({columns}) VALUES ({places})");
    // In order of id, since a row may refer to an earlier one.
    let select = format!(
        "SELECT {columns} FROM {table}{}",
        if has_id { " ORDER BY id" } else { "" }
    );
    from.each(&select, &[], |row| {
        let values = row.values()?;
        to.execute(
            &insert,
            &Vec::from_iter(values.iter().map(|value| value as &dyn Param)),
        )?;
        *rows += 1;
        Ok(ControlFlow::Continue(()))
    })?;
    match to.dialect().resume_ids {
        Some(resume) if has_id => to.script(&resume.replace("{TABLE}", table)),
        _ => Ok(()),
    }
}
