//! A request whose key is good.

use std::time::Instant;

use axum::extract::{FromRequest, Request};
use axum::http::HeaderMap;
use axum::http::header::HOST;
use smokejumper_moderation::{Actor, Error};

use super::form::Form;
use super::refusal::Refusal;
use crate::throttle::Peer;
use crate::{ApiError, App, extract};

/// The key is in the body, so a stranger's is read too. WordPress's longest comment takes under half of this.
const LARGEST_BODY: usize = 1 << 20;

pub(super) struct Call {
    pub(super) actor: Actor,
    pub(super) form: Form,
}

impl FromRequest<App> for Call {
    type Rejection = Refusal;

    async fn from_request(request: Request, app: &App) -> Result<Self, Refusal> {
        let (parts, body) = request.into_parts();
        let body = extract::read(body, LARGEST_BODY.min(app.settings().body_limit), app).await?;
        let form = Form::parse([parts.uri.query().unwrap_or_default().as_bytes(), &body]);
        // WordPress tries a new key as `key`, while it sends the one that it has as `api_key`.
        let key = form
            .get("key")
            .or_else(|| form.get("api_key"))
            .or_else(|| first_label(&parts.headers));
        let key = key.unwrap_or_default().trim();
        app.look_up_token(key).await?;
        let Ok(caller) = app.service().accounts.authenticate_akismet_key(key) else {
            let peer = parts.extensions.get::<Peer>();
            app.throttle().wrong_key(
                *peer.ok_or_else(|| ApiError::from(Error::internal("a request had no peer")))?,
            )?;
            return Err(Refusal::WrongKey);
        };
        app.throttle().request(&caller, Instant::now())?;
        Ok(Self {
            actor: caller.actor.clone(),
            form,
        })
    }
}

/// Older clients call `KEY.HOST`.
fn first_label(headers: &HeaderMap) -> Option<&str> {
    Some(headers.get(HOST)?.to_str().ok()?.split_once('.')?.0)
}
