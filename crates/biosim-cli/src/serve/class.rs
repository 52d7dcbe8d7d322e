//! Tells a teacher where the students find the monitor.

use std::net::{IpAddr, SocketAddr};

use qrcode::QrCode;
use qrcode::render::unicode::Dense1x2;

/// The student's view at each of this computer's addresses that the server listens on. The
/// likeliest for a classroom's network comes first.
pub fn students_urls(listening: SocketAddr) -> Vec<String> {
    let mut addresses = vec![listening.ip()];
    if listening.ip().is_unspecified() {
        let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
        let usable = interfaces.iter().filter(|own| !own.is_loopback() && !own.is_link_local());
        addresses =
            usable.map(|own| own.ip()).filter(|own| own.is_ipv4() || listening.is_ipv6()).collect();
    }
    addresses.sort_by_key(unlikeliness);
    let url = |address| format!("http://{}/student", SocketAddr::new(address, listening.port()));
    addresses.into_iter().map(url).collect()
}

/// Wi-Fi mostly hands out 192.168 or 10, and containers mostly 172.
fn unlikeliness(address: &IpAddr) -> u8 {
    match address {
        IpAddr::V4(address) => match address.octets() {
            [192, 168, ..] => 0,
            [10, ..] => 1,
            [172, 16..32, ..] => 3,
            _ => 2,
        },
        IpAddr::V6(_) => 4,
    }
}

/// In block letters. With `has_colours` it is black on white whatever the terminal's own colours
/// are, and otherwise it is for dark letters on a light ground.
pub fn qr_code(url: &str, has_colours: bool) -> Option<String> {
    let picture = QrCode::new(url).ok()?.render::<Dense1x2>().build();
    let (start, end) = if has_colours { ("\x1b[30;107m", "\x1b[0m") } else { ("", "") };
    Some(picture.lines().map(|line| format!("{start}{line}{end}\n")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_classrooms_network_comes_before_a_containers() {
        let mut addresses = ["fd00::2", "172.17.0.1", "172.32.0.1", "10.0.0.5", "192.168.1.9"];
        addresses.sort_by_key(|address| unlikeliness(&address.parse().unwrap()));
        assert_eq!(addresses, ["192.168.1.9", "10.0.0.5", "172.32.0.1", "172.17.0.1", "fd00::2"]);
    }

    #[test]
    fn a_chosen_address_is_the_only_one() {
        let urls = students_urls("[fd00::2]:8080".parse().unwrap());
        assert_eq!(urls, ["http://[fd00::2]:8080/student"]);
    }
}
