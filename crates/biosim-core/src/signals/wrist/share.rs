//! How much of a wrist's PPG is pulse.

use crate::model::{EventSink, report};
use crate::names::{EventKind, Label};
use crate::numeric::{SampleRate, math};

const WINDOW_S: f32 = 2.0;

/// Sums from the window's first value, since a DC level would swamp them.
#[derive(Clone, Copy, Debug, Default)]
struct Spread {
    first: f32,
    sum: f32,
    squares: f32,
}

impl Spread {
    fn add(&mut self, value: f32) {
        let change = value - self.first;
        (self.sum, self.squares) = (self.sum + change, self.squares + change * change);
    }

    /// The variance times the count. The next window then starts from `last`.
    fn take(&mut self, count: f32, last: f32) -> f32 {
        let Self { sum, squares, .. } =
            core::mem::replace(self, Self { first: last, ..Self::default() });
        math::max(squares - sum * sum / count, 0.0)
    }
}

#[derive(Clone, Debug)]
pub(super) struct ShareMeter {
    pulse: Spread,
    rest: Spread,
    window: u32,
    left: u32,
    pub(super) percent: Option<u8>,
}

impl ShareMeter {
    pub(super) fn new(rate: SampleRate) -> Self {
        let (window, none) = (rate.samples_in(WINDOW_S), Spread::default());
        Self { pulse: none, rest: none, window, left: window, percent: None }
    }

    /// Takes a sample's two parts, and returns whether that fills the window.
    pub(super) fn add(&mut self, pulse: f32, rest: f32) -> bool {
        self.pulse.add(pulse);
        self.rest.add(rest);
        self.left -= 1;
        self.left == 0
    }

    /// Reports the window that ends with this sample.
    pub(super) fn finish(
        &mut self,
        [pulse, rest]: [f32; 2],
        time_us: i64,
        events: &mut dyn EventSink,
    ) {
        let count = self.window as f32;
        let (pulse, rest) = (self.pulse.take(count, pulse), self.rest.take(count, rest));
        let percent = math::round_small(100.0 * pulse / (pulse + rest + f32::MIN_POSITIVE)) as u8;
        (self.left, self.percent) = (self.window, Some(percent));
        report(events, time_us, EventKind::PulseShare, Label::Percent(percent));
    }
}
