//! `biosim dataset`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use biosim::{Dataset, Setting, Signal, Writing};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::output::Terminal;
use crate::{generate, parsers, stdout};

#[derive(Args)]
#[command(after_help = "\
Examples:
  biosim dataset ecg --leads 12 --count 1000 --conditions normal,afib,lbbb -o data
  biosim dataset ecg --count 500 --conditions normal:3,afib --findings none:4,lvh,rbbb+lafb -o mixed
  biosim dataset ppg --count 200 --hr 50..120 --environment clinic:2,ambulatory --format npy -o pulses

A flag takes one value, a list to draw among (clinic:3,ambulatory, where :3 is a weight, or all), or
a range (50..120). A setting can also be 'clinical', which is each condition's own clinical range.
The same command resumes after Ctrl-C.")]
pub struct Arguments {
    /// The kind of signal
    #[arg(value_parser = parsers::signal_parser(), ignore_case = true)]
    signal: Signal,
    /// How many records; a larger count adds to a folder
    #[arg(short = 'n', long, value_name = "N", allow_negative_numbers = true)]
    count: u64,
    /// The folder for the records, manifest.csv and dataset.json
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// The records' format; npy and csv have a table of events beside each
    #[arg(long, value_name = "wfdb|npy|csv|edf", default_value = "wfdb")]
    format: String,
    /// Make only every Nth record, as in 3/16; the shards 1 to N together are the whole
    #[arg(long, value_name = "K/N", value_parser = parse_shard)]
    shard: Option<[u64; 2]>,
    /// How many threads to use [default: one for each core]
    #[arg(short = 'j', long, visible_alias = "jobs", value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    options: Options,
}

fn parse_shard(text: &str) -> Result<[u64; 2], &'static str> {
    let number = |text: &str| text.trim().parse().ok();
    let both =
        text.split_once('/').and_then(|(shard, count)| Some([number(shard)?, number(count)?]));
    both.ok_or("give two whole numbers, as in 3/16")
}

/// Each option's name, what it takes and its help.
const DRAWN: [[&str; 3]; 11] = [
    [
        "conditions",
        "NAMES",
        "The conditions to draw among, as in normal:3,afib [default: the signal's usual one]",
    ],
    ["findings", "NAMES", "The findings to draw among, as in none:4,lvh,rbbb+lafb"],
    ["severity", "PERCENT", "How severe the graded findings are, as in 30..90"],
    [
        "stage",
        "NAMES",
        "How old an infarct is; --territory says where it is [default: all, for both]",
    ],
    ["swap", "NAMES", "Swapped limb electrodes, as in none:9,all"],
    ["leads", "COUNT", "Leads of ecg, patient or bedside: 1 (lead II) or 12"],
    [
        "at",
        "SECONDS:CHANGES",
        "A change in every record, as in 5:vt, or at a drawn time, as in 3..7:vt; may be repeated",
    ],
    ["steps", "STEPS", "An emg pattern for every record, as in 1:0,2:30,2:80"],
    ["duration", "SECONDS", "Length of each record [default: 10]"],
    ["rate", "HZ", "Samples a second [default: the signal's usual rate]"],
    ["seed", "N", "Another seed draws other people and other values [default: 0]"],
];

/// What the library reads for itself, by name.
struct Options(Vec<(&'static str, String)>);

impl Args for Options {
    fn augment_args(command: Command) -> Command {
        let flag = |[name, takes, help]: [&'static str; 3]| {
            Arg::new(name).long(name).value_name(takes).help(help).allow_hyphen_values(true)
        };
        let own = DRAWN.map(flag).map(|flag| match flag.get_id().as_str() {
            "conditions" => flag.short('c').alias("condition"),
            "findings" => flag.alias("finding"),
            "duration" => flag.short('d'),
            "rate" => flag.short('r'),
            "at" => flag.action(ArgAction::Append),
            _ => flag,
        });
        let settings = Setting::ALL.iter().map(|&setting| {
            let takes = if setting.choices().is_empty() { "VALUES" } else { "NAMES" };
            flag([setting.name(), takes, setting.summary()])
                .help_heading(generate::heading(setting))
        });
        command.args(own.map(|flag| flag.help_heading("What is drawn"))).args(settings)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Options {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let names = DRAWN
            .iter()
            .map(|[name, ..]| *name)
            .chain(Setting::ALL.iter().map(|setting| setting.name()));
        let given = |name| {
            matches
                .get_many::<String>(name)
                .into_iter()
                .flatten()
                .map(move |text| (name, text.clone()))
        };
        Ok(Self(names.flat_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let dataset =
        Dataset::new(arguments.signal, arguments.count, arguments.options.0.iter().cloned())?;
    let mut writing = Writing::new().with_format(&arguments.format)?;
    if let Some([shard, count]) = arguments.shard {
        writing = writing.with_shard(shard, count)?;
    }
    writing = arguments.threads.into_iter().try_fold(writing, Writing::with_threads)?;
    let written = dataset.write(&arguments.output, &writing, &mut Terminal::counting_records()?);
    let written = written.map_err(|error| match error {
        biosim::Error::Interrupted => anyhow!(Unfinished),
        other => other.into(),
    })?;
    let kept = if written.kept > 0 { format!(" and kept {}", written.kept) } else { String::new() };
    let manifest = arguments.output.join("manifest.csv");
    let summary = format!(
        "Made {} records{kept}. {} lists {}.\n",
        written.made,
        manifest.display(),
        written.listed
    );
    Ok(stdout::alone().write(summary.as_bytes())?)
}

/// Ctrl-C came before the last record.
#[derive(Debug)]
pub struct Unfinished;

impl std::fmt::Display for Unfinished {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("interrupted; the finished records are kept, and the same command resumes")
    }
}

impl std::error::Error for Unfinished {}
