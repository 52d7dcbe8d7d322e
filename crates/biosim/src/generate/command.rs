//! A recipe as a command line, which a record's header keeps so that it can be made again.

use biosim_core::{Finding, SampleRate, Setting};

use super::{Recipe, Recorded};
use crate::names;

/// Users run a header's command again, so a name in it must stay one word.
pub(super) fn for_a_shell(text: &str) -> String {
    shlex::try_quote(text).unwrap_or_default().into_owned()
}

impl Recipe<'_> {
    /// The signal, the condition and the flags that shape them.
    pub(super) fn title(&self) -> String {
        format!("{} {}{}", self.condition.signal(), self.what(), self.flags())
    }

    pub(super) fn command(&self, rate: SampleRate) -> String {
        format!(
            "biosim generate {} {}{}{} --duration {} --rate {} --seed {}",
            self.condition.signal(),
            if self.recorded.is_some() { "" } else { "--condition " },
            self.what(),
            self.flags(),
            self.duration_s(),
            f64::from(rate.millihertz()) / 1000.0,
            self.seed(),
        )
    }

    fn what(&self) -> String {
        self.recorded.as_ref().map_or(self.condition.to_string(), |recorded| {
            format!("--input {}", for_a_shell(&recorded.input.path.to_string_lossy()))
        })
    }

    /// Each has a space before it.
    fn flags(&self) -> String {
        let mut flags = Vec::new();
        if let Some(subject) = &self.subject {
            let file = self
                .subject_file
                .as_ref()
                .map_or("SUBJECT.json".into(), |path| for_a_shell(&path.to_string_lossy()));
            flags.push(format!(
                "subject {}",
                subject.number().map_or(file, |number| number.to_string())
            ));
        }
        for finding in self.findings.iter() {
            let severity = self.findings.severity_percent(finding);
            let is_usual = finding.usual_severity_percent().is_none_or(|usual| usual == severity);
            flags.push(if is_usual {
                format!("finding {finding}")
            } else {
                format!("finding {finding}={severity}")
            });
            if finding == Finding::Infarct {
                flags.push(format!("stage {}", self.findings.stage()));
                let is_a_setting =
                    self.settings.iter().any(|(setting, _)| *setting == Setting::StTerritory);
                flags.extend(
                    (!is_a_setting).then(|| format!("territory {}", self.findings.territory())),
                );
            }
        }
        flags.extend(self.swap.map(|swap| format!("swap {swap}")));
        for &(setting, value) in
            self.settings.iter().filter(|(setting, _)| *setting != Setting::FiringEvents)
        {
            flags.push(format!("{setting} {}", names::value_text(setting, value)));
        }
        if let Some(Recorded { input, channel, is_looped }) = &self.recorded {
            flags.extend(channel.as_deref().map(|name| format!("channel {}", for_a_shell(name))));
            flags.extend(input.given_rate.map(|rate| format!("input-rate {}", rate.hz())));
            flags.extend(is_looped.then(|| "loop".to_owned()));
        }
        flags.extend(self.leads.map(|count| format!("leads {count}")));
        if !self.steps.is_empty() {
            let steps: Vec<String> = self
                .steps
                .iter()
                .map(|(seconds, percent)| format!("{seconds}:{percent}"))
                .collect();
            flags.push(format!("steps {}", steps.join(",")));
        }
        flags.extend(
            self.script.iter().map(|script| format!("scenario {}", for_a_shell(&script.name))),
        );
        flags.extend(self.changes.iter().map(|change| format!("at {}", change.for_a_shell())));
        flags.iter().map(|flag| format!(" --{flag}")).collect()
    }
}
