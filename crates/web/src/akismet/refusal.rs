//! Errors, as Akismet's clients read them.
//!
//! They know nothing of this API's JSON. They look for the word `invalid` in the body, and for the
//! cause in headers.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use percent_encoding::{CONTROLS, utf8_percent_encode};

use crate::ApiError;

const HELP: &str = "x-akismet-debug-help";
/// Makes WordPress hold the comment.
const ERROR: &str = "x-akismet-error";
/// In characters. A message may quote the request, and proxies refuse long headers.
const LONGEST_HELP: usize = 200;

pub(super) enum Refusal {
    WrongKey,
    Failed(ApiError),
}

impl From<ApiError> for Refusal {
    fn from(error: ApiError) -> Self {
        Self::Failed(error)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let Self::Failed(failure) = self else {
            let headers = [(HELP, "this key is missing, unknown, expired or revoked")];
            return (headers, "invalid").into_response();
        };
        let help = String::from_iter(failure.error.message.chars().take(LONGEST_HELP));
        let headers = [
            (ERROR, failure.error.code.into()),
            (HELP, utf8_percent_encode(&help, CONTROLS).to_string()),
        ];
        // Clients show the help only with a 200.
        let is_bad_field = matches!(
            failure.status,
            StatusCode::BAD_REQUEST | StatusCode::UNPROCESSABLE_ENTITY
        );
        let status = if is_bad_field {
            StatusCode::OK
        } else {
            failure.status
        };
        (status, headers, failure).into_response()
    }
}
