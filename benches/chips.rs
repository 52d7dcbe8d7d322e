//! Each virtual chip making its samples, and the same with a driver that reads them all.

use std::hint::black_box;
use std::time::Duration;

use biosim_core::{Ecg, EcgCondition, Ppg, PpgCondition, TwelveLeadEcg};
use biosim_sensors::{Ads1292r, Ads1298, InputPin, Max30003, Max30102, Spi};
use embedded_hal::spi::SpiDevice;
use max3010x::{Led, Max3010x, SamplingRate};

/// It is given a benchmark's name, and a function that makes or reads so many samples.
type Timer<'a> = &'a mut dyn FnMut(&str, &mut dyn FnMut(usize));

/// The samples in one reading of a FIFO.
const BURST: usize = 16;

pub fn each(time: Timer<'_>) {
    let ecg = || Ecg::new(EcgCondition::Normal, 500.0).unwrap();
    let chip = Max30102::new(Ppg::new(PpgCondition::Normal, 100.0).unwrap()).unwrap();
    let mut driver = Max3010x::new_max30102(chip.i2c()).into_oximeter().unwrap();
    driver.set_sampling_rate(SamplingRate::Sps100).unwrap();
    driver.set_pulse_amplitude(Led::All, 20).unwrap();
    time("max30102-read", &mut |mut count| {
        while count > 0 {
            chip.advance(Duration::from_millis(10 * BURST as u64));
            let read = driver.read_fifo(black_box(&mut [0; 64])).unwrap();
            count = count.saturating_sub(read.into());
        }
    });
    time("max30102-made", &mut |count| chip.advance(Duration::from_millis(10 * count as u64)));

    let at_500_hz = |count: usize| Duration::from_millis(2 * count as u64);
    let chip = Ads1292r::new(ecg());
    chip.spi().write(&[0x11, 0x42, 0, 0xa0, 0x10, 0x08]).unwrap();
    time("ads1292r-read", &mut |count| read::<9>(chip.spi(), chip.ready_pin(), 0, count));
    time("ads1292r-made", &mut |count| chip.advance(at_500_hz(count)));

    let chip = Ads1298::new(TwelveLeadEcg::new(EcgCondition::Normal, 500.0).unwrap());
    chip.spi().write(&[0x11, 0x41, 2, 0x86, 0x00, 0xc0, 0x10, 0x08]).unwrap();
    time("ads1298-read", &mut |count| read::<27>(chip.spi(), chip.ready_pin(), 0, count));
    time("ads1298-made", &mut |count| chip.advance(at_500_hz(count)));

    let chip = Max30003::new(ecg());
    for word in [0x2018_0004_u32, 0x2800_0000, 0x2a00_5000, 0x0480_0003, 0x1200_0000] {
        chip.spi().write(&word.to_be_bytes()).unwrap();
    }
    time("max30003-read", &mut |count| {
        read::<{ 1 + 3 * BURST }>(chip.spi(), chip.interrupt_pin(), 0x41, count / BURST);
    });
    time("max30003-made", &mut |count| chip.advance(at_500_hz(count)));
}

/// Makes one transfer each time that the pin falls.
fn read<const BYTES: usize>(mut spi: Spi<'_>, mut pin: InputPin<'_>, command: u8, times: usize) {
    for _ in 0..times {
        let mut bytes = [0; BYTES];
        bytes[0] = command;
        pin.sleep_until_low().unwrap();
        spi.transfer_in_place(black_box(&mut bytes)).unwrap();
    }
}
