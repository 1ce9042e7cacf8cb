//! The table of who may call what, which is read from the OpenAPI document.
//!
//! Each route declares `security(("token" = ["ROLE"]))` with its least role, or `security(())` if it
//! is public. One that declares neither stops the service from starting.

use std::collections::BTreeMap;

use axum::body::Bytes;
use axum::http::Method;
use serde_json::{Value, json};
use smokejumper_moderation::Role;

use crate::metrics::{Exposition, Meter, Series};

pub(crate) struct Operation {
    pub(crate) path: String,
    pub(crate) method: Method,
    /// `None` if it is public.
    pub(crate) role: Option<Role>,
    pub(crate) meter: Meter,
}

impl Operation {
    pub(crate) fn public(method: &Method, path: &str) -> Self {
        Self {
            path: path.into(),
            method: method.clone(),
            role: None,
            meter: Meter::default(),
        }
    }
}

pub(crate) struct Catalog {
    /// As JSON.
    pub(crate) document: Bytes,
    by_path: BTreeMap<String, Vec<Operation>>,
}

impl Catalog {
    /// `others` are the operations of protocols that the document does not describe.
    pub(crate) fn new(document: &Value, others: Vec<Operation>) -> Self {
        let mut by_path = BTreeMap::<_, Vec<_>>::new();
        for operation in others {
            by_path
                .entry(operation.path.clone())
                .or_default()
                .push(operation);
        }
        for (path, item) in document["paths"].as_object().into_iter().flatten() {
            for (method, operation) in item.as_object().into_iter().flatten() {
                let security = &operation["security"];
                let role = security[0]["token"][0]
                    .as_str()
                    .and_then(|role| role.parse().ok());
                assert!(
                    role.is_some() || *security == json!([{}]),
                    "{method} {path} must declare its security"
                );
                let method = method
                    .to_uppercase()
                    .parse()
                    .expect("a path holds only operations");
                let operation = Operation {
                    path: path.clone(),
                    method,
                    role,
                    meter: Meter::default(),
                };
                by_path.entry(path.clone()).or_default().push(operation);
            }
        }
        Self {
            document: document.to_string().into(),
            by_path,
        }
    }

    pub(crate) fn operation(&self, path: &str, method: &Method) -> Option<&Operation> {
        let method = if method == Method::HEAD {
            &Method::GET
        } else {
            method
        };
        self.by_path
            .get(path)?
            .iter()
            .find(|operation| operation.method == method)
    }

    pub(crate) fn metrics(&self) -> Exposition<'_> {
        let operations = self.by_path.values().flatten();
        Exposition::new(operations.map(|operation| Series {
            method: &operation.method,
            route: &operation.path,
            meter: &operation.meter,
        }))
    }
}
