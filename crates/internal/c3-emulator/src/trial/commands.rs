//! Everything that the board's catalogue offers, by console, touch and web.

use anyhow::{Context, Result};
use biosim_core::{Cable, Setting, Signal};
use serde_json::Value;

use super::Trial;
use super::network::WATCHERS;
use crate::chip::CYCLES_PER_S;
use crate::dac::Part;

const PASTE_BYTES: usize = 2048;
/// Besides each signal's default, the conditions that cost most to play or to change.
const COSTLY: [&str; 4] = ["tachycardia", "paced-dual", "fatigue", "myopathy"];
const MOST_CPU_PERCENT: u64 = 85;
const FILTERS: [(&str, u32); 3] = [("emg", 1), ("ppg", 2), ("ecg", 0)];

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn name(item: &Value) -> &str {
    item["name"].as_str().unwrap_or_default()
}

impl Trial {
    /// Types a command, and gives its answer.
    pub(super) fn ask(&mut self, command: &str) -> Result<String> {
        self.bench.printed.clear();
        self.bench.type_bytes(command.bytes().chain([b'\r']).map(Some));
        self.figures.commands_sent += 1;
        let typed_ms = self.bench.now_ms;
        self.bench.wait_for(&format!("an answer to '{command}'"), 3000, |bench| {
            (bench.answers() > 0).then_some(())
        })?;
        self.figures.commands_answered += 1;
        self.figures.slowest_command_ms =
            self.figures.slowest_command_ms.max(self.bench.now_ms - typed_ms);
        Ok(self.bench.printed.clone())
    }

    /// Types commands that are parted by semicolons, each of which must be carried out.
    pub(super) fn order(&mut self, commands: &str) -> Result<()> {
        for command in commands.split("; ") {
            let answer = self.ask(command)?;
            self.expect(answer.ends_with("ok\n"), answer);
        }
        Ok(())
    }

    fn can_play(&self, signal: &str) -> bool {
        self.part == Part::Mcp4921
            || Signal::from_name(signal).is_some_and(|own| own.check_cable(Cable::TenWire).is_ok())
    }

    fn signals(&self) -> Vec<Value> {
        items(&self.catalogue["signals"]).filter(|own| self.can_play(name(own))).cloned().collect()
    }

    pub(super) fn count_underruns(&mut self, during: &str) -> Result<()> {
        let info = self.ask("info")?;
        let count = info
            .split_once("underruns=")
            .and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
        let count: u64 = count.context("info has no count of underruns")?;
        let new = count - std::mem::replace(&mut self.figures.underruns, count);
        self.expect(new == 0, format!("{new} underruns during {during}"));
        Ok(())
    }

    /// Lets a second pass, and measures its load.
    pub(super) fn play_a_second(&mut self, during: &str) -> Result<()> {
        let idle_before = self.bench.chip.idle_cycles;
        self.bench.run_ms(1000)?;
        let idle_percent = 100 * (self.bench.chip.idle_cycles - idle_before) / CYCLES_PER_S;
        let load = 100 - idle_percent;
        self.figures.busiest_cpu_percent = self.figures.busiest_cpu_percent.max(load);
        self.expect(load <= MOST_CPU_PERCENT, format!("{during} took {load} % of the CPU"));
        Ok(())
    }

    pub(super) fn start_by_touch(&mut self) -> Result<()> {
        for text in ["Start", "normal"] {
            self.bench
                .wait_for(text, 2000, |bench| bench.display.canvas.shows(text).then_some(()))?;
            self.bench.display.tap(text);
        }
        self.bench.wait_for_text("status: running ecg normal", 1000)?;
        self.bench.wait_for("the display's heart rate", 3000, |bench| {
            bench.display.canvas.shows("75").then_some(())
        })
    }

    pub(super) fn play_every_condition(&mut self) -> Result<()> {
        let has_filters = self.part == Part::Mcp4921;
        for signal in &self.signals() {
            for condition in items(&signal["conditions"]) {
                self.order(&format!("start {} {}", name(signal), name(condition)))?;
                self.bench.run_ms(400)?;
                self.figures.conditions_played += 1;
            }
            self.figures.signals_started += 1;
            self.count_underruns(&format!("the conditions of {}", name(signal)))?;
        }
        for (signal, filter) in FILTERS.into_iter().filter(|_| has_filters) {
            self.ask(&format!("start {signal}"))?;
            self.bench.run_ms(600)?;
            let selected = self.selected_filter();
            self.expect(
                selected == Some(filter),
                format!("{signal} goes through filter {selected:?}"),
            );
        }
        Ok(())
    }

    /// The sliders stay where they are put, so that the costs add up. Some ends do not fit together,
    /// and that refusal is an answer too.
    pub(super) fn move_every_slider(&mut self) -> Result<()> {
        self.ask("emphasis on")?;
        for signal in &self.signals() {
            let conditions: Vec<&Value> = items(&signal["conditions"]).collect();
            for condition in conditions.iter().filter(|&each| {
                name(each) == signal["defaultCondition"] || COSTLY.contains(&name(each))
            }) {
                let start = format!("start {} {}", name(signal), name(condition));
                for end in ["min", "max"] {
                    self.ask(&start)?;
                    for slider in items(&condition["sliders"]) {
                        let setting = slider["setting"].as_str().unwrap_or_default();
                        let choice = Setting::from_name(setting)
                            .zip(slider[end].as_f64())
                            .and_then(|(setting, value)| setting.choice_name(value as f32));
                        let value = choice.map_or_else(|| slider[end].to_string(), String::from);
                        self.ask(&format!("set {setting} {value}"))?;
                    }
                    let during = format!("'{start}' with each slider at its {end}");
                    self.play_a_second(&during)?;
                    let another = if name(signal) == "wave" { "start ecg" } else { "start wave" };
                    for command in ["stop", "play", another, &start] {
                        self.ask(command)?;
                    }
                    self.count_underruns(&during)?;
                }
                self.ask("reset")?;
            }
        }
        self.ask("emphasis off").map(drop)
    }

    /// The costliest ramps, a resuscitation, and a file that is pasted at full speed.
    pub(super) fn play_scenarios(&mut self) -> Result<()> {
        let commands = "scenario hyperkalaemia; subject 5; scenario vf-arrest; action next; set cpr 110; shock; subject off";
        for command in commands.split("; ") {
            let answer = self.ask(command)?;
            self.expect(answer.contains("ok\n"), answer);
            let seconds = if command.starts_with("subject") { 2 } else { 1 };
            (0..seconds).try_for_each(|_| self.play_a_second(command))?;
        }
        let catalogue = self.catalogue.clone();
        let pea = items(&catalogue["scenarios"]).find(|each| name(each) == "pea");
        let text = pea.and_then(|pea| pea["text"].as_str()).context("the catalogue has no pea")?;
        self.ask("paste")?;
        let answer = self.ask(&format!("{}end", text.replace('\n', "\r")))?;
        self.expect(answer.contains("reflexes=on volume=72"), answer);
        (0..2).try_for_each(|_| self.play_a_second("a pasted scenario"))?;
        self.ask("scenario off")?;
        self.ask("reset")?;
        self.count_underruns("the scenarios")
    }

    /// A subject costs more to draw, to change and to play than the textbook patient.
    pub(super) fn play_subjects(&mut self) -> Result<()> {
        const SCRIPTS: [&str; 6] = [
            "start ecg lbbb; subject 1; set hr 100; set r-mv 0.8; set t-mv -0.3",
            "choose multifocal-pvc; set environment ambulatory; subject 2",
            "start patient tachycardia; set environment ambulatory; set hr 180; choose paced-dual",
            "start emg high; set environment clinic; subject 3",
            "start ppg; subject 4",
            "start patient vt-runs; subject off; finding rbbb infarct; finding hyperkalaemia=80; choose afib; finding off",
        ];
        for script in SCRIPTS {
            if !script.split([' ', ';']).nth(1).is_some_and(|signal| self.can_play(signal)) {
                continue;
            }
            for command in script.split("; ") {
                self.order(command)?;
                self.bench.run_ms(300)?;
            }
            self.play_a_second(script)?;
            self.count_underruns(&format!("'{script}'"))?;
        }
        Ok(())
    }

    /// As fast as the line goes, and as many slow commands as fit.
    pub(super) fn paste(&mut self) -> Result<()> {
        let starts =
            items(&self.catalogue["signals"]).map(|signal| format!("start {}\r", name(signal)));
        let round: Vec<String> = starts
            .flat_map(|start| {
                [start, "set noise 2.5\r".into(), "set hr 90\r".into(), "reset\r".into()]
            })
            .collect();
        let mut paste = String::new();
        for command in round.iter().cycle() {
            if paste.len() + command.len() > PASTE_BYTES {
                break;
            }
            paste += command;
        }
        let count = paste.matches('\r').count();
        self.bench.printed.clear();
        self.bench.type_bytes(paste.bytes().map(Some));
        let outcome = self
            .bench
            .wait_for("every answer", 60_000, |bench| (bench.answers() >= count).then_some(()));
        (self.figures.commands_pasted, self.figures.commands_sent) =
            (count, self.figures.commands_sent + count);
        self.figures.commands_answered += self.bench.answers();
        outcome?;
        // An echo of each, in order, shows that not a byte was lost.
        let mut lines = self.bench.printed.lines();
        let is_echoed =
            paste.split_terminator('\r').all(|command| lines.any(|line| line == command));
        self.expect(is_echoed, "a pasted command was not echoed whole");
        self.count_underruns("the paste")
    }

    pub(super) fn steer_from_all_sides(&mut self) -> Result<()> {
        const COMMANDS_EACH: usize = 4;
        let results = |trial: &mut Self, phone| -> Result<usize> {
            Ok(trial
                .socket_of(phone)?
                .messages()
                .iter()
                .filter(|text| text.contains(r#""ok":true"#))
                .count())
        };
        self.ask("plot dac")?;
        let before = (0..WATCHERS).map(|phone| results(self, phone)).sum::<Result<usize>>()?;
        for (phone, signal) in (0..WATCHERS).zip(["emg", "ecgsyn", "patient", "ppg"]) {
            (0..COMMANDS_EACH).try_for_each(|_| {
                self.socket_of(phone)
                    .map(|socket| socket.say(&format!(r#"{{"type":"start","signal":"{signal}"}}"#)))
            })?;
        }
        for command in
            ["start ecgsyn tachycardia", "set hr 180", "start emg fatigue", "stop", "play"]
                .repeat(3)
        {
            if self.bench.display.canvas.shows("Pause") {
                self.bench.display.tap("Pause");
            }
            self.ask(command)?;
        }
        self.bench.run_ms(2500)?;
        self.ask("play")?;
        self.bench.run_ms(500)?;
        self.expect(self.bench.printed.contains(",adc:"), "the loopback was not plotted");
        self.ask("plot off")?;
        let answered =
            (0..WATCHERS).map(|phone| results(self, phone)).sum::<Result<usize>>()? - before;
        self.figures.commands_sent += WATCHERS * COMMANDS_EACH;
        self.figures.commands_answered += answered;
        self.expect(
            answered == WATCHERS * COMMANDS_EACH,
            format!("the web's commands got {answered} answers"),
        );
        self.ask("start ecg normal")?;
        self.bench.run_ms(500)?;
        self.figures.watchers = self.count_watchers()?;
        self.expect(self.figures.watchers == WATCHERS, "not every phone is still watching");
        self.count_underruns("commands from all sides")
    }
}
