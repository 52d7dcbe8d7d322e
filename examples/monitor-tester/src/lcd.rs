//! A 16 × 2 HD44780 on four data lines. It writes one character at a time, so that it never keeps
//! the signal waiting.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;

const WIDTH: usize = 16;
pub(crate) type Screen = [[u8; WIDTH]; 2];
const BLANK: Screen = [[b' '; WIDTH]; 2];

const CLEAR: u8 = 0x01;
const MOVE_RIGHT: u8 = 0x06;
const DISPLAY_OFF: u8 = 0x08;
const DISPLAY_ON: u8 = 0x0C;
const FOUR_BITS_TWO_LINES: u8 = 0x28;
const SET_ADDRESS: u8 = 0x80;
const ROW_ADDRESSES: [u8; 2] = [0x00, 0x40];

// The data sheet's 37 µs and 1.52 ms, for the slowest oscillator that it allows.
const INSTRUCTION_US: u32 = 60;
const CLEAR_US: u32 = 2200;

/// R/W is tied low, so the busy flag cannot be read and every instruction is waited out.
pub struct Lcd<P, D> {
    register_select: P,
    enable: P,
    data: [P; 4],
    delay: D,
    shown: Screen,
    wanted: Screen,
}

impl<P: OutputPin, D: DelayNs> Lcd<P, D> {
    /// Resets the display, which takes 60 ms. `data` is D4 to D7.
    pub fn new(register_select: P, enable: P, data: [P; 4], delay: D) -> Result<Self, P::Error> {
        let mut lcd = Self { register_select, enable, data, delay, shown: BLANK, wanted: BLANK };
        lcd.enable.set_low()?;
        lcd.register_select.set_low()?;
        lcd.delay.delay_us(50_000);
        // "Eight bits" three times is understood whatever state the chip was in. Then "four bits".
        for (nibble, wait_us) in [(3, 4500), (3, 150), (3, INSTRUCTION_US), (2, INSTRUCTION_US)] {
            lcd.send_nibble(nibble)?;
            lcd.delay.delay_us(wait_us);
        }
        for instruction in [FOUR_BITS_TWO_LINES, DISPLAY_OFF, CLEAR, MOVE_RIGHT, DISPLAY_ON] {
            lcd.send(instruction)?;
            lcd.delay.delay_us(CLEAR_US);
        }
        Ok(lcd)
    }

    pub(crate) fn show(&mut self, screen: Screen) {
        self.wanted = screen;
    }

    /// Corrects the first character that is not as it should be.
    pub(crate) fn refresh(&mut self) -> Result<(), P::Error> {
        for (row, address) in ROW_ADDRESSES.into_iter().enumerate() {
            let (shown, wanted) = (&self.shown[row], &self.wanted[row]);
            if let Some(column) = shown.iter().zip(wanted).position(|(is, should)| is != should) {
                let character = wanted[column];
                self.register_select.set_low()?;
                self.send(SET_ADDRESS | (address + column as u8))?;
                self.register_select.set_high()?;
                self.send(character)?;
                self.shown[row][column] = character;
                break;
            }
        }
        Ok(())
    }

    fn send(&mut self, byte: u8) -> Result<(), P::Error> {
        self.send_nibble(byte >> 4)?;
        self.send_nibble(byte & 0x0F)?;
        self.delay.delay_us(INSTRUCTION_US);
        Ok(())
    }

    /// The display takes the data as enable falls.
    fn send_nibble(&mut self, nibble: u8) -> Result<(), P::Error> {
        for (bit, pin) in self.data.iter_mut().enumerate() {
            pin.set_state((nibble >> bit & 1 == 1).into())?;
        }
        self.enable.set_high()?;
        self.delay.delay_us(1);
        self.enable.set_low()?;
        self.delay.delay_us(1);
        Ok(())
    }
}
