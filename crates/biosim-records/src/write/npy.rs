use crate::description::Countdown;
use crate::{Annotation, Description, Error, Output, RecordSink};

/// Then comes the version, the header's length and the header.
pub(crate) const NPY_MARK: &[u8] = b"\x93NUMPY";
/// NumPy starts the samples at a multiple of this.
const ALIGNMENT: usize = 64;

/// Writes NumPy's `.npy`: exact 32-bit floats, frames by channels. The format has no place for the
/// rate, the channels' names or annotations.
#[derive(Debug)]
pub struct NpyWriter {
    output: Output,
    countdown: Countdown,
    bytes: Vec<u8>,
}

impl NpyWriter {
    /// Starts an array.
    pub fn new(output: Output, description: &Description) -> Self {
        let (frames, channels) = (description.frame_count(), description.columns().len());
        let header = format!(
            "{{'descr': '<f4', 'fortran_order': False, 'shape': ({frames}, {channels}), }}"
        );
        let before = NPY_MARK.len() + 4;
        let padded = (before + header.len() + 1).next_multiple_of(ALIGNMENT) - before - 1;
        let header = format!("{header:padded$}\n");
        let length = (header.len() as u16).to_le_bytes();
        let bytes = [NPY_MARK, &[1, 0], &length, header.as_bytes()].concat();
        Self { output, countdown: Countdown::new(description), bytes }
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.output.write(&self.bytes)?;
        self.bytes.clear();
        Ok(())
    }
}

impl RecordSink for NpyWriter {
    fn write(&mut self, frames: &[f32], _: &[Annotation]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        self.bytes.extend(frames.iter().flat_map(|sample| sample.to_le_bytes()));
        self.flush()
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.countdown.finish()?;
        self.flush()
    }
}
