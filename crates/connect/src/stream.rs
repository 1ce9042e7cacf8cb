//! A connection that stays open, with or without TLS.
//!
//! IRC and websockets both need one. Connecting, reading and writing each have a time limit, so
//! that a silent server cannot hold a thread for good.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName};
use rustls::{ClientConnection, StreamOwned};
use smokejumper_tls::Check;

/// A guess: long for a server that works, and short enough to wait for.
const TIME_LIMIT: Duration = Duration::from_secs(10);

pub(crate) trait Stream: Read + Write {}

impl<T: Read + Write> Stream for T {}

pub(crate) fn connect(host: &str, port: u16) -> io::Result<TcpStream> {
    let mut attempt = Err(io::Error::other("the host has no address"));
    for address in (host, port).to_socket_addrs()? {
        attempt = TcpStream::connect_timeout(&address, TIME_LIMIT);
        if attempt.is_ok() {
            break;
        }
    }
    let socket = attempt?;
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

/// `certificate` is PEM, and is trusted besides the usual authorities.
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
