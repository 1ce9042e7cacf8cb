//! The pages for those who are not signed in: signing in, joining by a link, and signing out.
//!
//! Unlike the other pages, these are plain forms that the browser posts itself, and their answers
//! set the cookie.

use axum::http::header::{HOST, ORIGIN, SET_COOKIE};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use axum::{Extension, Router};
use maud::{Markup, html};
use serde::Deserialize;
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::{Error, Role};
use url::Url;

use super::frame;
use super::text::sentence;
use crate::extract::Credentials;
use crate::throttle::Peer;
use crate::{ApiError, ApiResult, App, Path, Query, cookie};

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
struct Form {
    name: String,
    password: String,
    token: String,
    next: String,
}

pub(super) fn router() -> Router<App> {
    Router::new()
        .route(
            "/sign-in",
            get(async |Query(form): Query<Form>| sign_in_page(&form, None)).post(sign_in),
        )
        .route(
            "/join/{code}",
            get(async |app: App, Path(code): Path<Secret>| join_page(&app, code, "", None).await)
                .post(join),
        )
        .route("/sign-out", post(sign_out))
}

/// Opening it uses nothing up, since mail and chat programs open links to preview them.
pub fn join_link(public_url: &str, code: &Secret) -> String {
    format!("{}/join/{}", public_url.trim_end_matches('/'), code.0)
}

/// The token is in the fragment, which a browser sends to no server and so to no log.
pub fn sign_in_link(public_url: &str, token: &Secret) -> String {
    format!("{}/sign-in#{}", public_url.trim_end_matches('/'), token.0)
}

/// These forms come before any session, so there is no proof to check but the browser's own word.
fn check_origin(headers: &HeaderMap) -> ApiResult<()> {
    let text = |name| {
        headers
            .get(name)
            .map(|value| value.to_str().unwrap_or_default())
    };
    let is_own = match (text("sec-fetch-site"), text(ORIGIN.as_str())) {
        (Some(site), _) => site == "same-origin",
        (None, Some(origin)) => text(HOST.as_str()).is_some_and(|host| is_origin_of(origin, host)),
        (None, None) => true,
    };
    if is_own {
        Ok(())
    } else {
        Err(Error::Forbidden("this form came from another site".into()).into())
    }
}

/// Behind a proxy the request's own scheme is unknown, so the origin's is taken for it.
fn is_origin_of(origin: &str, host: &str) -> bool {
    Url::parse(origin).is_ok_and(|origin| {
        let own = Url::parse(&format!("{}://{host}", origin.scheme()));
        own.is_ok_and(|own| own.origin() == origin.origin())
    })
}

fn read(headers: &HeaderMap, body: &Credentials) -> ApiResult<Form> {
    check_origin(headers)?;
    serde_urlencoded::from_bytes(&body.0).map_err(ApiError::invalid)
}

fn enter(app: &App, token: &str, next: &str) -> ApiResult<Response> {
    let caller = app.service().accounts.authenticate(token)?;
    caller.actor.require(Role::Reviewer)?;
    let cookie = cookie::set(
        token,
        caller
            .expires_at
            .map(|end| end.since(app.service().clock.now())),
        app.settings(),
    );
    let is_local = next.starts_with('/')
        && !next.starts_with("//")
        && next
            .bytes()
            .all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    let redirect = Redirect::to(if is_local { next } else { "/" });
    Ok(([(SET_COOKIE, cookie)], redirect).into_response())
}

async fn sign_in(
    app: App,
    Extension(peer): Extension<Peer>,
    headers: HeaderMap,
    body: Credentials,
) -> ApiResult<Response> {
    let form = read(&headers, &body)?;
    let attempt = async |form: Form| {
        let Form {
            name,
            password,
            token,
            next,
        } = form;
        app.throttle()
            .sign_in(peer, token.is_empty().then_some(&*name))?;
        let token = match token.trim() {
            "" => {
                app.run(move |service| service.accounts.sign_in(&name, &Secret(password)))
                    .await?
                    .token
                    .0
            }
            token => token.into(),
        };
        app.look_up_token(&token).await?;
        enter(&app, &token, &next)
    };
    Ok(attempt(form.clone())
        .await
        .unwrap_or_else(|refusal| sign_in_page(&form, Some(refusal))))
}

async fn join(
    app: App,
    Path(code): Path<Secret>,
    Extension(peer): Extension<Peer>,
    headers: HeaderMap,
    body: Credentials,
) -> ApiResult<Response> {
    let Form { name, password, .. } = read(&headers, &body)?;
    app.throttle().sign_in(peer, None)?;
    let accepted = {
        let code = code.clone();
        let name = name.clone();
        let password = Secret(password);
        app.run(move |service| service.accounts.accept_invitation(&code, &name, &password))
    };
    match accepted.await {
        Ok(session) => {
            let is_admin = session.details.role == Role::Admin;
            let next = if is_admin { "/start" } else { "/" };
            enter(&app, &session.token.0, next)
        }
        Err(refusal) => Ok(join_page(&app, code, &name, Some(refusal)).await),
    }
}

async fn sign_out(app: App, headers: HeaderMap) -> ApiResult<Response> {
    check_origin(&headers)?;
    let token = cookie::token(&headers).unwrap_or_default();
    app.look_up_token(&token).await?;
    if let Ok(caller) = app.service().accounts.authenticate(&token) {
        app.run(move |service| service.accounts.end_session(&caller))
            .await?;
    }
    let expired = cookie::set("", Some(0), app.settings());
    Ok(([(SET_COOKIE, expired)], Redirect::to("/sign-in")).into_response())
}

fn page(title: &str, refusal: Option<ApiError>, body: Markup) -> Response {
    let body = html! {
        @if let Some(refusal) = &refusal {
            p.notice.bad role="alert" { (sentence(&refusal.error.message)) }
        }
        (body)
    };
    let status = refusal.map_or(StatusCode::OK, |refusal| refusal.status);
    let page = frame::signed_out(title, body);
    (status, Html(page.into_string())).into_response()
}

fn sign_in_page(form: &Form, refusal: Option<ApiError>) -> Response {
    let body = html! {
        form.stack method="post" action="/sign-in" {
            input type="hidden" name="next" value=(form.next);
            label {
                "Name"
                input name="name" value=(form.name) autocomplete="username" required autofocus;
            }
            label {
                "Password"
                input name="password" type="password" autocomplete="current-password" required;
            }
            button.primary { "Sign in" }
        }
        details {
            summary { "Use a token instead" }
            form #by-token .stack method="post" action="/sign-in" {
                input type="hidden" name="next" value=(form.next);
                label { "Token" input name="token" type="password" autocomplete="off" required; }
                button { "Sign in with the token" }
            }
        }
    };
    page("Sign in", refusal, body)
}

async fn join_page(app: &App, code: Secret, name: &str, refusal: Option<ApiError>) -> Response {
    let invitation = match app
        .run(move |service| service.accounts.invitation(&code))
        .await
    {
        Ok(invitation) => invitation,
        Err(error) => {
            return page(
                "Join",
                Some(error),
                html! {
                    p { "Ask an admin for a new link, or " a href="/sign-in" { "sign in" } "." }
                },
            );
        }
    };
    let body = html! {
        p.dim { "This link works once. It signs you in with the role " (invitation.role) "." }
        form.stack method="post" {
            label {
                "Name"
                input name="name" value=(invitation.user.as_deref().unwrap_or(name)) autocomplete="username" required readonly[invitation.user.is_some()];
            }
            label {
                "New password, of 10 characters or more"
                input name="password" type="password" autocomplete="new-password" minlength="10" required;
            }
            button.primary { "Join" }
        }
    };
    page("Join", refusal, body)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_origin_is_ours_in_any_spelling_of_our_host() {
        let cases = [
            ("http://a.example:7700", "a.example:7700", true),
            ("https://a.example", "A.example:443", true),
            ("http://[::1]:7700", "[0::1]:7700", true),
            ("https://a.example:8443", "a.example", false),
            ("https://b.example", "a.example", false),
            ("null", "a.example", false),
        ];
        for (origin, host, want) in cases {
            assert_eq!(is_origin_of(origin, host), want, "{origin} at {host}");
        }
    }
}
