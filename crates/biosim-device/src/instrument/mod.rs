mod as_model;
mod construction;
mod directing;
mod reflexes;
mod testing;

use core::panic::AssertUnwindSafe;

use biosim_core::{Bounds, Condition, Cue, DacScale, Director, Findings, Item, Setting, Signal};
use directing::LastAction;
pub use directing::Scenarios;
use heapless::LinearMap;

use crate::TRACE_POINTS;
use crate::fader::Mix;
use crate::output::Output;
use crate::outputs::ModelSpec;
use crate::player::Player;
use crate::sliders::{SliderMemory, SliderValues};
use crate::{
    Band, Command, Config, Error, Health, OnePin, OutputFilters, Outputs, Readings, Slider, State,
    Status, Trace,
};

/// The patient simulator. See the [crate's example](crate).
///
/// Its trace, readings and selector describe the instant that the pin is playing, not the one that
/// is being queued.
#[derive(Debug)]
pub struct Instrument<'q, F, O: Outputs = OnePin> {
    config: Config,
    status: Status,
    /// There is one whenever a condition is chosen, so that it can check the sliders while stopped.
    player: Option<Player<O>>,
    output: Output<'q, F, O>,
    sliders: SliderMemory,
    outputs: LinearMap<Signal, usize, { Signal::ALL.len() }>,
    own_range: Option<Bounds>,
    director: Director,
    last_action: LastAction,
    /// A panic can leave nothing in it but a scenario that is half read.
    scenarios: Option<AssertUnwindSafe<&'q mut Scenarios>>,
}

impl<F: OutputFilters, O: Outputs> Instrument<'_, F, O> {
    /// Refills the queue, catches up with what the pin has played, and makes a ramp's or a
    /// scenario's next change if that is due. Call it several times within the latency.
    pub fn poll(&mut self) {
        self.output.poll(&self.status, self.player.as_mut());
        if self.status.state == State::Running {
            self.follow_the_patient();
            self.follow_the_director();
        }
    }

    /// Carries out a command. It first refills the queue, so that each command has most of the
    /// latency to work in, however closely it follows another. One that makes a model has 100 ms more.
    ///
    /// # Errors
    ///
    /// If it cannot be done now or has a bad value. Nothing has then changed.
    pub fn execute(&mut self, command: Command) -> Result<(), Error> {
        self.revise(|instrument| {
            instrument.carry_out(command).map(|()| instrument.status.skipped_change = None)
        })
    }

    /// What it was made with.
    pub const fn config(&self) -> &Config {
        &self.config
    }

    /// What the commands so far have set.
    pub const fn status(&self) -> &Status {
        &self.status
    }

    /// The last 320 ms of the signal. Read it after each poll.
    pub const fn trace(&self) -> &Trace<TRACE_POINTS> {
        &self.output.trace
    }

    /// The latest metrics.
    pub const fn readings(&self) -> &Readings {
        &self.output.readings
    }

    /// Counts of samples played, missed and clipped.
    pub fn health(&self) -> Health {
        self.output.health()
    }

    /// The filter to switch in now; `None` if there are no filters.
    pub const fn selector(&self) -> Option<u8> {
        self.output.selector
    }

    /// The output filters.
    pub const fn filters(&self) -> &F {
        &self.output.filters
    }

    /// What the lowest and the highest code give at each electrode, if it drives a cable.
    pub fn electrode_range_mv(&self) -> Option<Bounds> {
        let attenuator = self.status.cable.and_then(|_| self.config.attenuator().ok()?)?;
        Some(attenuator.range_mv(self.config.dac_bits, 0.0))
    }

    /// Does some work on a full queue, and counts a revision if it changed the status.
    #[inline(never)]
    fn revise(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if self.player.as_ref().is_some_and(Player::refits_waves) {
            self.output.stock_up(&self.status, self.player.as_mut());
        } else {
            self.output.top_up(&self.status, self.player.as_mut());
        }
        let before = self.copy_of_the_status();
        let outcome = self.take_up_the_patients_rhythm().and_then(|()| work(self));
        if self.status != before {
            self.status.revision = before.revision.wrapping_add(1);
        }
        outcome
    }

    /// Apart, so that the parts of the copy are off the stack again before the work begins.
    #[inline(never)]
    fn copy_of_the_status(&self) -> Status {
        self.status.clone()
    }

    /// A lesson cannot go on without the reflexes that it turned on, so those stay.
    #[inline(never)]
    fn reset(&mut self) -> Result<(), Error> {
        let is_kept =
            |&(setting, _): &(Setting, f32)| setting == Setting::Reflexes && self.scene().is_some();
        let kept = self.status.moved().iter().copied().filter(is_kept).collect();
        self.load(self.condition()?, &kept)?;
        self.director.end_ramps();
        Ok(())
    }

    fn stop(&mut self) {
        if self.status.state.has_started() {
            self.stop_in(State::Stopped);
        }
    }

    fn carry_out(&mut self, command: Command) -> Result<(), Error> {
        match command {
            Command::ShowCover => {
                self.stop_in(State::Cover);
                self.leave_condition();
            }
            Command::ShowMenu => self.stop_in(State::Menu),
            Command::ChooseSignal(signal) => {
                if self.status.signal() != Some(signal) {
                    self.choose(signal.default_condition())?;
                }
                self.stop_in(State::Menu);
            }
            Command::ShowConditions => {
                self.condition()?;
                self.stop_in(State::Stopped);
            }
            Command::Choose(condition) => self.choose(condition)?,
            Command::Start(condition) => {
                self.choose(condition)?;
                self.play();
            }
            Command::Play => {
                self.condition()?;
                self.play();
            }
            Command::Pause if self.status.state.has_started() => self.status.state = State::Paused,
            Command::Pause => return Err(Error::NotRunning),
            Command::Stop => self.stop(),
            Command::Set(setting, value) => {
                self.apply(&[(setting, Slider::check(self.condition()?, setting, value)?)])?;
                self.director.yield_to(&Item::Setting(setting, value).into());
                let others = self.status.drafted().iter().filter(|&&(other, _)| other != setting);
                self.status.drafted = others.copied().collect();
            }
            Command::Draft(setting, value) => {
                let condition = self.condition()?;
                let value = Slider::check(condition, setting, value)?;
                let values = self.status.drafted.changed(condition, None, &[(setting, value)])?;
                self.status.drafted = self.status.drafted.following(&values);
            }
            Command::Apply => {
                self.apply(self.status.drafted.clone().as_slice())?;
                for &(setting, value) in self.status.drafted.as_slice() {
                    self.director.yield_to(&Item::Setting(setting, value).into());
                }
                self.status.drafted = SliderValues::NONE;
            }
            Command::Cancel => self.status.drafted = SliderValues::NONE,
            Command::Reset => self.reset()?,
            Command::SetOutput(lane) => self.set_output(lane)?,
            Command::SetRange(Some(_)) if self.status.cable.is_some() => {
                return Err(Error::AlwaysTrueSize);
            }
            Command::SetRange(range) => {
                self.condition()?;
                if range.is_some_and(|range| range.min() >= range.max()) {
                    return Err(Error::EmptyRange);
                }
                range.map(|range| DacScale::new(self.config.dac_bits, range)).transpose()?;
                self.own_range = range;
                self.update_lanes();
            }
            Command::SetFilter(channel) => {
                self.filters().corner_hz(channel).ok_or(Error::NoSuchFilter { channel })?;
                self.select_filter(channel);
            }
            Command::SetPreEmphasis(is_on) => self.set_pre_emphasis(is_on)?,
            Command::SetSubject(number) => self.set_subject(number)?,
            Command::SetFindings(findings) => {
                let before = self.status.findings;
                self.set_findings(findings)?;
                for finding in before.iter().chain(findings.iter()) {
                    if findings.severity_percent(finding) != before.severity_percent(finding) {
                        self.director.yield_to(&Item::Finding(finding, 0.0).into());
                    }
                }
            }
            Command::Shock => self.make_change(&Cue::from(Item::Shock).into())?,
            Command::EndScenario => self.end_scenario(),
            Command::SetCable(cable) => {
                // With no condition, a player is only left over.
                let player = self.player.as_mut().filter(|_| self.status.condition.is_some());
                self.output.stage.set_cable(player.map(|player| &mut player.model), cable)?;
                self.status.cable = Some(cable);
            }
        }
        Ok(())
    }

    fn condition(&self) -> Result<Condition, Error> {
        self.status.condition.ok_or(Error::NoSignal)
    }

    fn play(&mut self) {
        if let Some(player) = self.player.as_mut().filter(|_| !self.status.state.has_started()) {
            self.output.park(&self.status);
            player.rewind();
            self.begin();
        }
        self.status.state = State::Running;
    }

    /// Sets out from the player's first sample.
    fn begin(&mut self) {
        if let Some((mix, player)) = self.mix().zip(self.player.as_mut()) {
            self.status.first_point = self.output.start(player, mix);
            self.select_filter_for(self.band());
        }
    }

    fn stop_in(&mut self, state: State) {
        if self.status.state.has_started() {
            self.output.stop();
        }
        self.end_scenario();
        (self.status.state, self.status.drafted) = (state, SliderValues::NONE);
    }

    #[inline(never)]
    fn choose(&mut self, condition: Condition) -> Result<(), Error> {
        if self.status.condition != Some(condition) {
            self.status.check_cable(condition.signal())?;
            if self.status.signal() != Some(condition.signal()) {
                self.end_scenario();
            }
            self.remember_sliders();
            self.load(condition, &self.sliders.recall(condition))?;
            self.director.yield_to(&Cue::new(Some(condition)));
        }
        if !self.status.state.has_started() {
            self.status.state = State::Stopped;
        }
        Ok(())
    }

    fn remember_sliders(&mut self) {
        if let Some(condition) = self.status.condition {
            self.sliders.store(condition, &self.status.moved);
        }
    }

    fn leave_condition(&mut self) {
        self.remember_sliders();
        self.status.condition = None;
        self.status.lanes.clear();
        (self.status.moved, self.status.drafted) = (SliderValues::NONE, SliderValues::NONE);
        self.status.output = 0;
    }

    fn set_subject(&mut self, number: Option<u32>) -> Result<(), Error> {
        let before = core::mem::replace(&mut self.status.subject, number);
        match self
            .status
            .condition
            .filter(|condition| number != before && condition.signal().has_subjects())
        {
            Some(condition) => self.load_as(condition, &self.status.moved.clone(), true),
            None => Ok(()),
        }
    }

    fn set_findings(&mut self, findings: Findings) -> Result<(), Error> {
        let Some(rhythm) = self.status.condition.and_then(Condition::rhythm) else {
            self.status.findings = findings.is_empty().then_some(findings).ok_or(Error::NoHeart)?;
            return Ok(());
        };
        findings.check(&self.status.findings, rhythm)?;
        self.status.findings = findings;
        if !self.status.state.has_started() {
            self.output.park(&self.status);
        } else {
            // It plans the heart's waves anew, which is slow.
            self.output.stock_up(&self.status, self.player.as_mut());
        }
        self.match_findings()?;
        self.read_decided();
        self.update_lanes();
        Ok(())
    }

    fn match_findings(&mut self) -> Result<(), Error> {
        self.player.as_mut().map_or(Ok(()), |player| player.match_findings(self.status.findings))
    }

    fn load(&mut self, condition: Condition, moved: &SliderValues) -> Result<(), Error> {
        self.load_as(condition, moved, false)
    }

    fn load_as(
        &mut self,
        condition: Condition,
        moved: &SliderValues,
        is_someone_else: bool,
    ) -> Result<(), Error> {
        let is_same_signal = self.status.signal() == Some(condition.signal());
        let has_started = self.status.state.has_started();
        let carries_on = has_started
            && is_same_signal
            && !is_someone_else
            && self.player.as_mut().is_some_and(|player| player.turn_into(condition, moved));
        if !carries_on {
            self.output.park(&self.status);
            let Status { subject, cable, .. } = self.status;
            let order = ModelSpec { condition, subject, cable, latency_ms: self.config.latency_ms };
            let player = Player::install(&mut self.player, order)?;
            // Its first sliders make the model over again.
            self.output.park(&self.status);
            player.match_sliders(condition, moved)?;
            self.output.park(&self.status);
        } else {
            self.output.top_up(&self.status, self.player.as_mut());
        }
        self.match_findings()?;
        self.leave_condition();
        self.status.condition = Some(condition);
        self.status.moved.clone_from(moved);
        self.status.output = self.outputs.get(&condition.signal()).copied().unwrap_or(0);
        self.read_decided();
        self.own_range = self.own_range.filter(|_| is_same_signal);
        if carries_on {
            self.update_lanes();
        } else {
            self.read_lanes();
            if has_started {
                self.begin();
            }
        }
        Ok(())
    }

    fn apply(&mut self, settings: &[(Setting, f32)]) -> Result<(), Error> {
        let moved = self.status.moved.changed(self.condition()?, None, settings)?;
        if !self.status.state.has_started() {
            // A model that has not begun is made anew for each change.
            self.output.park(&self.status);
        }
        self.player.as_mut().ok_or(Error::NoSignal)?.set(settings)?;
        self.status.moved = self.status.moved.following(&moved);
        if settings.iter().any(|&(setting, _)| setting == Setting::Environment) {
            self.read_decided();
        }
        Ok(())
    }

    fn read_decided(&mut self) {
        if let Some((player, condition)) = self.player.as_ref().zip(self.status.condition) {
            self.status.decided = player.decided(condition);
        }
    }

    fn set_output(&mut self, lane: usize) -> Result<(), Error> {
        let signal = self.condition()?.signal();
        self.status.lanes.get(lane).ok_or(Error::NoSuchOutput { lane })?;
        if lane != self.status.output {
            self.outputs.insert(signal, lane).ok();
            (self.status.output, self.own_range) = (lane, None);
            self.update_lanes();
            if self.status.state.has_started() {
                self.select_filter_for(self.band());
            }
        }
        Ok(())
    }

    fn read_lanes(&mut self) {
        // A cable's range is far too wide to draw a lane in.
        let attenuator =
            self.config.attenuator().unwrap_or_default().filter(|_| self.status.cable.is_none());
        self.status.lanes =
            self.player.as_ref().map(|player| player.lanes(attenuator)).unwrap_or_default();
        if let Some((lane, range)) =
            self.status.lanes.get_mut(self.status.output).zip(self.own_range)
        {
            lane.range = range;
        }
    }

    /// Reads the lanes again, and takes a signal that has started over to their range.
    fn update_lanes(&mut self) {
        self.read_lanes();
        if let Some(mix) = self.mix().filter(|_| self.status.state.has_started()) {
            self.output.fade_to(mix);
        }
    }

    fn mix(&self) -> Option<Mix> {
        if let Some(range) = self.electrode_range_mv() {
            return Some(Mix::of_lane(0, range));
        }
        self.status.output_lane().map(|lane| Mix::of_lane(self.status.output, lane.range))
    }

    fn band(&self) -> Band {
        let Some(condition) = self.status.condition else { return Band::Ecg };
        let (signal, output) = (condition.signal(), self.status.output);
        // At the bedside, a model does not change its rate for a pacemaker's spikes.
        let has_spikes = output == 0 && condition.has_sharp_edges() && !signal.is_monitored();
        signal.tracings().get(output).filter(|_| !has_spikes).map_or(Band::Emg, Band::of)
    }

    fn select_filter_for(&mut self, band: Band) {
        if let Some(channel) = self.filters().channel_for(band) {
            self.select_filter(channel);
        }
    }

    fn select_filter(&mut self, channel: u8) {
        if self.status.filter.replace(channel) != Some(channel) {
            self.output.select_filter(channel);
        }
    }

    fn set_pre_emphasis(&mut self, is_on: bool) -> Result<(), Error> {
        if is_on && !self.status.pre_emphasis {
            self.status.filter.ok_or(Error::NoFilters)?;
            self.output.begin_pre_emphasis();
        }
        self.status.pre_emphasis = is_on;
        Ok(())
    }
}
