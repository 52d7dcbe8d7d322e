//! The engine of a monitored patient: it passes each beat and breath on to every sensor.

mod planning;
mod readings;

use heapless::Vec;
use planning::Plan;

use super::BedsideCondition;
use super::arrivals::{Arrivals, Ejection};
use super::artery::{Artery, Surroundings};
use super::capnograph::Capnograph;
use super::catheter::{Catheter, PressureMeter};
use super::cuff::Cuff;
use super::defibrillator::Defibrillator;
use super::oxygen::{Reserves, TICK_S};
use super::plan::Vitals;
use super::reflexes::Reflexes;
use super::rescue::{Compressions, Pacer, Push};
use super::sensors::{Sensor, Sensors};
use super::vein::{Vein, VenousMean};
use crate::model::{Engine, Error, Event, EventSink, LevelPlan};
use crate::names::{BeatKind, Drug, EcgCondition, EventKind, Label};
use crate::numeric::{Purpose, Ramp, Random, SampleRate, math};
use crate::physiology::RateMeter;
use crate::signals::ecg::{OfSubject, SubjectHeart};
use crate::signals::ppg::finger::Finger;
use crate::signals::ppg::probe::Probe;
use crate::signals::ppg::vessels::SubjectVessels;
use crate::signals::resp::Lungs;

/// What a compression adds to each signal.
const CPR_ARTERIAL_MMHG: f32 = 52.0;
const CPR_VENOUS_MMHG: f32 = 40.0;
const CPR_PULSE: f32 = 0.006;
const CPR_BREATHS: f32 = -0.25;
const CPR_SHARE_OF_CO2: f32 = -0.14;
/// On a heart that beats, a compression adds only this share of its arterial pressure.
const CPR_SHARE_WITH_A_PULSE: f32 = 0.15;
const LINE_MOTION_MMHG: f32 = 10.0;
/// An oximeter shows its last figures for this long after the last pulse.
const OXIMETER_HOLDS_US: i64 = 8_000_000;

#[derive(Clone, Debug)]
pub(super) struct Body<const N: usize> {
    rate: SampleRate,
    plan: Vitals,
    pub(super) ecg: OfSubject<N>,
    other_noise: Random,
    finger: Finger<Arrivals, SubjectVessels>,
    probe: Probe,
    pulses: RateMeter,
    /// Whether the oximeter has lately had a pulse.
    oximeter_reads: bool,
    lungs: Lungs,
    artery: Artery,
    catheter: Catheter,
    meter: PressureMeter,
    vein: Vein,
    venous_mean: VenousMean,
    capnograph: Capnograph,
    sensors: Sensors,
    compressions: Compressions,
    defibrillator: Defibrillator,
    pacer: Pacer,
    cuff: Cuff,
    reserves: Reserves,
    pub(super) reflexes: Reflexes,
    /// The reserves' closing pressure, span and venous pressure, and a breath's pull, from tick to tick.
    pressures: [Ramp; 4],
    next_tick_us: i64,
    last_r_peak_us: i64,
    last_pulse_us: i64,
}

impl<const N: usize> Body<N> {
    pub(super) const fn channel_count(&self) -> usize {
        OfSubject::<N>::LEADS + 6
    }

    pub(super) const fn beat_count(&self) -> u64 {
        self.ecg.heart.beat_count()
    }

    pub(super) fn shock(&mut self) {
        self.defibrillator.press(self.now_us(), self.plan.is_synchronised);
    }

    pub(super) fn give(&mut self, drug: Drug) -> Result<(), Error> {
        self.plan.has_reflexes.then(|| self.reflexes.drugs.give(drug)).ok_or(Error::NoReflexes)
    }

    pub(super) fn inflate_cuff(&mut self) {
        self.cuff.inflate(self.now_us(), self.rate);
    }

    /// Fills frames from the start of `frames` and takes them off it, until the reflexes outdate the plan.
    pub(super) fn fill(&mut self, frames: &mut &mut [f32], events: &mut dyn EventSink) {
        while self.reflexes.outdated.is_none()
            && let Some(frame) = frames.split_off_mut(..self.channel_count())
        {
            self.next_frame(frame, events);
        }
    }

    fn next_frame(&mut self, frame: &mut [f32], events: &mut dyn EventSink) {
        let now_us = self.now_us();
        if now_us >= self.next_tick_us {
            self.tick(now_us);
        }
        let push = self.compressions.at(now_us, self.plan.compression_us, events);
        let [at_probe, at_chest, at_lines] = self.sensors.next_motion(now_us, events);
        let leads = SubjectHeart::with_chest_motion(self.next_ecg(now_us, events), push.ecg_mv);
        let [infrared, red] = self.next_light(push, at_probe, events);
        let volume = self.lungs.next_sample(events);
        let [arterial, venous] = self.next_pressures(now_us, push, volume);
        let co2 = self.capnograph.next_sample(
            self.lungs.progress(),
            self.lungs.breath(),
            self.plan.capnogram,
            self.reserves.etco2_mmhg(&self.plan),
        );
        let others = [
            infrared,
            red,
            volume + CPR_BREATHS * push.depth + at_chest,
            self.sensors.read(Sensor::ArterialLine, arterial + LINE_MOTION_MMHG * at_lines),
            self.sensors.read(Sensor::VenousLine, venous + LINE_MOTION_MMHG * at_lines),
            self.sensors.read(Sensor::Co2Line, co2 * (1.0 + CPR_SHARE_OF_CO2 * push.depth)),
        ];
        if let Some(aim) = self.defibrillator.deliver(now_us, events)
            && self.plan.has_reflexes
        {
            self.reflexes.shock(&self.plan, &self.reserves, aim);
        }
        OfSubject::<N>::write(frame, self.defibrillator.pass(leads, now_us), others);
    }

    fn next_ecg(&mut self, now_us: i64, events: &mut dyn EventSink) -> [f32; N] {
        if let Some(plan) = self.plan.pacer {
            self.pacer.watch(plan, &mut self.ecg.heart, now_us);
        }
        let mut contractions = Vec::<Event, 4>::new();
        let leads = self.ecg.next_leads(&mut self.other_noise, &mut |event: Event| {
            if matches!(event.kind(), EventKind::POn | EventKind::RPeak) {
                contractions.push(event).ok();
            }
            events.event(event);
        });
        let breath = self.ecg.heart.breath();
        if !breath.is_varied_like(self.lungs.breath()) {
            self.lungs.follow(breath);
            self.finger.breath = *breath;
        }
        for event in &contractions {
            let time_us = event.time_us() as i64;
            match event.label() {
                Label::Beat(kind) => {
                    // No defibrillator can follow complexes that twist.
                    if self.plan.is_synchronised && !self.plan.rhythm.row().twists() {
                        self.defibrillator.mark(time_us, events);
                    }
                    self.beat(time_us, kind);
                }
                _ if self.plan.circulates => {
                    self.vein.atria_contract(time_us, self.ecg.heart.last_qrs_us());
                }
                _ => {}
            }
        }
        leads
    }

    #[inline(never)]
    fn beat(&mut self, r_peak_us: i64, kind: BeatKind) {
        let filling_us = r_peak_us - core::mem::replace(&mut self.last_r_peak_us, r_peak_us);
        if !self.plan.circulates {
            return;
        }
        let heart = self.ecg.heart.plan();
        let pacer = self.plan.pacer.filter(|_| self.pacer.has_just_captured(r_peak_us));
        let usual_us =
            pacer.map_or(heart.beat_interval_us(), |pacer| pacer.interval_us).min(6_000_000);
        let ejection =
            Ejection::after(filling_us, usual_us, heart.is_premature(kind).then_some(kind));

        let [at_wrist_us, at_finger_us] = self.arrivals_us(r_peak_us);
        self.artery.expect(at_wrist_us, ejection);
        let strength = ejection.strength * self.reserves.vigour;
        self.finger.strokes.add(at_finger_us, Ejection { strength, ..ejection });
        self.finger.curve.span.close();
        let hides_p = matches!(self.plan.rhythm, EcgCondition::Junctional | EcgCondition::Svt);
        self.vein.ventricles_contract(r_peak_us, usual_us, hides_p && pacer.is_none());
    }

    /// When a beat gets to the wrist and to the finger.
    fn arrivals_us(&self, r_peak_us: i64) -> [i64; 2] {
        let transit_us = self.ecg.heart.transit_us(self.plan.transit_us);
        [(transit_us / 4 * 3).max(50_000), transit_us].map(|us| r_peak_us + i64::from(us))
    }

    fn next_light(&mut self, push: Push, motion: f32, events: &mut dyn EventSink) -> [f32; 2] {
        let pulse = self.finger.next_sample(&mut |event: Event| {
            if event.kind() == EventKind::PulseOn {
                self.last_pulse_us = event.time_us() as i64;
                self.pulses.beat(self.last_pulse_us);
                self.oximeter_reads = true;
            }
            events.event(event);
        });
        let contact = self.sensors.read(Sensor::Probe, 1.0);
        let pulse = contact * (pulse + CPR_PULSE * push.depth);
        if self.probe.is_steady() && motion == 0.0 {
            return self.probe.light(pulse);
        }
        self.probe.changing_light(
            |probe| probe.light(pulse),
            0.0,
            contact * motion * self.plan.finger.perfusion,
        )
    }

    /// Arterial and venous. `volume` is that of the lungs.
    fn next_pressures(&mut self, now_us: i64, push: Push, volume: f32) -> [f32; 2] {
        let [closing_mmhg, span_mmhg, venous, per_breath] =
            self.pressures.each_mut().map(Ramp::step);
        let (plan, breath, vigour) =
            (&self.plan.pressure, self.lungs.breath(), self.reserves.vigour);
        let around = Surroundings { plan, breath, vigour, closing_mmhg, span_mmhg };
        let (in_artery, begun) = self.artery.next_sample(&around);
        let compression =
            self.plan.compression_us.filter(|_| push.is_first_sample && !self.plan.circulates);
        // A pulse from before the first sample is not seen whole.
        if let Some(ejection) = begun.filter(|_| now_us > 0).or(compression.map(Ejection::usual)) {
            self.meter.begin_pulse(ejection, self.rate);
        }
        self.cuff.feel(in_artery, begun, self.rate);
        let [on_artery, on_vein] = self.compression_mmhg(push);
        let arterial = self.catheter.pass(in_artery + on_artery);
        self.meter.take(arterial, self.rate);
        let waves = self.vein.at(now_us) + per_breath * volume;
        [arterial, self.venous_mean.place(waves, venous + on_vein)]
    }

    /// What a compression adds to the arterial pressure and to the venous.
    fn compression_mmhg(&self, push: Push) -> [f32; 2] {
        if push.depth == 0.0 {
            return [0.0; 2];
        }
        let depth = push.depth * self.plan.blood.filling();
        let share = math::either(self.plan.circulates, CPR_SHARE_WITH_A_PULSE, 1.0);
        [CPR_ARTERIAL_MMHG * share * depth, CPR_VENOUS_MMHG * depth]
    }

    fn tick(&mut self, now_us: i64) {
        self.next_tick_us += (1e6 * TICK_S) as i64;
        self.reserves.tick(&self.plan, self.lungs.progress().is_some());
        if self.plan.has_reflexes {
            self.reflexes.tick(&self.plan, &self.reserves);
        }
        self.cuff.tick(now_us, self.plan.cuff_every_min, self.rate);
        let targets = self.reserves.pressures_mmhg(&self.plan);
        for (ramp, target) in self.pressures.iter_mut().zip(targets) {
            ramp.move_to(target, self.rate.samples_in(TICK_S));
        }
        self.venous_mean.tick();
        self.probe
            .change(self.plan.probe.plain_at(self.reserves.spo2_percent(&self.plan)), self.rate);
        if now_us - self.last_pulse_us > OXIMETER_HOLDS_US {
            self.pulses.stop();
            self.oximeter_reads = false;
        }
        if !self.reserves.breath(&self.plan).is_like(self.lungs.breath().plan) {
            self.follow_the_breath();
        }
    }

    fn follow_the_breath(&mut self) {
        let breath = self.reserves.breath(&self.plan);
        self.ecg.heart.change_breath(breath);
        self.finger.change(self.plan.finger, breath);
        self.lungs.change((breath, LevelPlan::PLAIN), self.rate);
    }

    fn change_vitals(&mut self, plan: Vitals) {
        let pace = |plan: &Vitals| {
            (plan.rhythm, plan.pacer.filter(|pacer| pacer.captures).map(|pacer| pacer.interval_us))
        };
        if pace(&plan) != pace(&self.plan) {
            self.artery.forget_the_rhythm();
            self.pulses.restart_average();
            self.ecg.heart.restart_rate_meter(plan.rhythm.row().has_complexes());
        }
        if plan.circulates && !self.plan.circulates {
            // The wait for the first pulse is no interval of the new rhythm.
            self.pulses.stop();
        }
        if !plan.has_reflexes {
            self.reflexes = Reflexes::default();
        } else if plan.rhythm != self.plan.rhythm {
            self.reflexes.follow(plan.rhythm);
        }
        self.catheter.change(plan.line(), self.meter.last_mmhg, self.rate);
        self.sensors.change(plan.sensors, self.now_us(), self.rate);
        self.plan = plan;
        self.follow_the_breath();
    }
}

impl<const N: usize> Engine for Body<N> {
    type Plan = Plan;

    #[inline(always)]
    fn start(Plan { heart, level, vitals: plan }: Plan, rate: SampleRate, seed: u64) -> Self {
        let reserves = Reserves::settled(&plan);
        let own_breath = reserves.breath(&plan);
        let breath = OfSubject::<N>::first_breath(&heart, own_breath, seed);
        let arterial_mmhg =
            if plan.circulates { plan.pressure.diastolic_mmhg } else { reserves.closing_mmhg };
        let end_tidal_mmhg = if breath.depth > 0.0 { reserves.etco2_mmhg(&plan) } else { 0.0 };
        Self {
            rate,
            ecg: OfSubject::start((heart, own_breath, level), rate, seed),
            other_noise: Random::new(seed, Purpose::OtherLeadNoise),
            finger: Finger::new(plan.finger, breath, Arrivals::default(), rate, seed),
            probe: Probe::new(plan.probe.plain_at(reserves.spo2_percent(&plan)), seed),
            pulses: RateMeter::default(),
            oximeter_reads: false,
            lungs: Lungs::start((breath, LevelPlan::PLAIN), rate, seed),
            artery: Artery::new(math::either(plan.circulates, 1.0, 0.0), Arrivals::default(), rate),
            catheter: Catheter::new(plan.line(), arterial_mmhg, rate),
            meter: PressureMeter::new(
                plan.circulates.then_some(&plan.pressure),
                arterial_mmhg,
                rate,
            ),
            vein: Vein::default(),
            venous_mean: VenousMean::new(reserves.cvp_mmhg),
            capnograph: Capnograph::new(plan.capnogram, end_tidal_mmhg, rate),
            sensors: Sensors::new(plan.sensors, seed),
            compressions: Compressions::new(seed),
            defibrillator: Defibrillator::default(),
            pacer: Pacer::NEW,
            cuff: Cuff::default(),
            reflexes: Reflexes::default(),
            pressures: reserves.pressures_mmhg(&plan).map(Ramp::new),
            reserves,
            plan,
            next_tick_us: 0,
            last_r_peak_us: 0,
            last_pulse_us: 0,
        }
    }

    fn lead_in(&mut self, rate: SampleRate, seed: u64) {
        self.ecg.lead_in(rate, seed);
        let Some(r_peak_us) = self.ecg.heart.last_r_peak_us().filter(|_| self.plan.circulates)
        else {
            return;
        };
        let usual_us = self.ecg.heart.plan().beat_interval_us();
        let [at_wrist_us, at_finger_us] = self.arrivals_us(r_peak_us);
        self.last_r_peak_us = r_peak_us;
        self.vein.ventricles_contract(r_peak_us, usual_us, false);
        self.artery = Artery::new(1.0, Arrivals::regular_until(at_wrist_us, usual_us), rate);
        self.finger.strokes = Arrivals::regular_until(at_finger_us, usual_us);
        self.finger.lead_in(rate);
        let period_us = i64::from(usual_us);
        let earlier_us = at_finger_us.checked_rem_euclid(period_us).unwrap_or(0) - period_us;
        [earlier_us - period_us, earlier_us].into_iter().for_each(|us| self.pulses.beat(us));
        self.oximeter_reads = true;
    }

    fn now_us(&self) -> i64 {
        self.lungs.now_us()
    }

    fn change(&mut self, plan: Plan, rate: SampleRate) {
        self.ecg.change((plan.heart, self.reserves.breath(&plan.vitals), plan.level), rate);
        self.change_vitals(plan.vitals);
    }

    fn change_level(&mut self, level: LevelPlan, rate: SampleRate) {
        self.ecg.change_level(level, rate);
    }
}
