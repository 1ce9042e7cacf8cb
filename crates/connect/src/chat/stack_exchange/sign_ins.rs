//! A room's threads are started anew at each change of its settings. Its sign-in must outlast them, since
//! sending the password often earns a CAPTCHA.

use std::sync::Arc;

use parking_lot::Mutex;
use smokejumper_moderation::Result;
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::chat::StackExchange;

use super::browser::Browser;
use super::members::Absences;
use crate::http::Client;

pub(in crate::chat) struct SignIns<'a> {
    client: &'a Client,
    /// One for each account in each chat.
    all: Mutex<Vec<Arc<SignIn>>>,
}

pub(super) struct SignIn {
    pub(super) browser: Browser,
    pub(super) absences: Absences,
}

impl<'a> SignIns<'a> {
    pub(in crate::chat) fn new(client: &'a Client) -> Self {
        Self {
            client,
            all: Mutex::default(),
        }
    }

    /// Reaches nothing.
    pub(super) fn of(
        &self,
        chat: &StackExchange,
        password: Option<&Secret>,
    ) -> Result<Arc<SignIn>> {
        let browser = Browser::new(self.client, chat, password)?;
        let mut all = self.all.lock();
        all.retain(|kept| {
            !kept.browser.is_same_account(&browser) || kept.browser.has_same_password(&browser)
        });
        if let Some(kept) = all
            .iter()
            .find(|kept| kept.browser.is_same_account(&browser))
        {
            return Ok(Arc::clone(kept));
        }
        let new = Arc::new(SignIn {
            browser,
            absences: Absences::default(),
        });
        all.push(Arc::clone(&new));
        Ok(new)
    }
}
