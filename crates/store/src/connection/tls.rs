//! TLS for PostgreSQL, with libpq's meaning of `sslmode`, `sslrootcert`, `sslcert` and `sslkey`.

use std::io;
use std::path::{Path, PathBuf};

use postgres::config::SslMode;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use smokejumper_tls::Check;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::conninfo::{Conninfo, in_home};
use crate::{Error, Result};

#[derive(Clone)]
pub(super) struct Tls {
    /// What to try, in order, if the server turns the one before away.
    pub(super) attempts: &'static [SslMode],
    pub(super) connector: MakeRustlsConnect,
}

impl Tls {
    /// Takes its parameters out of `info`.
    pub(super) fn take_from(info: &mut Conninfo) -> Result<Self> {
        let roots = info.take("sslrootcert");
        let trusts_system = roots.as_deref() == Some("system");
        let usual_mode = if trusts_system {
            "verify-full"
        } else {
            "prefer"
        };
        let mode = info.take("sslmode").unwrap_or_else(|| usual_mode.into());
        let attempts: &[SslMode] = match &*mode {
            "disable" => &[SslMode::Disable],
            "allow" => &[SslMode::Disable, SslMode::Require],
            "prefer" => &[SslMode::Prefer, SslMode::Disable],
            "require" | "verify-ca" | "verify-full" => &[SslMode::Require],
            _ => {
                return Err(Error::setting(format_args!(
                    "sslmode is disable, allow, prefer, require, verify-ca or verify-full, not `{mode}`"
                )));
            }
        };
        let certificate = named_or_usual(info.take("sslcert"), "postgresql.crt");
        let key = named_or_usual(info.take("sslkey"), "postgresql.key");
        if mode == "disable" {
            let config = smokejumper_tls::client(Check::Nothing).with_no_client_auth();
            return Ok(Self {
                attempts,
                connector: MakeRustlsConnect::new(config),
            });
        }

        let roots = if trusts_system {
            None
        } else {
            named_or_usual(roots, "root.crt")
        };
        let check = match roots {
            Some(file) if mode == "verify-full" => Check::IssuerAndName(certificates(&file)?),
            Some(file) => Check::Issuer(certificates(&file)?),
            // Anyone can get a public authority's certificate for some name, so there the name always counts.
            None if trusts_system || mode.starts_with("verify") => {
                Check::IssuerAndName(smokejumper_tls::authorities().to_vec())
            }
            None => Check::Nothing,
        };
        let builder = smokejumper_tls::client(check);
        let mut config = match (certificate, key) {
            (None, _) => builder.with_no_client_auth(),
            (Some(_), None) => return Err(Error::setting("sslcert needs its sslkey")),
            (Some(certificate), Some(file)) => {
                let key =
                    PrivateKeyDer::from_pem_file(&file).map_err(|error| unusable(&file, error))?;
                let config = builder.with_client_auth_cert(certificates(&certificate)?, key);
                config.map_err(|error| unusable(&certificate, error))?
            }
        };
        // A server insists on this when TLS is begun directly.
        config.alpn_protocols = vec![b"postgresql".to_vec()];
        Ok(Self {
            attempts,
            connector: MakeRustlsConnect::new(config),
        })
    }
}

/// A file that was named must exist, so that a slip does not turn a check off. The usual one need not.
fn named_or_usual(named: Option<String>, usual: &str) -> Option<PathBuf> {
    let usual = || Some(in_home(".postgresql")?.join(usual)).filter(|file| file.exists());
    named.map(PathBuf::from).or_else(usual)
}

fn unusable(file: &Path, cause: impl ToString) -> Error {
    Error::File(file.to_owned(), io::Error::other(cause.to_string()))
}

fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let pem = std::fs::read(file).map_err(|error| Error::File(file.to_owned(), error))?;
    let found = Vec::from_iter(CertificateDer::pem_slice_iter(&pem).flatten());
    if found.is_empty() {
        Err(unusable(file, "it holds no certificate in PEM form"))
    } else {
        Ok(found)
    }
}
