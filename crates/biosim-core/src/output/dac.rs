use crate::model::Error;
use crate::numeric::Bounds;

/// Turns physical values into DAC codes: rounded to nearest, saturating, and counting each clip.
///
/// ```
/// use biosim_core::{Bounds, DacScale};
///
/// let mut dac = DacScale::new(8, Bounds::new(-0.5, 1.5))?;
/// assert_eq!([-0.5, 1.0, 9.0].map(|mv| dac.code(mv)), [0, 191, 255]);
/// assert_eq!(dac.clipped(), 1);
/// # Ok::<(), biosim_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DacScale {
    lowest: f32,
    codes_per_unit: f32,
    code_count: f32,
    max_code: u16,
    clipped: u64,
}

impl DacScale {
    /// A scale on which the ends of `range` are code 0 and the highest code.
    /// [`Channel`](crate::Channel) offers a standard range and a fitted one.
    ///
    /// # Errors
    ///
    /// If `bits` is not 8 to 16, or the range is empty or not finite.
    pub fn new(bits: u8, range: Bounds) -> Result<Self, Error> {
        Bounds::new(8.0, 16.0).check("DAC resolution", "bits", f32::from(bits))?;
        let width = range.max() - range.min();
        Bounds::new(1e-6, 1e9).check("width of the DAC range", "", width)?;
        let max_code = u16::MAX >> (16 - bits);
        Ok(Self {
            lowest: range.min(),
            codes_per_unit: f32::from(max_code) / width,
            code_count: f32::from(max_code) + 1.0,
            max_code,
            clipped: 0,
        })
    }

    /// The nearest code. NaN gives code 0 and counts as a clip.
    pub fn code(&mut self, value: f32) -> u16 {
        let position = (value - self.lowest) * self.codes_per_unit + 0.5;
        // As whole numbers, the bits of a negative value or NaN are above those of any code.
        if position.to_bits() < self.code_count.to_bits() {
            position as u32 as u16
        } else {
            self.clipped += 1;
            if position > 0.0 { self.max_code } else { 0 }
        }
    }

    /// The physical value that a code stands for.
    pub fn value(&self, code: u16) -> f32 {
        self.lowest + f32::from(code) / self.codes_per_unit
    }

    /// The highest code.
    pub const fn max_code(&self) -> u16 {
        self.max_code
    }

    /// How many values have fallen outside the range.
    pub const fn clipped(&self) -> u64 {
        self.clipped
    }
}
