//! The rhythms: one row each.

use core::ops::RangeInclusive;

use super::complex::{self, AtrialFocus, Complex, Focus};
use super::script::{Run, Script, Step, run_of};
use crate::model::{SettingLookup, Typical, usually};
use crate::names::{BeatKind, EcgCondition, Setting};
use crate::numeric::Bounds;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Atria {
    Sinus,
    /// From one focus outside the sinus node.
    Ectopic,
    Paced,
    /// Still, or hidden in the QRS.
    Unseen,
    Dissociated,
    Flutter,
    Fibrillating,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ventricles {
    Beating,
    /// Beating, with a vector that turns from beat to beat.
    Twisting,
    /// Beating, with a vector that jumps about.
    Chaotic,
    Fibrillating,
    Still,
}

/// How one interval differs from the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Variation {
    /// Partly with the breath, and partly in slower waves.
    Usual,
    WithTheBreath,
    /// Each owes nothing to the last.
    Independent,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rate {
    pub(super) usual_bpm: u16,
    clinical_bpm: [u16; 2],
}

const fn bpm(usual: u16, clinical: RangeInclusive<u16>) -> Rate {
    Rate { usual_bpm: usual, clinical_bpm: [*clinical.start(), *clinical.end()] }
}

impl Rate {
    pub(super) fn typical(self) -> Typical {
        let [low, high] = self.clinical_bpm;
        usually(self.usual_bpm.into()).within(low.into(), high.into())
    }
}

/// A rhythm, and the defaults of its settings. To save flash, figures are whole numbers, and what
/// many rows share is behind a reference.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(super) rate: Rate,
    pub(super) hrv_percent: &'static Typical,
    pub(super) variation: Variation,
    pub(super) atria: Atria,
    pub(super) ventricles: Ventricles,
    pub(super) script: &'static Script,
    pub(super) complex: &'static Complex,
    pub(super) beat: BeatKind,
    /// 0 where PR follows the rate.
    pub(super) pr_ms: u16,
    pub(super) qtc_ms: u16,
    pub(super) st_hundredths_mv: i8,
    /// Holds lead II at the defaults.
    pub(crate) range_mv: &'static Bounds,
    /// Whether the beats are too fast and uncoordinated to move much blood.
    pub(crate) pumps_poorly: bool,
}

pub(super) const STANDARD_RANGE_MV: Bounds = Bounds::new(-0.5, 1.5);
const WIDE_RANGE_MV: Bounds = Bounds::new(-1.0, 2.2);
const LOW_RANGE_MV: Bounds = Bounds::new(-0.35, 0.75);
pub(super) const TWO_SIDED_RANGE_MV: Bounds = Bounds::new(-2.2, 2.2);
const STEADY: Typical = usually(0.0);

const SINUS: Row = Row {
    rate: bpm(75, 60..=100),
    hrv_percent: &STEADY.within(0.0, 10.0),
    variation: Variation::Usual,
    atria: Atria::Sinus,
    ventricles: Ventricles::Beating,
    script: &Script::Repeat(&[Step::Usual]),
    complex: &complex::NARROW,
    beat: BeatKind::Normal,
    pr_ms: 0,
    qtc_ms: 400,
    st_hundredths_mv: 0,
    range_mv: &STANDARD_RANGE_MV,
    pumps_poorly: false,
};
const NO_P: Row = Row { atria: Atria::Unseen, hrv_percent: &STEADY.within(0.0, 5.0), ..SINUS };
const WITH_PVCS: Row = Row { rate: bpm(75, 50..=120), range_mv: &WIDE_RANGE_MV, ..SINUS };
const ESCAPE: Row = Row {
    complex: &complex::VENTRICULAR_ESCAPE,
    beat: BeatKind::VentricularEscape,
    qtc_ms: 440,
    ..NO_P
};
const VENTRICULAR_TACHYCARDIA: Row = Row {
    complex: &complex::RE_ENTRANT,
    beat: BeatKind::Ventricular,
    qtc_ms: 570,
    range_mv: &WIDE_RANGE_MV,
    pumps_poorly: true,
    atria: Atria::Dissociated,
    ..NO_P
};
const PACED: Row = Row {
    rate: bpm(70, 50..=120),
    hrv_percent: &STEADY,
    complex: &complex::PACED,
    beat: BeatKind::Paced,
    qtc_ms: 460,
    range_mv: &Bounds::new(-1.4, 2.4),
    atria: Atria::Dissociated,
    ..NO_P
};

const FLUTTER: Row = Row {
    rate: bpm(75, 60..=175),
    hrv_percent: &STEADY,
    atria: Atria::Flutter,
    complex: &complex::NARROW_WITH_LOW_T,
    range_mv: &Bounds::new(-0.6, 1.4),
    ..SINUS
};
const SOMETIMES_PACED: Row = Row { range_mv: PACED.range_mv, ..SINUS };

const PVC: Step = Step::Ectopic(Focus::Right);
const FIBRILLATING: Step = Step::Run(Run::AtrialFibrillation);

rows! {
    EcgCondition => Row:
    Normal => SINUS,
    Tachycardia => Row {
        rate: bpm(120, 100..=180),
        hrv_percent: &STEADY.within(0.0, 8.0),
        ..SINUS
    },
    Bradycardia => Row {
        rate: bpm(50, 30..=59),
        hrv_percent: &STEADY.within(0.0, 8.0),
        ..SINUS
    },
    Afib => Row {
        rate: bpm(100, 60..=180),
        hrv_percent: &usually(25.0).within(15.0, 40.0),
        variation: Variation::Independent,
        atria: Atria::Fibrillating,
        ..SINUS
    },
    Vfib => Row {
        rate: bpm(300, 240..=600),
        ventricles: Ventricles::Fibrillating,
        range_mv: &Bounds::new(-1.5, 1.5),
        ..NO_P
    },
    AvBlock1 => Row { rate: bpm(70, 60..=100), pr_ms: 280, ..SINUS },
    StElevation => Row { rate: bpm(80, 50..=110), st_hundredths_mv: 25, complex: &complex::INJURED, ..SINUS },
    StDepression => Row { rate: bpm(90, 50..=150), st_hundredths_mv: -15, ..SINUS },
    Pvc => Row { script: &Script::Episodes { per_minute: 6.0, episodes: &[&[PVC]] }, ..WITH_PVCS },
    Rbbb => Row {
        complex: &complex::RIGHT_BUNDLE_BLOCK,
        beat: BeatKind::RightBundleBranchBlock,
        qtc_ms: 440,
        ..SINUS
    },
    Lbbb => Row {
        complex: &complex::LEFT_BUNDLE_BLOCK,
        beat: BeatKind::LeftBundleBranchBlock,
        qtc_ms: 450,
        range_mv: &LOW_RANGE_MV,
        ..SINUS
    },
    SinusArrhythmia => Row {
        rate: bpm(70, 50..=100),
        hrv_percent: &usually(12.0).within(8.0, 20.0),
        variation: Variation::WithTheBreath,
        ..SINUS
    },
    SinusPause => Row {
        rate: bpm(70, 50..=100),
        script: &Script::Episodes { per_minute: 4.0, episodes: &[&[Step::Late]] },
        ..SINUS
    },
    Pac => Row {
        rate: bpm(75, 50..=120),
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::AtrialPremature]] },
        ..SINUS
    },
    AtrialFlutter => FLUTTER,
    Svt => Row {
        rate: bpm(180, 150..=250),
        beat: BeatKind::Supraventricular,
        qtc_ms: 450,
        ..NO_P
    },
    Junctional => Row {
        rate: bpm(50, 40..=60),
        beat: BeatKind::JunctionalEscape,
        ..NO_P
    },
    Bigeminy => Row { script: &Script::Repeat(&[Step::Usual, PVC]), ..WITH_PVCS },
    Trigeminy => Row { script: &Script::Repeat(&[Step::Usual, Step::Usual, PVC]), ..WITH_PVCS },
    Couplet => Row {
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[PVC, PVC]] },
        ..WITH_PVCS
    },
    ROnT => Row {
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::Ectopic(Focus::OnT)]] },
        ..WITH_PVCS
    },
    MultifocalPvc => Row {
        script: &Script::Episodes { per_minute: 12.0, episodes: &[&[PVC], &[Step::Ectopic(Focus::Left)]] },
        range_mv: &TWO_SIDED_RANGE_MV,
        ..WITH_PVCS
    },
    Idioventricular => Row { rate: bpm(35, 20..=40), ..ESCAPE },
    Vt => Row { rate: bpm(180, 120..=250), ..VENTRICULAR_TACHYCARDIA },
    Torsades => Row {
        rate: bpm(230, 200..=280),
        hrv_percent: &usually(4.0).within(0.0, 10.0),
        ventricles: Ventricles::Twisting,
        range_mv: &TWO_SIDED_RANGE_MV,
        ..VENTRICULAR_TACHYCARDIA
    },
    Asystole => Row { ventricles: Ventricles::Still, ..NO_P },
    Wenckebach => Row {
        script: &Script::Repeat(&[
            Step::Usual,
            Step::Delayed { percent_of_longest_delay: 70 },
            Step::Delayed { percent_of_longest_delay: 100 },
            Step::Blocked,
        ]),
        ..SINUS
    },
    Mobitz2 => Row {
        script: &Script::Repeat(&[Step::Usual, Step::Usual, Step::Usual, Step::Blocked]),
        ..SINUS
    },
    AvBlock3 => Row {
        rate: bpm(35, 20..=50),
        atria: Atria::Dissociated,
        range_mv: &Bounds::new(-0.6, 1.4),
        ..ESCAPE
    },
    Wpw => Row { complex: &complex::PRE_EXCITED, pr_ms: 100, qtc_ms: 430, ..SINUS },
    LongQt => Row { rate: bpm(65, 50..=90), qtc_ms: 540, ..SINUS },
    PacedAtrial => Row {
        atria: Atria::Paced,
        complex: &complex::NARROW,
        beat: BeatKind::Normal,
        qtc_ms: 400,
        range_mv: &Bounds::new(-0.5, 2.2),
        ..PACED
    },
    PacedVentricular => PACED,
    PacedDual => Row { atria: Atria::Paced, ..PACED },
    PacedNonCapture => Row {
        script: &Script::Episodes { per_minute: 12.0, episodes: &[&[Step::NotCaptured]] },
        ..PACED
    },
    Pjc => Row {
        rate: bpm(75, 50..=120),
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::JunctionalPremature]] },
        ..SINUS
    },
    InterpolatedPvc => Row {
        rate: bpm(50, 40..=55),
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::Interpolated]] },
        ..WITH_PVCS
    },
    FusionBeats => Row {
        script: &Script::Episodes { per_minute: 12.0, episodes: &[&[Step::Ectopic(Focus::Fusion)], &[PVC]] },
        ..WITH_PVCS
    },
    AtrialTachycardia => Row {
        rate: bpm(135, 100..=200),
        atria: Atria::Ectopic,
        beat: BeatKind::Supraventricular,
        ..NO_P
    },
    MultifocalAtrialTachycardia => Row {
        rate: bpm(115, 100..=150),
        hrv_percent: &usually(14.0).within(10.0, 25.0),
        variation: Variation::Independent,
        beat: BeatKind::AtrialPremature,
        qtc_ms: 380,
        script: &Script::Repeat(&{
            use {AtrialFocus::*, Step::From};
            [From(HighRight), From(Low), From(Sinus), From(Left), From(Low), From(HighRight), From(Left)]
        }),
        ..SINUS
    },
    ParoxysmalSvt => Row {
        script: &Script::Episodes {
            per_minute: 3.0,
            episodes: &[&const { run_of::<20>(Step::AtrialPremature, Run::Supraventricular, Step::Usual) }],
        },
        ..SINUS
    },
    ParoxysmalAfib => Row {
        script: &Script::Episodes {
            per_minute: 2.0,
            episodes: &[&const { run_of::<26>(Step::AtrialPremature, Run::AtrialFibrillation, Step::Usual) }],
        },
        ..SINUS
    },
    VariableFlutter => Row {
        rate: bpm(100, 85..=115),
        variation: Variation::Independent,
        script: &Script::Repeat(&{
            let [two, three, four] = [Step::AfterWaves(2), Step::AfterWaves(3), Step::AfterWaves(4)];
            [four, two, three, four, two, two, four, three, four, two, four, two]
        }),
        ..FLUTTER
    },
    AvBlock2To1 => Row {
        rate: bpm(76, 60..=100),
        script: &Script::Repeat(&[Step::Usual, Step::Blocked]),
        ..SINUS
    },
    SickSinus => Row {
        rate: bpm(46, 35..=55),
        hrv_percent: &usually(6.0).within(3.0, 15.0),
        script: &Script::Episodes {
            per_minute: 4.0,
            episodes: &[&const { run_of::<11>(FIBRILLATING, Run::AtrialFibrillation, Step::Late) }, &[Step::Late]],
        },
        ..SINUS
    },
    VtRuns => Row {
        script: &Script::Episodes { per_minute: 4.0, episodes: &[&[Step::Run(Run::Ventricular); 6], &[Step::Run(Run::Ventricular); 4]] },
        ..WITH_PVCS
    },
    PolymorphicVt => Row {
        rate: bpm(220, 160..=280),
        hrv_percent: &usually(9.0).within(4.0, 15.0),
        variation: Variation::Independent,
        ventricles: Ventricles::Chaotic,
        range_mv: &TWO_SIDED_RANGE_MV,
        ..VENTRICULAR_TACHYCARDIA
    },
    AcceleratedIdioventricular => Row { rate: bpm(75, 50..=110), ..ESCAPE },
    VentricularStandstill => Row { atria: Atria::Dissociated, ventricles: Ventricles::Still, range_mv: &Bounds::new(-0.1, 0.25), ..NO_P },
    Agonal => Row {
        rate: bpm(15, 10..=20),
        hrv_percent: &usually(20.0).within(10.0, 30.0),
        variation: Variation::Independent,
        complex: &complex::AGONAL,
        range_mv: &LOW_RANGE_MV,
        pumps_poorly: true,
        ..ESCAPE
    },
    PacedDemand => Row {
        rate: bpm(72, 55..=100),
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::PacedLate; 3], &[Step::PacedLate; 2]] },
        ..SOMETIMES_PACED
    },
    PacedNonSense => Row {
        rate: bpm(75, 60..=100),
        hrv_percent: &STEADY,
        script: &Script::Repeat(&[Step::Usual, Step::Unsensed, Step::Usual, Step::Ectopic(Focus::Pacemaker)]),
        ..SOMETIMES_PACED
    },
}

impl EcgCondition {
    /// What its rhythm events call the usual beats. One that is named for its runs is plain sinus
    /// rhythm between them, and its own name there would be taken for a run.
    pub(super) const fn between_runs(self) -> Self {
        let is_named_for_runs =
            matches!(self, Self::ParoxysmalSvt | Self::ParoxysmalAfib | Self::VtRuns);
        if is_named_for_runs { Self::Normal } else { self }
    }
}

impl Row {
    pub(crate) fn is_paced(&self) -> bool {
        self.atria == Atria::Paced
            || self.beat == BeatKind::Paced
            || self.other_focus() == Some(Focus::Pacemaker)
    }

    pub(crate) const fn has_complexes(&self) -> bool {
        matches!(self.ventricles, Ventricles::Beating | Ventricles::Twisting | Ventricles::Chaotic)
    }

    /// Whether each usual beat starts with a P wave.
    pub(super) const fn conducts_p(&self) -> bool {
        matches!(self.atria, Atria::Sinus | Atria::Ectopic | Atria::Paced)
    }

    /// Where its usual P waves start.
    pub(super) const fn atrial_focus(&self) -> AtrialFocus {
        if matches!(self.atria, Atria::Ectopic) { AtrialFocus::Low } else { AtrialFocus::Sinus }
    }

    pub(super) const fn has_p(&self) -> bool {
        self.conducts_p() || matches!(self.atria, Atria::Dissociated)
    }

    /// P waves that ride on fast or paced complexes give way to a height that was set on those,
    /// unless something was set on the P waves too.
    pub(super) fn shows_p(&self, values: &dyn SettingLookup) -> bool {
        use Setting::{AtrialRateBpm, PMv, QMv, RMv, StMv, TMv};
        let any_is_set =
            |settings: &[Setting]| settings.iter().any(|&setting| values.chosen(setting).is_some());
        let ride =
            self.atria == Atria::Dissociated && (self.pumps_poorly || self.beat == BeatKind::Paced);
        self.has_p()
            && (!ride || any_is_set(&[PMv, AtrialRateBpm]) || !any_is_set(&[QMv, RMv, TMv, StMv]))
    }

    /// Where the first of its odd ventricular beats comes from, if it has any.
    pub(super) fn other_focus(&self) -> Option<Focus> {
        self.script.steps().find_map(Step::focus)
    }

    pub(super) fn pauses(&self) -> bool {
        matches!(self.script, Script::Episodes { episodes: [[.., Step::Late], ..], .. })
    }

    pub(super) fn has_variable_block(&self) -> bool {
        matches!(self.script, Script::Repeat([Step::AfterWaves(_), ..]))
    }

    /// Whether its complexes change their direction from beat to beat.
    pub(crate) fn twists(&self) -> bool {
        matches!(self.ventricles, Ventricles::Twisting | Ventricles::Chaotic)
    }

    /// The mean time between its QRS complexes, over that between its cycles.
    pub(super) fn cycles_per_beat(&self) -> f32 {
        let Script::Repeat(steps) = *self.script else { return 1.0 };
        let blocked = steps.iter().filter(|&&step| step == Step::Blocked).count();
        steps.len() as f32 / (steps.len() - blocked) as f32
    }
}
