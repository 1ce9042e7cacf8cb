//! The bot password with which a wiki is changed or a private one is read, and the session that it opens.
//!
//! Signing in takes two calls: one for a token, and one that sends it back with the password. The
//! session is then in the cookies. A refusal is remembered for a while, so that a wrong password
//! does not lock the account.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde_json::Value;
use smokejumper_moderation::connectors::Options;
use smokejumper_moderation::{Error, Result};
use ureq::Body;
use ureq::http::Response;
use url::{Host, Url};

use super::api::Api;
use crate::http::Answer;

/// By default a wiki locks an account after five failed attempts in five minutes.
const AFTER_REFUSAL: Duration = Duration::from_secs(90);

pub(super) struct Account {
    name: String,
    password: String,
    cookies: Mutex<BTreeMap<String, String>>,
    /// The last refusal. It is held while signing in, since two attempts at once would spoil each other's token.
    refusal: Mutex<Option<Refusal>>,
}

struct Refusal {
    at: Instant,
    error: Error,
}

impl Account {
    /// `None` if the options name none.
    pub(super) fn of(options: &Options, api_url: &str) -> Result<Option<Self>> {
        let Some(name) = options.get("bot_name") else {
            return Ok(None);
        };
        let password = options.need("bot_password")?;
        if !Url::parse(api_url).is_ok_and(|url| is_private(&url)) {
            return Err(Error::invalid(
                "a password is not sent without TLS; give an https `api_url`",
            ));
        }
        Ok(Some(Self {
            name: name.into(),
            password: password.into(),
            cookies: Mutex::default(),
            refusal: Mutex::default(),
        }))
    }

    /// Whether the wiki signs this account's doings with that name.
    pub(super) fn is_named(&self, name: &str) -> bool {
        let typed = self.name.split('@').next().unwrap_or_default();
        let typed = typed.replace('_', " ");
        let mut letters = typed.chars();
        let capital = letters.next().into_iter().flat_map(char::to_uppercase);
        name == typed || capital.chain(letters).eq(name.chars())
    }

    /// The value of the header `Cookie`.
    pub(super) fn cookies(&self) -> String {
        let cookies = self.cookies.lock();
        let pairs = cookies
            .iter()
            .map(|(name, value)| format!("{name}={value}"));
        Vec::from_iter(pairs).join("; ")
    }

    /// Only `api.php` is ever called, so a cookie's path and domain do not matter.
    pub(super) fn keep_cookies(&self, response: &Response<Body>) {
        let headers = response.headers().get_all("set-cookie").into_iter();
        let pairs =
            headers.filter_map(|header| header.to_str().ok()?.split(';').next()?.split_once('='));
        let mut cookies = self.cookies.lock();
        for (name, value) in pairs {
            match value {
                "" | "deleted" => cookies.remove(name),
                _ => cookies.insert(name.into(), value.into()),
            };
        }
    }

    pub(super) fn sign_in(&self, api: &Api) -> Result<()> {
        let mut refusal = self.refusal.lock();
        if let Some(recent) = &*refusal
            && recent.at.elapsed() < AFTER_REFUSAL
        {
            return Err(recent.error.clone());
        }
        self.cookies.lock().clear();
        let tokens = self.post(
            api,
            &[("action", "query"), ("meta", "tokens"), ("type", "login")],
        )?;
        let token = tokens["query"]["tokens"]["logintoken"].as_str();
        let token =
            token.ok_or_else(|| Error::outside("the wiki gave no token to sign in with"))?;
        let form = [
            ("action", "login"),
            ("lgname", &self.name),
            ("lgpassword", &self.password),
            ("lgtoken", token),
        ];
        let answer = self.post(api, &form)?;
        if answer["login"]["result"] == "Success" {
            return Ok(());
        }
        let reason = answer["login"]["reason"]
            .as_str()
            .unwrap_or("it gave no reason");
        let error = Error::outside(format_args!(
            "the wiki refused `bot_name` and `bot_password`: {reason:.200}"
        ));
        *refusal = Some(Refusal {
            at: Instant::now(),
            error: error.clone(),
        });
        Err(error)
    }

    pub(super) fn post(&self, api: &Api, form: &[(&str, &str)]) -> Result<Value> {
        let request = api
            .client
            .0
            .post(&api.address.url)
            .header("User-Agent", &api.user_agent);
        let fields = [("format", "json"), ("formatversion", "2")]
            .iter()
            .chain(form)
            .copied();
        let response = request.header("Cookie", self.cookies()).send_form(fields);
        let answer = Answer::of(response.inspect(|response| self.keep_cookies(response)))?;
        match answer.status {
            200 => answer.json(),
            429 | 503 => Err(api.pause_after(&answer)),
            _ => Err(answer.unexpected()),
        }
    }
}

/// Whether no one else can read what is sent there.
fn is_private(url: &Url) -> bool {
    let is_on_this_machine = url.host().is_some_and(|host| match host {
        Host::Domain(name) => name == "localhost",
        Host::Ipv4(address) => address.is_loopback(),
        Host::Ipv6(address) => address.is_loopback(),
    });
    url.scheme() == "https" || is_on_this_machine
}
