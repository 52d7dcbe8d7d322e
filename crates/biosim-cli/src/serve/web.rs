//! Accepts the web monitor's connections.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use tokio::net::{TcpListener, TcpSocket};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::Semaphore;
use tokio::task::{LocalSet, spawn_local};

use super::{MOST_CLIENTS, Monitor};

/// Room for every client and for the requests of as many again. Others wait to be accepted.
const MOST_CONNECTIONS: usize = 2 * MOST_CLIENTS;
/// The system would let a slow client's buffer grow to minutes of stale signal.
const SEND_BUFFER_BYTES: u32 = 16 * 1024;

pub struct Server {
    runtime: Runtime,
    listener: TcpListener,
}

impl Server {
    pub fn bind(address: SocketAddr) -> Result<Self> {
        let runtime = Builder::new_current_thread().enable_all().build()?;
        let listener = runtime.block_on(async { listen(address) }).map_err(|error| {
            let hint = if error.kind() == io::ErrorKind::AddrInUse {
                "; choose another with --port"
            } else {
                ""
            };
            anyhow!("cannot listen on {address}: {error}{hint}")
        })?;
        Ok(Self { runtime, listener })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }

    pub fn run(self, monitor: &'static Monitor) {
        let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
        LocalSet::new().block_on(&self.runtime, async {
            while let Ok(place) = Arc::clone(&places).acquire_owned().await {
                let Ok((stream, _)) = self.listener.accept().await else {
                    // Most likely there are no file handles left, until a connection ends.
                    tokio::time::sleep(Duration::from_millis(100)).await;
                    continue;
                };
                _ = stream.set_nodelay(true);
                spawn_local(async move {
                    monitor.serve_tokio(stream).await;
                    drop(place);
                });
            }
        });
    }
}

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // On Windows this would let two servers share the port.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.set_send_buffer_size(SEND_BUFFER_BYTES)?;
    socket.bind(address)?;
    socket.listen(256)
}
