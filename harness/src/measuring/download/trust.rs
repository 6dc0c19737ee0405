//! Whose certificates are trusted: the system's roots, or those of `SSL_CERT_FILE` and `SSL_CERT_DIR`.

use std::io;
use std::sync::Arc;

use anyhow::{Result, bail};
use rustls::CertificateError;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use crate::text::{self, printable};

const ADVICE: &str = "SSL_CERT_FILE names a PEM file of the roots to trust";

pub(super) fn config() -> Result<TlsConfig> {
    let found = rustls_native_certs::load_native_certs();
    match (found.errors.first(), found.certs.is_empty()) {
        (Some(error), true) => bail!("no root certificate could be read ({error}); {ADVICE}"),
        (None, true) => bail!("no root certificate was found; {ADVICE}"),
        (Some(error), false) => text::note(format!("warning: {}", printable(&error.to_string()))),
        (None, false) => {}
    }
    let roots: Vec<Certificate<'static>> =
        found.certs.iter().map(|der| Certificate::from_der(der).to_owned()).collect();
    // The other provider is a large C build, and public, checksummed files need no lasting secrecy.
    #[allow(deprecated, reason = "ring has no post-quantum key exchange")]
    let provider = rustls::crypto::ring::default_provider();
    Ok(TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(provider))
        .root_certs(RootCerts::Specific(Arc::new(roots)))
        .build())
}

/// Why TLS failed, if `error` is that and no fault of the connection. Another try would not help.
pub(super) fn refusal(error: &io::Error) -> Option<String> {
    Some(match error.get_ref()?.downcast_ref::<rustls::Error>()? {
        rustls::Error::InvalidCertificate(flaw) => match flaw {
            CertificateError::UnknownIssuer | CertificateError::BadSignature => {
                format!("the server's certificate is not trusted; {ADVICE}")
            }
            _ => format!("the server's certificate is refused: {flaw}"),
        },
        other => format!("TLS failed: {other}"),
    })
}
