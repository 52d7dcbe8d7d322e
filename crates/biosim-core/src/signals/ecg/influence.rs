//! What a rhythm asks of whoever has it. The plain textbook heart adds nothing, and pays nothing.

use super::complex::AtrialFocus;
use super::conditions::Row;
use super::rhythm::Rhythm;
use super::timing::Timing;
use crate::model::EventSink;
use crate::physiology::Breath;

pub(crate) trait BodyInfluence {
    /// When it next has something to do between the beats.
    fn due_us(&self, _breath: &Breath) -> Option<i64> {
        None
    }

    /// Does that.
    fn pass(&mut self, _breath: &mut Breath, _events: &mut dyn EventSink) {}

    /// Is told that the plan has changed.
    fn change(&mut self, _now_us: i64, _is_new_rhythm: bool) {}

    /// Gives a plan's timing the rate that the body has now, and the intervals that go with it.
    fn pace(&self, _timing: &mut Timing) {}

    /// Moves on past the rhythm's `next` cycle, which has just fired.
    fn keep_up(&mut self, rhythm: &mut Rhythm, _timing: &mut Timing, now_us: i64) {
        rhythm.breath.advance_to(now_us);
    }

    /// The underlying rhythm's interval after `beat_us`.
    fn interval_us(&mut self, rhythm: &mut Rhythm, timing: &Timing, beat_us: i64) -> u32 {
        rhythm.variability.interval_us(&timing.rate, timing.shortest_rr_us, &rhythm.breath, beat_us)
    }

    /// Where the P wave of the next cycle starts, if that is premature.
    fn premature_focus(&self) -> AtrialFocus {
        AtrialFocus::Low
    }

    /// May move the cycle that the script has just planned, or put another in its place.
    fn alter(&mut self, _rhythm: &mut Rhythm, _row: &Row, _timing: &Timing) {}
}

pub(super) struct Steady;

impl BodyInfluence for Steady {}
