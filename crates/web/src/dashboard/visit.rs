//! A request for a page, from someone who is signed in.
//!
//! [`answer`] does what all pages share: it sends a stranger to sign in, renders off the async
//! threads, and turns an error into a page. A page itself sees only a [`Visit`].

use std::str::FromStr;
use std::time::Duration;

use axum::http::request::Parts;
use axum::http::{StatusCode, Uri};
use axum::response::{Html, IntoResponse, Redirect, Response};
use maud::html;
use serde::de::DeserializeOwned;
use smokejumper_moderation::sites::Site;
use smokejumper_moderation::{Actor, Error, Paging, Result, Role, Service};

use super::frame::{self, Page};
use super::text::{sentence, url};
use crate::{ApiError, App, Settings, cookie, guard};

/// How long a page searches before it shows what it has. Its script then asks for the rest.
pub(super) const PATIENCE: Duration = Duration::from_millis(25);
const ROWS: i64 = 50;

pub(super) type Render = fn(&Visit<'_>) -> Result<Page>;

pub(super) struct Visit<'a> {
    pub(super) service: &'a Service,
    pub(super) settings: &'a Settings,
    pub(super) actor: &'a Actor,
    pub(super) path: &'a str,
    /// Without the fields of a form that were left empty.
    query: Vec<(String, String)>,
}

impl Visit<'_> {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.query
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| &**value)
    }

    pub(super) fn need(&self, name: &str) -> Result<&str> {
        self.get(name)
            .ok_or_else(|| Error::invalid(format_args!("this page needs `{name}` in its address")))
    }

    /// A list that is written with commas.
    pub(super) fn several(&self, name: &str) -> Vec<String> {
        let items = self.get(name).unwrap_or_default().split(',').map(str::trim);
        items
            .filter(|item| !item.is_empty())
            .map(String::from)
            .collect()
    }

    pub(super) fn public_url(&self) -> &str {
        self.settings
            .public_url
            .as_deref()
            .unwrap_or_default()
            .trim_end_matches('/')
    }

    pub(super) fn number<T: FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.parse().ok()
    }

    /// The second part of the page's address, as in `/reports/7`.
    pub(super) fn id(&self) -> Result<i64> {
        let id = self.path.split('/').nth(2).and_then(|id| id.parse().ok());
        id.ok_or_else(|| Error::not_found("such page"))
    }

    /// As many as a menu can offer.
    pub(super) fn sites(&self) -> Result<Vec<Site>> {
        let all = Paging {
            cursor: None,
            limit: Some(i64::MAX),
        };
        Ok(self.service.sites.sites(self.actor, all)?.items)
    }

    pub(super) fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let query = serde_urlencoded::to_string(&self.query).map_err(Error::internal)?;
        serde_urlencoded::from_str(&query).map_err(Error::invalid)
    }

    pub(super) fn paging(&self) -> Paging {
        Paging {
            cursor: self.number("cursor"),
            limit: Some(ROWS),
        }
    }

    /// This page's address, with one parameter set.
    pub(super) fn with(&self, name: &str, value: impl ToString) -> String {
        let value = value.to_string();
        let others = self
            .query
            .iter()
            .filter(|(key, _)| key != name)
            .map(|(key, value)| (&**key, &**value));
        url(self.path, &Vec::from_iter(others.chain([(name, &*value)])))
    }

    pub(super) fn may(&self, role: Role) -> bool {
        self.actor.role >= role
    }
}

pub(super) async fn answer(app: App, request: Parts, render: Render) -> Response {
    let token = guard::bearer(&request.headers)
        .map(String::from)
        .or_else(|| cookie::token(&request.headers))
        .unwrap_or_default();
    if let Err(error) = app.look_up_token(&token).await {
        return error.into_response();
    }
    let Some(caller) = app
        .service()
        .accounts
        .authenticate(&token)
        .ok()
        .filter(|caller| caller.actor.role >= Role::Reviewer)
    else {
        let here = request
            .uri
            .path_and_query()
            .map_or("/", |here| here.as_str());
        return Redirect::to(&url("/sign-in", &[("next", here)])).into_response();
    };
    let shared = app.clone();
    let page = app.run(move |service| {
        Ok(render_page(
            service,
            shared.settings(),
            &caller.actor,
            &request.uri,
            &token,
            render,
        ))
    });
    page.await.into_response()
}

fn render_page(
    service: &Service,
    settings: &Settings,
    actor: &Actor,
    uri: &Uri,
    token: &str,
    render: Render,
) -> Response {
    let mut query: Vec<(String, String)> =
        serde_urlencoded::from_str(uri.query().unwrap_or_default()).unwrap_or_default();
    query.retain(|(_, value)| !value.is_empty());
    let visit = Visit {
        service,
        settings,
        actor,
        path: uri.path(),
        query,
    };
    let mut status = StatusCode::OK;
    let page = render(&visit).unwrap_or_else(|error| {
        let error = ApiError::from(error);
        status = error.status;
        error_page(&error)
    });
    let framed = frame::signed_in(&visit, &cookie::proof(token), page);
    (status, Html(framed.into_string())).into_response()
}

fn error_page(error: &ApiError) -> Page {
    let body = html! {
        p.notice.bad { (sentence(&error.error.message)) }
        p { a href="/" { "Back to the first page" } }
    };
    Page::new(error.status.canonical_reason().unwrap_or("Sorry"), body)
}
