//! How one person differs from the next.

use crate::numeric::{Purpose, Random, math};

/// What is drawn for a person apart from the population's tables. A new one goes last.
#[derive(Clone, Copy)]
pub(crate) enum PersonalTrait {
    LfHfRatio,
    Focus,
    AtrialRate,
    FibrillationRate,
    FibrillationSize,
    Restlessness,
    Stiffness,
    PulseRise,
    PulseSway,
    Perfusion,
    TransitTime,
    MuapWidth,
    MuscleDepth,
    FindingSize,
    FindingExtent,
    Weariness,
    BloodPressure,
    Notch,
    VenousPressure,
    Co2,
    HighestRate,
    ExertionLag,
    Bedtime,
    SleepLength,
    SleepDepth,
    Activeness,
    Drift,
    QuickVariation,
    BreathSpread,
    PulseBreathing,
    PulseSpread,
    VentricularCoupling,
    VentricularSpread,
    VentricularPairs,
    AtrialCoupling,
    AtrialSpread,
    AtrialPairs,
    Clustering,
    Bigeminy,
    Trigeminy,
    Aberrancy,
    SpellLength,
    SpellRate,
    AtrialFocus,
    PulseShape,
    Cadence,
    Fitness,
    Vigour,
    ArmSwing,
    ArmPitch,
    ArmRoll,
    Fidgeting,
    Coupling,
    CouplingSize,
    Tendons,
    Tone,
    MuscleSizes,
    Habits,
    MusclePlaces,
    BandPlacement,
}

/// Those of the person who was drawn by this number. Anyone else is average in all of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PersonalTraits(Option<[u8; 4]>);

impl PersonalTraits {
    /// The number is kept as bytes, which a plan has odd room for.
    pub(crate) fn of(number: Option<u32>) -> Self {
        Self(number.map(u32::to_le_bytes))
    }

    pub(crate) const fn are_drawn(self) -> bool {
        self.0.is_some()
    }

    /// In standard deviations, within 2.5 either way.
    pub(crate) fn deviate(self, personal_trait: PersonalTrait) -> f32 {
        self.stream(personal_trait)
            .map_or(0.0, |mut random| math::clamp(random.gaussian(), -2.5, 2.5))
    }

    /// For a quirk that is many figures.
    pub(crate) fn stream(self, personal_trait: PersonalTrait) -> Option<Random> {
        let number = self.0.map(u32::from_le_bytes)?;
        Some(Random::new(u64::from(number) << 8 | personal_trait as u64, Purpose::PersonalTrait))
    }

    /// A factor about 1, whose logarithm has this standard deviation.
    pub(crate) fn factor(self, personal_trait: PersonalTrait, spread: f32) -> f32 {
        math::exp(spread * self.deviate(personal_trait))
    }
}
