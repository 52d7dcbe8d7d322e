//! Draws a netlist: the DAC, a row for each electrode, and below them the parts that support the DAC.

use std::fmt::Write as _;

use anyhow::{Result, ensure};

use super::netlist::{COMMON, Kind, Netlist, Part};

const WIDTH: usize = 860;
const TOP: usize = 80;
const ROW: usize = 104;
const PIN_PITCH: usize = 34;
/// The left and right sides of the DAC, the two columns of parts to ground, and the posts.
const CHIP: [usize; 2] = [130, 300];
const SHUNTS: [usize; 2] = [510, 650];
const POST: usize = 780;
/// A part's length with its leads.
const PART: usize = 60;

#[derive(Default)]
struct Sheet(String);

/// A net as the guides name it.
fn label(net: &str) -> &str {
    match net {
        COMMON => "ground",
        "V3V3" => "3.3 V",
        _ => net,
    }
}

impl Sheet {
    fn path(&mut self, steps: &str) {
        _ = writeln!(self.0, r#"<path d="{steps}"/>"#);
    }

    fn text(&mut self, [x, y]: [usize; 2], anchor: &str, text: &str) {
        _ = writeln!(self.0, r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>"#);
    }

    fn circle(&mut self, [x, y]: [usize; 2], radius: usize, fill: &str) {
        _ = writeln!(self.0, r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/>"#);
    }

    /// From this point down, with a ground or the name of its second net below it.
    fn upright(&mut self, [x, y]: [usize; 2], part: &Part) {
        let symbol = match part.kind {
            Kind::Resistor { .. } => "v14m-6 0h12v32h-12zm6 32v14",
            Kind::Capacitor { .. } => "v26m-11 0h22m-22 8h22m-11 0v26",
            Kind::Wire => "v60",
            Kind::Chip(_) => "v22m-13 4l3-4h20l3-4m-13 4l10 16h-20l10-16m0 16v22",
        };
        self.path(&format!("M{x} {y}{symbol}"));
        if !matches!(part.kind, Kind::Wire) {
            self.text([x + 17, y + 27], "start", &part.name);
            self.text([x + 17, y + 43], "start", &part.value());
        }
        match part.nets[1].as_str() {
            COMMON => self.path(&format!("M{} {}h22m-18 4h14m-10 4h6", x - 11, y + PART)),
            net => self.text([x, y + PART + 15], "middle", label(net)),
        }
    }

    fn series_resistor(&mut self, y: usize, part: &Part) {
        let middle = (CHIP[1] + SHUNTS[0]) / 2;
        self.path(&format!("M{} {y}H{}m0-6v12h36v-12zm36 6H{}", CHIP[1], middle - 18, SHUNTS[0]));
        self.text([middle, y - 12], "middle", &format!("{}  {}", part.name, part.value()));
    }
}

pub fn draw(netlist: &Netlist) -> Result<String> {
    let (mut sheet, (dac, chip)) = (Sheet::default(), netlist.dac()?);
    let pin_name = |pin: usize| match chip.pins.len() {
        2 => chip.pins[pin].to_owned(),
        _ => format!("{} ({})", chip.pins[pin], pin + 1),
    };
    let mut left_over: Vec<_> = netlist.parts.iter().filter(|part| part.name != dac.name).collect();
    let outputs = netlist.outputs()?;
    let mut electrodes = netlist.electrodes();
    electrodes.sort_by_key(|electrode| outputs.iter().all(|(_, driven)| driven != electrode));

    for (y, electrode) in (TOP..).step_by(ROW).zip(&electrodes) {
        let mut shunts = SHUNTS.into_iter();
        for part in left_over.extract_if(.., |part| part.joins(electrode)) {
            if let Some(pin) = dac.nets.iter().position(|net| *net == part.nets[0]) {
                sheet.series_resistor(y, part);
                sheet.text([CHIP[1] - 6, y + 4], "end", &pin_name(pin));
            } else {
                let x = shunts.next().filter(|_| part.nets == [electrode, COMMON]);
                ensure!(x.is_some(), "there is no place to draw {}", part.name);
                x.inspect(|&x| sheet.upright([x, y], part));
                x.filter(|_| outputs.iter().any(|(_, own)| own == electrode))
                    .inspect(|&x| sheet.circle([x, y], 2, "black"));
            }
        }
        sheet.path(&format!("M{} {y}H{POST}", SHUNTS[0]));
        sheet.circle([POST, y], 7, "white");
        sheet.text([POST + 16, y + 4], "start", electrode);
    }

    let is_input = |&pin: &usize| dac.nets[pin] != "NC" && !chip.pins[pin].starts_with("VOUT");
    let inputs: Vec<_> = (0..chip.pins.len()).filter(is_input).collect();
    for (y, &pin) in (TOP + PIN_PITCH / 2..).step_by(PIN_PITCH).zip(&inputs) {
        sheet.path(&format!("M{} {y}h-30", CHIP[0]));
        sheet.text([CHIP[0] + 6, y + 4], "start", &pin_name(pin));
        sheet.text([CHIP[0] - 36, y + 4], "end", label(&dac.nets[pin]));
    }
    let height = (PIN_PITCH * inputs.len()).max(ROW * (outputs.len() - 1)) + 48;
    sheet.path(&format!("M{} {}H{}v{height}H{}z", CHIP[0], TOP - 24, CHIP[1], CHIP[0]));
    sheet.text([CHIP[0], TOP - 32], "start", &format!("{}  {}", dac.name, chip.name));

    let mut bottom = (TOP + ROW * electrodes.len()).max(TOP + height);
    for parts in left_over.chunks(6) {
        for (x, part) in (60..).step_by(130).zip(parts) {
            sheet.text([x, bottom + 14], "middle", label(&part.nets[0]));
            sheet.upright([x, bottom + 20], part);
        }
        bottom += ROW + 16;
    }
    sheet.text(
        [20, 24],
        "start",
        &format!("{}. Wires with the same name are joined.", netlist.title),
    );
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom}" width="{WIDTH}" height="{bottom}">
<style>path {{ fill: none }} path, circle {{ stroke: black; stroke-width: 1.4 }} text {{ font: 13px sans-serif; white-space: pre }}</style>
<rect width="100%" height="100%" fill="white"/>
{}</svg>
"#,
        sheet.0
    ))
}
