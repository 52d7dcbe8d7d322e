use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStdout, Stdio};

use serde_json::Value;

use crate::support::Folder;

struct Server {
    process: Child,
    printed: Option<Lines<BufReader<ChildStdout>>>,
    address: String,
}

impl Server {
    /// Its standard input closes after `typed`.
    fn start(options: &str, typed: &str) -> Self {
        let mut command = Folder::new().command(&format!("serve --port 0{options}"));
        let mut process =
            command.current_dir(".").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        process.stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
        let printed = Some(BufReader::new(process.stdout.take().unwrap()).lines());
        let mut server = Self { process, printed, address: String::new() };
        server.address = server.line_with("web monitor: ").split('/').nth(2).unwrap().to_owned();
        server
    }

    fn line_with(&mut self, text: &str) -> String {
        self.printed.as_mut().unwrap().map(Result::unwrap).find(|line| line.contains(text)).unwrap()
    }

    /// The head and the body of the answer.
    fn request(&self, line: &str, headers: &str) -> (String, Vec<u8>) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(stream, "{line} HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        let mut answer = Vec::new();
        stream.read_to_end(&mut answer).unwrap();
        let body =
            answer.split_off(answer.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4);
        (String::from_utf8(answer).unwrap(), body)
    }

    fn json(&self, path: &str) -> Value {
        serde_json::from_slice(&self.request(&format!("GET {path}"), "Host: localhost").1).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn it_listens_on_the_loopback_and_plays_on_when_its_input_and_output_close() {
    let mut server = Server::start("", "start ecg tachycardia\nplot on");
    assert!(server.address.starts_with("127.0.0.1:"));
    assert!(server.line_with(",hr:120").starts_with(">ecg:"));
    server.printed = None;
    let uptime_ms = || server.json("/api/status")["uptimeMs"].as_u64().unwrap();
    let later_ms = uptime_ms() + 1000;
    while uptime_ms() < later_ms {
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    let status = server.json("/api/status");
    assert_eq!((&status["streaming"], &status["condition"]), (&true.into(), &"tachycardia".into()));
}

#[test]
fn it_serves_a_small_page_and_the_catalogue_under_its_own_names_only() {
    let server = Server::start(" --allow-host lab-pc", "");
    let (head, page) = server.request("GET /", "Host: lab-pc\r\nAccept-Encoding: gzip");
    assert!(
        head.contains("Content-Encoding: gzip")
            && head.contains("default-src 'none'")
            && page.len() < 60_000
    );
    assert!(server.request("GET /?a=b", "Host: localhost").1.starts_with(b"<!DOCTYPE html>"));

    let listed: Value = serde_json::from_str(&Folder::new().run("list --json").stdout).unwrap();
    let names = |conditions: &Value| {
        conditions.as_array().unwrap().iter().map(|each| each["name"].clone()).collect::<Vec<_>>()
    };
    let catalogue = server.json("/api/catalogue");
    assert_eq!(catalogue["signals"].as_array().unwrap().len(), listed.as_object().unwrap().len());
    for signal in catalogue["signals"].as_array().unwrap() {
        assert_eq!(names(&signal["conditions"]), names(&listed[signal["name"].as_str().unwrap()]));
    }

    for (line, headers, status) in [
        ("GET /", "Host: example.org", "403"),
        ("GET /generate_204", "Host: example.org", "403"),
        ("GET /../Cargo.toml", "Host: localhost", "404"),
        ("POST /api/status", "Host: localhost", "405"),
        ("GET /ws", "Host: localhost", "426"),
        ("GET /ws", "Host: localhost\r\nUpgrade: websocket", "400"),
        ("GET /", "nonsense", "400"),
    ] {
        assert_eq!(server.request(line, headers).0.split(' ').nth(1), Some(status), "{line}");
    }
}

#[test]
fn what_keeps_it_from_starting_is_named() {
    let server = Server::start("", "");
    let taken = format!("--port {}", server.address.rsplit(':').next().unwrap());
    for (options, reason) in [
        (taken.as_str(), "choose another with --port"),
        ("--port 0 --pin 12", "a PIN is 4 to 16 digits"),
        ("--port 0 --latency 1", "latency is 1 ms"),
        ("--port 0 --dac 20", "DAC resolution is 20"),
        ("--port 0 --nextion no-such-port", "cannot open the serial port no-such-port"),
    ] {
        let outcome = Folder::new().attempt(&format!("serve {options}"));
        assert!(
            !outcome.succeeded && outcome.stderr.contains(reason),
            "{options}: {}",
            outcome.stderr
        );
    }
}
