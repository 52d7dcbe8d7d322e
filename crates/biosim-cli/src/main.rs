//! The `biosim` program.

mod analyze;
mod beat;
mod convert;
mod fit;
mod generate;
mod input;
mod interrupt;
mod list;
mod output;
mod parsers;
mod serve;
mod stdout;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// The file name that stands for standard input or output.
const STANDARD_STREAM: &str = "-";

/// Makes ECG, EMG, PPG and breathing signals with exact labels, and measures recorded ones.
///
/// For teaching and development, not for diagnosis or certified calibration.
#[derive(Parser)]
#[command(name = "biosim", version, max_term_width = 110)]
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

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::List(arguments) => list::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Beat(arguments) => beat::run(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Completions { shell } => print_completions(shell),
        Command::Serve(arguments) => serve::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error:#}");
            if matches!(error.downcast_ref(), Some(biosim::Error::Interrupted)) {
                ExitCode::from(interrupt::EXIT_CODE)
            } else if error.is::<analyze::Failed>() {
                ExitCode::from(3)
            } else {
                ExitCode::FAILURE
            }
        }
    }
}
