//! An ECG source for checking a bedside monitor: three buttons, a knob, a 16 × 2 display and a DAC.
//! Nothing in this library knows a chip. `docs/guides/checking-a-monitor.md` has the wiring.
#![no_std]

mod lcd;

use biosim_core::{Attenuator, DacScale, Playback, PlaybackCondition, Setting, SignalModel};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
pub use lcd::Lcd;
use lcd::Screen;

pub const SAMPLE_RATE_HZ: u16 = 1000;
/// The knob's reading at its clockwise end.
pub const KNOB_MAX: u16 = 1023;

const R_MV: f32 = 1.0;
const VARIABLE_BPM: [u16; 2] = [50, 105];
/// The knob must move this far before it counts, or a noisy reading would flicker between two rates.
const KNOB_SLACK: u16 = 4;

/// In the order of the buttons.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Variable,
    Bradycardia,
    Tachycardia,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Error<E> {
    Pin(E),
    Signal(biosim_core::Error),
}

pub struct Tester<B, P, D> {
    buttons: [B; 3],
    lcd: Lcd<P, D>,
    heart: Playback<'static>,
    scale: DacScale,
    knob: u16,
    mode: Mode,
    bpm: u16,
}

impl<B: InputPin, P: OutputPin<Error = B::Error>, D: DelayNs> Tester<B, P, D> {
    /// The buttons are variable, 30 bpm and 180 bpm, and each pulls its pin low.
    pub fn new(buttons: [B; 3], lcd: Lcd<P, D>, knob: u16) -> Result<Self, Error<B::Error>> {
        let divider = Attenuator::new(5.0, 20_000.0, 10.0).map_err(Error::Signal)?;
        let range = divider.range_mv(biosim_dac::BITS, 0.5 * R_MV);
        let scale = DacScale::new(biosim_dac::BITS, range).map_err(Error::Signal)?;
        let heart = Playback::new(PlaybackCondition::Normal, SAMPLE_RATE_HZ.into());
        let heart = heart.map_err(Error::Signal)?;
        // No mode has a rate of 0, so the first choice is sure to be applied.
        let mut tester = Self { buttons, lcd, heart, scale, knob, mode: Mode::Variable, bpm: 0 };
        tester.choose(Mode::Variable)?;
        Ok(tester)
    }

    /// The DAC's code for the next millisecond.
    pub fn next_code(&mut self) -> u16 {
        self.scale.code(self.heart.next_sample())
    }

    /// Reads the buttons, follows the knob, and writes at most one character. A button chooses a
    /// mode and does not toggle it, so its bounce does no harm.
    pub fn poll(&mut self, knob: u16) -> Result<(), Error<B::Error>> {
        let mut mode = self.mode;
        let modes = [Mode::Variable, Mode::Bradycardia, Mode::Tachycardia];
        for (button, its_mode) in self.buttons.iter_mut().zip(modes) {
            if button.is_low().map_err(Error::Pin)? {
                mode = its_mode;
            }
        }
        if knob.abs_diff(self.knob) > KNOB_SLACK {
            self.knob = knob;
        }
        self.choose(mode)?;
        self.lcd.refresh().map_err(Error::Pin)
    }

    fn choose(&mut self, mode: Mode) -> Result<(), Error<B::Error>> {
        let (complex, bpm) = match mode {
            Mode::Variable => (PlaybackCondition::Normal, knob_bpm(self.knob)),
            Mode::Bradycardia => (PlaybackCondition::Normal, 30),
            Mode::Tachycardia => (PlaybackCondition::Tachycardia, 180),
        };
        if (mode, bpm) != (self.mode, self.bpm) {
            // A new complex is read from end to end, which takes an 8-bit chip some milliseconds.
            let complex = Some(complex.into()).filter(|&new| Some(new) != self.heart.condition());
            let settings = [(Setting::HeartRateBpm, bpm.into()), (Setting::RMv, R_MV)];
            self.heart.configure(complex, &settings).map_err(Error::Signal)?;
            (self.mode, self.bpm) = (mode, bpm);
            self.lcd.show(screen(mode, bpm));
        }
        Ok(())
    }
}

/// Each rate has an equal share of the knob's travel.
fn knob_bpm(knob: u16) -> u16 {
    let [slowest, fastest] = VARIABLE_BPM;
    slowest + knob.min(KNOB_MAX) * (fastest - slowest + 1) / (KNOB_MAX + 1)
}

fn screen(mode: Mode, bpm: u16) -> Screen {
    let title = match mode {
        Mode::Variable => *b"Variable rate   ",
        Mode::Bradycardia => *b"Bradycardia     ",
        Mode::Tachycardia => *b"Tachycardia     ",
    };
    let mut figures = *b"    bpm   1.0 mV";
    for (character, power) in figures.iter_mut().zip([100, 10, 1]) {
        if bpm >= power {
            *character = b'0' + (bpm / power % 10) as u8;
        }
    }
    [title, figures]
}
