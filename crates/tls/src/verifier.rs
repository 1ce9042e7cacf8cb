//! Checks a server's certificate, including the kind that `openssl req -x509` makes.
//!
//! The web's rules refuse that one twice: it calls itself an authority, and has its host only as a common
//! name. OpenSSL, and so `psql`, take it once it is trusted, and PostgreSQL's manual tells people to make it.

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::{CertificateDer, ServerName, SubjectPublicKeyInfoDer, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};
use x509_cert::Certificate;
use x509_cert::der::oid::db::{rfc4519, rfc5280};
use x509_cert::der::{Decode, Encode};

use crate::Check;

#[derive(Debug)]
pub(crate) struct Verifier {
    check: Check,
    roots: RootCertStore,
    algorithms: WebPkiSupportedAlgorithms,
}

impl Verifier {
    pub(crate) fn new(check: Check, algorithms: WebPkiSupportedAlgorithms) -> Self {
        let mut roots = RootCertStore::empty();
        if let Check::Issuer(trusted) | Check::IssuerAndName(trusted) = &check {
            roots.add_parsable_certificates(trusted.iter().cloned());
        }
        Self {
            check,
            roots,
            algorithms,
        }
    }
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        host: &ServerName<'_>,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let (Check::Issuer(trusted) | Check::IssuerAndName(trusted)) = &self.check else {
            return Ok(ServerCertVerified::assertion());
        };
        if is_pinned(own, trusted) {
            // It is trusted as it stands, so there is no chain to check. But it can still expire.
            check_dates(&decode(own)?, now)?;
        } else {
            let parsed = ParsedCertificate::try_from(own)?;
            let algorithms = self.algorithms.all;
            verify_server_cert_signed_by_trust_anchor(
                &parsed,
                &self.roots,
                intermediates,
                now,
                algorithms,
            )?;
        }
        if matches!(self.check, Check::IssuerAndName(_)) {
            check_name(own, host, trusted)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        crypto::verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    /// By the bare key, which a certificate of version 1 has too.
    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let key = match ParsedCertificate::try_from(certificate) {
            Ok(parsed) => parsed.subject_public_key_info(),
            Err(error) => {
                let key = decode(certificate)?.tbs_certificate.subject_public_key_info;
                SubjectPublicKeyInfoDer::from(key.to_der().map_err(|_| error)?)
            }
        };
        crypto::verify_tls13_signature_with_raw_key(message, &key, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

/// An authority's name constraints do not reach a common name, so that counts only where the admin chose
/// whom to trust: this very certificate, or authorities among which no public one is.
fn check_name(
    own: &CertificateDer<'_>,
    host: &ServerName<'_>,
    trusted: &[CertificateDer<'static>],
) -> Result<(), Error> {
    let checked =
        ParsedCertificate::try_from(own).and_then(|parsed| verify_server_name(&parsed, host));
    let Err(error) = checked else { return Ok(()) };
    let is_public = |certificate| webpki_root_certs::TLS_SERVER_ROOT_CERTS.contains(certificate);
    let is_private = is_pinned(own, trusted) || !trusted.iter().any(is_public);
    if is_private && has_only_common_name(&decode(own)?, &host.to_str()) {
        Ok(())
    } else {
        Err(error)
    }
}

/// Whether the server's own certificate is, byte for byte, one of those that are trusted.
fn is_pinned(own: &CertificateDer<'_>, trusted: &[CertificateDer<'static>]) -> bool {
    trusted
        .iter()
        .any(|certificate| certificate.as_ref() == own.as_ref())
}

fn decode(certificate: &CertificateDer<'_>) -> Result<Certificate, Error> {
    Certificate::from_der(certificate).map_err(|_| CertificateError::BadEncoding.into())
}

fn check_dates(certificate: &Certificate, now: UnixTime) -> Result<(), CertificateError> {
    let validity = &certificate.tbs_certificate.validity;
    if now.as_secs() < validity.not_before.to_unix_duration().as_secs() {
        return Err(CertificateError::NotValidYet);
    }
    if now.as_secs() > validity.not_after.to_unix_duration().as_secs() {
        return Err(CertificateError::Expired);
    }
    Ok(())
}

/// Whether the common name is `host`, and there are no alternative names, which would overrule it.
fn has_only_common_name(certificate: &Certificate, host: &str) -> bool {
    let content = &certificate.tbs_certificate;
    let mut extensions = content.extensions.iter().flatten();
    if extensions.any(|extension| extension.extn_id == rfc5280::ID_CE_SUBJECT_ALT_NAME) {
        return false;
    }
    let mut parts = content.subject.0.iter().flat_map(|name| name.0.iter());
    parts.any(|part| {
        part.oid == rfc4519::CN && part.value.value().eq_ignore_ascii_case(host.as_bytes())
    })
}
