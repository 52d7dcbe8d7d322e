//! Shares a few sockets between ports 80 and 81.

use embassy_futures::select::{Either, select};
use embassy_net::Stack;
use embassy_net::tcp::TcpSocket;
use embassy_time::{Duration, Timer};
use esp_sync::NonReentrantMutex;

use super::{CLIENTS, Monitor};

/// With every client watching, one is left on each port to serve a page or to refuse a fifth.
pub(super) const CONNECTIONS: usize = CLIENTS + 2;
const PORTS: [u16; 2] = [80, 81];
/// A phone that has left the network gives up its place after this.
const PEER_TIMEOUT: Duration = Duration::from_secs(15);

/// How many sockets are listening on each port.
static LISTENERS: NonReentrantMutex<[u8; 2]> = NonReentrantMutex::new([0; 2]);

/// One listens on 81 once one listens on 80, and the rest on 80.
fn port_for_another(listeners: [u8; 2]) -> usize {
    usize::from(listeners[0] > 0 && listeners[1] == 0)
}

/// Ends when a socket that listens on this port is more needed on the other.
async fn needed_elsewhere(port: usize) {
    loop {
        Timer::after_millis(100).await;
        let mut others = LISTENERS.with(|listeners| *listeners);
        others[port] -= 1;
        if port_for_another(others) != port {
            return;
        }
    }
}

#[embassy_executor::task(pool_size = CONNECTIONS)]
pub(super) async fn serve(stack: Stack<'static>, monitor: &'static Monitor) -> ! {
    let (mut received, mut sent) = ([0; 768], [0; 3072]);
    loop {
        let mut socket = TcpSocket::new(stack, &mut received, &mut sent);
        // Set now, so that a handshake that is never finished ends too.
        socket.set_timeout(Some(PEER_TIMEOUT));
        let port = LISTENERS.with(|listeners| {
            let port = port_for_another(*listeners);
            listeners[port] += 1;
            port
        });
        let outcome = select(socket.accept(PORTS[port]), needed_elsewhere(port)).await;
        LISTENERS.with(|listeners| listeners[port] -= 1);
        if let Either::First(Ok(())) = outcome {
            socket.set_nagle_enabled(false);
            socket.set_keep_alive(Some(PEER_TIMEOUT / 3));
            monitor.serve_embassy(socket).await;
        }
    }
}
