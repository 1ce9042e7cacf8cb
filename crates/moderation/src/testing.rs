//! A service on a throwaway store, with a clock that a test can move.

use std::ops::Deref;

use smokejumper_store::testing::TestDatabase;

use crate::{Actor, Role, Service, Settings};

pub(crate) struct TestService {
    service: Service,
    settings: Settings,
    pub(crate) database: TestDatabase,
}

impl TestService {
    pub(crate) fn new() -> Self {
        Self::with(Settings::default())
    }

    pub(crate) fn with(settings: Settings) -> Self {
        let database = TestDatabase::new();
        Self {
            service: Service::open(database.open(), settings.clone()).unwrap(),
            settings,
            database,
        }
    }

    /// Another process on the same store.
    pub(crate) fn reopened(&self) -> Service {
        Service::open(self.database.open(), self.settings.clone()).unwrap()
    }

    pub(crate) fn advance(&self, seconds: i64) {
        self.settings.clock.advance(seconds);
    }
}

impl Deref for TestService {
    type Target = Service;

    fn deref(&self) -> &Service {
        &self.service
    }
}

pub(crate) fn person(name: &str, role: Role) -> Actor {
    Actor {
        key: format!("test:{name}"),
        name: name.into(),
        role,
        site: None,
    }
}
