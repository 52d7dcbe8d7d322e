use biosim_records::Selection;

use crate::{Input, Result, options};

/// Which channels and which stretch of an [`Input`] to take, and at what rate. A new one is the whole file.
#[derive(Clone, Debug, Default)]
pub struct Excerpt {
    channels: Vec<String>,
    is_one_channel: bool,
    pub(super) start_s: Option<f64>,
    pub(super) end_s: Option<f64>,
    pub(super) rate_hz: Option<f64>,
}

/// The channels of one rate, with their places among all that were taken.
pub(super) type Part<'a> = (Selection<'a>, Vec<usize>);

impl Excerpt {
    /// Every signal, from the first sample to the last.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only this signal, and any others that are named so. A number counts signals from 1.
    #[must_use]
    pub fn with_channel(mut self, name: &str) -> Self {
        self.channels.push(name.to_owned());
        self
    }

    /// Unless a signal is named, takes only the first that is not flat, digital or a count.
    #[must_use]
    pub fn with_main_channel(self) -> Self {
        Self { is_one_channel: true, ..self }
    }

    /// Starts this long after the first sample.
    #[must_use]
    pub fn with_start_s(self, seconds: f64) -> Self {
        Self { start_s: Some(seconds), ..self }
    }

    /// Ends this long after the first sample.
    #[must_use]
    pub fn with_end_s(self, seconds: f64) -> Self {
        Self { end_s: Some(seconds), ..self }
    }

    /// Brings every signal to this sample rate, with a filter against aliasing.
    #[must_use]
    pub fn with_rate_hz(self, hz: f64) -> Self {
        Self { rate_hz: Some(hz), ..self }
    }

    /// Those that were asked for, or else all; but without resampling only those at the main one's rate.
    pub(super) fn tracks(&self, input: &Input, notes: &mut Vec<String>) -> Result<Vec<usize>> {
        let (tracks, main) = (input.tracks(), input.file.main_track());
        require!(!tracks.is_empty(), "{} has no signal", input.name);
        if !self.channels.is_empty() {
            return self.channels.iter().map(|name| Ok(input.file.find(name)?)).collect();
        } else if self.is_one_channel {
            if main > 0 {
                let [first, main] = [0, main].map(|track| tracks[track].column.name());
                notes.push(format!(
                    "'{first}' is flat, digital or a count, so '{main}' is taken; --channel takes another"
                ));
            }
            return Ok(vec![main]);
        }
        let rate = tracks[main].rate;
        let (taken, left): (Vec<usize>, Vec<usize>) = (0..tracks.len())
            .partition(|&index| self.rate_hz.is_some() || tracks[index].rate == rate);
        if !left.is_empty() {
            let left: Vec<String> = left
                .iter()
                .map(|&index| format!("{} at {}", tracks[index].column.name(), tracks[index].rate))
                .collect();
            notes.push(format!(
                "a record has one rate, here {rate}, so these were left out: {}. --channel or --resample takes them",
                left.join(", ")
            ));
        }
        Ok(taken)
    }

    /// A part for each rate that is to be resampled, or else one for all the tracks.
    pub(super) fn parts<'a>(
        &self,
        input: &'a Input,
        tracks: &[usize],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Part<'a>>> {
        let rate_at = |place: usize| self.rate_hz.map(|_| input.tracks()[tracks[place]].rate);
        let firsts = (0..tracks.len())
            .filter(|&place| (0..place).all(|earlier| rate_at(earlier) != rate_at(place)));
        let part = |first: usize| {
            let places: Vec<usize> =
                (first..tracks.len()).filter(|&place| rate_at(place) == rate_at(first)).collect();
            let own: Vec<usize> = places.iter().map(|&place| tracks[place]).collect();
            Ok((self.narrow(input, input.file.select(&own)?, 0, notes)?, places))
        };
        firsts.map(part).collect()
    }

    /// The one signal that is named, or else the main one, with the frame at its end included.
    pub(super) fn one_track<'a>(
        &self,
        input: &'a Input,
        notes: &mut Vec<String>,
    ) -> Result<Selection<'a>> {
        let tracks = self.clone().with_main_channel().tracks(input, notes)?;
        require!(
            tracks.len() == 1 && self.rate_hz.is_none(),
            "this takes one channel, at its own rate"
        );
        self.narrow(input, input.file.select(&tracks)?, 1, notes)
    }

    /// The frames of the stretch, and `extra` more.
    fn narrow<'a>(
        &self,
        input: &Input,
        selection: Selection<'a>,
        extra: u64,
        notes: &mut Vec<String>,
    ) -> Result<Selection<'a>> {
        let (from, to) = (self.start_s, self.end_s);
        let description = selection.description();
        let (hz, count, duration_s) =
            (description.rate().hz(), description.frame_count(), description.duration_s());
        if from.is_none() && to.is_none() {
            return Ok(selection);
        }
        let ends_from = |origin_s: f64| {
            [
                from.map_or(0.0, |time_s| time_s - origin_s),
                to.map_or(duration_s, |time_s| time_s - origin_s),
            ]
        };
        let is_within = |ends: [f64; 2]| {
            ends.iter().all(|end_s| (-0.5 / hz..duration_s + 0.5 / hz).contains(end_s))
        };
        let (mut ends, start_s) = (ends_from(0.0), input.file.start_s());
        if !is_within(ends) && is_within(ends_from(start_s)) {
            notes.push(format!(
                "--from and --to are taken on the file's own clock, which starts at {start_s} s"
            ));
            ends = ends_from(start_s);
        }
        let [from_s, to_s] = ends;
        require!(
            is_within(ends),
            "{from_s} to {to_s} s is not within the {duration_s:.6} s of {}, counted from its first sample",
            input.name
        );
        let [first, end] = ends.map(|time_s| (time_s * hz).round() as u64);
        require_or_advise!(
            first < end,
            "there is no sample from {from_s} to {to_s} s; ",
            options::END,
            " must be later than ",
            options::START
        );
        Ok(selection.narrowed(first..count.min(end + extra))?)
    }
}
