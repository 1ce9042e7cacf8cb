//! Which servers to believe. The database, HTTPS, websockets and IRC all ask here, so that an authority
//! which an admin installs counts for each of them.
//!
//! This crate serves the `smokejumper` binary. Its Rust interface is internal, and changes with it.

#![doc(hidden)]

mod verifier;

use std::sync::{Arc, LazyLock};

use rustls::client::WantsClientCert;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::CertificateDer;
use rustls::{ClientConfig, ConfigBuilder};

use self::verifier::Verifier;

/// How much of a server's certificate is checked.
#[derive(Debug)]
pub enum Check {
    /// Nothing: the connection is encrypted, but to whoever answered.
    Nothing,
    /// That it is one of these, or was issued by one.
    Issuer(Vec<CertificateDer<'static>>),
    /// That, and that it names the host.
    IssuerAndName(Vec<CertificateDer<'static>>),
}

/// The system's authorities, or those of `SSL_CERT_FILE` and `SSL_CERT_DIR`, and the built-in public ones,
/// which are all that a bare container has.
pub fn authorities() -> &'static [CertificateDer<'static>] {
    static ALL: LazyLock<Vec<CertificateDer<'static>>> = LazyLock::new(|| {
        let system = rustls_native_certs::load_native_certs();
        for error in &system.errors {
            tracing::warn!(cause = ?error.to_string(), "cannot read some of the trusted certificates");
        }
        let mut all = system.certs;
        all.extend_from_slice(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
        all
    });
    &ALL
}

/// The ciphers of every connection.
#[allow(
    deprecated,
    reason = "it lacks only post-quantum key exchange, and builds with any C compiler"
)]
pub fn cryptography() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

/// A client's settings, up to the certificate that it may have of its own.
pub fn client(check: Check) -> ConfigBuilder<ClientConfig, WantsClientCert> {
    let provider = cryptography();
    let verifier = Verifier::new(check, provider.signature_verification_algorithms);
    ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .expect("the provider supports the default versions")
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier))
}
