//! Finds, before any record is made, what a data set cannot do or would not do as expected.

use biosim_core::{Condition, Findings, Setting};

use super::draw::can_have;
use super::spread::{Dice, Spread};
use super::{Dataset, NONE};
use crate::generate::swap_needs_twelve_leads;
use crate::{Result, names};

/// Options that fit in none of this many draws of any condition are taken to be impossible.
const TRIALS: u64 = 40;

fn listed(conditions: &[Condition]) -> String {
    const MOST: usize = 6;
    let names: Vec<&str> = conditions.iter().take(MOST).map(|condition| condition.name()).collect();
    match conditions.len().saturating_sub(MOST) {
        0 => names.join(", "),
        rest => format!("{} and {rest} more", names.join(", ")),
    }
}

impl Dataset {
    /// Returns the notes.
    pub(super) fn check(&self) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        for drawn in self.findings.items() {
            let unfit = self.conditions_where(|condition| can_have(condition, drawn.0).is_err());
            if unfit.len() == self.conditions.0.len() {
                can_have(unfit[0], drawn.0)?;
            } else if !unfit.is_empty() {
                notes.push(format!(
                    "{drawn} is never drawn with {}, where it would not show",
                    listed(&unfit)
                ));
            }
        }
        if notes.len() > 3 {
            notes =
                vec!["a finding is never drawn with a rhythm in which it would not show".into()];
        }
        for (name, spread) in &self.spreads {
            notes.extend(self.check_spread(name, spread)?);
        }
        self.try_changes()?;
        self.try_draws()?;
        Ok(notes)
    }

    /// Every record has the changes, so each heart must take them, however late they come in however short a record.
    fn try_changes(&self) -> Result<()> {
        let shortest_s = self.spread("duration").and_then(Spread::ends).unwrap_or_default()[0];
        for &condition in self.conditions.items().filter(|_| !self.changes.is_empty()) {
            for findings in self.hearts(condition) {
                let dice = Dice { seed: self.seed, index: 0, attempt: 0 };
                let mut draw = self.draw_values(dice, condition, findings).bare();
                draw.changes = self.changes.iter().map(|change| change.latest()).collect();
                let outcome = draw.recipe()?.with_duration_s(shortest_s.into()).check_model();
                outcome.map_err(|error| error.after(format!("in {condition}, ")))?;
            }
        }
        Ok(())
    }

    fn conditions_where(&self, test: impl Fn(Condition) -> bool) -> Vec<Condition> {
        self.conditions.items().copied().filter(|&condition| test(condition)).collect()
    }

    /// Each set of findings that can be drawn with this condition.
    fn hearts(&self, condition: Condition) -> Vec<Findings> {
        let all = self.findings.items().map(|drawn| drawn.0);
        let possible: Vec<_> =
            all.filter(|&findings| can_have(condition, findings).is_ok()).collect();
        if possible.is_empty() { vec![Findings::NONE] } else { possible }
    }

    fn check_spread(&self, name: &str, spread: &Spread) -> Result<Vec<String>> {
        let has = |option: &str, test: &dyn Fn(&str) -> bool| matches!(self.spread(option), Some(Spread::Among(items)) if items.items().any(|item| test(item)));
        if name == "swap"
            && has(name, &|swap| swap != NONE)
            && !has("leads", &|count| count == "12")
        {
            return Err(swap_needs_twelve_leads());
        }
        let limits_of = |condition| {
            self.hearts(condition)
                .into_iter()
                .find_map(|findings| self.limits(name, condition, findings))
        };
        let unfit = self.conditions_where(|condition| {
            limits_of(condition).is_none_or(|limits| spread.draw(0.0, limits).is_none())
        });
        if unfit.len() == self.conditions.0.len() {
            match (name, limits_of(unfit[0])) {
                ("severity", _) => refuse!("severity needs a finding that is graded, such as lvh"),
                ("stage", _) => refuse!("stage is that of an infarct; add infarct to the findings"),
                ("territory", _) => refuse!(
                    "territory is that of an infarct or of an ST shift, and there is neither"
                ),
                (_, None) => refuse!("{name} does not apply to {} {}", self.signal, listed(&unfit)),
                (_, Some(limits)) => {
                    refuse!(
                        "{name} is {spread}, but {} takes {}",
                        unfit[0],
                        names::range_text(limits.valid, "")
                    )
                }
            }
        }
        if Setting::from_name(name).is_none_or(|setting| setting == Setting::StTerritory) {
            return Ok(Vec::new());
        }
        let unusual = self.conditions_where(|condition| {
            let both =
                spread.ends().zip(limits_of(condition)).filter(|_| !unfit.contains(&condition));
            both.is_some_and(|([low, high], limits)| {
                low < names::rounded(limits.clinical.min())
                    || high > names::rounded(limits.clinical.max())
            })
        });
        let notes = [
            (!unfit.is_empty()).then(|| format!("{name} is not set for {}, where {spread} does not apply", listed(&unfit))),
            (!unusual.is_empty()).then(|| {
                format!(
                    "{name} {spread} goes outside the clinical range of {}; {name} clinical would keep each to its own",
                    listed(&unusual)
                )
            }),
        ];
        Ok(notes.into_iter().flatten().collect())
    }

    /// A single draw may be repaired, but options that can never hold together are a mistake.
    fn try_draws(&self) -> Result<()> {
        let mut by_settings: Vec<(Vec<&str>, Result<()>)> = Vec::new();
        for &condition in self.conditions.items() {
            let hearts = self.hearts(condition);
            for (index, &findings) in (0..TRIALS).zip(hearts.iter().cycle()) {
                let draw = self.draw_values(
                    Dice { seed: self.seed, index, attempt: 0 },
                    condition,
                    findings,
                );
                let names: Vec<&str> = draw.values.iter().map(|(name, _)| *name).collect();
                match by_settings.iter_mut().find(|(own, _)| *own == names) {
                    Some((_, Ok(()))) => {}
                    Some((_, outcome)) if draw.recipe()?.check_model().is_ok() => *outcome = Ok(()),
                    Some(_) => {}
                    None => by_settings.push((names, draw.recipe()?.check_model())),
                }
            }
        }
        // Every option must be in some draw that worked.
        let works = |name: &&str| {
            by_settings.iter().any(|(names, outcome)| outcome.is_ok() && names.contains(name))
        };
        let hopeless = by_settings.iter().position(|(names, _)| !names.iter().all(works));
        hopeless.map_or(Ok(()), |place| by_settings.swap_remove(place).1)
    }
}
