//! The `biosim` program, for a package that wants to provide it as its own command.

mod analyze;
mod beat;
mod convert;
mod dataset;
mod fit;
mod generate;
mod input;
mod interrupt;
mod list;
mod output;
mod parsers;
mod score;
mod serve;
mod stdout;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, Parser, Subcommand};

/// The file name that stands for standard input or output.
const STANDARD_STREAM: &str = "-";

/// Makes ECG, EMG, PPG and breathing signals with exact labels, and measures recorded ones.
///
/// For teaching and development, not for diagnosis or certified calibration.
#[derive(Parser)]
#[command(name = "biosim", bin_name = "biosim", version, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List the signals and their conditions, or one condition's settings
    List(list::Arguments),
    /// Make a signal, as a table, a record or a picture
    Generate(Box<generate::Arguments>),
    /// Make many labelled records of different people, in a folder
    Dataset(dataset::Arguments),
    /// Compare a detector's beats with the true ones
    Score(score::Arguments),
    /// Measure a recording or a capture, and check it against what it should be
    Analyze(analyze::Arguments),
    /// Write a recording in another format, or draw it
    Convert(convert::Arguments),
    /// Cut one complex from a recording, for playback
    Beat(beat::Arguments),
    /// Fit a subject to a recorded ECG, to play that person in any rhythm
    Fit(fit::Arguments),
    /// Run the instrument in real time, with its web monitor, and its console on standard input
    Serve(serve::Arguments),
    /// Print a script that completes biosim's commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Tells the user something that does not stop the program.
fn note(text: impl std::fmt::Display) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(io::stderr(), "note: {text}");
}

fn print_completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "biosim", &mut script);
    Ok(stdout::alone().write(&script)?)
}

/// Whether whoever was reading the output has had enough.
fn is_broken_pipe(error: &anyhow::Error) -> bool {
    let of_a_file = match error.downcast_ref() {
        Some(biosim::Error::File(error)) => Some(error),
        _ => error.downcast_ref(),
    };
    of_a_file.is_some_and(biosim::biosim_records::Error::is_broken_pipe)
}

/// An error and its causes, with each option that the library names spelled as a flag.
fn with_flags(error: &anyhow::Error) -> String {
    let worded = error.chain().map(|cause| {
        let message = (cause.downcast_ref().map(biosim::Error::message))
            .or_else(|| cause.downcast_ref().map(biosim::biosim_records::Error::message));
        message.map_or_else(
            || cause.to_string(),
            |message| message.worded_for(biosim::Caller::Program),
        )
    });
    worded.collect::<Vec<_>>().join(": ")
}

/// Runs the program and returns its exit status. The first argument is the program's own name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command,
        Err(help_or_error) => {
            let _ = help_or_error.print();
            return help_or_error.exit_code() as u8;
        }
    };
    let outcome = match command {
        Command::List(arguments) => list::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Dataset(arguments) => dataset::run(&arguments),
        Command::Score(arguments) => score::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Beat(arguments) => beat::run(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Completions { shell } => print_completions(shell),
        Command::Serve(arguments) => serve::run(&arguments),
    };
    match outcome {
        Ok(()) => 0,
        Err(error) if is_broken_pipe(&error) => 0,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {}", with_flags(&error));
            if matches!(error.downcast_ref(), Some(biosim::Error::Interrupted))
                || error.is::<dataset::Unfinished>()
            {
                interrupt::EXIT_CODE
            } else if error.is::<analyze::Failed>() {
                3
            } else {
                1
            }
        }
    }
}
