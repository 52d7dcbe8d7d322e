use super::printable;
use super::scale::{Quantiser, little_endian};
use crate::description::Countdown;
use crate::{Annotation, Description, Error, Output, RecordSink, Survey};

/// A WAV file's sizes have 32 bits; this leaves room for its header.
const MOST_DATA_BYTES: u64 = u32::MAX as u64 - (1 << 20);

/// Writes 16-bit PCM for a sound card, with each channel's rest level as silence. The file's
/// comment gives the scale back to physical units. WAV has no place for annotations, and a missing
/// sample becomes silence.
#[derive(Debug)]
pub struct WavWriter {
    output: Output,
    countdown: Countdown,
    quantiser: Quantiser,
    bytes: Vec<u8>,
}

impl WavWriter {
    /// Checks that WAV can hold a record of this rate and length.
    ///
    /// # Errors
    ///
    /// If the rate is fractional or the file would pass 4 GB.
    pub fn check(description: &Description) -> Result<(), Error> {
        let most_frames = MOST_DATA_BYTES / (2 * description.columns().len() as u64);
        let (hz, seconds) = description.rate().as_fraction();
        if seconds != 1 || hz * 2 * description.columns().len() as u64 > u32::MAX.into() {
            Err(Error::Unsupported(format!(
                "WAV needs a whole number of hertz, and under 4 GB a second, not {}",
                description.rate()
            )))
        } else if description.frame_count() > most_frames {
            let most_s = description.time_us(most_frames) / 1_000_000;
            Err(Error::Unsupported(format!(
                "WAV holds at most 4 GB, which is {most_s} s of this signal"
            )))
        } else {
            Ok(())
        }
    }

    /// Writes the header.
    ///
    /// # Errors
    ///
    /// As [`WavWriter::check`], or if writing fails.
    pub fn new(mut output: Output, survey: &Survey) -> Result<Self, Error> {
        let (description, scales) = (&survey.description, survey.scales()?);
        Self::check(description)?;
        let (rate_hz, width) = (description.rate().as_fraction().0 as u32, scales.len() as u16);
        let data_bytes = (description.frame_count() * 2 * u64::from(width)) as u32;

        const PCM: u16 = 1;
        let mut format = [PCM, width].map(u16::to_le_bytes).concat();
        format.extend(
            [rate_hz, rate_hz * 2 * u32::from(width)].into_iter().flat_map(u32::to_le_bytes),
        );
        format.extend([2 * width, 16].into_iter().flat_map(u16::to_le_bytes));

        let plain = |text: &str| printable(text).replace(';', ",").replace(" + sample / ", " ");
        let mut comment = vec![plain(&description.arguments)];
        comment.extend(description.columns().iter().zip(&scales).map(|(channel, scale)| {
            format!(
                "{} = {} + sample / {} {}",
                plain(channel.name()),
                scale.centre,
                scale.gain(),
                plain(channel.unit())
            )
            .trim_end()
            .to_owned()
        }));
        let text = |id: &[u8; 4], text: &str| chunk(id, &[text.as_bytes(), &[0]].concat());
        let info = [
            b"INFO".to_vec(),
            text(b"ISFT", &printable(&description.program)),
            text(b"ICMT", &comment.join("; ")),
        ]
        .concat();

        let body = [
            b"WAVE".as_slice(),
            &chunk(b"fmt ", &format),
            &chunk(b"LIST", &info),
            b"data",
            &data_bytes.to_le_bytes(),
        ]
        .concat();
        let riff_bytes = data_bytes
            .checked_add(body.len() as u32)
            .ok_or_else(|| Error::Unsupported("the WAV comment is too long".into()))?;
        output.write(&[b"RIFF".as_slice(), &riff_bytes.to_le_bytes(), &body].concat())?;
        Ok(Self {
            output,
            countdown: Countdown::new(description),
            quantiser: Quantiser::of_scales(&scales),
            bytes: Vec::new(),
        })
    }
}

fn chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [id.as_slice(), &(content.len() as u32).to_le_bytes(), content, &[0][..content.len() % 2]]
        .concat()
}

impl RecordSink for WavWriter {
    fn write(&mut self, frames: &[f32], _: &[Annotation]) -> Result<(), Error> {
        self.countdown.take(frames)?;
        self.output.write(little_endian(self.quantiser.quantise(frames)?, &mut self.bytes))
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.countdown.finish()
    }
}
