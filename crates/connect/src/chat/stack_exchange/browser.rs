//! Signs in, and keeps the cookies and the key that each request needs.
//!
//! The chat has no API for bots, so this does what a browser does: it sends the main site's sign-in
//! form, keeps the cookies, and reads from a page of the chat the `fkey` that every post must
//! carry.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::chat::StackExchange;
use smokejumper_moderation::{Error, Result};
use url::Url;

use crate::http::{Answer, Client};
use crate::tags;

struct Chat {
    host: &'static str,
    /// The site that signs in to it.
    site: &'static str,
}

const CHATS: [Chat; 3] = [
    Chat {
        host: "stackexchange.com",
        site: "meta.stackexchange.com",
    },
    Chat {
        host: "stackoverflow.com",
        site: "stackoverflow.com",
    },
    Chat {
        host: "meta.stackexchange.com",
        site: "meta.stackexchange.com",
    },
];
const ACCOUNT_COOKIE: &str = "acct";
/// Repeating a refused password would earn a CAPTCHA, or lock the account.
const AFTER_REFUSAL: Duration = Duration::from_secs(15 * 60);

pub(super) struct Browser {
    client: Client,
    pub(super) chat_url: String,
    login_url: String,
    email: String,
    password: Secret,
    cookies: Mutex<BTreeMap<String, String>>,
    /// Held while signing in, so that all rooms do it once.
    session: Mutex<Session>,
}

enum Session {
    Unknown,
    SignedIn(Identity),
    Refused { error: Error, at: Instant },
}

#[derive(Clone)]
pub(super) struct Identity {
    pub(super) user: u64,
    fkey: String,
}

fn fkey(page: &str) -> Option<&str> {
    let input =
        tags::named(page, "input").find(|input| tags::attribute(input, "name") == Some("fkey"))?;
    tags::attribute(input, "value").filter(|fkey| !fkey.is_empty())
}

pub(super) struct Profile {
    pub(super) user: u64,
    /// As a URL has it, such as `ann-lee`.
    pub(super) name: String,
}

impl Profile {
    fn at(url: &str) -> Option<Self> {
        // It may be relative, and only its path counts.
        let url = Url::parse("https://chat.example").ok()?.join(url).ok()?;
        let mut steps = url
            .path_segments()?
            .skip_while(|step| *step != "users")
            .skip(1);
        let user = steps.next()?.parse().ok()?;
        let name = steps
            .next()
            .filter(|name| !name.contains(['%', '=']))
            .unwrap_or_default();
        Some(Self {
            user,
            name: name.into(),
        })
    }
}

/// From the URL of a chat profile.
fn user_in(url: &str) -> Option<u64> {
    Profile::at(url).map(|profile| profile.user)
}

impl Browser {
    /// Reaches nothing.
    pub(super) fn new(
        client: &Client,
        chat: &StackExchange,
        password: Option<&Secret>,
    ) -> Result<Self> {
        let Some(Chat { host, site }) = CHATS.iter().find(|known| known.host == chat.host) else {
            let hosts = CHATS.map(|known| known.host).join(", ");
            return Err(Error::invalid(format_args!(
                "the chat's host is one of {hosts}"
            )));
        };
        let email = chat.email.as_deref().filter(|email| !email.is_empty());
        let (Some(email), Some(password)) = (email, password) else {
            return Err(Error::invalid(
                "it is off until it has the e-mail address and password of the bot's account",
            ));
        };
        let base_url = chat
            .base_url
            .as_deref()
            .map(|url| url.trim_end_matches('/').to_owned());
        Ok(Self {
            client: client.clone(),
            chat_url: base_url
                .clone()
                .unwrap_or_else(|| format!("https://chat.{host}")),
            login_url: base_url.unwrap_or_else(|| format!("https://{site}")) + "/users/login",
            email: email.into(),
            password: password.clone(),
            cookies: Mutex::default(),
            session: Mutex::new(Session::Unknown),
        })
    }

    pub(super) fn is_same_account(&self, other: &Self) -> bool {
        self.chat_url == other.chat_url && self.email == other.email
    }

    pub(super) fn has_same_password(&self, other: &Self) -> bool {
        self.password == other.password
    }

    /// Signs in if it has to.
    pub(super) fn identity(&self) -> Result<Identity> {
        let mut session = self.session.lock();
        match &*session {
            Session::SignedIn(identity) => return Ok(identity.clone()),
            Session::Refused { error, at } if at.elapsed() < AFTER_REFUSAL => {
                return Err(error.clone());
            }
            _ => {}
        }
        let mut identity = self.identity_of_cookie()?;
        if identity.is_none() {
            self.send_password()?;
            identity = self.identity_of_cookie()?;
        }
        let refusal = Error::outside(
            "the sign-in was refused: the e-mail address or password is wrong, or it wants a CAPTCHA",
        );
        *session = match &identity {
            Some(identity) => Session::SignedIn(identity.clone()),
            None => Session::Refused {
                error: refusal.clone(),
                at: Instant::now(),
            },
        };
        identity.ok_or(refusal)
    }

    pub(super) fn get(&self, path: &str) -> Result<Answer> {
        self.request(&format!("{}{path}", self.chat_url), None)
    }

    /// After a refusal, the next request first makes sure that it is still signed in.
    pub(super) fn post(&self, path: &str, form: &[(&str, &str)]) -> Result<Answer> {
        let Identity { fkey, .. } = self.identity()?;
        let url = format!("{}{path}", self.chat_url);
        let form = [form, &[("fkey", &fkey)]].concat();
        let answer = self.request(&url, Some(&form))?;
        let is_json = matches!(answer.body.first(), Some(b'{' | b'"'));
        if matches!(answer.status, 300..409) || answer.status == 200 && !is_json {
            let mut session = self.session.lock();
            if matches!(&*session, Session::SignedIn(identity) if identity.fkey == fkey) {
                *session = Session::Unknown;
            }
        }
        Ok(answer)
    }

    /// The chat's user for a network account, if that has ever been in this chat.
    pub(super) fn user_of_account(&self, account: u64) -> Result<Option<Profile>> {
        let response = self
            .client
            .0
            .get(format!("{}/accounts/{account}", self.chat_url))
            .call();
        let location = response
            .as_ref()
            .ok()
            .and_then(|response| response.headers().get("location"));
        let user = location.and_then(|location| Profile::at(location.to_str().ok()?));
        match Answer::of(response)?.status {
            300..400 | 404 => Ok(user),
            status => Err(Error::outside(format_args!("it answered {status}"))),
        }
    }

    fn send_password(&self) -> Result<()> {
        self.cookies.lock().clear();
        let answer = self.request(&self.login_url, None)?;
        let page = String::from_utf8_lossy(&answer.body);
        let fkey = fkey(&page).ok_or_else(|| {
            Error::outside(format_args!(
                "the sign-in page answered {}, and has no form",
                answer.status
            ))
        })?;
        let form = [
            ("email", &*self.email),
            ("password", &self.password.0),
            ("fkey", fkey),
        ];
        match self.request(&self.login_url, Some(&form))?.status {
            status @ 500.. => Err(Error::outside(format_args!(
                "the sign-in answered {status}"
            ))),
            _ => Ok(()),
        }
    }

    /// `None` without the account's cookie, or if the chat takes it for a visitor.
    fn identity_of_cookie(&self) -> Result<Option<Identity>> {
        if !self.cookies.lock().contains_key(ACCOUNT_COOKIE) {
            return Ok(None);
        }
        let answer = self.get("/chats/join/favorite")?;
        if let status @ (429 | 500..) = answer.status {
            return Err(Error::outside(format_args!("the chat answered {status}")));
        }
        let page = String::from_utf8_lossy(&answer.body);
        let own_link = page
            .split_once("topbar-menu-links")
            .and_then(|(_, menu)| tags::named(menu, "a").next());
        let user = own_link.and_then(|link| user_in(tags::attribute(link, "href")?));
        Ok(user.zip(fkey(&page)).map(|(user, fkey)| Identity {
            user,
            fkey: fkey.into(),
        }))
    }

    fn cookie_header(&self) -> String {
        let cookies = self.cookies.lock();
        let pairs = cookies
            .iter()
            .map(|(name, value)| format!("{name}={value}"));
        Vec::from_iter(pairs).join("; ")
    }

    fn request(&self, url: &str, form: Option<&[(&str, &str)]>) -> Result<Answer> {
        let cookies = self.cookie_header();
        let response = match form {
            Some(form) => self
                .client
                .0
                .post(url)
                .header("Cookie", cookies)
                .send_form(form.iter().copied()),
            None => self.client.0.get(url).header("Cookie", cookies).call(),
        };
        let given = response
            .iter()
            .flat_map(|response| response.headers().get_all("set-cookie"));
        for (name, value) in
            given.filter_map(|cookie| cookie.to_str().ok()?.split(';').next()?.split_once('='))
        {
            match value {
                "" => self.cookies.lock().remove(name),
                _ => self.cookies.lock().insert(name.into(), value.into()),
            };
        }
        Answer::of(response)
    }
}
