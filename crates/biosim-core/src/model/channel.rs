use crate::numeric::Bounds;

/// Where a channel is picked up, which decides how artifacts reach it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) enum Site {
    /// One of the twelve ECG leads, by its place in the standard order.
    Lead(u8),
    /// A sensor of its own, by number. Channels of one sensor share their artifacts.
    Sensor(u8),
    /// An oximeter's probe, whose channels are light.
    Probe,
    /// Out of their reach: computed from another channel, or from a sensor with artifacts of its own.
    Derived,
}

/// What a disturbance of size `change` does to light of this level. Tissue absorbs a share of what
/// reaches it, so once half is gone each further loss takes less, and there is always some left.
pub(crate) fn change_of_light(change: f32, level: f32) -> f32 {
    if change < -0.5 * level { level * (-0.25 * level / change - 1.0) } else { change }
}

/// Describes one channel of a signal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Channel {
    name: &'static str,
    unit: &'static str,
    rest: f32,
    scale: f32,
    standard: Bounds,
    fitted: Bounds,
    pub(crate) site: Site,
}

impl Channel {
    /// A channel that rests at 0 and stays within `range`.
    pub const fn new(name: &'static str, unit: &'static str, range: Bounds) -> Self {
        Self {
            name,
            unit,
            rest: 0.0,
            scale: 1.0,
            standard: range,
            fitted: range,
            site: Site::Sensor(0),
        }
    }

    /// Sets [`Channel::rest_level`].
    #[must_use]
    pub const fn with_rest_level(self, rest: f32) -> Self {
        Self { rest, ..self }
    }

    /// Sets [`Channel::noise_scale`].
    #[must_use]
    pub const fn with_noise_scale(self, scale: f32) -> Self {
        Self { scale, ..self }
    }

    /// Sets [`Channel::fitted_range`].
    #[must_use]
    pub const fn with_fitted_range(self, fitted: Bounds) -> Self {
        Self { fitted, ..self }
    }

    pub(crate) const fn at(self, site: Site) -> Self {
        Self { site, ..self }
    }

    /// Its name, such as `II` or `envelope`.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The unit of its samples; empty if they have none.
    pub const fn unit(&self) -> &'static str {
        self.unit
    }

    /// Its value when nothing happens: 0, or the DC level of a PPG.
    pub const fn rest_level(&self) -> f32 {
        self.rest
    }

    /// The size of 100 % of noise or of an artifact, in its unit.
    pub const fn noise_scale(&self) -> f32 {
        self.scale
    }

    /// The usual span of a DAC for this kind of channel, the same under every condition.
    pub const fn standard_range(&self) -> Bounds {
        self.standard
    }

    /// A span that holds the condition at its defaults, for where the standard one would clip it
    /// or hide it.
    pub const fn fitted_range(&self) -> Bounds {
        self.fitted
    }
}
