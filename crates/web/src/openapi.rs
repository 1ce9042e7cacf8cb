//! The OpenAPI document: what the routes declare, and what they all share.
//!
//! A handler declares only what is its own. The errors that it can give follow from what it does,
//! such as taking a body, and are added here, so that no route forgets one.

mod flatten;

use axum::http::StatusCode;
use serde_json::{Value, json};
use utoipa::OpenApi;

use crate::ApiError;

const API: &str = "/api/v1";

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Smokejumper",
        description = "The scope of each route is the least role that may call it: site, reviewer, manager or admin."
    ),
    components(schemas(ApiError))
)]
pub(crate) struct Base;

/// What a route has to do, for an error to be possible.
#[derive(Clone, Copy)]
enum Cause {
    Runs,
    ChecksCredentials,
    TakesInput,
    TakesBody,
    Changes,
}

struct PossibleError {
    status: StatusCode,
    cause: Cause,
    description: &'static str,
}

/// There is no `default` answer, so that a fuzzer notices any other status.
const ERRORS: [PossibleError; 11] = [
    PossibleError {
        status: StatusCode::BAD_REQUEST,
        cause: Cause::TakesInput,
        description: "The request is wrong in itself",
    },
    PossibleError {
        status: StatusCode::UNAUTHORIZED,
        cause: Cause::ChecksCredentials,
        description: "The credentials are missing, wrong or revoked",
    },
    PossibleError {
        status: StatusCode::FORBIDDEN,
        cause: Cause::ChecksCredentials,
        description: "The caller may not do this",
    },
    PossibleError {
        status: StatusCode::NOT_FOUND,
        cause: Cause::TakesInput,
        description: "What it names does not exist, or is another site's",
    },
    PossibleError {
        status: StatusCode::REQUEST_TIMEOUT,
        cause: Cause::TakesBody,
        description: "The body stopped arriving",
    },
    PossibleError {
        status: StatusCode::CONFLICT,
        cause: Cause::Changes,
        description: "What the request assumes has changed",
    },
    PossibleError {
        status: StatusCode::PAYLOAD_TOO_LARGE,
        cause: Cause::TakesBody,
        description: "The body, or what it holds, is past a limit",
    },
    PossibleError {
        status: StatusCode::UNPROCESSABLE_ENTITY,
        cause: Cause::Changes,
        description: "A rule refuses it, and `code` says which",
    },
    PossibleError {
        status: StatusCode::TOO_MANY_REQUESTS,
        cause: Cause::ChecksCredentials,
        description: "The caller is past a rate limit",
    },
    PossibleError {
        status: StatusCode::INTERNAL_SERVER_ERROR,
        cause: Cause::Runs,
        description: "The service failed, and its log has the cause",
    },
    PossibleError {
        status: StatusCode::SERVICE_UNAVAILABLE,
        cause: Cause::Runs,
        description: "The service is overloaded, or cannot use its store",
    },
];

pub(crate) fn complete(declared: &utoipa::openapi::OpenApi) -> Value {
    let mut document = json!(declared);
    document["components"]["securitySchemes"] =
        json!({"token": {"type": "http", "scheme": "bearer"}});
    let schemas = document["components"]["schemas"].clone();
    flatten::all(&mut document, &schemas);
    for error in ERRORS {
        let response = error_response(error.status, error.description);
        document["components"]["responses"][error.status.as_str()] = response;
    }
    let paths = document["paths"]
        .as_object()
        .into_iter()
        .flat_map(|paths| paths.keys());
    let api_paths = paths.filter_map(|path| path.strip_prefix(API));
    let api_paths: Vec<_> = api_paths.map(String::from).collect();
    for (path, item) in document["paths"].as_object_mut().into_iter().flatten() {
        for (method, operation) in item.as_object_mut().into_iter().flatten() {
            operation["operationId"] = operation_id(method, path, &api_paths).into();
            describe_responses(operation);
            for PossibleError { status, cause, .. } in ERRORS {
                if cause.applies(method, operation) {
                    let reference = format!("#/components/responses/{}", status.as_str());
                    operation["responses"][status.as_str()] = json!({"$ref": reference});
                }
            }
        }
    }
    document
}

impl Cause {
    fn applies(self, method: &str, operation: &Value) -> bool {
        let has = |part| operation.get(part).is_some();
        match self {
            Self::Runs => true,
            // A public route that changes something takes a password, a code or a signature.
            Self::ChecksCredentials => operation["security"] != json!([{}]) || method != "get",
            Self::TakesInput => has("parameters") || has("requestBody"),
            Self::TakesBody => has("requestBody"),
            Self::Changes => method != "get",
        }
    }
}

fn error_response(status: StatusCode, description: &str) -> Value {
    let mut response = json!({
        "description": description,
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/ApiError"}}},
    });
    if matches!(
        status,
        StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE
    ) {
        response["headers"]["Retry-After"] = json!({
            "description": "The seconds after which to send it again",
            "required": true,
            "schema": {"type": "integer"},
        });
    }
    response
}

/// The standard asks for a description of each response, and generators refuse a document without.
fn describe_responses(operation: &mut Value) {
    for (status, response) in operation["responses"].as_object_mut().into_iter().flatten() {
        if response["description"].as_str().is_none_or(str::is_empty) {
            let phrase = status
                .parse::<StatusCode>()
                .ok()
                .and_then(|status| status.canonical_reason());
            response["description"] = phrase.unwrap_or("The answer").into();
        }
    }
}

/// Handlers in different modules share names such as `list`, and an id must be unique.
fn operation_id(method: &str, path: &str, api_paths: &[String]) -> String {
    let has_twin_in_api = api_paths.iter().any(|twin| twin == path);
    let words = path
        .trim_start_matches(API)
        .split(|c: char| !c.is_ascii_alphanumeric());
    let words = [method, if has_twin_in_api { "public" } else { "" }]
        .into_iter()
        .chain(words);
    Vec::from_iter(words.filter(|word| !word.is_empty())).join("_")
}
