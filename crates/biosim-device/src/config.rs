use biosim_core::{Attenuator, Bounds, Error};

/// What an [`Instrument`](crate::Instrument) needs to know about its hardware.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Config {
    pub(crate) dac_bits: u8,
    pub(crate) full_scale_v: f32,
    pub(crate) latency_ms: u16,
    pub(crate) pre_emphasis: bool,
    has_output: bool,
    /// In series, and between the electrodes.
    attenuator_ohms: [f32; 2],
    /// As an `Option`, it would make `Instrument::new` take 8 KB more stack.
    has_attenuator: bool,
}

impl Config {
    /// The latencies that [`with_latency_ms`](Self::with_latency_ms) may be given.
    pub const VALID_LATENCY_MS: Bounds = Bounds::new(5.0, 300.0);

    /// For a 3.3 V DAC of 8 to 16 bits, with a latency of 30 ms and no pre-emphasis.
    pub const fn new(dac_bits: u8) -> Self {
        Self {
            dac_bits,
            full_scale_v: 3.3,
            latency_ms: 30,
            pre_emphasis: false,
            has_output: true,
            attenuator_ohms: [0.0; 2],
            has_attenuator: false,
        }
    }

    /// Sets the voltage of the highest code, which the console reports in.
    #[must_use]
    pub const fn with_full_scale_v(self, full_scale_v: f32) -> Self {
        Self { full_scale_v, ..self }
    }

    /// Sets how far ahead of the pin the queue is filled. That is the longest that the main loop
    /// may stall or a change may take to work out, and also the delay that the queue adds to every change.
    #[must_use]
    pub const fn with_latency_ms(self, latency_ms: u16) -> Self {
        Self { latency_ms, ..self }
    }

    /// Sets whether pre-emphasis is on at first.
    #[must_use]
    pub const fn with_pre_emphasis(self, pre_emphasis: bool) -> Self {
        Self { pre_emphasis, ..self }
    }

    /// Says that an [`Attenuator`] follows the DAC, by the sum of its series resistors and the one
    /// that the electrodes are across. An ECG, a raw EMG or a test wave then has its true size at
    /// the electrodes, unless a command sets another range. What is too tall for that is clipped.
    #[must_use]
    pub const fn with_attenuator(self, series_ohms: f32, output_ohms: f32) -> Self {
        Self { attenuator_ohms: [series_ohms, output_ohms], has_attenuator: true, ..self }
    }

    /// Says that no DAC plays the codes, as on a laptop, so that the web page does not speak of one.
    #[must_use]
    pub const fn without_analogue_output(self) -> Self {
        Self { has_output: false, ..self }
    }

    /// Whether a DAC plays the codes.
    pub const fn has_analogue_output(&self) -> bool {
        self.has_output
    }

    /// The DAC's resolution.
    pub const fn dac_bits(&self) -> u8 {
        self.dac_bits
    }

    /// The voltage of the highest code.
    pub const fn full_scale_v(&self) -> f32 {
        self.full_scale_v
    }

    /// How far ahead of the pin the queue is filled.
    pub const fn latency_ms(&self) -> u16 {
        self.latency_ms
    }

    pub(crate) fn attenuator(&self) -> Result<Option<Attenuator>, Error> {
        let of = |[series, output]: [f32; 2]| Attenuator::new(self.full_scale_v, series, output);
        self.has_attenuator.then_some(self.attenuator_ohms).map(of).transpose()
    }
}
