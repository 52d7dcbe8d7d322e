//! The `biosim` program.

mod generate;
mod interrupt;
mod list;
mod names;
mod plot;
mod serve;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Makes ECG, EMG, PPG and breathing signals with exact labels.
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
    /// Run the instrument in real time, with its web monitor, and its console on standard input
    Serve(serve::Arguments),
}

fn standard_output() -> biosim_records::Output {
    biosim_records::Output::new("standard output", io::stdout())
}

/// Tells the user something that does not stop the program.
fn note(text: impl std::fmt::Display) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(io::stderr(), "note: {text}");
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::List(arguments) => list::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Serve(arguments) => serve::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.downcast_ref().is_some_and(biosim_records::Error::is_broken_pipe) => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            if error.is::<interrupt::Interrupted>() {
                ExitCode::from(interrupt::EXIT_CODE)
            } else {
                ExitCode::FAILURE
            }
        }
    }
}
