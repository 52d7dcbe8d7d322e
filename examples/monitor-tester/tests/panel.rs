//! The tester with made-up buttons, and a display that follows the HD44780's data sheet.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use biosim_dac::Mcp4921;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorKind, ErrorType, InputPin, OutputPin};
use embedded_hal_mock::eh1::spi::{Mock, Transaction};
use monitor_tester::{Error, Lcd, Tester};

const SELECT: usize = 4;
const ENABLE: usize = 5;

struct Display {
    pins: [bool; 6],
    now_ns: u64,
    busy_until_ns: u64,
    has_four_bits: bool,
    is_on: bool,
    high_nibble: Option<u8>,
    address: usize,
    memory: [u8; 128],
}

impl Display {
    fn latch(&mut self) {
        assert!(self.now_ns >= self.busy_until_ns, "written to while busy");
        let nibble = (0..4).map(|bit| u8::from(self.pins[bit]) << bit).sum::<u8>();
        let byte = match self.high_nibble.take() {
            Some(high) => high << 4 | nibble,
            None if self.has_four_bits => return self.high_nibble = Some(nibble),
            None => nibble << 4,
        };
        match byte {
            _ if self.pins[SELECT] => self.memory[self.address] = byte,
            0x80.. => self.address = usize::from(byte - 0x80),
            0x20..0x40 => self.has_four_bits = byte & 0x10 == 0,
            0x08..0x10 => self.is_on = byte & 0x04 != 0,
            0x01 => self.memory.fill(b' '),
            _ => {}
        }
        self.busy_until_ns = self.now_ns + if byte == 0x01 { 1_520_000 } else { 37_000 };
    }
}

struct Wire(Rc<RefCell<Display>>, usize);

impl ErrorType for Wire {
    type Error = ErrorKind;
}

impl OutputPin for Wire {
    fn set_low(&mut self) -> Result<(), ErrorKind> {
        let mut display = self.0.borrow_mut();
        if std::mem::take(&mut display.pins[self.1]) && self.1 == ENABLE {
            display.latch();
        }
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), ErrorKind> {
        self.0.borrow_mut().pins[self.1] = true;
        Ok(())
    }
}

impl DelayNs for Wire {
    fn delay_ns(&mut self, ns: u32) {
        self.0.borrow_mut().now_ns += u64::from(ns);
    }
}

type Pressed = Rc<Cell<Result<Option<usize>, ErrorKind>>>;

struct Button(Pressed, usize);

impl ErrorType for Button {
    type Error = ErrorKind;
}

impl InputPin for Button {
    fn is_low(&mut self) -> Result<bool, ErrorKind> {
        Ok(self.0.get()? == Some(self.1))
    }

    fn is_high(&mut self) -> Result<bool, ErrorKind> {
        Ok(!self.is_low()?)
    }
}

struct Rig {
    tester: Tester<Button, Wire, Wire>,
    display: Rc<RefCell<Display>>,
    pressed: Pressed,
}

impl Rig {
    fn new(knob: u16) -> Self {
        let display = Rc::new(RefCell::new(Display {
            pins: [false; 6],
            now_ns: 0,
            busy_until_ns: 40_000_000,
            has_four_bits: false,
            is_on: false,
            high_nibble: None,
            address: 0,
            memory: [b'?'; 128],
        }));
        let wire = |index| Wire(display.clone(), index);
        let lcd = Lcd::new(wire(SELECT), wire(ENABLE), [0, 1, 2, 3].map(wire), wire(0)).unwrap();
        let pressed = Rc::new(Cell::new(Ok(None)));
        let buttons = [0, 1, 2].map(|index| Button(pressed.clone(), index));
        Self { tester: Tester::new(buttons, lcd, knob).unwrap(), display, pressed }
    }

    fn press(&mut self, button: usize, knob: u16) {
        for bounce in [Some(button), None, Some(button), None] {
            self.pressed.set(Ok(bounce));
            self.electrode_mv(2, knob);
        }
    }

    fn electrode_mv(&mut self, ms: usize, knob: u16) -> Vec<f64> {
        let sample = |_| {
            let before_ns = self.display.borrow().now_ns;
            self.tester.poll(knob).unwrap();
            assert!(self.display.borrow().now_ns - before_ns < 200_000, "the display took long");
            5000.0 * f64::from(self.tester.next_code()) / 4096.0 * 10.0 / 20_010.0
        };
        (0..ms).map(sample).collect()
    }

    fn text(&self) -> String {
        let display = self.display.borrow();
        assert!(display.is_on);
        let row = |start: usize| String::from_utf8_lossy(&display.memory[start..start + 16]);
        format!("{}|{}", row(0), row(0x40))
    }
}

fn rate_and_height(mv: &[f64]) -> (f64, f64) {
    let mut sorted = mv.to_vec();
    sorted.sort_by(f64::total_cmp);
    let commonest = sorted.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).unwrap();
    let (baseline, top) = (commonest[0], sorted[mv.len() - 1]);
    let level = top - 0.3;
    let rises: Vec<usize> =
        (1..mv.len()).filter(|&at| mv[at - 1] < level && mv[at] >= level).collect();
    let span_ms = (rises[rises.len() - 1] - rises[0]) as f64;
    (60_000.0 * (rises.len() - 1) as f64 / span_ms, top - baseline)
}

#[test]
fn the_electrodes_carry_what_the_display_says() {
    let mut rig = Rig::new(0);
    for (button, knob, bpm, text) in [
        (0, 0, 50.0, "Variable rate   | 50 bpm   1.0 mV"),
        (2, 0, 180.0, "Tachycardia     |180 bpm   1.0 mV"),
        (1, 1023, 30.0, "Bradycardia     | 30 bpm   1.0 mV"),
        (0, 1023, 105.0, "Variable rate   |105 bpm   1.0 mV"),
        (0, 465, 75.0, "Variable rate   | 75 bpm   1.0 mV"),
    ] {
        rig.press(button, knob);
        rig.electrode_mv(2000, knob);
        let (rate, height) = rate_and_height(&rig.electrode_mv(30_000, knob));
        assert_eq!(rig.text(), text);
        assert!((rate / bpm - 1.0).abs() < 1e-4, "{rate} for {text}");
        assert!((height - 1.0).abs() < 0.01, "{height} mV for {text}");
    }
}

#[test]
fn the_knob_reaches_every_rate_and_its_noise_changes_none() {
    let (mut rig, mut seen) = (Rig::new(0), Vec::new());
    for knob in 0..=1023 {
        rig.electrode_mv(32, knob);
        seen.push(rig.text()[17..20].trim().parse::<u16>().unwrap());
    }
    seen.dedup();
    assert_eq!(seen, (50..=105).collect::<Vec<_>>());

    // 512 is where 77 bpm ends and 78 begins.
    let mut rig = Rig::new(512);
    for knob in [510, 514, 511, 509] {
        rig.electrode_mv(32, knob);
        assert!(rig.text().contains(" 78 bpm"), "{}", rig.text());
    }
}

#[test]
fn a_change_at_any_moment_makes_no_step() {
    let steepest =
        |mv: &[f64]| mv.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    let mut rig = Rig::new(1023);
    let mut usual = steepest(&rig.electrode_mv(2000, 1023));
    rig.press(2, 1023);
    usual = usual.max(steepest(&rig.electrode_mv(3000, 1023)));
    let mut mv = Vec::new();
    for turn in 0..300 {
        rig.pressed.set(Ok(Some(turn % 3)));
        mv.extend(rig.electrode_mv(100 + 7 * turn, 1023));
    }
    assert!(steepest(&mv) < 1.02 * usual, "{} against {usual}", steepest(&mv));
}

#[test]
fn the_baseline_reaches_the_dac_as_the_data_sheets_word() {
    // 0.5 mV below the middle of 2.4988 mV is code 1228.
    let word = [
        Transaction::transaction_start(),
        Transaction::write_vec(vec![0x34, 0xCC]),
        Transaction::transaction_end(),
    ];
    let mut dac = Mcp4921::new(Mock::new(&word));
    dac.write(Rig::new(0).tester.next_code()).unwrap();
    dac.release().done();
}

#[test]
fn a_failing_pin_is_reported() {
    let mut rig = Rig::new(0);
    rig.pressed.set(Err(ErrorKind::Other));
    assert_eq!(rig.tester.poll(0), Err(Error::Pin(ErrorKind::Other)));
}
