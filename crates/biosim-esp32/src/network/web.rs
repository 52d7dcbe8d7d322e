//! A few sockets, each of which takes whichever request has waited longest.

use embassy_net::Stack;
use embassy_net::tcp::{State, TcpSocket};
use embassy_time::{Duration, Instant, Timer, with_timeout};

use super::{CLIENTS, Monitor, backlog};

/// With every client watching, two are left to serve pages or to refuse a fifth.
pub(super) const CONNECTIONS: usize = CLIENTS + 2;
/// A phone that has left the network gives up its place after this.
const PEER_TIMEOUT: Duration = Duration::from_secs(15);
/// A request may have waited so long that its sender has given up.
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(3);
const HANDSHAKE_POLL: Duration = Duration::from_millis(50);

/// Whether a connection was made. A sender that has given up resets the socket to listening, and
/// `accept` alone would wait on.
async fn accept(socket: &mut TcpSocket<'_>, port: u16) -> bool {
    let deadline = Instant::now() + HANDSHAKE_TIMEOUT;
    if let Ok(outcome) = with_timeout(HANDSHAKE_POLL, socket.accept(port)).await {
        return outcome.is_ok();
    }
    while Instant::now() < deadline {
        match socket.state() {
            State::Listen if !backlog::has_admitted() => break,
            State::Listen | State::SynReceived => Timer::after(HANDSHAKE_POLL).await,
            _ => return true,
        }
    }
    false
}

#[embassy_executor::task(pool_size = CONNECTIONS)]
pub(super) async fn serve(stack: Stack<'static>, monitor: &'static Monitor) -> ! {
    let (mut received, mut sent) = ([0; 768], [0; 2880]);
    loop {
        let mut socket = TcpSocket::new(stack, &mut received, &mut sent);
        let port = backlog::admit().await;
        if accept(&mut socket, port).await {
            socket.set_timeout(Some(PEER_TIMEOUT));
            socket.set_nagle_enabled(false);
            socket.set_keep_alive(Some(PEER_TIMEOUT / 3));
            monitor.serve_embassy(socket).await;
        }
    }
}
