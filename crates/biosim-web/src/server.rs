//! Serves one connection with `picoserve`, on Embassy or Tokio.

use core::cell::Cell;

use heapless::String;
use picoserve::io::{Read, Socket};
use picoserve::request::{Path, Request};
use picoserve::response::{Response, ResponseWriter, StatusCode};
use picoserve::routing::PathRouterService;
use picoserve::time::Duration;
use picoserve::{ResponseSent, Router, Server, Timeouts, Timer};

use crate::routes::{Head, JSON, Reply, Route};
use crate::view::Outline;
use crate::websocket::{self, FULL, WRITE_TIMEOUT};
use crate::{Monitor, messages};

const TIMEOUTS: Timeouts = Timeouts {
    // Browsers open spare connections, which would otherwise sit on a board's few sockets.
    start_read_request: Duration::from_secs(2),
    persistent_start_read_request: Duration::from_secs(1),
    read_request: Duration::from_secs(3),
    write: WRITE_TIMEOUT,
};

impl<const CLIENTS: usize> Monitor<CLIENTS> {
    /// Serves a connection until it ends. Run it on a `LocalSet`, as it is not `Send`.
    #[cfg(feature = "tokio")]
    pub async fn serve_tokio(&self, stream: tokio::net::TcpStream) {
        // Browsers send the cookies of every program that has ever used `localhost`.
        self.serve::<_, picoserve::time::TokioTimer, { 16 * 1024 }>(stream).await;
    }

    /// Serves a connection of `embassy-net` 0.9 until it ends.
    #[cfg(feature = "embassy")]
    pub async fn serve_embassy(&self, socket: embassy_net::tcp::TcpSocket<'_>) {
        self.serve::<_, picoserve::time::EmbassyTimer, 1536>(socket).await;
    }

    /// A connection that fails concerns nobody but its own client.
    async fn serve<Runtime, T: Timer<Runtime> + Default, const REQUEST_BYTES: usize>(
        &self,
        mut socket: impl Socket<Runtime>,
    ) {
        let (timer, upgrade) = (T::default(), Cell::new(None));
        let mut is_sound = false;
        // In a block, so that a WebSocket reuses the request's memory.
        {
            let router = Router::from_service(Service { monitor: self, upgrade: &upgrade });
            let (config, mut buffer) = (picoserve::Config::new(TIMEOUTS), [0; REQUEST_BYTES]);
            Server::custom(&router, T::default(), &config, &mut buffer)
                .serve(BorrowedSocket { socket: &mut socket, is_sound: &mut is_sound })
                .await
                .ok();
        }
        if is_sound && let Some(Upgrade { is_student }) = upgrade.get() {
            is_sound = websocket::run(self, is_student, &mut socket, &timer).await.is_ok();
        }
        if is_sound {
            socket.shutdown(&TIMEOUTS, &timer).await.ok();
        } else {
            socket.abort(&TIMEOUTS, &timer).await.ok();
        }
    }
}

/// A socket that `picoserve` cannot close, since it may go on as a WebSocket.
struct BorrowedSocket<'s, S> {
    socket: &'s mut S,
    /// Set if it would have been shut down in good order.
    is_sound: &'s mut bool,
}

impl<Runtime, S: Socket<Runtime>> Socket<Runtime> for BorrowedSocket<'_, S> {
    type Error = S::Error;
    type ReadHalf<'a>
        = S::ReadHalf<'a>
    where
        Self: 'a;
    type WriteHalf<'a>
        = S::WriteHalf<'a>
    where
        Self: 'a;

    fn split(&mut self) -> (Self::ReadHalf<'_>, Self::WriteHalf<'_>) {
        self.socket.split()
    }

    async fn abort<T: Timer<Runtime>>(
        self,
        _: &Timeouts,
        _: &T,
    ) -> Result<(), picoserve::Error<S::Error>> {
        Ok(())
    }

    async fn shutdown<T: Timer<Runtime>>(
        self,
        _: &Timeouts,
        _: &T,
    ) -> Result<(), picoserve::Error<S::Error>> {
        *self.is_sound = true;
        Ok(())
    }
}

/// A request that has become a WebSocket.
#[derive(Clone, Copy)]
struct Upgrade {
    is_student: bool,
}

struct Service<'m, const CLIENTS: usize> {
    monitor: &'m Monitor<CLIENTS>,
    upgrade: &'m Cell<Option<Upgrade>>,
}

impl<const CLIENTS: usize> PathRouterService for Service<'_, CLIENTS> {
    async fn call_path_router_service<R: Read, W: ResponseWriter<Error = R::Error>>(
        &self,
        _: &(),
        (): (),
        path: Path<'_>,
        request: Request<'_, R>,
        writer: W,
    ) -> Result<ResponseSent, W::Error> {
        // A header that is not text is kept as one that matches nothing.
        let header =
            |name| request.parts.headers().get(name).map(|value| value.as_str().unwrap_or("?"));
        let head = Head {
            method: request.parts.method(),
            path: path.encoded(),
            host: header("host"),
            origin: header("origin"),
            accept_encoding: header("accept-encoding"),
            is_upgrade: header("upgrade")
                .is_some_and(|protocol| protocol.eq_ignore_ascii_case("websocket")),
        };
        let key =
            header("sec-websocket-key").filter(|_| header("sec-websocket-version") == Some("13"));
        let is_student = request.parts.query().is_some_and(|query| query.0 == "student");
        let mut text = String::<320>::new();
        let reply = match head.route(&self.monitor.access) {
            Route::Fixed(reply) => reply,
            Route::Status => {
                let (outline, health, clients, is_class) = self.monitor.with(|shared| {
                    (Outline::of(&shared.status), shared.health, shared.clients(), shared.is_class)
                });
                // A request carries no PIN.
                let is_student = is_student || is_class && self.monitor.access.pin.is_some();
                messages::health(&mut text, &outline, &health, [clients, CLIENTS], is_student).ok();
                Reply { content_type: JSON, ..Reply::text(200, &text) }
            }
            Route::WebSocket => match key {
                None => Reply {
                    header: Some(("Sec-WebSocket-Version", "13")),
                    ..Reply::text(400, "That is not a WebSocket handshake of version 13.\n")
                },
                Some(_) if self.monitor.clients() == CLIENTS => Reply::text(503, FULL),
                Some(key) => {
                    let accept = websocket::accept_key(key.as_bytes());
                    let response = Response::empty(StatusCode::SWITCHING_PROTOCOLS).with_headers([
                        ("Upgrade", "websocket"),
                        ("Connection", "upgrade"),
                        ("Sec-WebSocket-Accept", str::from_utf8(&accept).unwrap_or_default()),
                    ]);
                    self.upgrade.set(Some(Upgrade { is_student }));
                    return writer
                        .write_response(request.body_connection.finalize().await?, response)
                        .await;
                }
            },
        };
        let response = Response::new(StatusCode::new(reply.status), reply.body)
            .with_content_type(reply.content_type)
            .with_headers(reply.header)
            .with_headers([
                ("Cache-Control", "no-store"),
                ("X-Content-Type-Options", "nosniff"),
                ("Content-Security-Policy", env!("BIOSIM_PAGE_POLICY")),
            ]);
        writer.write_response(request.body_connection.finalize().await?, response).await
    }
}
