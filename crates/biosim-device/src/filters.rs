use biosim_core::{Signal, Tracing};

/// How much bandwidth an output needs, named after the signal that is typical of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Band {
    /// A few tens of hertz.
    Ecg,
    /// All that there is: also for pacemaker spikes.
    Emg,
    /// A few hertz: also for breathing.
    Ppg,
}

impl Band {
    /// The one that passes a channel.
    pub(crate) fn of(tracing: &Tracing) -> Self {
        match tracing.band_hz {
            ..=15.0 => Self::Ppg,
            ..=150.0 => Self::Ecg,
            _ => Self::Emg,
        }
    }

    /// The one that passes a signal's first channel.
    pub fn of_signal(signal: Signal) -> Self {
        signal.tracings().first().map_or(Self::Emg, Self::of)
    }
}

/// The analogue filters that can be switched in after the DAC. `biosim-mux` has an RC bank.
///
/// Levels are fractions of the DAC's full scale.
pub trait OutputFilters {
    /// The channel that suits a band, or `None` if there are no filters.
    fn channel_for(&self, band: Band) -> Option<u8>;

    /// A channel's -3 dB frequency, or `None` if no filter is fitted there.
    fn corner_hz(&self, channel: u8) -> Option<f32>;

    /// Notes that the filter's output is at this level, before pre-emphasis begins.
    fn settle_at(&mut self, level: f32);

    /// The level for the pin that takes the filter's output to `level` in one sample. It may lie
    /// outside 0 to 1, where the DAC saturates.
    fn emphasise(&mut self, channel: u8, level: f32) -> f32;
}

impl<F: OutputFilters + ?Sized> OutputFilters for &mut F {
    fn channel_for(&self, band: Band) -> Option<u8> {
        F::channel_for(self, band)
    }

    fn corner_hz(&self, channel: u8) -> Option<f32> {
        F::corner_hz(self, channel)
    }

    fn settle_at(&mut self, level: f32) {
        F::settle_at(self, level);
    }

    fn emphasise(&mut self, channel: u8, level: f32) -> f32 {
        F::emphasise(self, channel, level)
    }
}

/// For filters that may not be fitted.
impl<F: OutputFilters> OutputFilters for Option<F> {
    fn channel_for(&self, band: Band) -> Option<u8> {
        self.as_ref()?.channel_for(band)
    }

    fn corner_hz(&self, channel: u8) -> Option<f32> {
        self.as_ref()?.corner_hz(channel)
    }

    fn settle_at(&mut self, level: f32) {
        if let Some(filters) = self {
            filters.settle_at(level);
        }
    }

    fn emphasise(&mut self, channel: u8, level: f32) -> f32 {
        self.as_mut().map_or(level, |filters| filters.emphasise(channel, level))
    }
}

/// For an instrument with nothing to switch after its DAC.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFilters;

impl OutputFilters for NoFilters {
    fn channel_for(&self, _: Band) -> Option<u8> {
        None
    }

    fn corner_hz(&self, _: u8) -> Option<f32> {
        None
    }

    fn settle_at(&mut self, _: f32) {}

    fn emphasise(&mut self, _: u8, level: f32) -> f32 {
        level
    }
}
