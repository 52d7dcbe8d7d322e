//! Plays any bytes to a virtual chip, as transfers, pins, waits and faults. The fuzzers use it too.

use biosim_core::{Ecg, EcgCondition, Ppg, PpgCondition};
use biosim_sensors::{Ads1292r, Ads1298, Electrode, Fault, Max30003, Max30102};
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::i2c::I2c;
use embedded_hal::spi::{SpiBus, SpiDevice};

fn fault_of(kind: u8, size: u8) -> Fault {
    match kind % 8 {
        0 => Fault::StalledHost { ms: size.into() },
        1 => Fault::LostTransfer,
        2 => Fault::CorruptTransfer,
        3 => Fault::ClockError { percent: f32::from(size as i8) / 5.0 },
        4 => Fault::LooseElectrode(Electrode::Positive(size % 10)),
        5 => Fault::LooseElectrode(Electrode::Negative(size % 10)),
        6 => Fault::NoFinger,
        _ => Fault::SwappedLeds,
    }
}

/// Each step is a byte that says what to do and how many bytes follow, and then those.
macro_rules! play {
    ($chip:ident, $input:ident, |$choice:ident, $bytes:ident| $transfer:expr) => {
        let mut rest = $input;
        while let [step, after @ ..] = rest {
            let (own, later) = after.split_at(usize::from(step & 7).min(after.len()));
            let ($choice, $bytes) = (step >> 3, &mut own.to_vec()[..]);
            match ($choice, own) {
                (0..4, &[time, ..]) => $chip.delay().delay_us(u32::from(time) << (3 * $choice)),
                (4, &[kind, size, ..]) => _ = $chip.inject(fault_of(kind, size)),
                (5, _) => $chip.mend(),
                (6, _) => $chip.catch_up(),
                _ => $transfer,
            }
            rest = later;
        }
        assert!($chip.samples_lost() <= $chip.samples_made(), "{}", $chip.problems());
    };
}

/// On SPI every transfer gets an answer.
macro_rules! on_spi {
    ($chip:ident, $choice:ident, $bytes:ident) => {
        match $choice {
            12 | 13 => $chip.spi_bus().1.set_state(($choice == 13).into()).unwrap(),
            14 => $chip.spi_bus().0.transfer_in_place($bytes).unwrap(),
            15 => $chip.spi().transfer(&mut [0; 100], $bytes).unwrap(),
            _ => $chip.spi().transfer_in_place($bytes).unwrap(),
        }
    };
}

macro_rules! on_ads129x {
    ($chip:ident, $input:ident) => {
        play!($chip, $input, |choice, bytes| match choice {
            7 => _ = $chip.ready_pin().is_low().unwrap(),
            8 | 9 => $chip.start_pin().set_state((choice == 9).into()).unwrap(),
            10 | 11 => $chip.reset_pin().set_state((!bytes.is_empty()).into()).unwrap(),
            _ => on_spi!($chip, choice, bytes),
        });
    };
}

fn ecg() -> Ecg {
    Ecg::new(EcgCondition::Pvc, 250.0).unwrap()
}

/// Plays them to a MAX30102.
pub fn max30102(input: &[u8]) {
    let chip = Max30102::new(Ppg::new(PpgCondition::Normal, 100.0).unwrap()).unwrap();
    play!(chip, input, |choice, bytes| {
        // Most of its registers are among the first.
        bytes.iter_mut().take(usize::from(choice & 1)).for_each(|register| *register %= 0x22);
        _ = match choice {
            7 => chip.interrupt_pin().is_low().map(drop),
            8 => chip.i2c().read(bytes.len() as u8 + 0x54, bytes),
            9..16 => chip.i2c().write_read(
                0x57,
                bytes,
                &mut [0; 200][..usize::from(choice - 8).pow(2) * 4],
            ),
            _ => chip.i2c().write(0x57, bytes),
        }
    });
}

/// Plays them to an ADS1292R.
pub fn ads1292r(input: &[u8]) {
    let chip = Ads1292r::new(ecg());
    on_ads129x!(chip, input);
}

/// Plays them to an ADS1298.
pub fn ads1298(input: &[u8]) {
    let chip = Ads1298::new(ecg());
    on_ads129x!(chip, input);
}

/// Plays them to a MAX30003.
pub fn max30003(input: &[u8]) {
    let chip = Max30003::new(ecg());
    play!(chip, input, |choice, bytes| {
        bytes.iter_mut().take(usize::from(choice & 1)).for_each(|command| *command %= 0x44);
        match choice {
            7 => _ = chip.interrupt_pin().is_low().unwrap(),
            _ => on_spi!(chip, choice, bytes),
        }
    });
}
