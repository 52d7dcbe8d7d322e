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
    /// Print JSON, with every setting of every condition listed
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let listing = match (arguments.signal, &arguments.condition) {
        (None, _) => Listing::All,
        (Some(signal), None) => Listing::Signal(signal),
        (Some(signal), Some(name)) => Listing::Condition(names::condition(signal, name)?),
    };
    crate::stdout::print(&listing, arguments.json)
}
