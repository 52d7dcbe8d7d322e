//! A Nextion at the end of a serial line, written from its instruction set and sharing no code with
//! the driver. Nextion publishes no timings, so those here are guesses on the slow side.

mod canvas;
mod pages;

use std::collections::{BTreeMap, VecDeque};

pub use canvas::Canvas;
use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write, WriteReady};
pub use pages::Component;

const FIFO: usize = 128;
const BUFFER: usize = 1024;
const END: [u8; 3] = [0xff; 3];
const PIXELS_PER_US: i64 = 4;

const BAD_INSTRUCTION: u8 = 0x00;
const BAD_PAGE: u8 = 0x03;
const BAD_FONT: u8 = 0x05;
const BAD_BAUD: u8 = 0x11;
const BAD_NAME: u8 = 0x1a;
const BAD_ARGUMENTS: u8 = 0x1e;

#[derive(Default)]
pub struct Display {
    pub canvas: Canvas,
    has_pages: bool,
    pub page: usize,
    /// The rate that its project starts at, the one that it has now, and the host's.
    pub project_baud: u32,
    pub baud: u32,
    pub host_baud: u32,
    sends_positions: bool,
    components: BTreeMap<&'static str, Component>,
    pub waveform: [Vec<u8>; 2],
    host_fifo: VecDeque<u8>,
    buffer: VecDeque<u8>,
    replies: VecDeque<u8>,
    arrived: VecDeque<u8>,
    /// Toward the display, and from it.
    bits_owed: [u32; 2],
    busy_us: i64,
    /// How long it takes over an instruction.
    pub instruction_us: i64,
    /// Each instruction that it refused.
    pub refused: Vec<String>,
    pub fullest_buffer: usize,
    /// The bytes that the host sent in each millisecond.
    pub traffic: Vec<usize>,
    /// Flips a bit of every so many bytes, either way.
    pub corrupts_every: Option<usize>,
    pub is_mute: bool,
    pub reports_releases: bool,
    /// The model that it gives, in place of the one of its size.
    pub model: Option<&'static str>,
    /// A real display is reported to lose the instruction after `connect`.
    loses_next: bool,
    bytes_carried: usize,
}

impl Display {
    /// With the original pages, at 115200 baud.
    pub fn new() -> Self {
        let mut display =
            Self { has_pages: true, project_baud: 115_200, ..Self::empty(800, 480, &[24]) };
        display.restart(false);
        display
    }

    /// With one empty page and fonts of these heights, at the factory's 9600 baud.
    pub fn empty(width: usize, height: usize, fonts: &[usize]) -> Self {
        let (canvas, baud) = (Canvas::new(width, height, fonts), 9600);
        Self {
            canvas,
            project_baud: baud,
            baud,
            host_baud: 115_200,
            instruction_us: 700,
            reports_releases: true,
            ..Self::default()
        }
    }

    /// A finger comes down on a place, or leaves it.
    pub fn touch_at(&mut self, place: [usize; 2], is_press: bool) {
        if self.sends_positions {
            let [x, y] = place.map(|pixels| (pixels as u16).to_be_bytes());
            self.reply(&[0x67, x[0], x[1], y[0], y[1], is_press.into()]);
        }
    }

    /// Presses and releases the topmost place that shows this text.
    #[track_caller]
    pub fn tap(&mut self, text: &str) {
        let Some(&place) = self.canvas.places_of(text).first() else {
            panic!("no '{text}' among {:?}", self.canvas.texts)
        };
        self.touch_at(place, true);
        self.touch_at(place, false);
    }

    pub fn load(&mut self, page: usize) {
        if self.has_pages {
            self.components = pages::components_of(page);
        }
        self.canvas.blank();
        (self.page, self.waveform, self.busy_us) = (page, Default::default(), 60_000);
    }

    pub fn restart(&mut self, announces: bool) {
        self.load(0);
        (self.baud, self.sends_positions) = (self.project_baud, false);
        self.buffer.clear();
        if announces {
            self.reply(&[0, 0, 0]);
            self.reply(&[0x88]);
        }
    }

    pub fn overflow(&mut self) {
        self.buffer.clear();
        self.reply(&[0x24]);
    }

    pub fn hang_ms(&mut self, ms: i64) {
        self.busy_us = 1000 * ms;
    }

    pub fn reply(&mut self, payload: &[u8]) {
        if !self.is_mute {
            self.replies.extend(payload.iter().chain(&END));
        }
    }

    fn carry(&mut self, byte: u8) -> u8 {
        // At the wrong rate nothing of a byte survives.
        if self.baud.abs_diff(self.host_baud) > self.baud / 30 {
            return byte.wrapping_mul(37) & 0xf0;
        }
        self.bytes_carried += 1;
        let is_hit =
            self.corrupts_every.is_some_and(|every| self.bytes_carried.is_multiple_of(every));
        byte ^ u8::from(is_hit) << (self.bytes_carried / 7 % 8)
    }

    pub fn pass_a_millisecond(&mut self) {
        self.traffic.push(0);
        let [toward, from] = [(0, self.host_baud), (1, self.baud)].map(|(way, baud)| {
            let bits = self.bits_owed[way] + baud;
            self.bits_owed[way] = bits % 10_000;
            bits / 10_000
        });
        for _ in 0..toward {
            if let Some(byte) = self.host_fifo.pop_front().map(|byte| self.carry(byte)) {
                self.buffer.push_back(byte);
                self.fullest_buffer = self.fullest_buffer.max(self.buffer.len());
                if self.buffer.len() >= BUFFER {
                    self.overflow();
                }
            }
        }
        for _ in 0..from {
            if let Some(byte) = self.replies.pop_front().map(|byte| self.carry(byte)) {
                self.arrived.push_back(byte);
            }
        }
        self.busy_us = (self.busy_us - 1000).max(-1000);
        while self.busy_us < 0
            && let Some(length) =
                self.buffer.make_contiguous().windows(3).position(|three| three == END)
        {
            let bytes: Vec<u8> = self.buffer.drain(..length + 3).take(length).collect();
            let text = String::from_utf8_lossy(&bytes).into_owned();
            self.busy_us += self.instruction_us;
            if !std::mem::take(&mut self.loses_next)
                && let Err(code) = self.execute(&text)
            {
                self.reply(&[code]);
                // A lone terminator is how a host clears the line.
                self.refused.extend(Some(text).filter(|text| !text.is_empty()));
            }
        }
    }

    /// Gives the code that it refuses with.
    fn execute(&mut self, text: &str) -> Result<(), u8> {
        const RATES: [u32; 13] = [
            2400, 4800, 9600, 19_200, 31_250, 38_400, 57_600, 115_200, 230_400, 250_000, 256_000,
            512_000, 921_600,
        ];
        match text.split_once([' ', '=']).unwrap_or((text, "")) {
            ("sendme", "") => self.reply(&[0x66, self.page as u8]),
            ("connect", "") => {
                let model = format!(
                    "NX{:.2}{:.2}T035_011R",
                    self.canvas.width.to_string(),
                    self.canvas.height.to_string()
                );
                let model = self.model.unwrap_or(&model);
                self.loses_next = true;
                self.reply(
                    format!("comok 1,30601-0,{model},163,61488,D264B8204F0E1828,16777216")
                        .as_bytes(),
                );
            }
            ("page", page) => {
                let pages = if self.has_pages { pages::PAGES.len() } else { 1 };
                self.load(page.parse().ok().filter(|&page| page < pages).ok_or(BAD_PAGE)?);
            }
            ("baud", rate) => {
                self.baud = rate.parse().ok().filter(|rate| RATES.contains(rate)).ok_or(BAD_BAUD)?
            }
            ("bkcmd", "2") => {}
            ("sendxy", state @ ("0" | "1")) => self.sends_positions = state == "1",
            ("get", "sendxy") => self.reply(&[0x71, self.sends_positions.into(), 0, 0, 0]),
            (keyword @ ("cls" | "fill" | "xstr"), arguments) => {
                self.busy_us += self.canvas.draw(keyword, arguments)? as i64 / PIXELS_PER_US;
            }
            _ => self.execute_on_components(text).ok_or(BAD_NAME)?,
        }
        Ok(())
    }
}

impl ErrorType for Display {
    type Error = ErrorKind;
}

impl ReadReady for Display {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        assert!(self.arrived.len() <= FIFO, "the host's FIFO overflowed");
        Ok(!self.arrived.is_empty())
    }
}

impl Read for Display {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        buffer[0] = self.arrived.pop_front().expect("a read that would block");
        Ok(1)
    }
}

impl WriteReady for Display {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(self.host_fifo.len() < FIFO)
    }
}

impl Write for Display {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        let count = bytes.len().min(FIFO - self.host_fifo.len());
        assert!(count > 0, "a write that would block");
        self.host_fifo.extend(&bytes[..count]);
        *self.traffic.last_mut().unwrap() += count;
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        panic!("a flush would block")
    }
}
