//! The ECG channel: from the electrodes to the FIFO, the beat detector and their flags.

use biosim_core::SignalModel;
use heapless::Deque;

use super::filters::Filters;
use super::registers::*;
use crate::chips::{bit, field};
use crate::feed::{Feed, Sinc3};
use crate::world::{NEVER, World, signed_code};
use crate::{Problem, Problems};

const FIFO_AT_THRESHOLD: u32 = 1 << 23;
const FIFO_OVERFLOWED: u32 = 1 << 22;
const FAST_RECOVERY: u32 = 1 << 21;
const LEAD_OFF: u32 = 1 << 20;
const BEAT: u32 = 1 << 10;
const SAMPLE: u32 = 1 << 9;
const PLL_WAS_UNLOCKED: u32 = 1 << 8;

const TAG_FAST: u32 = 1 << 3;
const TAG_LAST: u32 = 2 << 3;
const TAG_EMPTY: u32 = 6 << 3;
const TAG_OVERFLOW: u32 = 7 << 3;
/// The three lowest bits of a word, which would tag a pacemaker on the MAX30001.
const NO_PACE_TAG: u32 = 7;

const CODES_PER_V: f32 = 131_072.0;
/// Where a lead-off current pulls an open input, which is past the range at every gain.
const RAIL_MV: f32 = 600.0;
const LEAD_OFF_AFTER_NS: u64 = 115_000_000;
const RECOVERY_AFTER_NS: u64 = 125_000_000;
const RECOVERY_NS: u64 = 500_000_000;
/// The beat detector counts in this many clocks.
const RTOR_CLOCKS: u32 = 256;

#[derive(Clone, Debug)]
pub(super) struct Channel {
    decimator: Sinc3<1>,
    filters: Filters,
    fifo: Deque<u32, 32>,
    has_overflowed: bool,
    /// A host that wants only beats never reads the FIFO, and loses nothing when it overflows.
    is_fifo_read: bool,
    /// The flags of STATUS that are held until they are cleared, and those whose cause is still there.
    held: u32,
    lasting: u32,
    pub(super) conversion_ns: u64,
    /// When a SAMP flag that clears itself does so.
    pub(super) pulse_ends_ns: u64,
    /// Master clocks and samples since the last SYNCH.
    clocks: u32,
    samples: u32,
    open_since_ns: u64,
    /// How long it has been saturated in all, and when it last was.
    saturated_ns: u64,
    last_saturated_ns: u64,
    is_clipping: bool,
    recovers_until_ns: u64,
    last_beat_ns: u64,
    /// The register RTOR.
    interval: u32,
}

impl Channel {
    pub(super) fn new(registers: &Registers, world: &World) -> Self {
        let mut channel = Self {
            decimator: Sinc3::NEW,
            filters: Filters::new(Timing::default(), None, 0.0),
            fifo: Deque::new(),
            has_overflowed: false,
            is_fifo_read: false,
            held: 0,
            lasting: 0,
            conversion_ns: NEVER,
            pulse_ends_ns: NEVER,
            clocks: 0,
            samples: 0,
            open_since_ns: NEVER,
            saturated_ns: 0,
            last_saturated_ns: 0,
            is_clipping: false,
            recovers_until_ns: 0,
            last_beat_ns: world.now_ns,
            interval: 0,
        };
        channel.configure(registers, world);
        channel
    }

    /// Starts the filters and the clock of samples again, and keeps the FIFO.
    pub(super) fn configure(&mut self, registers: &Registers, world: &World) {
        if core::mem::replace(&mut self.conversion_ns, NEVER) == NEVER {
            self.last_beat_ns = world.now_ns;
        }
        (self.lasting, self.open_since_ns, self.saturated_ns) = (0, NEVER, 0);
        self.is_clipping = false;
        if let Some(timing) = registers.timing().filter(|_| registers.is_enabled()) {
            let period_ns = registers.clocks_ns(timing.decimation);
            let high_pass =
                0.5e-9 * period_ns as f32 * field(registers.get(CNFG_ECG), 14, 14) as f32;
            (self.decimator, self.filters) =
                (Sinc3::NEW, Filters::new(timing, registers.corner(), high_pass));
            self.conversion_ns = world.after(period_ns);
        }
    }

    /// The loop locks at once, and its flag stays until it is read.
    pub(super) fn lock_pll(&mut self) {
        self.held |= PLL_WAS_UNLOCKED;
    }

    pub(super) fn clear_fifo(&mut self) {
        self.fifo.clear();
        self.has_overflowed = false;
    }

    pub(super) fn status(&self, registers: &Registers) -> u32 {
        let is_at_threshold = self.fifo.len() as u32 > field(registers.get(MNGR_INT), 23, 19);
        self.held
            | (u32::from(is_at_threshold) * FIFO_AT_THRESHOLD)
            | (u32::from(self.has_overflowed) * FIFO_OVERFLOWED)
    }

    pub(super) fn read_status(&mut self, registers: &Registers) -> u32 {
        let (status, rules) = (self.status(registers), registers.get(MNGR_INT));
        let clears_otherwise =
            (u32::from(field(rules, 5, 4) != 0) * BEAT) | (field(rules, 2, 2) * SAMPLE);
        self.held &= self.lasting & !(field(rules, 6, 6) * FAST_RECOVERY) | clears_otherwise;
        status
    }

    pub(super) fn read_interval(&mut self, registers: &Registers) -> u32 {
        if field(registers.get(MNGR_INT), 5, 4) == 1 {
            self.held &= !BEAT;
        }
        self.interval << 10
    }

    /// The next word of the FIFO, which stays there.
    pub(super) fn peek(&self) -> u32 {
        NO_PACE_TAG
            | match self.fifo.front() {
                _ if self.has_overflowed => TAG_OVERFLOW,
                None => TAG_EMPTY,
                Some(word) => word | (u32::from(self.fifo.len() == 1) * TAG_LAST),
            }
    }

    /// Takes away a word that has been read, if it was a sample.
    pub(super) fn pop(&mut self, word: u32) {
        self.is_fifo_read = true;
        if !bit(word, 5) {
            self.fifo.pop_front();
        }
    }

    pub(super) fn end_pulse(&mut self) {
        (self.held, self.pulse_ends_ns) = (self.held & !SAMPLE, NEVER);
    }

    pub(super) fn convert(
        &mut self,
        registers: &Registers,
        feed: &mut Feed<1>,
        world: &mut World,
        model: &mut impl SignalModel,
    ) {
        let decimation = registers.timing().unwrap_or_default().decimation;
        let period_ns = registers.clocks_ns(decimation);
        let open = [
            world.faults.loose_positive != 0 || feed.is_lead_off,
            world.faults.loose_negative != 0,
        ];
        let is_pulled = registers.senses_lead_off() && open.contains(&true);
        let pulls_down = bit(registers.get(CNFG_GEN), 11);
        let (has_electrodes, calibration_mv) =
            (registers.has_electrodes(), registers.calibration_mv(self.clocks, decimation));
        let at_the_inputs = |[mv]: [f32; 1]| match (has_electrodes, is_pulled) {
            (false, _) => [calibration_mv],
            (true, true) => [RAIL_MV * (1.0 - 2.0 * f32::from(pulls_down))],
            (true, false) => [calibration_mv + world.through_electrodes(0, mv)],
        };
        let [mv] = self.decimator.next(
            (feed, model),
            (world.now_ns, world.real_ns(period_ns)),
            at_the_inputs,
        );

        let sign = 1.0 - 2.0 * field(registers.get(CNFG_EMUX), 23, 23) as f32;
        let codes_per_mv = registers.gain() * CODES_PER_V / 1000.0;
        let amplified = (sign * mv * codes_per_mv).clamp(-CODES_PER_V, CODES_PER_V);
        let was_recovering = self.lasting & FAST_RECOVERY != 0;
        self.is_clipping = amplified.abs() >= CODES_PER_V;
        let is_recovering = self.follow_saturation(registers, amplified, period_ns, world.now_ns);
        let filtered = self.filters.pass(if is_recovering { 0.0 } else { amplified });
        let code = signed_code(filtered + registers.noise_mv() * codes_per_mv * world.noise(), 18);
        self.push(((code as u32) << 6) & 0xff_ffff | (u32::from(is_recovering) * TAG_FAST), world);

        self.open_since_ns = if is_pulled { self.open_since_ns.min(world.now_ns) } else { NEVER };
        let is_off = world.now_ns.saturating_sub(self.open_since_ns) > LEAD_OFF_AFTER_NS;
        let sides = if pulls_down { [0b0100, 0b0010] } else { [0b1000, 0b0001] };
        let off = open
            .into_iter()
            .zip(sides)
            .fold(LEAD_OFF, |flags, (is_open, side)| flags | (u32::from(is_open) * side));
        self.lasting = (u32::from(is_off) * off) | (u32::from(is_recovering) * FAST_RECOVERY);
        self.held |= self.lasting & !(u32::from(was_recovering) * FAST_RECOVERY);
        self.pulse(registers, period_ns, world);
        self.detect(
            registers,
            feed,
            has_electrodes && !open.contains(&true) && !is_recovering,
            world,
        );
        (self.clocks, self.samples) =
            (self.clocks.wrapping_add(decimation), self.samples.wrapping_add(1));
        self.conversion_ns = world.after(period_ns);
    }

    /// Returns whether it is in fast recovery.
    fn follow_saturation(
        &mut self,
        registers: &Registers,
        code: f32,
        period_ns: u32,
        now_ns: u64,
    ) -> bool {
        let rules = registers.get(MNGR_DYN);
        if code.abs() > (2048 * field(rules, 21, 16)) as f32 && now_ns >= self.recovers_until_ns {
            self.saturated_ns += u64::from(period_ns);
            self.last_saturated_ns = now_ns;
        } else if now_ns - self.last_saturated_ns > RECOVERY_AFTER_NS {
            self.saturated_ns = 0;
        }
        if field(rules, 23, 22) == 2 && self.saturated_ns > RECOVERY_AFTER_NS {
            (self.recovers_until_ns, self.saturated_ns) = (now_ns + RECOVERY_NS, 0);
        }
        field(rules, 23, 22) == 1 || now_ns < self.recovers_until_ns
    }

    fn push(&mut self, word: u32, world: &mut World) {
        world.samples_made += 1;
        let lost =
            if self.has_overflowed { 1 } else { self.fifo.push_back(word).map_or(33, |()| 0) };
        self.has_overflowed = lost > 0;
        if self.has_overflowed && self.is_fifo_read {
            world.lose(lost);
        }
    }

    fn pulse(&mut self, registers: &Registers, period_ns: u32, world: &World) {
        let rules = registers.get(MNGR_INT);
        if self.samples & crate::chips::pick([0, 1, 3, 15], field(rules, 1, 0)) == 0 {
            self.held |= SAMPLE;
            self.pulse_ends_ns = if bit(rules, 2) { world.after(period_ns / 4) } else { NEVER };
        }
    }

    /// The model's own beats stand in for those that the chip's algorithm would find, as late as it reports them.
    fn detect(
        &mut self,
        registers: &Registers,
        feed: &mut Feed<1>,
        sees_the_ecg: bool,
        world: &World,
    ) {
        if field(registers.get(MNGR_INT), 5, 4) == 2 {
            self.held &= !BEAT;
        }
        let Some(&beat_ns) = feed.beats_ns.front() else { return };
        let (detector, count_ns) =
            (registers.get(CNFG_RTOR1), world.real_ns(registers.clocks_ns(RTOR_CLOCKS)));
        let delay_ns =
            world.real_ns(registers.clocks_ns(3370 + 5376 + RTOR_CLOCKS * field(detector, 23, 20)));
        if beat_ns + delay_ns > world.now_ns {
            return;
        }
        feed.beats_ns.pop_front();
        let [last, this] =
            [self.last_beat_ns, beat_ns].map(|ns| ns.checked_div(count_ns).unwrap_or(0));
        let is_after_hold_off = this >= last + u64::from(field(registers.get(CNFG_RTOR2), 21, 16));
        if bit(detector, 15) && sees_the_ecg && is_after_hold_off {
            (self.interval, self.last_beat_ns) = ((this - last) as u32 & 0x3fff, beat_ns);
            self.held |= BEAT;
        }
    }

    pub(super) fn diagnose(&self, problems: &mut Problems) {
        problems.add_if(self.has_overflowed && self.is_fifo_read, Problem::FifoOverflowed);
        problems.add_if(self.is_clipping, Problem::Clipping);
    }
}
