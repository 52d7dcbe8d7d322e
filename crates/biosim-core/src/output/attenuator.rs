use crate::model::Error;
use crate::numeric::Bounds;

/// A resistor divider that brings a DAC's volts down to the millivolts that electrodes carry. It
/// gives the range for a [`DacScale`](crate::DacScale), so that a signal's millivolts are the monitor's.
///
/// ```
/// use biosim_core::{Attenuator, DacScale};
///
/// // 5 V across 10 kΩ + 10 Ω + 10 kΩ, with the electrodes on the 10 Ω.
/// let divider = Attenuator::new(5.0, 20_000.0, 10.0)?;
/// assert!((divider.full_scale_mv() - 2.4988).abs() < 1e-4);
/// let mut dac = DacScale::new(12, divider.range_mv(12, 0.5))?;
/// assert_eq!(dac.code(1.0) - dac.code(0.0), 1639);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Attenuator {
    full_scale_mv: f32,
}

impl Attenuator {
    /// From the DAC's reference, the sum of the other resistors, and the one that the electrodes
    /// are across.
    ///
    /// # Errors
    ///
    /// If one of them is NaN or out of any real range.
    pub fn new(reference_v: f32, series_ohms: f32, output_ohms: f32) -> Result<Self, Error> {
        Bounds::new(0.001, 100.0).check("DAC reference", "V", reference_v)?;
        Bounds::new(0.0, 1e9).check("series resistance", "ohms", series_ohms)?;
        Bounds::new(0.001, 1e9).check("output resistance", "ohms", output_ohms)?;
        Ok(Self { full_scale_mv: 1000.0 * reference_v * output_ohms / (series_ohms + output_ohms) })
    }

    /// What the whole reference would give at the electrodes.
    pub const fn full_scale_mv(self) -> f32 {
        self.full_scale_mv
    }

    /// What the codes of a DAC of so many bits span, with `middle_mv` half-way. Its highest code is
    /// one step short of the reference. A monitor takes no notice of the steady offset.
    pub fn range_mv(self, bits: u8, middle_mv: f32) -> Bounds {
        let half_mv = 0.5 * self.full_scale_mv * (1.0 - 1.0 / (1_u32 << bits.min(31)) as f32);
        Bounds::new(middle_mv - half_mv, middle_mv + half_mv)
    }
}
