//! The parts of a request, with failures in the API's own shape.
//!
//! Use these and never axum's own, which answer in plain text and know nothing of the limits.

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use http_body_util::BodyExt;
use serde::Serialize;
use serde::de::DeserializeOwned;
use smokejumper_post::from_json_bytes;
use tokio::time::timeout;

use crate::{ApiError, ApiResult, App};

/// In bytes. A guess, with room for any name and password.
const CREDENTIALS_LIMIT: usize = 16 << 10;

/// In bytes. Parsing a larger post would hold up the other requests of its thread.
const PARSED_AT_ONCE: usize = 256 << 10;

/// A body that is read as JSON whatever its `Content-Type`, or an answer in JSON.
pub(crate) struct Json<T>(pub(crate) T);

/// [`Json`] that may be left out.
pub(crate) struct OptionalJson<T>(pub(crate) T);

/// [`Json`] that holds a post. It is read as leniently as `scan` reads a file, since a site may publish a
/// post that was refused.
pub(crate) struct PostJson<T>(pub(crate) T);

/// A body under the usual limit.
pub(crate) struct SmallBody(pub(crate) Bytes);

/// A body under the limit for batches.
pub(crate) struct LargeBody(pub(crate) Bytes);

/// A body under the limit for lists.
pub(crate) struct ListBody(pub(crate) Bytes);

/// A body from someone who may have no token, and so may send only a little.
pub(crate) struct Credentials(pub(crate) Bytes);

pub(crate) struct Query<T>(pub(crate) T);

pub(crate) struct Path<T>(pub(crate) T);

impl<T: DeserializeOwned> FromRequest<App> for Json<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> ApiResult<Self> {
        let SmallBody(bytes) = SmallBody::from_request(request, app).await?;
        parse(&bytes).map(Self)
    }
}

impl<T: DeserializeOwned + Send + 'static> FromRequest<App> for PostJson<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> ApiResult<Self> {
        let SmallBody(bytes) = SmallBody::from_request(request, app).await?;
        if bytes.len() <= PARSED_AT_ONCE {
            return parse_posts(&bytes).map(Self);
        }
        app.take_in(move |_| Ok(parse_posts(&bytes)))
            .await?
            .map(Self)
    }
}

impl<T: DeserializeOwned + Default> FromRequest<App> for OptionalJson<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> ApiResult<Self> {
        let SmallBody(bytes) = SmallBody::from_request(request, app).await?;
        if bytes.is_empty() {
            return Ok(Self(T::default()));
        }
        parse(&bytes).map(Self)
    }
}

impl FromRequest<App> for SmallBody {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> ApiResult<Self> {
        read(request.into_body(), app.settings().body_limit, app)
            .await
            .map(Self)
    }
}

impl FromRequest<App> for Credentials {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> ApiResult<Self> {
        read(request.into_body(), CREDENTIALS_LIMIT, app)
            .await
            .map(Self)
    }
}

impl FromRequest<App> for LargeBody {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> ApiResult<Self> {
        read(request.into_body(), app.settings().large_body_limit, app)
            .await
            .map(Self)
    }
}

impl FromRequest<App> for ListBody {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> ApiResult<Self> {
        read(request.into_body(), app.settings().list_body_limit, app)
            .await
            .map(Self)
    }
}

impl<T: DeserializeOwned> FromRequestParts<App> for Query<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> ApiResult<Self> {
        let query = axum::extract::Query::try_from_uri(&parts.uri);
        query
            .map(|query| Self(query.0))
            .map_err(|rejection| ApiError::invalid(rejection.body_text()))
    }
}

impl<T: DeserializeOwned + Send> FromRequestParts<App> for Path<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> ApiResult<Self> {
        let path = axum::extract::Path::from_request_parts(parts, app).await;
        path.map(|path| Self(path.0))
            .map_err(|rejection| ApiError::invalid(rejection.body_text()))
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

/// Windows' tools begin a file with a byte-order mark.
pub(crate) fn parse<T: DeserializeOwned>(bytes: &[u8]) -> ApiResult<T> {
    let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    serde_json::from_slice(json).map_err(refusal)
}

pub(crate) fn parse_posts<T: DeserializeOwned>(bytes: &[u8]) -> ApiResult<T> {
    from_json_bytes(bytes).map_err(refusal)
}

fn refusal(error: serde_json::Error) -> ApiError {
    let code = if error.is_data() {
        "invalid"
    } else {
        "bad_json"
    };
    ApiError::new(StatusCode::BAD_REQUEST, code, error)
}

/// The whole body. It is charged to the load as it arrives, and its time limit is for each pause.
pub(crate) async fn read(mut body: Body, limit: usize, app: &App) -> ApiResult<Bytes> {
    let too_large = || {
        let message = format_args!("this route takes a body of at most {limit} bytes");
        ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, "too_large", message)
    };
    let too_slow = |_| {
        ApiError::new(
            StatusCode::REQUEST_TIMEOUT,
            "timeout",
            "the body stopped arriving",
        )
    };
    if body.size_hint().lower() > limit as u64 {
        return Err(too_large());
    }
    let mut whole = Vec::new();
    let patience = app.settings().read_timeout;
    while let Some(frame) = timeout(patience, body.frame()).await.map_err(too_slow)? {
        let Ok(chunk) = frame.map_err(ApiError::invalid)?.into_data() else {
            continue;
        };
        if whole.len() + chunk.len() > limit {
            return Err(too_large());
        }
        app.load().charge(whole.len() + chunk.len())?;
        // Most bodies arrive in one piece, which needs no copy.
        if whole.is_empty() && body.is_end_stream() {
            return Ok(chunk);
        }
        whole.extend_from_slice(&chunk);
    }
    Ok(whole.into())
}
