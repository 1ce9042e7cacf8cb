//! Why a call to a homeserver failed.

use std::fmt;
use std::time::Duration;

use smokejumper_moderation::Error;
use smokejumper_moderation::matrix::Fields;

use crate::http::Answer;

/// A server that asks for a longer wait is tried again after this one.
const LONGEST_WAIT: Duration = Duration::from_secs(3600);
const LONGEST_CODE: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    RateLimited(Option<Duration>),
    /// With Matrix's own code, such as `M_FORBIDDEN`. The server's wording is left out, since it may quote anything.
    Refused {
        status: u16,
        code: String,
    },
    /// Nothing was heard from the homeserver itself.
    Other(String),
}

impl Failure {
    pub(super) fn of(answer: &Answer) -> Self {
        let body: Fields = answer.json().unwrap_or_default();
        if answer.status == 429 {
            let wait = body.get("retry_after_ms").map(Duration::from_millis);
            let wait = wait.or(answer.retry_after);
            return Self::RateLimited(wait.map(|wait| wait.min(LONGEST_WAIT)));
        }
        let is_code = |code: &String| {
            code.len() <= LONGEST_CODE && code.chars().all(|c| c.is_ascii_uppercase() || c == '_')
        };
        match body.text("errcode").filter(is_code) {
            Some(code) => Self::Refused {
                status: answer.status,
                code,
            },
            None => answer.unexpected().into(),
        }
    }

    /// How long the server asked to be left alone.
    pub(crate) fn wait(&self) -> Option<Duration> {
        match self {
            Self::RateLimited(wait) => *wait,
            _ => None,
        }
    }

    /// Whether the same call would be refused again. A token that is refused can be replaced.
    pub(crate) fn is_refusal(&self) -> bool {
        matches!(
            self,
            Self::Refused {
                status: 400 | 403 | 404 | 413,
                ..
            }
        )
    }

    pub(crate) fn is_forbidden(&self) -> bool {
        matches!(self, Self::Refused { status: 403, .. })
    }

    pub(crate) fn is_not_found(&self) -> bool {
        matches!(self, Self::Refused { status: 404, code } if code == "M_NOT_FOUND")
    }

    /// Whether the fault is in what was sent.
    pub(crate) fn is_bad_request(&self) -> bool {
        matches!(
            self,
            Self::Refused {
                status: 400 | 413,
                ..
            }
        )
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RateLimited(_) => f.write_str("the homeserver's rate limit was reached"),
            Self::Refused { status: 401, .. } => {
                f.write_str("the homeserver does not take the access token; enter a new one")
            }
            Self::Refused { status, code } => write!(f, "the homeserver answered {status} {code}"),
            Self::Other(cause) => f.write_str(cause),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Other(error.to_string())
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::outside(failure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(status: u16, body: &str) -> Failure {
        Failure::of(&Answer {
            status,
            retry_after: Some(Duration::from_secs(5)),
            body: body.into(),
        })
    }

    #[test]
    fn a_wait_is_the_bodys_or_else_the_headers_and_is_bounded() {
        let cases = [
            (r#"{"retry_after_ms": 4200}"#, 4200),
            ("Slow down", 5000),
            (r#"{"retry_after_ms": 18446744073709551615}"#, 3_600_000),
        ];
        for (body, want) in cases {
            assert_eq!(failure(429, body).wait(), Some(Duration::from_millis(want)));
        }
    }

    #[test]
    fn an_error_quotes_only_a_code_and_a_proxys_is_not_the_homeservers() {
        let refused = failure(403, r#"{"errcode": "M_FORBIDDEN", "error": "syt_token"}"#);
        assert!(refused.is_forbidden());
        assert_eq!(
            refused.to_string(),
            "the homeserver answered 403 M_FORBIDDEN"
        );
        let odd = failure(403, r#"{"errcode": "syt_token"}"#);
        assert_eq!(odd.to_string(), "it answered 403");
        assert!(!failure(404, "<h1>Not found</h1>").is_not_found());
    }
}
