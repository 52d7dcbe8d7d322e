//! Connects a circuit to a monitor in ngspice, and measures at its electrodes.

use std::fmt::Write as _;
use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::netlist::{COMMON, Kind, Netlist};

/// Each input has a resistor against defibrillation, and then these to the monitor's own ground.
const PROTECTION_OHMS: f64 = 10e3;
const INPUT_OHMS: f64 = 2.5e6;
const INPUT_FARADS: f64 = 200e-12;
const LEAD_OFF_AMPS: f64 = 100e-9;
/// The right-leg drive inverts the limbs' mean, and feeds it back through a resistor.
const DRIVE_GAIN: f64 = 100.0;
const DRIVE_OHMS: f64 = 100e3;
const FREQUENCIES_HZ: [f64; 3] = [0.67, 40.0, 150.0];
const LIMBS: [&str; 3] = ["RA", "LA", "LL"];

/// What a firmware assumes of its DAC and its dividers.
#[derive(Clone, Copy)]
pub struct Scale {
    pub reference_v: f64,
    pub volts_per_mv: f64,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Figures {
    /// Between any two electrodes, with the DAC at mid-scale or at full scale.
    pub largest_offset_mv: f64,
    /// Of 1 mV, in any lead.
    pub largest_error_percent: f64,
}

impl Figures {
    pub fn worst(self, other: Self) -> Self {
        Self {
            largest_offset_mv: self.largest_offset_mv.max(other.largest_offset_mv),
            largest_error_percent: self.largest_error_percent.max(other.largest_error_percent),
        }
    }
}

/// The electrodes that a monitor is clipped to, and the one of them that it drives.
struct Hookup {
    electrodes: Vec<&'static str>,
    driven: &'static str,
}

impl Hookup {
    /// With three wires a monitor measures one lead, and drives the third electrode.
    fn all_for(netlist: &Netlist) -> Vec<Self> {
        let whole = Self { electrodes: netlist.electrodes(), driven: "RL" };
        let of_three = LIMBS.map(|driven| Self { electrodes: LIMBS.into(), driven });
        of_three.into_iter().chain(whole.electrodes.contains(&"RL").then_some(whole)).collect()
    }

    fn sensed(&self) -> impl Iterator<Item = &'static str> {
        self.electrodes.iter().copied().filter(|&electrode| electrode != self.driven)
    }

    /// The leads that it shows, given the voltage of each electrode.
    fn leads(&self, at: impl Fn(&str) -> f64) -> Vec<f64> {
        if let [one, other] = self.sensed().collect::<Vec<_>>()[..] {
            return vec![at(other) - at(one)];
        }
        let [ra, la, ll] = LIMBS.map(&at);
        let limbs = [
            la - ra,
            ll - ra,
            ll - la,
            ra - (la + ll) / 2.0,
            la - (ra + ll) / 2.0,
            ll - (ra + la) / 2.0,
        ];
        let chest = self.sensed().filter(|electrode| electrode.starts_with('V'));
        limbs
            .into_iter()
            .chain(chest.map(|electrode| at(electrode) - (ra + la + ll) / 3.0))
            .collect()
    }

    fn monitor(&self) -> String {
        let mut deck = String::new();
        for net in self.sensed() {
            _ = writeln!(
                deck,
                "Rguard{net} {net} in{net} {PROTECTION_OHMS}\nRin{net} in{net} 0 {INPUT_OHMS}"
            );
            _ = writeln!(
                deck,
                "Cin{net} in{net} 0 {INPUT_FARADS}\nIoff{net} 0 in{net} {LEAD_OFF_AMPS}"
            );
        }
        let limbs: Vec<_> = self
            .sensed()
            .filter(|net| LIMBS.contains(net))
            .map(|net| format!("v(in{net})"))
            .collect();
        _ = writeln!(deck, "Bdrive drive 0 v=-{DRIVE_GAIN}*({})/{}", limbs.join("+"), limbs.len());
        deck + &format!("Rdrive drive {} {DRIVE_OHMS}\n", self.driven)
    }
}

/// The millivolts that the firmware wants at each of the electrodes that it drives: 1 mV in each of
/// the independent leads alone, and then a test wave.
fn stimuli(electrodes: &[&str]) -> Vec<Vec<f64>> {
    let mut all_leads: Vec<Vec<f64>> = (0..electrodes.len())
        .map(|one| (0..electrodes.len()).map(|each| f64::from(each == one)).collect())
        .collect();
    all_leads.push(electrodes.iter().map(|&each| if each == "LA" { 0.7 } else { 1.0 }).collect());
    let potentials = |leads: &Vec<f64>| {
        let is_limb = |place: &usize| LIMBS.contains(&electrodes[*place]);
        let terminal =
            (0..leads.len()).filter(is_limb).map(|place| leads[place]).sum::<f64>() / 3.0;
        (0..leads.len())
            .map(|place| leads[place] + if is_limb(&place) { 0.0 } else { terminal })
            .collect()
    };
    all_leads.iter().map(potentials).collect()
}

/// The circuit floats: nothing but the cable joins it to the monitor's ground.
fn circuit(netlist: &Netlist) -> Result<String> {
    let mut deck = format!("{}\n.option rshunt=1e13\nVsupply V3V3 {COMMON} 3.3\n", netlist.title);
    for part in &netlist.parts {
        let value = match part.kind {
            Kind::Resistor { ohms, .. } => ohms,
            Kind::Capacitor { farads } => farads,
            Kind::Wire => 0.0,
            Kind::Chip(_) => continue,
        };
        writeln!(deck, "{} {} {value}", part.name, part.nets.join(" "))?;
    }
    let ohms = netlist.dac()?.1.output_ohms;
    for (net, _) in netlist.outputs()? {
        writeln!(deck, "V{net} ideal{net} {COMMON} dc 0 ac 0\nR{net} ideal{net} {net} {ohms}")?;
    }
    Ok(deck)
}

/// Runs a deck, and gives the numbers of each line that it echoes after `row`.
fn ngspice(deck: &str) -> Result<Vec<Vec<f64>>> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, deck)?;
    let output =
        Command::new("ngspice").args(["--batch", "--no-spiceinit"]).arg(file.path()).output();
    let output = output.context("cannot run ngspice; 'apt install ngspice' provides it")?;
    let printed = String::from_utf8_lossy(&output.stdout);
    let rows = printed.lines().filter_map(|line| line.strip_prefix("row "));
    let rows: Result<Vec<Vec<f64>>, _> =
        rows.map(|row| row.split_whitespace().map(str::parse).collect()).collect();
    let rows = rows.ok().filter(|rows| rows.len() == deck.matches("echo row").count());
    rows.with_context(|| format!("ngspice failed:\n{}", String::from_utf8_lossy(&output.stderr)))
}

/// The offset between each pair of electrodes, and the error of each lead, in millivolts.
fn measure(netlist: &Netlist, hookup: &Hookup, scale: Scale) -> Result<[Vec<f64>; 2]> {
    let (nets, driven): (Vec<_>, Vec<_>) = netlist.outputs()?.into_iter().unzip();
    let mut deck = circuit(netlist)? + &hookup.monitor() + ".control\n";
    let echo = |deck: &mut String| {
        for net in &hookup.electrodes {
            _ = writeln!(
                deck,
                "let re{net} = 1e3 * real(v({net}) - v(RA))\nlet im{net} = 1e3 * imag(v({net}) - v(RA))"
            );
        }
        let columns: String =
            hookup.electrodes.iter().map(|net| format!(" $&re{net} $&im{net}")).collect();
        _ = writeln!(deck, "echo row{}", columns.to_lowercase());
    };
    let levels = [0.5, 1.0];
    for level in levels {
        nets.iter().try_for_each(|net| {
            writeln!(deck, "alter V{net} dc = {}", level * scale.reference_v)
        })?;
        deck += "op\n";
        echo(&mut deck);
    }
    let stimuli = stimuli(&driven);
    for stimulus in &stimuli {
        for (net, mv) in nets.iter().zip(stimulus) {
            writeln!(deck, "alter V{net} ac = {}", mv * scale.volts_per_mv)?;
        }
        for hz in FREQUENCIES_HZ {
            writeln!(deck, "ac lin 1 {hz} {hz}")?;
            echo(&mut deck);
        }
    }
    let rows = ngspice(&(deck + ".endc\n.end\n"))?;
    ensure!(
        rows.iter().all(|row| row.len() == 2 * hookup.electrodes.len()),
        "ngspice left out an electrode"
    );

    let (steady, waves) = rows.split_at(levels.len());
    let offsets = steady.iter().flat_map(|row| {
        let levels = || row.iter().step_by(2);
        levels().flat_map(move |one| levels().map(move |other| one - other))
    });
    let mut errors = Vec::new();
    for (row, stimulus) in
        waves.iter().zip(stimuli.iter().flat_map(|each| FREQUENCIES_HZ.map(|_| each)))
    {
        let place_in = |names: &[&str], name: &str| names.iter().position(|&own| own == name);
        let wanted =
            hookup.leads(|name| place_in(&driven, name).map_or(0.0, |place| stimulus[place]));
        let [real, imaginary] = [0, 1].map(|part| {
            hookup.leads(|name| {
                place_in(&hookup.electrodes, name).map_or(0.0, |place| row[2 * place + part])
            })
        });
        // A delay is no error, and a wave that is upside down is one.
        let sizes = real
            .iter()
            .zip(imaginary)
            .map(|(real, imaginary)| real.hypot(imaginary).copysign(*real));
        errors.extend(sizes.zip(wanted).map(|(size, wanted)| size - wanted));
    }
    Ok([offsets.collect(), errors])
}

/// The worst that the resistors' tolerances allow. Each is moved to the end of its own in turn, and
/// the sizes of the changes that they make are added up.
pub fn simulate(netlist: &Netlist, scale: Scale) -> Result<Figures> {
    let mut figures = Figures::default();
    for hookup in Hookup::all_for(netlist) {
        let nominal = measure(netlist, &hookup, scale)?;
        let mut worst =
            nominal.clone().map(|values| values.into_iter().map(f64::abs).collect::<Vec<_>>());
        for place in 0..netlist.parts.len() {
            let mut moved = netlist.clone();
            let Kind::Resistor { ohms, tolerance_percent } = &mut moved.parts[place].kind else {
                continue;
            };
            *ohms *= 1.0 - *tolerance_percent / 100.0;
            let changed = measure(&moved, &hookup, scale)?;
            let pairs = changed.iter().flatten().zip(nominal.iter().flatten());
            worst
                .iter_mut()
                .flatten()
                .zip(pairs)
                .for_each(|(sum, (new, old))| *sum += (new - old).abs());
        }
        let [offset_mv, error_mv] = worst.map(|values| values.into_iter().fold(0.0, f64::max));
        let rounded = |value: f64| (100.0 * value).round() / 100.0;
        figures = figures.worst(Figures {
            largest_offset_mv: rounded(offset_mv),
            largest_error_percent: rounded(100.0 * error_mv),
        });
    }
    Ok(figures)
}
