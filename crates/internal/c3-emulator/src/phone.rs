//! A phone on the board's network. Its stack is `smoltcp`, on frames in memory and no host socket.

use std::collections::VecDeque;
use std::net::Ipv4Addr;

use anyhow::{Context, Result};
use smoltcp::iface::{Config, Interface, SocketHandle, SocketSet};
use smoltcp::phy::{self, Device, DeviceCapabilities, Medium};
use smoltcp::socket::{dhcpv4, dns, tcp};
use smoltcp::time::Instant;
use smoltcp::wire::{DnsQueryType, EthernetAddress, IpAddress};

#[derive(Default)]
pub struct Air {
    pub heard: VecDeque<Vec<u8>>,
    pub said: VecDeque<Vec<u8>>,
}

pub struct Heard(Vec<u8>);
pub struct Saying<'a>(&'a mut VecDeque<Vec<u8>>);

impl Device for Air {
    type RxToken<'a> = Heard;
    type TxToken<'a> = Saying<'a>;

    fn receive(&mut self, _: Instant) -> Option<(Heard, Saying<'_>)> {
        Some((Heard(self.heard.pop_front()?), Saying(&mut self.said)))
    }

    fn transmit(&mut self, _: Instant) -> Option<Saying<'_>> {
        Some(Saying(&mut self.said))
    }

    fn capabilities(&self) -> DeviceCapabilities {
        let mut capabilities = DeviceCapabilities::default();
        (capabilities.medium, capabilities.max_transmission_unit) = (Medium::Ethernet, 1514);
        capabilities
    }
}

impl phy::RxToken for Heard {
    fn consume<R, F: FnOnce(&[u8]) -> R>(self, read: F) -> R {
        read(&self.0)
    }
}

impl phy::TxToken for Saying<'_> {
    fn consume<R, F: FnOnce(&mut [u8]) -> R>(self, length: usize, write: F) -> R {
        let mut frame = vec![0; length];
        let result = write(&mut frame);
        self.0.push_back(frame);
        result
    }
}

pub struct Connection {
    socket: SocketHandle,
    unsent: Vec<u8>,
    pub received: Vec<u8>,
    pub has_ended: bool,
}

pub struct Phone {
    pub air: Air,
    /// Out of range, with no goodbye.
    pub has_vanished: bool,
    pub connections: Vec<Connection>,
    interface: Interface,
    sockets: SocketSet<'static>,
    dhcp: SocketHandle,
    dns: Option<SocketHandle>,
}

impl Phone {
    pub fn new(number: u8) -> Self {
        let (mut air, mut sockets) = (Air::default(), SocketSet::new(Vec::new()));
        let mut config = Config::new(EthernetAddress([2, 0, 0, 0, 1, number]).into());
        config.random_seed = number.into();
        let interface = Interface::new(config, &mut air, Instant::ZERO);
        let dhcp = sockets.add(dhcpv4::Socket::new());
        Self {
            air,
            has_vanished: false,
            connections: Vec::new(),
            interface,
            sockets,
            dhcp,
            dns: None,
        }
    }

    pub fn has_joined(&self) -> bool {
        self.dns.is_some()
    }

    pub fn poll(&mut self, now_ms: u64) {
        self.interface.poll(Instant::from_millis(now_ms as i64), &mut self.air, &mut self.sockets);
        if let Some(dhcpv4::Event::Configured(lease)) =
            self.sockets.get_mut::<dhcpv4::Socket>(self.dhcp).poll()
        {
            self.interface.update_ip_addrs(|addresses| _ = addresses.push(lease.address.into()));
            lease.router.map(|router| self.interface.routes_mut().add_default_ipv4_route(router));
            let servers: Vec<IpAddress> =
                lease.dns_servers.iter().map(|&server| server.into()).collect();
            self.dns = Some(self.sockets.add(dns::Socket::new(&servers, Vec::new())));
        }
        for connection in self.connections.iter_mut().filter(|connection| !connection.has_ended) {
            let socket = self.sockets.get_mut::<tcp::Socket>(connection.socket);
            let count = socket.send_slice(&connection.unsent).unwrap_or(0);
            connection.unsent.drain(..count);
            while socket.can_recv() {
                _ = socket.recv(|bytes| (bytes.len(), connection.received.extend(&*bytes)));
            }
            if matches!(socket.state(), tcp::State::CloseWait | tcp::State::Closed) {
                socket.close();
                connection.has_ended = true;
            }
        }
    }

    pub fn look_up(&mut self, name: &str) -> Result<dns::QueryHandle> {
        let socket =
            self.sockets.get_mut::<dns::Socket>(self.dns.context("the phone has not joined")?);
        Ok(socket.start_query(self.interface.context(), name, DnsQueryType::A)?)
    }

    pub fn answer_to(&mut self, query: dns::QueryHandle) -> Option<Ipv4Addr> {
        let IpAddress::Ipv4(address) = *self
            .sockets
            .get_mut::<dns::Socket>(self.dns?)
            .get_query_result(query)
            .ok()?
            .first()?;
        Some(address)
    }

    /// Sends a `GET`, and gives the connection's number.
    pub fn get(
        &mut self,
        to: (Ipv4Addr, u16),
        host: &str,
        path: &str,
        headers: &str,
    ) -> Result<usize> {
        let buffer = || tcp::SocketBuffer::new(vec![0; 32 * 1024]);
        let (mut socket, number) = (tcp::Socket::new(buffer(), buffer()), self.connections.len());
        socket.connect(self.interface.context(), to, 50_000 + number as u16)?;
        let unsent = format!("GET {path} HTTP/1.1\r\nHost: {host}\r\n{headers}\r\n").into_bytes();
        self.connections.push(Connection {
            socket: self.sockets.add(socket),
            unsent,
            received: Vec::new(),
            has_ended: false,
        });
        Ok(number)
    }
}

impl Connection {
    pub const UPGRADE: &str = "Upgrade: websocket\r\nConnection: Upgrade\r\n\
        Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\nSec-WebSocket-Version: 13\r\n";

    /// The response's head and body, once the head is whole.
    pub fn response(&self) -> Option<(&str, &[u8])> {
        let length = self.received.windows(4).position(|four| four == b"\r\n\r\n")?;
        Some((str::from_utf8(&self.received[..length]).ok()?, &self.received[length + 4..]))
    }

    pub fn status(&self) -> Option<u16> {
        self.response()?.0.split(' ').nth(1)?.parse().ok()
    }

    /// Sends a short text on a WebSocket, under a mask of zeros.
    pub fn say(&mut self, text: &str) {
        self.unsent
            .extend([0x81, 0x80 | text.len() as u8, 0, 0, 0, 0].iter().chain(text.as_bytes()));
    }

    /// The texts that have come on a WebSocket.
    pub fn messages(&self) -> Vec<&str> {
        let (mut rest, mut messages) =
            (self.response().map_or(&[][..], |(_, body)| body), Vec::new());
        loop {
            let (first, length, after) = match rest {
                [first, 126, high, low, after @ ..] => {
                    (*first, u16::from_be_bytes([*high, *low]), after)
                }
                [first, length @ ..126, after @ ..] => (*first, u16::from(*length), after),
                _ => return messages,
            };
            let Some((payload, after)) = after.split_at_checked(length.into()) else {
                return messages;
            };
            messages.extend(str::from_utf8(payload).ok().filter(|_| first == 0x81));
            rest = after;
        }
    }
}
