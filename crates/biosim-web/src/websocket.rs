//! Runs a [`Session`] on a connection that has been upgraded to a WebSocket.

use core::marker::PhantomData;

use picoserve::Timer;
use picoserve::io::{Read, Socket, Write};
use picoserve::time::Duration;

use crate::frames::{self, Ending, Opcode, Reader, Received};
use crate::messages::LONGEST_MESSAGE;
use crate::{Monitor, Session};

pub(crate) const FULL: &str = "Every place is taken. Try again when a client has left.";

/// How long a client may take nothing and keep its place.
pub(crate) const WRITE_TIMEOUT: Duration = Duration::from_secs(120);
const TICK: Duration = Duration::from_millis(10);
/// So that a peer that has vanished is noticed even while nothing plays.
const TICKS_PER_PING: u32 = 500;
const MOST_TICKS_IN_A_FRAME: u32 = 1000;

pub(crate) struct Broken;

/// The answer to a client's `Sec-WebSocket-Key`.
pub(crate) fn accept_key(key: &[u8]) -> [u8; 28] {
    let hash =
        lhash::Sha1::new().const_update(key).const_update(b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11");
    let mut answer = [0; 28];
    data_encoding::BASE64.encode_mut(&hash.const_result(), &mut answer);
    answer
}

/// Ends when the socket has been closed. An error means that it is broken, or its client takes nothing.
pub(crate) async fn run<Runtime, const CLIENTS: usize>(
    monitor: &Monitor<CLIENTS>,
    is_student: bool,
    socket: &mut impl Socket<Runtime>,
    timer: &impl Timer<Runtime>,
) -> Result<(), Broken> {
    let (mut rx, tx) = socket.split();
    let mut tx = Sender { tx, timer, runtime: PhantomData };
    // Another client may have taken the last place during the handshake.
    let (code, reason) = match &mut monitor.connect_as(is_student) {
        Some(session) => converse(session, &mut rx, &mut tx).await?,
        None => (1013, FULL),
    };
    tx.send(Opcode::Close, &[&code.to_be_bytes(), reason.as_bytes()]).await
}

async fn converse<Runtime, const CLIENTS: usize>(
    session: &mut Session<'_, CLIENTS>,
    rx: &mut impl Read,
    tx: &mut Sender<'_, impl Write, impl Timer<Runtime>, Runtime>,
) -> Result<Ending, Broken> {
    let timer = tx.timer;
    let (mut reader, mut ticks, mut ticks_in_frame) = (Reader::default(), 0, 0);
    let ending = loop {
        tx.send_news(session).await?;
        ticks = (ticks + 1) % TICKS_PER_PING;
        if ticks == 0 {
            tx.send(Opcode::Ping, &[]).await?;
        }
        if !session.is_ready() {
            timer.delay(TICK).await;
            continue;
        }
        ticks_in_frame = if reader.is_in_a_frame() { ticks_in_frame + 1 } else { 0 };
        if ticks_in_frame > MOST_TICKS_IN_A_FRAME {
            break (frames::PROTOCOL_ERROR, "a frame was left unfinished");
        }
        let mut chunk = [0; 64];
        let chunk = chunk.get_mut(..reader.wanted().min(64)).unwrap_or_default();
        let Ok(count) = timer.run_with_timeout(TICK, rx.read(chunk)).await else { continue };
        let bytes = count
            .ok()
            .filter(|&count| count > 0)
            .and_then(|count| chunk.get(..count))
            .ok_or(Broken)?;
        match reader.push(bytes) {
            Ok(None) => continue,
            Ok(Some(Received::Text(text))) => _ = session.receive(text),
            Ok(Some(Received::Binary)) => {
                session.answer_now(None, Err(&"commands are text, not binary"))
            }
            Ok(Some(Received::Ping(data))) => tx.send(Opcode::Pong, &[data]).await?,
            Ok(Some(Received::Nothing)) => {}
            Ok(Some(Received::Close)) => return Ok((1000, "")),
            // The rest of a frame that was refused cannot be told from the next one.
            Err(ending) => break ending,
        }
        // A client that never stops sending must not keep a one-core board from its other tasks.
        timer.delay(Duration::from_millis(1)).await;
    };
    session.answer_now(None, Err(&ending.1));
    tx.send_news(session).await.map(|()| ending)
}

struct Sender<'t, W, T, Runtime> {
    tx: W,
    timer: &'t T,
    runtime: PhantomData<Runtime>,
}

impl<W: Write, T: Timer<Runtime>, Runtime> Sender<'_, W, T, Runtime> {
    async fn send_news<const CLIENTS: usize>(
        &mut self,
        session: &mut Session<'_, CLIENTS>,
    ) -> Result<(), Broken> {
        // A slow link always has more, and its client's commands still need reading.
        const MOST_AT_ONCE: usize = 32;
        for _ in 0..MOST_AT_ONCE {
            let Some(message) = session.next_message() else { break };
            self.send(Opcode::Text, &[message.as_bytes()]).await?;
        }
        Ok(())
    }

    async fn send(&mut self, opcode: Opcode, parts: &[&[u8]]) -> Result<(), Broken> {
        const { assert!(LONGEST_MESSAGE <= u16::MAX as usize) };
        let length: usize = parts.iter().map(|part| part.len()).sum();
        let writing = async {
            self.tx.write_all(&frames::header(opcode, length as u16)).await?;
            for part in parts {
                self.tx.write_all(part).await?;
            }
            Ok::<(), W::Error>(())
        };
        self.timer
            .run_with_timeout(WRITE_TIMEOUT, writing)
            .await
            .map_err(|_| Broken)?
            .map_err(|_| Broken)
    }
}
