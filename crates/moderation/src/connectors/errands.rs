//! A webhook may come while its site takes no calls, and to any replica. What has to be asked of the site
//! because of it is kept in the store until that is done.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Feed;
use crate::json::{from_json, to_json};
use crate::{Result, Time};

pub struct Errand<T> {
    pub id: i64,
    pub since: Time,
    pub subject: T,
}

impl Feed<'_> {
    /// On disk once this returns.
    pub fn add_errand<T: Serialize>(&self, subject: T) -> Result<Errand<T>> {
        let json = to_json(&subject)?;
        let since = self.now();
        let id = self
            .store
            .write(|db| db.add_errand(self.connector.id, &json, since.0))?;
        Ok(Errand { id, since, subject })
    }

    /// Oldest first.
    pub fn errands<T: DeserializeOwned>(&self) -> Result<Vec<Errand<T>>> {
        let rows = self.store.read(|db| db.errands(self.connector.id))?;
        rows.into_iter()
            .map(|row| {
                Ok(Errand {
                    id: row.id,
                    since: Time(row.created_at),
                    subject: from_json(&row.errand)?,
                })
            })
            .collect()
    }

    pub fn finish_errand(&self, id: i64) -> Result<()> {
        Ok(self.store.write(|db| db.delete_errand(id))?)
    }
}
