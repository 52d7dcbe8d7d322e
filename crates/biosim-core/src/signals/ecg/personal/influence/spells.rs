//! When the atria fibrillate. Each day has a budget of that time, which is spent in spells from
//! seconds to hours, as long as those of the MIT-BIH Atrial Fibrillation Database.

use crate::numeric::{Random, math};
use crate::physiology::{DAY_S, PersonalTrait, PersonalTraits};

const MEDIAN_SPELL_S: f32 = 190.0;
/// Standard deviations of logarithms.
const SPELL_SPREAD: f32 = 2.0;
const GAP_SPREAD: f32 = 0.7;
const SHORTEST_S: u32 = 4;
/// In the rhythm that is named for them, a record's first minute shows a whole spell: the gap before
/// it, the spell and the gap after it are within these.
const FIRST_TURN_S: [[f32; 2]; 3] = [[1.0, 6.0], [18.0, 30.0], [35.0, 60.0]];

/// The ventricles' rhythm in a person's spells.
#[derive(Clone, Copy, Debug)]
pub(super) struct SpellRate {
    interval_percent: u8,
    cv_percent: u8,
}

impl SpellRate {
    pub(super) fn of(traits: PersonalTraits) -> Self {
        Self {
            interval_percent: ((72.5 * traits.factor(PersonalTrait::SpellRate, 0.11)) as u8)
                .max(60),
            cv_percent: (22.5 * traits.factor(PersonalTrait::Restlessness, 0.12)) as u8,
        }
    }

    /// The mean interval, over that of their sinus rhythm.
    pub(super) fn interval_ratio(self) -> f32 {
        f32::from(self.interval_percent) / 100.0
    }

    pub(super) fn cv(self) -> f32 {
        f32::from(self.cv_percent) / 100.0
    }
}

pub(super) fn median_spell_s(traits: PersonalTraits) -> f32 {
    MEDIAN_SPELL_S * traits.factor(PersonalTrait::SpellLength, 0.5)
}

/// A turn is a spell with a gap on each side. Times are whole seconds of the record.
#[derive(Clone, Debug, Default)]
pub(super) struct Spells {
    /// The burden that the day was planned for.
    burden: f32,
    day_end_s: u32,
    /// What is left of the day's budget after this turn.
    owed_s: u32,
    start_s: u32,
    end_s: u32,
    turn_end_s: u32,
}

impl Spells {
    pub(super) fn is_on_at(
        &mut self,
        now_s: u32,
        (burden, starts_soon): (f32, bool),
        traits: PersonalTraits,
        random: &mut Random,
    ) -> bool {
        // A small change, such as a step of a ramp, waits for the end of the turn.
        if (burden - self.burden).abs() > 0.2 * math::min(self.burden, 1.0 - self.burden) {
            self.begin_day(now_s, burden);
            if starts_soon && (0.01..0.99).contains(&burden) {
                let lengths_s =
                    FIRST_TURN_S.map(|[least, most]| random.between(least, most) as u32);
                self.play(lengths_s);
            } else {
                let [before_s, spell_s, after_s] = self.draw_turn(traits, random);
                let is_under_way = random.happens(burden);
                self.play(if is_under_way {
                    [0, spell_s, before_s + after_s]
                } else {
                    [before_s, spell_s, after_s]
                });
            }
        }
        while now_s >= self.turn_end_s {
            if self.turn_end_s >= self.day_end_s || burden != self.burden {
                self.begin_day(self.turn_end_s, burden);
            }
            self.play(self.draw_turn(traits, random));
        }
        (self.start_s..self.end_s).contains(&now_s)
    }

    fn begin_day(&mut self, now_s: u32, burden: f32) {
        (self.burden, self.turn_end_s, self.day_end_s) = (burden, now_s, now_s + DAY_S);
        self.owed_s = math::round_small(burden * DAY_S as f32);
    }

    fn play(&mut self, [before_s, spell_s, after_s]: [u32; 3]) {
        self.owed_s -= spell_s;
        self.start_s = self.turn_end_s + before_s;
        self.end_s = self.start_s + spell_s;
        self.turn_end_s = self.end_s + after_s;
    }

    /// The gap before the next spell, the spell, and the gap after it.
    fn draw_turn(&self, traits: PersonalTraits, random: &mut Random) -> [u32; 3] {
        let sinus_s = (self.day_end_s - self.turn_end_s).saturating_sub(self.owed_s);
        let drawn_s = median_spell_s(traits)
            * math::exp(SPELL_SPREAD * math::clamp(random.gaussian(), -3.0, 3.0));
        let spell_s = (drawn_s as u32).max(SHORTEST_S);
        let (spell_s, gap_s) = if spell_s + SHORTEST_S > self.owed_s || sinus_s <= SHORTEST_S {
            (self.owed_s, sinus_s)
        } else {
            // In proportion, so that short spells come in flurries and the budget lasts all day.
            let share = spell_s as f32 / self.owed_s as f32
                * math::exp(GAP_SPREAD * (random.gaussian() - 0.5 * GAP_SPREAD));
            (spell_s, ((math::min(share, 0.9) * sinus_s as f32) as u32).max(SHORTEST_S))
        };
        let before_s = (random.between(0.3, 0.7) * gap_s as f32) as u32;
        [before_s, spell_s, gap_s - before_s]
    }
}
