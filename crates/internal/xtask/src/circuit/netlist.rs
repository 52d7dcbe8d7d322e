//! Reads the small part of SPICE that the circuits are written in.

use anyhow::{Context, Result, bail, ensure};

pub const COMMON: &str = "COM";
pub const ELECTRODES: [&str; 10] = ["RA", "LA", "LL", "RL", "V1", "V2", "V3", "V4", "V5", "V6"];

pub struct Chip {
    pub name: &'static str,
    /// Its line in a parts list; empty if it is not bought for this circuit.
    pub purchase: &'static str,
    pub pins: &'static [&'static str],
    pub output_ohms: f64,
}

/// A DAC8568's output resistance is its data sheet's. The others' are a guess on the high side.
const CHIPS: [Chip; 4] = [
    Chip {
        name: "DAC8568",
        purchase: "DAC8568 of grade A or B (DAC8568IAPW or DAC8568IBPW), on an adapter for TSSOP-16",
        pins: &[
            "LDAC", "SYNC", "AVDD", "VOUTA", "VOUTC", "VOUTE", "VOUTG", "VREF", "CLR", "VOUTH",
            "VOUTF", "VOUTD", "VOUTB", "GND", "DIN", "SCLK",
        ],
        output_ohms: 4.0,
    },
    Chip {
        name: "MCP4922",
        purchase: "MCP4922-E/P",
        pins: &[
            "VDD", "NC", "CS", "SCK", "SDI", "NC", "NC", "LDAC", "SHDN", "VOUTB", "VREFB", "VSS",
            "VREFA", "VOUTA",
        ],
        output_ohms: 10.0,
    },
    Chip { name: "OUTPUT", purchase: "", pins: &["VOUT", "GND"], output_ohms: 10.0 },
    Chip {
        name: "LM4040",
        purchase: "LM4040 reference of 2.5 V and 0.1 %, in TO-92",
        pins: &["+", "-"],
        output_ohms: 0.0,
    },
];

#[derive(Clone, Copy)]
pub enum Kind {
    Resistor { ohms: f64, tolerance_percent: f64 },
    Capacitor { farads: f64 },
    Wire,
    Chip(&'static Chip),
}

#[derive(Clone)]
pub struct Part {
    pub name: String,
    pub nets: Vec<String>,
    pub kind: Kind,
}

#[derive(Clone)]
pub struct Netlist {
    pub title: String,
    pub parts: Vec<Part>,
}

fn number(text: &str) -> Result<f64> {
    let spelt_out = text.replace('k', "e3").replace('u', "e-6").replace('n', "e-9");
    spelt_out.parse().with_context(|| format!("'{text}' is no value"))
}

impl Part {
    fn read(line: &str) -> Result<Self> {
        let (line, remark) = line.split_once(';').unwrap_or((line, ""));
        let words: Vec<_> = line.split_whitespace().collect();
        let [name, nets @ .., value] = &words[..] else { bail!("it has too few words") };
        let kind = match name.chars().next() {
            Some('R') => {
                let percent = remark
                    .trim()
                    .strip_suffix('%')
                    .context("it has no tolerance, such as '; 1 %'")?;
                Kind::Resistor { ohms: number(value)?, tolerance_percent: number(percent.trim())? }
            }
            Some('C') => Kind::Capacitor { farads: number(value)? },
            Some('V') if *value == "0" => Kind::Wire,
            Some('X') => Kind::Chip(
                CHIPS.iter().find(|chip| chip.name == *value).context("its chip is not known")?,
            ),
            _ => bail!("it is no resistor, capacitor, wire or chip"),
        };
        let pins = if let Kind::Chip(chip) = kind { chip.pins.len() } else { 2 };
        ensure!(nets.len() == pins, "it has {} nets for {pins} pins", nets.len());
        let nets = nets.iter().copied().map(String::from).collect();
        Ok(Self { name: name.trim_start_matches('X').into(), nets, kind })
    }

    pub fn joins(&self, net: &str) -> bool {
        self.nets.iter().any(|own| own == net)
    }

    /// As a schematic shows it.
    pub fn value(&self) -> String {
        match self.kind {
            Kind::Resistor { ohms: ohms @ 1e3.., tolerance_percent } => {
                format!("{} kΩ, {tolerance_percent} %", ohms / 1e3)
            }
            Kind::Resistor { ohms, tolerance_percent } => {
                format!("{ohms} Ω, {tolerance_percent} %")
            }
            Kind::Capacitor { farads: farads @ 0.9e-6.. } => {
                format!("{} µF", (farads * 1e7).round() / 10.0)
            }
            Kind::Capacitor { farads } => format!("{:.0} nF", farads * 1e9),
            Kind::Wire => String::new(),
            Kind::Chip(chip) => chip.name.into(),
        }
    }
}

impl Netlist {
    pub fn read(text: &str) -> Result<Self> {
        let title = text.lines().next().unwrap_or_default().trim_start_matches("* ").into();
        let lines = text.lines().filter(|line| !line.starts_with('*') && !line.trim().is_empty());
        let parts = lines.map(|line| Part::read(line).with_context(|| format!("in '{line}'")));
        Ok(Self { title, parts: parts.collect::<Result<_>>()? })
    }

    pub fn electrodes(&self) -> Vec<&'static str> {
        ELECTRODES.into_iter().filter(|net| self.parts.iter().any(|part| part.joins(net))).collect()
    }

    /// The first chip.
    pub fn dac(&self) -> Result<(&Part, &'static Chip)> {
        let chip_of =
            |part: &Part| if let Kind::Chip(chip) = part.kind { Some(chip) } else { None };
        self.parts.iter().find_map(|part| Some((part, chip_of(part)?))).context("there is no DAC")
    }

    /// The nets on those of the DAC's outputs that are used, each with the electrode that the firmware drives there.
    pub fn outputs(&self) -> Result<Vec<(&str, &'static str)>> {
        let (part, chip) = self.dac()?;
        let electrode_of = |pin: &str| match pin.strip_prefix("VOUT")? {
            "" => Some("LL"),
            letter => {
                biosim_core::Cable::TenWire.electrodes().get("ABCDEFGH".find(letter)?).copied()
            }
        };
        let pins = part.nets.iter().zip(chip.pins).filter(|(net, _)| *net != "NC");
        Ok(pins.filter_map(|(net, pin)| Some((net.as_str(), electrode_of(pin)?))).collect())
    }
}
