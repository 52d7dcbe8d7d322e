//! Phones that join, find the page by themselves, and watch.

use std::net::Ipv4Addr;

use anyhow::{Context, Result};

use super::Trial;
use crate::phone::{Connection, Phone};

pub(super) const WATCHERS: usize = 4;
const BOARD: Ipv4Addr = Ipv4Addr::new(192, 168, 4, 1);
const HOST: &str = "192.168.4.1";
const GZIP: &str = "Accept-Encoding: gzip\r\n";
/// The names and paths by which Android and iOS look for a portal.
const PROBES: [(&str, &str); 2] = [
    ("connectivitycheck.gstatic.com", "/generate_204"),
    ("captive.apple.com", "/hotspot-detect.html"),
];

impl Trial {
    pub(super) fn join_phones(&mut self) -> Result<()> {
        for number in 0..WATCHERS {
            self.join()?;
            // The last is an older client, on its own port and with a message for each sample.
            self.watch(number, if number + 1 < WATCHERS { 80 } else { 81 })?;
        }
        let number = self.join()?;
        let catalogue = self.bench.phones[number].get((BOARD, 80), HOST, "/api/catalogue", "")?;
        let (_, body) = self.whole_response(number, catalogue)?;
        self.catalogue = serde_json::from_slice(&body)?;
        Ok(())
    }

    /// As a phone does by itself: an address, a probe, and the page that the probe is sent on to.
    fn join(&mut self) -> Result<usize> {
        let number = self.bench.phones.len();
        self.bench.phones.push(Phone::new(number as u8));
        self.bench.wait_for("an address", 2000, |bench| {
            bench.phones[number].has_joined().then_some(())
        })?;
        let (host, path) = PROBES[number % PROBES.len()];
        let query = self.bench.phones[number].look_up(host)?;
        let address =
            self.bench.wait_for("DNS", 3000, |bench| bench.phones[number].answer_to(query))?;
        self.expect(
            !address.is_private(),
            format!("some Android phones would not probe {address}"),
        );

        let probe = self.bench.phones[number].get((address, 80), host, path, "")?;
        let (head, _) = self.whole_response(number, probe)?;
        self.expect(
            head.starts_with("HTTP/1.1 302") && head.contains("Location: http://192.168.4.1/\r"),
            format!("a probe got {head}"),
        );
        let page = self.bench.phones[number].get((BOARD, 80), HOST, "/", GZIP)?;
        let (head, body) = self.whole_response(number, page)?;
        self.expect(
            head.contains("text/html") && body.len() > 10_000,
            format!("the page came as {head}"),
        );
        Ok(number)
    }

    /// The WebSocket is then the phone's last connection.
    pub(super) fn watch(&mut self, number: usize, port: u16) -> Result<()> {
        let socket =
            self.bench.phones[number].get((BOARD, port), HOST, "/ws", Connection::UPGRADE)?;
        let is_greeted = |connection: &Connection| {
            connection.messages().first().is_some_and(|first| first.contains(r#""type":"state""#))
        };
        self.bench.wait_for("a WebSocket", 3000, |bench| {
            is_greeted(&bench.phones[number].connections[socket]).then_some(())
        })?;
        if port == 80 {
            self.socket_of(number)?.say(r#"{"type":"subscribe","stream":"batches"}"#);
        }
        Ok(())
    }

    pub(super) fn socket_of(&mut self, phone: usize) -> Result<&mut Connection> {
        self.bench.phones[phone].connections.last_mut().context("that phone has no connection")
    }

    fn whole_response(&mut self, phone: usize, connection: usize) -> Result<(String, Vec<u8>)> {
        self.bench.wait_for("a response to end", 20_000, |bench| {
            bench.phones[phone].connections[connection].has_ended.then_some(())
        })?;
        let (head, body) = self.bench.phones[phone].connections[connection]
            .response()
            .context("a request was refused")?;
        let (head, body) = (head.to_owned(), body.to_vec());
        self.expect(
            head.contains(&format!("Content-Length: {}\r", body.len())),
            format!("a response was cut short: {head}"),
        );
        Ok((head, body))
    }

    /// A browser opens up to six connections at once.
    pub(super) fn crowd_the_server(&mut self) -> Result<()> {
        let phone = &mut self.bench.phones[WATCHERS];
        let paths = ["/", "/api/status", "/api/catalogue", "/", "/api/status", "/"];
        let requests = paths.map(|path| phone.get((BOARD, 80), HOST, path, GZIP));
        let fifth_watcher = phone.get((BOARD, 81), HOST, "/ws", Connection::UPGRADE);
        for (request, status) in
            requests.into_iter().map(|request| (request, 200)).chain([(fifth_watcher, 503)])
        {
            let request = request?;
            self.whole_response(WATCHERS, request)?;
            let given = self.bench.phones[WATCHERS].connections[request].status();
            self.expect(given == Some(status), format!("a request got {given:?}, not {status}"));
        }
        Ok(())
    }

    /// Those who get the trace during the next half second.
    pub(super) fn count_watchers(&mut self) -> Result<usize> {
        let points = |phone: &Phone| {
            let messages = phone.connections.last().map(Connection::messages).unwrap_or_default();
            messages
                .iter()
                .filter(|text| {
                    text.contains(r#""type":"batch""#) || text.contains(r#""type":"signal""#)
                })
                .count()
        };
        let before: Vec<usize> = self.bench.phones.iter().map(points).collect();
        self.bench.run_ms(500)?;
        Ok(self
            .bench
            .phones
            .iter()
            .zip(before)
            .filter(|&(phone, before)| points(phone) >= before + 8)
            .count())
    }
}
