//! Listens, serves each connection, and stops cleanly.
//!
//! The loop that accepts is written out here, so that it can turn connections away past a limit,
//! and give a stop a time limit.

use std::io;
use std::net::SocketAddr;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use smokejumper_moderation::Service;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use crate::throttle::Peer;
use crate::{Settings, load, routes};

/// After a failure to accept, which is most often a lack of file descriptors.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);
/// How long a refused client may go on sending.
const LINGER: Duration = Duration::from_secs(5);
/// For each connection. It also bounds a request's headers.
const READ_BUFFER: usize = 64 << 10;

/// A bound socket. From the moment that it exists, SIGTERM and SIGINT ask for a clean stop.
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    stop: Pin<Box<dyn Future<Output = ()>>>,
    runtime: Runtime,
}

impl Server {
    pub fn bind(address: &str) -> io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .enable_all()
            .build()?;
        let listener = runtime.block_on(TcpListener::bind(address))?;
        // A signal's handler can only be set up inside a runtime.
        let stop = runtime.block_on(async { stop_signal() })?;
        Ok(Self {
            address: listener.local_addr()?,
            listener,
            stop: Box::pin(stop),
            runtime,
        })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Returns after a signal, once what was in flight is answered. `service` is borrowed so that the
    /// caller drops it last, off the async threads.
    pub fn run(self, service: &Arc<Service>, mut settings: Settings) {
        let Self {
            listener,
            address,
            mut stop,
            runtime,
        } = self;
        settings
            .public_url
            .get_or_insert_with(|| crate::url_of_listener(&address.to_string()));
        let router = routes::router(Arc::clone(service), settings.clone());
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new())
            .header_read_timeout(settings.read_timeout)
            .max_buf_size(READ_BUFFER);
        runtime.block_on(async {
            let stopping = watch::Sender::new(());
            loop {
                let accepted = tokio::select! {
                    accepted = listener.accept() => accepted,
                    () = &mut stop => break,
                };
                match accepted {
                    Ok((stream, _)) if stopping.receiver_count() >= settings.connections => {
                        tokio::spawn(turn_away(stream));
                    }
                    Ok((stream, peer)) => {
                        tokio::spawn(serve(
                            stream,
                            Peer(peer.ip()),
                            http.clone(),
                            router.clone(),
                            stopping.subscribe(),
                        ));
                    }
                    Err(error) => {
                        tracing::warn!(%error, "cannot accept a connection");
                        sleep(ACCEPT_PAUSE).await;
                    }
                }
            }
            drop(listener);
            stopping.send_replace(());
            tracing::info!(connections = stopping.receiver_count(), "stopping");
            let drained = timeout(settings.stop_timeout, stopping.closed()).await;
            if drained.is_err() {
                tracing::warn!(
                    connections = stopping.receiver_count(),
                    "gave up waiting for requests"
                );
            }
        });
    }
}

/// A stop waits until `stopping` is dropped.
async fn serve(
    mut stream: TcpStream,
    peer: Peer,
    http: http1::Builder,
    router: Router,
    mut stopping: watch::Receiver<()>,
) {
    // This fails only if the client has gone, which the first read finds too.
    let _ = stream.set_nodelay(true);
    let router = TowerToHyperService::new(router);
    let handler = service_fn(move |mut request: hyper::Request<Incoming>| {
        request.extensions_mut().insert(peer);
        load::accounted(router.call(request))
    });
    let outcome = {
        let mut connection = pin!(http.serve_connection(TokioIo::new(&mut stream), handler));
        tokio::select! {
            biased;
            outcome = &mut connection => outcome,
            _ = stopping.changed() => {
                connection.as_mut().graceful_shutdown();
                connection.await
            }
        }
    };
    drop(stopping);
    match outcome {
        // Closing with a body unread would reset the connection, and the client would lose its 413.
        Ok(()) => drop(timeout(LINGER, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await),
        Err(error) => tracing::debug!(%error, "a connection ended early"),
    }
}

/// Answers without reading the request, which would take the memory that the limit is there to save.
async fn turn_away(mut stream: TcpStream) {
    let body = r#"{"error":{"code":"busy","message":"too many connections are open"}}"#;
    let answer = format!(
        "HTTP/1.1 503 Service Unavailable\r\nretry-after: 1\r\nconnection: close\r\n\
         content-type: application/json\r\ncontent-length: {}\r\n\r\n{body}",
        body.len()
    );
    let farewell = async {
        stream.write_all(answer.as_bytes()).await?;
        stream.shutdown().await?;
        tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
    };
    drop(timeout(LINGER, farewell).await);
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
