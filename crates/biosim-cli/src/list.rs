//! `biosim list`.

use anyhow::Result;
use biosim::{Listing, Signal, names};

#[derive(clap::Args)]
pub struct Arguments {
    /// List this signal alone
    #[arg(value_parser = crate::parsers::signal_parser(), ignore_case = true)]
    signal: Option<Signal>,
    /// List this condition's settings, with their defaults and ranges
    condition: Option<String>,
    /// List the findings that an ECG can have
    #[arg(long, conflicts_with = "condition")]
    findings: bool,
    /// Print JSON, with every setting of every condition listed
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let listing = match (arguments.signal, &arguments.condition) {
        _ if arguments.findings => Listing::Findings,
        (None, _) => Listing::All,
        (Some(signal), None) => Listing::Signal(signal),
        (Some(signal), Some(name)) => Listing::Condition(names::condition(signal, name)?),
    };
    crate::stdout::print(&listing, arguments.json)
}
