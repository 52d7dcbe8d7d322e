//! The docs' pictures of the touch display, as a simulated one shows them.

use anyhow::Result;
use biosim_device::{Config, Instrument, NoFilters, SAMPLE_RATE_HZ, SampleQueue};
use biosim_nextion::Touchscreen;
use simulated_nextion::Display;

/// Each picture's name, and the button that leads to it from the one before.
const PICTURES: [(&str, &str); 3] = [
    ("display-conditions", "Start"),
    ("display-trace", "av-block-1"),
    ("display-sliders", "Adjust"),
];
const MS_AFTER_A_TOUCH: u32 = 4000;

pub fn photograph() -> Result<Vec<(&'static str, Vec<u8>)>> {
    let queue = SampleQueue::new();
    let mut instrument = Instrument::new(&queue, Config::new(8), NoFilters)?;
    let (mut screen, mut display) = (Touchscreen::new(), Display::empty(800, 480, &[24, 48]));
    let mut wait = |display: &mut Display| {
        (0..MS_AFTER_A_TOUCH).try_for_each(|_| {
            (0..SAMPLE_RATE_HZ / 1000).for_each(|_| _ = queue.next_code());
            display.host_baud = screen.baud();
            display.pass_a_millisecond();
            instrument.poll();
            screen.poll(&mut instrument, display)
        })
    };
    wait(&mut display)?;
    let mut pictures = Vec::new();
    for (name, button) in PICTURES {
        display.tap(button);
        wait(&mut display)?;
        pictures.push((name, display.canvas.to_png()));
    }
    Ok(pictures)
}
