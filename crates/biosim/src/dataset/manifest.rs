//! The table of what was drawn for each record.

use super::draw::Draw;
use super::{Combination, Dataset, changes};

pub(super) const MANIFEST: &str = "manifest.csv";

impl Dataset {
    pub(super) fn name_of(&self, index: u64) -> String {
        format!("{}_{index:06}", self.signal)
    }

    /// The index of the record that a file belongs to, if it is named as one is.
    pub(super) fn index_of(&self, file_name: &str) -> Option<u64> {
        let name = file_name.split('.').next()?;
        name.rsplit_once('_')?.1.parse().ok().filter(|&index| self.name_of(index) == name)
    }

    pub(super) fn row_of(&self, draw: &Draw) -> Vec<(&'static str, String)> {
        let text_if = |is_given: bool, text: String| if is_given { text } else { String::new() };
        let first = [
            ("record", self.name_of(draw.index)),
            ("signal", self.signal.to_string()),
            ("condition", draw.condition.to_string()),
            (
                "findings",
                text_if(!draw.findings.is_empty(), Combination(draw.findings).to_string()),
            ),
            ("subject", text_if(self.signal.has_subjects(), draw.number.to_string())),
            ("seed", draw.number.to_string()),
        ];
        let values = self.spreads.iter().map(|&(name, _)| {
            let drawn = draw.values.iter().find(|(own, _)| *own == name);
            (name, drawn.map(|(_, text)| text.clone()).unwrap_or_default())
        });
        let changes = (!draw.changes.is_empty()).then(|| ("at", changes::joined(&draw.changes)));
        first
            .into_iter()
            .chain(values)
            .chain(changes)
            .chain([("command", draw.command())])
            .collect()
    }
}

impl Draw {
    /// It is made of the same words as the recipe, and so needs no model to be built.
    fn command(&self) -> String {
        let signal = self.condition.signal();
        let who = if signal.has_subjects() { "subject" } else { "seed" };
        let findings = self.findings.iter().map(|finding| format!(" --finding {finding}"));
        let values = self.values.iter().map(|(name, text)| format!(" --{name} {text}"));
        let changes = self.changes.iter().map(|change| format!(" --at {change}"));
        let flags: String = findings.chain(values).chain(changes).collect();
        format!("biosim generate {signal} {} --{who} {}{flags}", self.condition, self.number)
    }
}

/// Every cell is a number or made of the catalogue's names, so only a comma needs quotes.
pub(super) fn line<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    let quoted =
        |cell: &str| if cell.contains(',') { format!("\"{cell}\"") } else { cell.to_owned() };
    cells.map(quoted).collect::<Vec<_>>().join(",") + "\n"
}
