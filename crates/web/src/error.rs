//! The one shape of every error.
//!
//! ```json
//! {"error": {"code": "not_found", "message": "…"}}
//! ```
//!
//! The code is stable, for programs, and the message is for people. A failure inside the service is
//! only logged, and the client is told no more than that it happened.

use std::fmt::Display;
use std::time::Instant;

use axum::http::header::{RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use parking_lot::Mutex;
use serde::Serialize;
use smokejumper_moderation::Error;
use utoipa::ToSchema;

pub type ApiResult<T> = Result<T, ApiError>;

#[derive(Debug, Serialize, ToSchema)]
pub struct ApiError {
    #[serde(skip)]
    pub(crate) status: StatusCode,
    /// In seconds.
    #[serde(skip)]
    retry_after: Option<u64>,
    #[schema(inline)]
    pub(crate) error: Cause,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Cause {
    /// Stable, for programs.
    pub code: &'static str,
    /// For people.
    pub message: String,
}

impl ApiError {
    pub fn new(status: StatusCode, code: &'static str, message: impl Display) -> Self {
        Self {
            status,
            retry_after: None,
            error: Cause {
                code,
                message: message.to_string(),
            },
        }
    }

    pub fn invalid(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "invalid", message)
    }

    pub(crate) fn retry_after(self, seconds: u64) -> Self {
        Self {
            retry_after: Some(seconds),
            ..self
        }
    }
}

impl From<Error> for ApiError {
    fn from(error: Error) -> Self {
        let (status, code) = match &error {
            Error::Unauthorized(_) => (StatusCode::UNAUTHORIZED, "unauthorized"),
            Error::Forbidden(_) => (StatusCode::FORBIDDEN, "forbidden"),
            Error::NotFound(_) => (StatusCode::NOT_FOUND, "not_found"),
            Error::Invalid(_) => (StatusCode::BAD_REQUEST, "invalid"),
            Error::Refused {
                code: "too_large", ..
            } => (StatusCode::PAYLOAD_TOO_LARGE, "too_large"),
            Error::Refused { code, .. } => (StatusCode::UNPROCESSABLE_ENTITY, *code),
            Error::Conflict(_) => (StatusCode::CONFLICT, "conflict"),
            Error::Busy(_) => {
                return Self::new(StatusCode::SERVICE_UNAVAILABLE, "busy", error).retry_after(1);
            }
            Error::Store(cause) if cause.is_outage() => {
                log_outage(&error);
                let message = "the database is down, full or overloaded; the log has the cause";
                return Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", message)
                    .retry_after(1);
            }
            Error::Store(_) | Error::Internal(_) => {
                tracing::error!(cause = ?error.to_string(), "a request failed");
                let message = "the service failed; its log has the cause";
                return Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", message);
            }
        };
        Self::new(status, code, error)
    }
}

/// Once a second, or the log would fill what is left of the disk.
fn log_outage(error: &Error) {
    static LOGGED_AT: Mutex<Option<Instant>> = Mutex::new(None);
    let mut logged_at = LOGGED_AT.lock();
    if logged_at.is_none_or(|at| at.elapsed().as_secs() > 0) {
        *logged_at = Some(Instant::now());
        tracing::error!(cause = ?error.to_string(), "refusing requests that need the database");
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let mut response = (self.status, axum::Json(&self)).into_response();
        if let Some(seconds) = self.retry_after {
            response.headers_mut().insert(RETRY_AFTER, seconds.into());
        }
        if self.status == StatusCode::UNAUTHORIZED {
            response
                .headers_mut()
                .insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}
