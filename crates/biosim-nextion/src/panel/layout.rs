//! The display project: its pages, and the names and ids on them.

use biosim_core::{Condition, EcgCondition, EmgCondition, Metric, PpgCondition, Setting, Signal};
use biosim_device::Band;

/// The id of the waveform, on each page that has one.
pub(super) const WAVEFORM: u8 = 1;

/// What differs between the pages for ECG, EMG and PPG.
#[derive(Debug)]
pub(super) struct Family {
    pub(super) signal: Signal,
    pub(super) menu_button: &'static str,
    conditions_page: u8,
    /// The page of sliders follows it.
    waveform_page: u8,
    pub(super) selector: &'static str,
    /// Each one's button and label, in the order of their ids, from 1.
    pub(super) conditions: &'static [(Condition, &'static str, &'static str)],
    pub(super) points_per_s: u32,
    /// How many lanes the waveform draws.
    pub(super) channels: u8,
    /// Each one's name, and what its metric is multiplied by.
    pub(super) numbers: &'static [(&'static str, Metric, f32)],
    pub(super) sliders: &'static [SliderParts],
    reset_id: u8,
}

#[derive(Debug)]
pub(super) struct SliderParts {
    id: u8,
    pub(super) name: &'static str,
    pub(super) read_out: &'static str,
    pub(super) setting: Setting,
    /// What the setting is multiplied by.
    pub(super) scale: f32,
}

pub(super) const MOST_SLIDERS: usize = 4;

const fn slider(
    id: u8,
    name: &'static str,
    read_out: &'static str,
    setting: Setting,
) -> SliderParts {
    SliderParts { id, name, read_out, setting, scale: 1.0 }
}

const RATE: SliderParts = slider(4, "h_hr", "n_hr", Setting::HeartRateBpm);
const GAIN: SliderParts = slider(5, "h_amp", "n_amp", Setting::AmplitudePercent);
const NOISE: SliderParts = slider(6, "h_noise", "n_noise", Setting::NoisePercent);

static ECG: Family = Family {
    signal: Signal::Ecg,
    menu_button: "bt_ecg",
    conditions_page: 2,
    waveform_page: 5,
    selector: "sel_ecg",
    conditions: &[
        (Condition::Ecg(EcgCondition::Normal), "bt_norm", "Normal"),
        (Condition::Ecg(EcgCondition::Tachycardia), "bt_taq", "Taquicardia"),
        (Condition::Ecg(EcgCondition::Bradycardia), "bt_bra", "Bradicardia"),
        (Condition::Ecg(EcgCondition::AvBlock1), "bt_blk", "BAV1"),
        (Condition::Ecg(EcgCondition::Afib), "bt_fa", "FA"),
        (Condition::Ecg(EcgCondition::Vfib), "bt_fv", "FV"),
        (Condition::Ecg(EcgCondition::StElevation), "bt_stup", "STEMI"),
        (Condition::Ecg(EcgCondition::StDepression), "bt_stdn", "Isquemia"),
    ],
    points_per_s: 200,
    channels: 1,
    numbers: &[
        ("nhr", Metric::HeartRateBpm, 1.0),
        ("nrr", Metric::RrMs, 1.0),
        ("npr", Metric::PrMs, 1.0),
        ("nqrs", Metric::QrsMs, 1.0),
        ("nqtc", Metric::QtcMs, 1.0),
        ("np", Metric::PMv, 100.0),
        ("nq", Metric::QMv, 100.0),
        ("nr", Metric::RMv, 100.0),
        ("ns", Metric::SMv, 100.0),
        ("nt", Metric::TMv, 100.0),
        ("nst", Metric::StMv, 100.0),
    ],
    sliders: &[RATE, GAIN, NOISE, slider(7, "h_hrv", "n_hrv", Setting::HrvPercent)],
    reset_id: 16,
};

static EMG: Family = Family {
    signal: Signal::Emg,
    menu_button: "bt_emg",
    conditions_page: 3,
    waveform_page: 7,
    selector: "sel_emg",
    conditions: &[
        (Condition::Emg(EmgCondition::Rest), "bt_reposo", "Reposo"),
        (Condition::Emg(EmgCondition::Low), "bt_leve", "Baja"),
        (Condition::Emg(EmgCondition::Moderate), "bt_moderada", "Moderada"),
        (Condition::Emg(EmgCondition::High), "bt_maxima", "Alta"),
        (Condition::Emg(EmgCondition::Tremor), "bt_temblor", "Temblor"),
        (Condition::Emg(EmgCondition::Fatigue), "bt_fatiga", "Fatiga"),
    ],
    points_per_s: 100,
    channels: 2,
    numbers: &[
        ("nenv", Metric::EnvelopeMv, 100.0),
        ("nrms", Metric::RmsMv, 100.0),
        ("nmu", Metric::ActiveUnits, 1.0),
        ("nfr", Metric::FiringRateHz, 10.0),
        ("nmvc", Metric::ExcitationPercent, 1.0),
    ],
    sliders: &[slider(4, "h_exc", "n_exc", Setting::ExcitationPercent), GAIN, NOISE],
    reset_id: 13,
};

static PPG: Family = Family {
    signal: Signal::Ppg,
    menu_button: "bt_ppg",
    conditions_page: 4,
    waveform_page: 9,
    selector: "sel_ppg",
    conditions: &[
        (Condition::Ppg(PpgCondition::Normal), "bt_norm", "Normal"),
        (Condition::Ppg(PpgCondition::Arrhythmia), "bt_arr", "Arritmia"),
        (Condition::Ppg(PpgCondition::WeakPerfusion), "bt_lowp", "Perfusion Debil"),
        (Condition::Ppg(PpgCondition::Vasoconstriction), "bt_vascon", "Vasoconstriccion"),
        (Condition::Ppg(PpgCondition::StrongPerfusion), "bt_highp", "Perfusion Fuerte"),
        (Condition::Ppg(PpgCondition::Vasodilation), "bt_vasod", "Vasodilatacion"),
    ],
    points_per_s: 100,
    channels: 1,
    numbers: &[
        ("nac", Metric::AcMv, 10.0),
        ("nhr", Metric::HeartRateBpm, 1.0),
        ("nrr", Metric::RrMs, 1.0),
        ("npi", Metric::PerfusionIndexPercent, 10.0),
        ("nsys", Metric::SystoleMs, 1.0),
        ("ndia", Metric::DiastoleMs, 1.0),
        ("ndc", Metric::DcMv, 1.0),
    ],
    sliders: &[
        RATE,
        SliderParts { scale: 10.0, ..slider(5, "h_pi", "n_pi", Setting::PerfusionIndexPercent) },
        NOISE,
        SliderParts { id: 14, ..GAIN },
    ],
    reset_id: 13,
};

/// In the order of the menu's ids, from 1.
pub(super) static FAMILIES: [&Family; 3] = [&ECG, &EMG, &PPG];

impl Family {
    /// A signal that has no pages of its own borrows those that suit it best.
    pub(super) fn of(signal: Signal) -> &'static Self {
        // A test wave has every band, and is meant for an ECG's amplifier.
        let is_a_test = signal.default_condition().has_sharp_edges();
        let band = if is_a_test { Band::Ecg } else { Band::of_signal(signal) };
        let suits = |family: &&Self| Band::of_signal(family.signal) == band;
        FAMILIES.into_iter().find(suits).unwrap_or(&ECG)
    }
}

/// Which of a family's three pages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum View {
    Conditions,
    Waveform,
    Sliders,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Page {
    Cover,
    Menu,
    Of(&'static Family, View),
}

/// What a component is for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Control {
    Begin,
    Signal(Signal),
    BackToCover,
    ToConditions,
    Condition(Condition),
    BackToMenu,
    ToWaveform,
    Play,
    Pause,
    Stop,
    ToSliders,
    Output(usize),
    /// By its place in the family's list.
    Slider(usize),
    Apply,
    Cancel,
    Reset,
}

impl Page {
    pub(super) const fn number(self) -> u8 {
        match self {
            Self::Cover => 0,
            Self::Menu => 1,
            Self::Of(family, View::Conditions) => family.conditions_page,
            Self::Of(family, View::Waveform) => family.waveform_page,
            Self::Of(family, View::Sliders) => family.waveform_page + 1,
        }
    }

    pub(super) fn control(self, id: u8) -> Option<Control> {
        let place = usize::from(id).checked_sub(1)?;
        Some(match (self, id) {
            (Self::Cover, 1) => Control::Begin,
            (Self::Menu, 4) => Control::BackToCover,
            (Self::Menu, 5) => Control::ToConditions,
            (Self::Menu, _) => Control::Signal(FAMILIES.get(place)?.signal),
            (Self::Of(family, View::Conditions), _) => {
                match place.checked_sub(family.conditions.len()) {
                    None => Control::Condition(family.conditions.get(place)?.0),
                    Some(0) => Control::BackToMenu,
                    Some(1) => Control::ToWaveform,
                    Some(_) => return None,
                }
            }
            (Self::Of(_, View::Waveform), 2) => Control::Play,
            (Self::Of(_, View::Waveform), 3) => Control::Pause,
            (Self::Of(_, View::Waveform), 4) => Control::Stop,
            (Self::Of(_, View::Waveform), 5) => Control::ToSliders,
            (Self::Of(family, View::Waveform), 26 | 27) if family.signal == Signal::Emg => {
                Control::Output(usize::from(id == 26))
            }
            (Self::Of(_, View::Sliders), 2) => Control::Apply,
            (Self::Of(_, View::Sliders), 3) => Control::Cancel,
            (Self::Of(family, View::Sliders), _) if id == family.reset_id => Control::Reset,
            (Self::Of(family, View::Sliders), _) => {
                Control::Slider(family.sliders.iter().position(|slider| slider.id == id)?)
            }
            _ => return None,
        })
    }
}
