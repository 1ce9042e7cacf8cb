//! What every handler shares.

use std::convert::Infallible;
use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use smokejumper_moderation::{Error, Service};

use crate::catalog::Catalog;
use crate::load::{self, Lane, Load};
use crate::throttle::Throttle;
use crate::{ApiResult, Settings};

/// Cheap to clone. A handler takes it as `app: App`.
#[derive(Clone)]
pub struct App(Arc<Shared>);

struct Shared {
    service: Arc<Service>,
    settings: Settings,
    catalog: Catalog,
    throttle: Throttle,
    load: Load,
}

impl App {
    /// The caller keeps a clone of `service` until the runtime is gone, since a store must not be
    /// dropped on an async thread.
    pub(crate) fn new(service: Arc<Service>, settings: Settings, catalog: Catalog) -> Self {
        Self(Arc::new(Shared {
            service,
            throttle: Throttle::new(&settings),
            load: Load::new(&settings),
            settings,
            catalog,
        }))
    }

    /// Only for methods that do not block. All others go through [`Self::run`].
    pub fn service(&self) -> &Service {
        &self.0.service
    }

    /// Runs `work` on a thread that may block.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Service) -> Result<T, Error> + Send + 'static,
    ) -> ApiResult<T> {
        self.run_in(Lane::Other, |service| {
            // So that whoever has just sent a post finds it counted.
            service.ledger.catch_up();
            work(service)
        })
        .await
    }

    /// [`Self::run`] for posts, so that a flood of them leaves room for moderators.
    pub(crate) async fn take_in<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Service) -> Result<T, Error> + Send + 'static,
    ) -> ApiResult<T> {
        let lane = if load::is_large() {
            Lane::LargePosts
        } else {
            Lane::Posts
        };
        self.run_in(lane, work).await
    }

    /// Call it before a token is checked, since another process may just have made it.
    pub(crate) async fn look_up_token(&self, token: &str) -> ApiResult<()> {
        if token.is_empty() || self.service().accounts.knows_token(token) {
            return Ok(());
        }
        let token = token.to_owned();
        self.run_in(Lane::UnknownTokens, move |service| {
            service.accounts.look_up_token(&token)
        })
        .await
    }

    async fn run_in<T: Send + 'static>(
        &self,
        lane: Lane,
        work: impl FnOnce(&Service) -> Result<T, Error> + Send + 'static,
    ) -> ApiResult<T> {
        let service = Arc::clone(&self.0.service);
        let place = self.0.load.admit(lane)?;
        let done = tokio::task::spawn_blocking(move || {
            let _place = place;
            work(&service)
        });
        Ok(done.await.map_err(Error::internal)??)
    }

    pub(crate) fn load(&self) -> &Load {
        &self.0.load
    }

    pub(crate) fn catalog(&self) -> &Catalog {
        &self.0.catalog
    }

    pub(crate) fn throttle(&self) -> &Throttle {
        &self.0.throttle
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.0.settings
    }
}

impl FromRequestParts<Self> for App {
    type Rejection = Infallible;

    async fn from_request_parts(_: &mut Parts, app: &Self) -> Result<Self, Infallible> {
        Ok(app.clone())
    }
}
