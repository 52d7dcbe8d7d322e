//! Simulates the netlists in `docs/circuits`, and makes their schematics and parts lists from them.

mod drawing;
mod netlist;
mod simulation;

use std::fmt::Write as _;
use std::fs;

use anyhow::{Context, Result, ensure};
use netlist::{Kind, Netlist, Part};
use serde_json::json;
use simulation::{Figures, Scale, simulate};

use crate::board::print_figures;
use crate::project_path;

const MOST: Figures = Figures { largest_offset_mv: 50.0, largest_error_percent: 2.0 };

struct Circuit {
    name: &'static str,
    reference_v: f64,
    /// The file of the firmware that drives it, and the resistors that it assumes, as it writes them.
    firmware: &'static str,
    attenuator: &'static str,
}

const CABLE: Circuit = Circuit {
    name: "",
    reference_v: 2.5,
    firmware: "examples/esp32-board/src/main.rs",
    attenuator: "12_400.0, 100.0",
};
const ONE_OUTPUT: Circuit =
    Circuit { name: "one-output", reference_v: 3.3, attenuator: "20_000.0, 33.0", ..CABLE };
const CIRCUITS: [Circuit; 5] = [
    Circuit { name: "ten-wire", ..CABLE },
    Circuit { name: "five-wire", ..CABLE },
    Circuit { name: "three-wire", ..CABLE },
    ONE_OUTPUT,
    Circuit {
        name: "pocket-tester",
        reference_v: 5.0,
        firmware: "examples/monitor-tester/src/lib.rs",
        attenuator: "20_000.0, 10.0",
    },
];

/// It gives lead II its right size, but leaves LA half of the DAC's voltage away from the others.
const FAULTY_DIVIDER: &str = "* A divider with the electrodes in its middle
XU1 OUT COM OUTPUT
R1 OUT LL 10k ; 0.1 %
R2 LL RA 33 ; 0.1 %
R3 RA COM 10k ; 0.1 %
V1 LA COM 0";

const INTRODUCTION: &str = "<!-- Written by `cargo xtask circuit --write` from the netlists. -->
# Circuits

These circuits bring a DAC's volts down to the millivolts that a monitor expects. **None has been built.** Read
[the safety rules](../guides/checking-a-monitor.md#safety) first. [Twelve leads on a monitor](../guides/twelve-lead-cable.md) is the guide to the first
three, and says [how they are simulated](../guides/twelve-lead-cable.md#the-circuits). The circles on the right are the posts that the
monitor's cable clips to.
";

impl Circuit {
    fn scale(&self) -> Result<Scale> {
        let Self { reference_v, firmware, attenuator, .. } = *self;
        let source = fs::read_to_string(project_path(firmware))?;
        ensure!(source.contains(attenuator), "{firmware} no longer has the resistors {attenuator}");
        let numbers = attenuator.replace('_', "");
        let (series, output) =
            numbers.split_once(", ").context("an attenuator has two resistors")?;
        let ratio = 1.0 + series.parse::<f64>()? / output.parse::<f64>()?;
        Ok(Scale { reference_v, volts_per_mv: ratio / 1e3 })
    }
}

fn is_good(figures: Figures) -> bool {
    figures.largest_offset_mv <= MOST.largest_offset_mv
        && figures.largest_error_percent <= MOST.largest_error_percent
}

fn parts_list(netlist: &Netlist) -> String {
    let purchase = |part: &Part| match part.kind {
        Kind::Resistor { .. } => format!("Resistor of {}", part.value()),
        Kind::Capacitor { .. } => format!("Ceramic capacitor of {}", part.value()),
        Kind::Chip(chip) => chip.purchase.into(),
        Kind::Wire => String::new(),
    };
    let mut rows: Vec<(String, Vec<&str>)> = Vec::new();
    let purchases = netlist.parts.iter().map(|part| (purchase(part), &part.name));
    for (purchase, name) in purchases.filter(|(purchase, _)| !purchase.is_empty()) {
        match rows.iter_mut().find(|(own, _)| *own == purchase) {
            Some((_, names)) => names.push(name),
            None => rows.push((purchase, vec![name])),
        }
    }
    rows.push(("Snap stud or 4 mm socket that suits the cable".into(), netlist.electrodes()));
    let lines = rows
        .iter()
        .map(|(part, names)| format!("| {} | {part} | {} |\n", names.len(), names.join(", ")));
    "| Number | Part | On the schematic |\n| --: | --- | --- |\n".to_owned()
        + &lines.collect::<String>()
}

pub fn run(as_json: bool, writes: bool) -> Result<()> {
    let (mut report, mut worst, mut results) = (json!({}), Figures::default(), Vec::new());
    for circuit in &CIRCUITS {
        let path = format!("docs/circuits/{}.cir", circuit.name);
        let netlist = Netlist::read(&fs::read_to_string(project_path(&path))?).context(path)?;
        let figures = simulate(&netlist, circuit.scale()?)?;
        (report["circuits"][circuit.name], worst) = (json!(figures), worst.worst(figures));
        results.push((circuit.name, netlist, figures));
    }
    let faulty = simulate(&Netlist::read(FAULTY_DIVIDER)?, ONE_OUTPUT.scale()?)?;
    report["planted_fault"] = json!(faulty);
    report["largest_offset_mv"] = worst.largest_offset_mv.into();
    report["largest_error_percent"] = worst.largest_error_percent.into();
    print_figures(&report, as_json);

    ensure!(!is_good(faulty), "a faulty divider passed");
    for &(name, _, figures) in &results {
        let Figures { largest_offset_mv: mv, largest_error_percent: percent } = MOST;
        ensure!(is_good(figures), "{name} has more than {mv} mV of offset or {percent} % of error");
    }
    keep_the_docs_current(&results, writes)
}

fn keep_the_docs_current(results: &[(&str, Netlist, Figures)], writes: bool) -> Result<()> {
    let (mut page, mut files) = (String::from(INTRODUCTION), Vec::new());
    for (name, netlist, Figures { largest_offset_mv, largest_error_percent }) in results {
        writeln!(
            page,
            "\n## {0}\n\n![{0}](../circuits/{name}.svg)\n\n{1}",
            netlist.title,
            parts_list(netlist)
        )?;
        writeln!(
            page,
            "In a simulation of [its netlist](../circuits/{name}.cir), two electrodes are at most {largest_offset_mv:.1} mV apart, and a wave of 1 mV is within {largest_error_percent:.2} %."
        )?;
        files.push((format!("docs/circuits/{name}.svg"), drawing::draw(netlist)?));
    }
    for (path, text) in files.into_iter().chain([("docs/reference/circuits.md".into(), page)]) {
        if writes {
            fs::write(project_path(&path), text)?;
        } else {
            let is_current = fs::read_to_string(project_path(&path)).is_ok_and(|old| old == text);
            ensure!(is_current, "{path} is out of date; run 'cargo xtask circuit --write'");
        }
    }
    Ok(())
}
