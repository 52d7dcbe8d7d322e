use esp_hal::gpio::DriveMode;
use esp_hal::gpio::interconnect::OutputSignal;
use esp_hal::ledc::channel::{self, Channel, ChannelHW, ChannelIFace, Number};
use esp_hal::ledc::timer::{self, Timer, TimerIFace};
use esp_hal::ledc::{LSGlobalClkSource, Ledc, LowSpeed};
use esp_hal::peripherals::LEDC;
use esp_hal::time::Rate;
use static_cell::StaticCell;

use crate::Error;

/// A common-cathode RGB LED, on 8-bit PWM at 5 kHz.
pub struct Led {
    channels: [Channel<'static, LowSpeed>; 3],
    colour: [u8; 3],
}

impl Led {
    /// From the pins on red, green and blue. One that is not wired can be `NoPin`.
    ///
    /// # Errors
    ///
    /// If the PWM cannot be set up, or there is an LED already.
    pub fn new(
        ledc: LEDC<'static>,
        [red, green, blue]: [OutputSignal<'static>; 3],
    ) -> Result<Self, Error> {
        const FAILED: Error = Error::Peripheral("LED's PWM");
        static TIMER: StaticCell<Timer<'static, LowSpeed>> = StaticCell::new();
        let mut ledc = Ledc::new(ledc);
        ledc.set_global_slow_clock(LSGlobalClkSource::APBClk);
        let timer = TIMER.try_init(ledc.timer(timer::Number::Timer0)).ok_or(FAILED)?;
        let config = timer::config::Config {
            duty: timer::config::Duty::Duty8Bit,
            clock_source: timer::LSClockSource::APBClk,
            frequency: Rate::from_khz(5),
        };
        timer.configure(config).map_err(|_| FAILED)?;

        let wiring = [(Number::Channel0, red), (Number::Channel1, green), (Number::Channel2, blue)];
        let mut channels = wiring.map(|(number, pin)| ledc.channel(number, pin));
        for channel in &mut channels {
            let config = channel::config::Config {
                timer: &*timer,
                duty_pct: 0,
                drive_mode: DriveMode::PushPull,
            };
            channel.configure(config).map_err(|_| FAILED)?;
        }
        Ok(Self { channels, colour: [0; 3] })
    }

    pub(crate) fn show(&mut self, colour: [u8; 3]) {
        if core::mem::replace(&mut self.colour, colour) != colour {
            self.channels
                .iter()
                .zip(colour)
                .for_each(|(channel, duty)| channel.set_duty_hw(duty.into()));
        }
    }
}
