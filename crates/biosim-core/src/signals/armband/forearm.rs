//! Where a forearm's muscles lie, how hard each works in a gesture, and how people differ in that.
//!
//! `benches/realism/forearm_population.py` fits the figures to ten people of Aljaž Frančič's
//! myo-readings-dataset (MIT licence). The muscles are named after their places and their work.

use crate::names::{ArmbandCondition, ForearmMuscle, Placement};
use crate::numeric::{Random, math};
use crate::physiology::{PersonalTrait, PersonalTraits};

pub(super) const MUSCLES: usize = ForearmMuscle::ALL.len();
pub(super) const ELECTRODES: usize = 8;

/// Around the arm, in the distances between electrodes, from the first of a standard band.
const PLACES: [f32; MUSCLES] = [0.0, 1.0, 1.95, 2.65, 3.45, 5.4, 6.2, 7.1];

/// Each muscle's excitation in percent.
#[derive(Clone, Copy)]
pub(crate) struct Row([f32; MUSCLES]);

rows! {
    ArmbandCondition => Row:
    //                      FCU   FDP   ECU    ED   ECR   PT   FCR   FDS
    Rest =>            Row([0.3,  0.4,  1.6,  0.5,  1.2, 0.8,  0.1,  0.2]),
    Flexion =>         Row([9.0,  2.7,  4.8,  3.7,  1.0, 2.5, 11.0,  3.4]),
    Extension =>       Row([1.6,  2.9, 18.1, 39.7, 14.8, 2.3,  0.5,  0.6]),
    RadialDeviation => Row([0.4,  3.6,  4.0, 23.4, 14.4, 4.7,  6.4,  0.5]),
    UlnarDeviation =>  Row([6.2,  6.5, 21.7, 12.1,  2.6, 1.9,  0.6,  3.3]),
    Pronation =>       Row([1.2,  4.0, 10.8, 12.4,  5.7, 3.5,  4.9,  0.4]),
    Supination =>      Row([2.3,  1.8,  3.6,  5.2,  1.3, 1.4,  0.3,  2.6]),
    Fist =>            Row([7.0, 18.0,  5.6, 14.0, 12.0, 2.9,  1.8, 12.5]),
}

/// Standard deviations of an excitation's logarithm: of all of a person's, of each of their muscles,
/// of each of their gestures, of a muscle in a gesture, and of the tone of all and of each.
const SPREAD_OF_PEOPLE: f32 = 0.29;
const SPREAD_OF_MUSCLES: f32 = 0.2;
const SPREAD_OF_GESTURES: f32 = 0.31;
const SPREAD_OF_HABITS: f32 = 0.62;
const SPREAD_OF_TONE: f32 = 0.65;
/// That of a muscle's place.
const SPREAD_OF_PLACES: f32 = 0.15;

/// Some slide the band on the other way round, and some pay no heed to where it lies.
const REVERSED_SHARE: f32 = 0.35;
const CARELESS_SHARE: f32 = 0.15;
const SPREAD_OF_TURNS: f32 = 0.6;
/// Where the reversed bands lay, and how far from that.
const REVERSED_TURN: f32 = -2.0;
const SPREAD_OF_REVERSED_TURNS: f32 = 1.6;

/// Deviates that are the same whenever a person is asked, and 0 for the textbook patient.
fn deviates(
    person: PersonalTraits,
    personal_trait: PersonalTrait,
    skipped: usize,
) -> impl FnMut() -> f32 {
    let mut stream = person.stream(personal_trait);
    stream.iter_mut().for_each(|random| (0..skipped).for_each(|_| _ = random.bits()));
    move || math::clamp(stream.as_mut().map_or(0.0, Random::gaussian), -2.5, 2.5)
}

/// Each muscle's excitation at rest.
pub(super) fn tones(person: PersonalTraits) -> [f32; MUSCLES] {
    let mut deviate = deviates(person, PersonalTrait::Tone, 0);
    let shared = deviate();
    ArmbandCondition::Rest
        .row()
        .0
        .map(|percent| percent / 100.0 * math::exp(SPREAD_OF_TONE * (shared + deviate())))
}

/// The same in a gesture, at the usual effort.
pub(super) fn excitations(person: PersonalTraits, gesture: ArmbandCondition) -> [f32; MUSCLES] {
    let mut of_muscle = deviates(person, PersonalTrait::MuscleSizes, 0);
    let mut of_habit = deviates(person, PersonalTrait::Habits, (1 + MUSCLES) * gesture as usize);
    let shared = SPREAD_OF_PEOPLE * of_muscle() + SPREAD_OF_GESTURES * of_habit();
    gesture.row().0.map(|percent| {
        // A strong muscle has less room to differ.
        let habit = SPREAD_OF_HABITS * (1.0 - percent / 70.0) * of_habit();
        percent / 100.0 * math::exp(shared + SPREAD_OF_MUSCLES * of_muscle() + habit)
    })
}

pub(super) fn places(person: PersonalTraits) -> [f32; MUSCLES] {
    let mut deviate = deviates(person, PersonalTrait::MusclePlaces, 0);
    PLACES.map(|place| place + SPREAD_OF_PLACES * deviate())
}

/// Whether the band is reversed, and by how many electrodes the muscles then lie further on.
pub(super) fn wearing(person: PersonalTraits, set: Option<Placement>) -> (bool, f32) {
    let (None, Some(mut random)) = (set, person.stream(PersonalTrait::BandPlacement)) else {
        return (set == Some(Placement::Reversed), 0.0);
    };
    if random.happens(REVERSED_SHARE) {
        (true, REVERSED_TURN + SPREAD_OF_REVERSED_TURNS * random.gaussian())
    } else if random.happens(CARELESS_SHARE) {
        (false, random.between(-4.0, 4.0))
    } else {
        (false, SPREAD_OF_TURNS * random.gaussian())
    }
}
