use std::path::PathBuf;

use biosim::names;
use biosim_core::{Setting, Signal, Swap, Switch};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use crate::parsers;

#[derive(Args)]
#[command(after_help = "\
Examples:
  biosim generate ecg --condition afib -o afib.png
  biosim generate ecg --condition lbbb --leads 12 --duration 600 -o lbbb.hea
  biosim generate ecg --subject 7 --environment clinic --leads 12 -o person.png
  biosim generate ecg afib --finding infarct --territory anterior --leads 12 -o infarct.png
  biosim generate ecg --subject 7 --clock 8 --pvc-burden 5 --duration 86400 --beats-only -o day.png
  biosim generate patient --at 5:vt --at 10:vfib --at 15:asystole --duration 20 -o arrest.edf
  biosim generate --scenario vf-arrest --at 40:cpr=110 --at 70:shock --at 80:cpr=0 -o resuscitation.png
  biosim generate playback --hr 30 --r-mv 1 --dac 12 --attenuator 5:20000:10 > codes.csv
  biosim generate emg --condition high --pattern cycle --rate 4000 --dac 12 > emg.csv
  biosim generate ecg --realtime --rate 250 -o /dev/ttyUSB0 --baud 115200

'biosim list SIGNAL CONDITION' shows which settings apply, with their defaults and ranges.")]
pub struct Arguments {
    /// The kind of signal; a scenario names its own
    #[arg(value_parser = parsers::signal_parser(), ignore_case = true, required_unless_present = "scenario")]
    pub signal: Option<Signal>,
    /// The same as --condition
    #[arg(value_name = "CONDITION", conflicts_with_all = ["condition", "input"])]
    pub bare_condition: Option<String>,
    /// One of the signal's conditions, as 'biosim list' shows [default: normal; moderate for emg, sine for wave, rest for wrist, fist for armband]
    #[arg(short, long, value_name = "NAME")]
    pub condition: Option<String>,
    /// Length of the record [default: 10; as long as a scenario needs; no end with --realtime]
    #[arg(short, long, value_name = "SECONDS", value_parser = parsers::parse_seconds, allow_hyphen_values = true)]
    pub duration: Option<f64>,
    /// Samples a second, 20 to 48000 [default: 500; 2000 for emg, 250 for ppg, 50 for resp, 4000 for wave, 1000 for playback]
    #[arg(short, long, value_name = "HZ", allow_hyphen_values = true)]
    pub rate: Option<f32>,
    /// The same seed gives the same record [default: the subject's number, or else 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<u64>,
    /// A person in the place of the textbook patient: number N of the population, or a file from 'biosim fit'
    #[arg(long, value_name = "N|FILE", allow_negative_numbers = true, conflicts_with = "input")]
    pub subject: Option<String>,
    /// Leads of ecg, patient or bedside: 1 (lead II) or 12
    #[arg(long, value_name = "COUNT")]
    pub leads: Option<u32>,
    /// Change the condition or settings while running, as in 10:vt or 20:afib,hr=140,hyperkalaemia=70; over=30 ramps to them, shock gives one, and action=NAME steers a scenario; may be repeated
    #[arg(long, value_name = "SECONDS:CHANGES", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// Play a scenario: a file, or one that 'biosim list --scenarios' shows
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "input")]
    pub scenario: Option<PathBuf>,
    /// An emg pattern of your own, as SECONDS:PERCENT steps that repeat, as in 1:0,2:30,2:80
    #[arg(long, value_name = "STEPS", conflicts_with_all = ["pattern", "excitation"])]
    pub steps: Option<String>,

    /// A disease on top of the rhythm, as 'biosim list --findings' shows; NAME=PERCENT grades it; may be repeated
    #[arg(long, alias = "findings", value_name = "NAME[=PERCENT]", help_heading = "Findings")]
    pub finding: Vec<String>,
    /// How severe every graded finding is, up to 100
    #[arg(long, value_name = "PERCENT", help_heading = "Findings", allow_hyphen_values = true)]
    pub severity: Option<String>,
    /// How old an infarct is; --territory says where it is [default: acute]
    #[arg(long, value_name = "hyperacute|acute|evolved|old", help_heading = "Findings")]
    pub stage: Option<String>,
    /// Swap two limb electrodes of twelve leads
    #[arg(long, value_name = "ELECTRODES", help_heading = "Findings", value_parser = parsers::swap_parser(), ignore_case = true)]
    pub swap: Option<Swap>,

    /// A complex of your own to repeat, as 'biosim beat' cuts one
    #[arg(long, value_name = "FILE", help_heading = "Playback", conflicts_with_all = ["condition", "leads", "steps"])]
    pub input: Option<PathBuf>,
    /// Loop the whole of --input at its own pace
    #[arg(long = "loop", help_heading = "Playback", requires = "input")]
    pub looped: bool,
    /// The signal of --input, by name or number [default: the first]
    #[arg(long, value_name = "NAME", help_heading = "Playback", requires = "input")]
    pub channel: Option<String>,
    /// The sample rate of --input, if it is a table with no times
    #[arg(
        long,
        value_name = "HZ",
        help_heading = "Playback",
        requires = "input",
        allow_hyphen_values = true
    )]
    pub input_rate: Option<f64>,

    /// Where to write; the extension picks the format: .csv, .hea (WFDB), .edf, .wav, .npy, .svg or .png [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Also write the ground-truth events, as CSV
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub events: Option<PathBuf>,
    /// Make no samples, and write the beats, breaths, rhythms and phases alone, as .csv, .hea or a Holter report in .svg or .png
    #[arg(long, help_heading = "Output", conflicts_with_all = ["realtime", "dac"])]
    pub beats_only: bool,
    /// Write each row of CSV when its time has come; -o may then name a serial port
    #[arg(long, help_heading = "Output")]
    pub realtime: bool,
    /// The speed of that serial port [default: 115200]
    #[arg(long, value_name = "BITS_PER_S", help_heading = "Output", requires_all = ["realtime", "output"])]
    pub baud: Option<u32>,
    /// Add a column of codes for a DAC of 8 to 16 bits
    #[arg(long, value_name = "BITS", help_heading = "Output", allow_negative_numbers = true)]
    pub dac: Option<u8>,
    /// What the DAC spans: standard, fit (the condition's own range), whole (a PPG's DC level ± 200 mV) or MIN..MAX [default: standard]
    #[arg(
        long,
        value_name = "RANGE",
        help_heading = "Output",
        requires = "dac",
        allow_hyphen_values = true
    )]
    pub dac_range: Option<String>,
    /// Scale the codes for a divider after the DAC, so that the millivolts are those at the electrodes; as in 5:20000:10
    #[arg(
        long,
        value_name = "VOLTS:SERIES_OHMS:OUTPUT_OHMS",
        help_heading = "Output",
        requires = "dac",
        conflicts_with = "dac_range"
    )]
    pub attenuator: Option<String>,
    /// The channel that feeds the DAC, such as envelope or V5 [default: lead II, or else the first]
    #[arg(long, value_name = "NAME", help_heading = "Output", requires = "dac")]
    pub dac_channel: Option<String>,

    #[command(flatten)]
    pub settings: Settings,
}

/// A flag for each setting of the catalogue.
#[derive(Default)]
pub struct Settings(pub Vec<(Setting, f32)>);

/// Groups settings by the signals that take them.
pub fn heading(setting: Setting) -> String {
    let takers = Signal::ALL.iter().filter(|signal| signal.takes(setting));
    let signals: Vec<&str> = takers.map(|signal| signal.name()).collect();
    let whose = if signals.len() == Signal::ALL.len() {
        "every signal".to_owned()
    } else {
        signals.join(", ")
    };
    format!("Settings of {whose}")
}

fn flag(setting: Setting) -> Arg {
    let value_name = match (setting.choices(), setting.unit()) {
        ([], "") => "N".to_owned(),
        ([], unit) => unit.replace('%', "percent").replace('/', "per-"),
        _ if setting == Setting::Rhythm => "NAME".to_owned(),
        (choices, _) => choices.join("|"),
    };
    let flag = Arg::new(setting.name())
        .long(setting.name())
        .value_name(value_name)
        .help(setting.summary())
        .help_heading(heading(setting))
        .value_parser(move |text: &str| names::parse_value(setting, text));
    let alone_means_on = |flag: Arg| {
        flag.num_args(0..=1).default_missing_value(names::value_text(setting, Switch::On.into()))
    };
    match setting {
        Setting::FiringEvents => alone_means_on(flag).requires("events"),
        Setting::Clean => alone_means_on(flag),
        _ => flag.allow_hyphen_values(true),
    }
}

impl Args for Settings {
    fn augment_args(command: Command) -> Command {
        command.args(Setting::ALL.iter().copied().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Settings {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |&setting: &Setting| Some((setting, *matches.get_one::<f32>(setting.name())?));
        Ok(Self(Setting::ALL.iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
