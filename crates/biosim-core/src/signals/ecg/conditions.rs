//! The rhythms: one row each.

use super::complex::{self, AtrialFocus, Complex, Focus};
use super::script::{Run, Script, Step, run_of};
use crate::model::{Lookup, Typical, usually};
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

/// A rhythm, and the defaults of its settings. What many rows share is behind a reference, to save flash.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(super) rate_bpm: Typical,
    pub(super) hrv_percent: &'static Typical,
    pub(super) variation: Variation,
    pub(super) atria: Atria,
    pub(super) ventricles: Ventricles,
    pub(super) script: &'static Script,
    pub(super) complex: &'static Complex,
    pub(super) beat: BeatKind,
    /// `None` where PR follows the rate.
    pub(super) pr_ms: Option<u16>,
    pub(super) qtc_ms: u16,
    pub(super) st_mv: f32,
    /// Holds lead II at the defaults.
    pub(crate) range_mv: &'static Bounds,
    /// Whether the beats are too fast and uncoordinated to move much blood.
    pub(crate) pumps_poorly: bool,
}

pub(super) const STANDARD_RANGE_MV: Bounds = Bounds::new(-0.5, 1.5);
const WIDE_RANGE_MV: Bounds = Bounds::new(-1.0, 2.2);
const LOW_RANGE_MV: Bounds = Bounds::new(-0.35, 0.75);
const TWO_SIDED_RANGE_MV: Bounds = Bounds::new(-2.2, 2.2);
const STEADY: Typical = usually(0.0);

const SINUS: Row = Row {
    rate_bpm: usually(75.0).within(60.0, 100.0),
    hrv_percent: &STEADY.within(0.0, 10.0),
    variation: Variation::Usual,
    atria: Atria::Sinus,
    ventricles: Ventricles::Beating,
    script: &Script::Repeat(&[Step::Usual]),
    complex: &complex::NARROW,
    beat: BeatKind::Normal,
    pr_ms: None,
    qtc_ms: 400,
    st_mv: 0.0,
    range_mv: &STANDARD_RANGE_MV,
    pumps_poorly: false,
};
const NO_P: Row = Row { atria: Atria::Unseen, hrv_percent: &STEADY.within(0.0, 5.0), ..SINUS };
const WITH_PVCS: Row =
    Row { rate_bpm: usually(75.0).within(50.0, 120.0), range_mv: &WIDE_RANGE_MV, ..SINUS };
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
    rate_bpm: usually(70.0).within(50.0, 120.0),
    hrv_percent: &STEADY,
    complex: &complex::PACED,
    beat: BeatKind::Paced,
    qtc_ms: 460,
    range_mv: &Bounds::new(-1.4, 2.4),
    atria: Atria::Dissociated,
    ..NO_P
};

const FLUTTER: Row = Row {
    rate_bpm: usually(75.0).within(60.0, 175.0),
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
        rate_bpm: usually(120.0).within(100.0, 180.0),
        hrv_percent: &STEADY.within(0.0, 8.0),
        ..SINUS
    },
    Bradycardia => Row {
        rate_bpm: usually(50.0).within(30.0, 59.0),
        hrv_percent: &STEADY.within(0.0, 8.0),
        ..SINUS
    },
    Afib => Row {
        rate_bpm: usually(100.0).within(60.0, 180.0),
        hrv_percent: &usually(25.0).within(15.0, 40.0),
        variation: Variation::Independent,
        atria: Atria::Fibrillating,
        ..SINUS
    },
    Vfib => Row {
        rate_bpm: usually(300.0).within(240.0, 600.0),
        ventricles: Ventricles::Fibrillating,
        range_mv: &Bounds::new(-1.5, 1.5),
        ..NO_P
    },
    AvBlock1 => Row { rate_bpm: usually(70.0).within(60.0, 100.0), pr_ms: Some(280), ..SINUS },
    StElevation => Row { rate_bpm: usually(80.0).within(50.0, 110.0), st_mv: 0.25, complex: &complex::INJURED, ..SINUS },
    StDepression => Row { rate_bpm: usually(90.0).within(50.0, 150.0), st_mv: -0.15, ..SINUS },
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
        rate_bpm: usually(70.0).within(50.0, 100.0),
        hrv_percent: &usually(12.0).within(8.0, 20.0),
        variation: Variation::WithTheBreath,
        ..SINUS
    },
    SinusPause => Row {
        rate_bpm: usually(70.0).within(50.0, 100.0),
        script: &Script::Episodes { per_minute: 4.0, episodes: &[&[Step::Late]] },
        ..SINUS
    },
    Pac => Row {
        rate_bpm: usually(75.0).within(50.0, 120.0),
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::AtrialPremature]] },
        ..SINUS
    },
    AtrialFlutter => FLUTTER,
    Svt => Row {
        rate_bpm: usually(180.0).within(150.0, 250.0),
        beat: BeatKind::Supraventricular,
        qtc_ms: 450,
        ..NO_P
    },
    Junctional => Row {
        rate_bpm: usually(50.0).within(40.0, 60.0),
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
    Idioventricular => Row { rate_bpm: usually(35.0).within(20.0, 40.0), ..ESCAPE },
    Vt => Row { rate_bpm: usually(180.0).within(120.0, 250.0), ..VENTRICULAR_TACHYCARDIA },
    Torsades => Row {
        rate_bpm: usually(230.0).within(200.0, 280.0),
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
        rate_bpm: usually(35.0).within(20.0, 50.0),
        atria: Atria::Dissociated,
        range_mv: &Bounds::new(-0.6, 1.4),
        ..ESCAPE
    },
    Wpw => Row { complex: &complex::PRE_EXCITED, pr_ms: Some(100), qtc_ms: 430, ..SINUS },
    LongQt => Row { rate_bpm: usually(65.0).within(50.0, 90.0), qtc_ms: 540, ..SINUS },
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
        rate_bpm: usually(75.0).within(50.0, 120.0),
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::JunctionalPremature]] },
        ..SINUS
    },
    InterpolatedPvc => Row {
        rate_bpm: usually(50.0).within(40.0, 55.0),
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::Interpolated]] },
        ..WITH_PVCS
    },
    FusionBeats => Row {
        script: &Script::Episodes { per_minute: 12.0, episodes: &[&[Step::Ectopic(Focus::Fusion)], &[PVC]] },
        ..WITH_PVCS
    },
    AtrialTachycardia => Row {
        rate_bpm: usually(135.0).within(100.0, 200.0),
        atria: Atria::Ectopic,
        beat: BeatKind::Supraventricular,
        ..NO_P
    },
    MultifocalAtrialTachycardia => Row {
        rate_bpm: usually(115.0).within(100.0, 150.0),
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
        rate_bpm: usually(100.0).within(85.0, 115.0),
        variation: Variation::Independent,
        script: &Script::Repeat(&{
            let [two, three, four] = [Step::AfterWaves(2), Step::AfterWaves(3), Step::AfterWaves(4)];
            [four, two, three, four, two, two, four, three, four, two, four, two]
        }),
        ..FLUTTER
    },
    AvBlock2To1 => Row {
        rate_bpm: usually(76.0).within(60.0, 100.0),
        script: &Script::Repeat(&[Step::Usual, Step::Blocked]),
        ..SINUS
    },
    SickSinus => Row {
        rate_bpm: usually(46.0).within(35.0, 55.0),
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
        rate_bpm: usually(220.0).within(160.0, 280.0),
        hrv_percent: &usually(9.0).within(4.0, 15.0),
        variation: Variation::Independent,
        ventricles: Ventricles::Chaotic,
        range_mv: &TWO_SIDED_RANGE_MV,
        ..VENTRICULAR_TACHYCARDIA
    },
    AcceleratedIdioventricular => Row { rate_bpm: usually(75.0).within(50.0, 110.0), ..ESCAPE },
    VentricularStandstill => Row { atria: Atria::Dissociated, ventricles: Ventricles::Still, range_mv: &Bounds::new(-0.1, 0.25), ..NO_P },
    Agonal => Row {
        rate_bpm: usually(15.0).within(10.0, 20.0),
        hrv_percent: &usually(20.0).within(10.0, 30.0),
        variation: Variation::Independent,
        complex: &complex::AGONAL,
        range_mv: &LOW_RANGE_MV,
        pumps_poorly: true,
        ..ESCAPE
    },
    PacedDemand => Row {
        rate_bpm: usually(72.0).within(55.0, 100.0),
        script: &Script::Episodes { per_minute: 6.0, episodes: &[&[Step::PacedLate; 3], &[Step::PacedLate; 2]] },
        ..SOMETIMES_PACED
    },
    PacedNonSense => Row {
        rate_bpm: usually(75.0).within(60.0, 100.0),
        hrv_percent: &STEADY,
        script: &Script::Repeat(&[Step::Usual, Step::Unsensed, Step::Usual, Step::Ectopic(Focus::Pacemaker)]),
        ..SOMETIMES_PACED
    },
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

    pub(super) const fn has_p(&self) -> bool {
        self.conducts_p() || matches!(self.atria, Atria::Dissociated)
    }

    /// P waves that ride on fast or paced complexes give way to a height that was set on those,
    /// unless something was set on the P waves too.
    pub(super) fn shows_p(&self, values: &dyn Lookup) -> bool {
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
    pub(super) fn twists(&self) -> bool {
        matches!(self.ventricles, Ventricles::Twisting | Ventricles::Chaotic)
    }

    /// The mean time between its QRS complexes, over that between its cycles.
    #[inline(never)]
    pub(super) fn cycles_per_beat(&self) -> f32 {
        let Script::Repeat(steps) = *self.script else { return 1.0 };
        let blocked = steps.iter().filter(|&&step| step == Step::Blocked).count();
        steps.len() as f32 / (steps.len() - blocked) as f32
    }
}
