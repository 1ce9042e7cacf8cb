//! A connection that stays open, with or without TLS.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName};
use rustls::{ClientConnection, StreamOwned};
use smokejumper_tls::Check;

const TIME_LIMIT: Duration = Duration::from_secs(10);

pub(crate) trait Stream: Read + Write {}

impl<T: Read + Write> Stream for T {}

pub(crate) fn connect(host: &str, port: u16) -> io::Result<TcpStream> {
    let nowhere = Err(io::Error::other("the host has no address"));
    let socket = (host, port)
        .to_socket_addrs()?
        .fold(nowhere, |found, address| {
            found.or_else(|_| TcpStream::connect_timeout(&address, TIME_LIMIT))
        })?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(TIME_LIMIT))?;
    socket.set_write_timeout(Some(TIME_LIMIT))?;
    Ok(socket)
}

/// Whether a read only found nothing yet.
pub(crate) fn is_silence(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
    )
}

pub(crate) fn encrypted(
    mut socket: TcpStream,
    host: &str,
    certificate: Option<&str>,
) -> io::Result<impl Stream + use<>> {
    let mut trusted = smokejumper_tls::authorities().to_vec();
    for own in CertificateDer::pem_slice_iter(certificate.unwrap_or_default().as_bytes()) {
        trusted.push(own.map_err(io::Error::other)?);
    }
    let config = smokejumper_tls::client(Check::IssuerAndName(trusted)).with_no_client_auth();
    let name = ServerName::try_from(host.to_owned()).map_err(io::Error::other)?;
    let mut tls = ClientConnection::new(Arc::new(config), name).map_err(io::Error::other)?;
    while tls.is_handshaking() {
        tls.complete_io(&mut socket)?;
    }
    Ok(StreamOwned::new(tls, socket))
}
