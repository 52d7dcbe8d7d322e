//! `biosim serve`: the instrument on a laptop, in real time.

mod bench;
mod class;
mod ports;
mod web;

use std::io::{IsTerminal, Write};
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use anyhow::{Context, Result};
use bench::Bench;
use biosim::Script;
use biosim_device::Config;
use biosim_web::Access;
use ports::{ConsolePort, DisplayPort};

const MOST_CLIENTS: usize = 64;
type Monitor = biosim_web::Monitor<MOST_CLIENTS>;

#[derive(clap::Args)]
pub struct Arguments {
    /// The web page's port; 0 takes any that is free
    #[arg(long, default_value_t = 8080)]
    port: u16,
    /// The address to listen on; 0.0.0.0 lets the whole network in, and shows students where to go
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    host: IpAddr,
    /// Also answer to this host name, besides localhost and numeric addresses
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// Let only those who give these 4 to 16 digits control it from the web
    #[arg(long, value_name = "DIGITS", env = "BIOSIM_PIN", hide_env_values = true)]
    pin: Option<String>,
    /// Start with a scenario: a file, or one that 'biosim list --scenarios' shows
    #[arg(long, value_name = "NAME|FILE")]
    scenario: Option<PathBuf>,
    /// Drive a Nextion display on this serial port
    #[arg(long, value_name = "DEVICE")]
    nextion: Option<PathBuf>,
    /// The resolution of the DAC whose codes are reported
    #[arg(long, value_name = "BITS", default_value_t = 8)]
    dac: u8,
    /// How far ahead the queue is filled, from 5 to 300, which is the delay of a change
    #[arg(long, value_name = "MS", default_value_t = 50)]
    latency: u16,
}

impl Arguments {
    fn access(&self) -> Result<Access> {
        let names = self.allow_host.iter().map(|name| &*name.clone().leak());
        let access = Access::OPEN.with_host_names(names.collect::<Vec<_>>().leak());
        Ok(self.pin.clone().map_or(Ok(access), |pin| access.with_pin(pin.leak()))?)
    }
}

/// It runs until it is killed. What it leaks is needed for that long.
pub fn run(arguments: &Arguments) -> Result<()> {
    let monitor: &'static Monitor = Box::leak(Box::new(Monitor::new(arguments.access()?)));
    let script = arguments.scenario.as_ref().map(Script::open).transpose()?;
    let config = Config::new(arguments.dac).with_latency_ms(arguments.latency);
    let mut bench = Bench::new(config, monitor, script.as_ref())?;
    let display = arguments.nextion.as_deref().map(DisplayPort::open).transpose()?;
    let server = web::Server::bind(SocketAddr::new(arguments.host, arguments.port))?;
    if !arguments.host.is_loopback() && arguments.pin.is_none() {
        crate::note(
            "anyone on the network can control it and read the rhythm; --pin lets them only watch",
        );
    }
    let lock = if arguments.pin.is_some() { "\ncontrolling it needs the PIN" } else { "" };
    let address = server.address()?;
    let urls =
        if arguments.host.is_loopback() { Vec::new() } else { class::students_urls(address) };
    let students: String = urls.iter().map(|url| format!("\nstudents open: {url}")).collect();
    let mut errors = std::io::stderr();
    if let Some(code) = urls.first().and_then(|url| class::qr_code(url, errors.is_terminal())) {
        _ = errors.write_all(code.as_bytes());
    }
    // Not every browser opens 0.0.0.0.
    let own = if address.ip() == Ipv4Addr::UNSPECIFIED {
        (Ipv4Addr::LOCALHOST, address.port()).into()
    } else {
        address
    };
    let about = format!("web monitor: http://{own}/{lock}{students}\nto end it: Ctrl-C");
    std::thread::Builder::new()
        .name("web".to_owned())
        .spawn(move || server.run(monitor))
        .context("cannot start the web server's thread")?;
    bench.run(&about, ConsolePort::open(), display)
}
