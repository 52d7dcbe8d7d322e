//! Serves one connection with `picoserve`, on Embassy or Tokio.

use core::marker::PhantomData;

use heapless::String;
use picoserve::extract::FromRequest;
use picoserve::futures::Either;
use picoserve::io::{Read, Socket, Write};
use picoserve::request::{Path, Request};
use picoserve::response::ws::{
    Message, ReadFrameError, ReadMessageError, SocketRx, SocketTx, WebSocketCallback,
    WebSocketUpgrade,
};
use picoserve::response::{IntoResponse, Response, ResponseWriter, StatusCode};
use picoserve::routing::PathRouterService;
use picoserve::time::Duration;
use picoserve::{ResponseSent, Router, Server, Timeouts, Timer};

use crate::routes::{Head, JSON, Reply, Route};
use crate::{Monitor, Session, messages};

const LONGEST_COMMAND_BYTES: usize = 512;

const TICK_MS: u64 = 10;
/// So that a peer that has vanished is noticed even while nothing plays.
const TICKS_PER_PING: u32 = 500;
const FRAME_TIMEOUT: Duration = Duration::from_secs(10);
const TIMEOUTS: Timeouts = Timeouts {
    // Browsers open spare connections, which would otherwise sit on a board's few sockets.
    start_read_request: Duration::from_secs(2),
    persistent_start_read_request: Duration::from_secs(1),
    read_request: Duration::from_secs(3),
    // How long a client may take nothing and keep its place.
    write: Duration::from_secs(120),
};

impl<const CLIENTS: usize> Monitor<CLIENTS> {
    /// Serves a connection until it ends. Run it on a `LocalSet`, as it is not `Send`.
    #[cfg(feature = "tokio")]
    pub async fn serve_tokio(&self, stream: tokio::net::TcpStream) {
        // Browsers send the cookies of every program that has ever used `localhost`.
        self.serve::<_, picoserve::time::TokioTimer>(stream, &mut [0; 16 * 1024]).await;
    }

    /// Serves a connection of `embassy-net` 0.9 until it ends.
    #[cfg(feature = "embassy")]
    pub async fn serve_embassy(&self, socket: embassy_net::tcp::TcpSocket<'_>) {
        self.serve::<_, picoserve::time::EmbassyTimer>(socket, &mut [0; 1536]).await;
    }

    async fn serve<Runtime, T: Timer<Runtime> + Default>(
        &self,
        socket: impl Socket<Runtime>,
        buffer: &mut [u8],
    ) {
        let router =
            Router::from_service(Service::<_, T, CLIENTS> { monitor: self, timer: PhantomData });
        let config = picoserve::Config::new(TIMEOUTS);
        // A connection that fails concerns nobody but its own client.
        Server::custom(&router, T::default(), &config, buffer).serve(socket).await.ok();
    }
}

struct Service<'m, Runtime, T, const CLIENTS: usize> {
    monitor: &'m Monitor<CLIENTS>,
    timer: PhantomData<(Runtime, T)>,
}

impl<Runtime, T: Timer<Runtime> + Default, const CLIENTS: usize> PathRouterService
    for Service<'_, Runtime, T, CLIENTS>
{
    async fn call_path_router_service<R: Read, W: ResponseWriter<Error = R::Error>>(
        &self,
        _: &(),
        (): (),
        path: Path<'_>,
        mut request: Request<'_, R>,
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
        let mut text = String::<320>::new();
        let reply = match head.route(&self.monitor.access) {
            Route::Fixed(reply) => reply,
            Route::Status => {
                let (status, health, clients) = self
                    .monitor
                    .with(|shared| (shared.status.clone(), shared.health, shared.clients()));
                messages::health(&mut text, &status, &health, clients, CLIENTS).ok();
                Reply { content_type: JSON, ..Reply::text(200, &text) }
            }
            Route::WebSocket => {
                match WebSocketUpgrade::from_request(
                    &(),
                    request.parts,
                    request.body_connection.body(),
                )
                .await
                {
                    Err(_) => {
                        Reply::text(400, "That is not a WebSocket handshake of version 13.\n")
                    }
                    Ok(_) if self.monitor.clients() == CLIENTS => Reply::text(503, FULL),
                    Ok(upgrade) => {
                        let client = Client::<Runtime, T, CLIENTS> {
                            monitor: self.monitor,
                            timer: PhantomData,
                        };
                        return upgrade
                            .on_upgrade(client)
                            .write_to(request.body_connection.finalize().await?, writer)
                            .await;
                    }
                }
            }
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

const FULL: &str = "Every place is taken. Try again when a client has left.";

struct Client<'m, Runtime, T, const CLIENTS: usize> {
    monitor: &'m Monitor<CLIENTS>,
    timer: PhantomData<(Runtime, T)>,
}

impl<Runtime, T: Timer<Runtime> + Default, const CLIENTS: usize> WebSocketCallback
    for Client<'_, Runtime, T, CLIENTS>
{
    async fn run<R: Read, W: Write<Error = R::Error>>(
        self,
        mut rx: SocketRx<R>,
        mut tx: SocketTx<W>,
    ) -> Result<(), W::Error> {
        // Another client may have taken the last place during the handshake.
        let Some(mut session) = self.monitor.connect() else { return tx.close((1013, FULL)).await };
        let (timer, mut buffer, mut ticks) = (T::default(), [0; LONGEST_COMMAND_BYTES], 0_u32);
        let tick = || timer.delay(Duration::from_millis(TICK_MS));
        let ending = loop {
            send_news(&mut session, &mut tx).await?;
            ticks = (ticks + 1) % TICKS_PER_PING;
            if ticks == 0 {
                tx.send_ping(&[]).await?;
            }
            if !session.is_ready() {
                tick().await;
                continue;
            }
            let Ok(received) =
                timer.run_with_timeout(FRAME_TIMEOUT, rx.next_message(&mut buffer, tick())).await
            else {
                break (1002, "a frame was left unfinished");
            };
            match received? {
                Either::Second(()) => continue,
                Either::First(Ok(Message::Text(text))) => _ = session.receive(text),
                Either::First(Ok(Message::Binary(_))) => {
                    session.answer_now(None, Err(&"commands are text, not binary"))
                }
                Either::First(Ok(Message::Ping(data))) => tx.send_pong(data).await?,
                Either::First(Ok(Message::Pong(_))) => {}
                Either::First(Ok(Message::Close(_))) => break (1000, ""),
                Either::First(Err(error)) => {
                    let (code, reason) = describe(&error);
                    session.answer_now(None, Err(&reason));
                    send_news(&mut session, &mut tx).await?;
                    break (code, reason);
                }
            }
            // A client that never stops sending must not keep a one-core board from its other tasks.
            timer.delay(Duration::from_millis(1)).await;
        };
        drop(session);
        tx.close(ending).await
    }
}

async fn send_news<W: Write, const CLIENTS: usize>(
    session: &mut Session<'_, CLIENTS>,
    tx: &mut SocketTx<W>,
) -> Result<(), W::Error> {
    // A slow link always has more, and its client's commands still need reading.
    const MOST_AT_ONCE: usize = 32;
    for _ in 0..MOST_AT_ONCE {
        let Some(message) = session.next_message() else { break };
        tx.send_text(message).await?;
    }
    Ok(())
}

/// The rest of a frame that was refused cannot be told from the next one, so the socket closes.
fn describe(error: &ReadMessageError) -> (u16, &'static str) {
    const { assert!(LONGEST_COMMAND_BYTES == 512) };
    match error {
        ReadMessageError::ReadFrameError(
            ReadFrameError::OutOfSpace | ReadFrameError::MessageIsTooLong(_),
        ) => (1009, "a command is at most 512 bytes"),
        ReadMessageError::TextIsNotUtf8 => (error.code(), "that text is not UTF-8"),
        _ => (error.code(), "that is not a WebSocket frame that can come here"),
    }
}
