//! From the electrodes to the codes of one frame.

use biosim_core::SignalModel;

use super::registers::{Input, Leads, Setup};
use crate::feed::{Feed, Sinc3};
use crate::world::{World, signed_code};

const HIGHEST_CODE: f32 = 8_388_607.0;
/// What 30 µA make of a chest of 1 kΩ, and of the ohm that a normal breath adds.
const CHEST_MV: f32 = 30.0;
const BREATH_MV: f32 = 0.03;
/// Where a lead-off current pulls an open input, which is past the range at every gain.
const RAIL_MV: f32 = 5000.0;
/// What is left on the pin of a reference that is off.
const DEAD_REFERENCE_MV: f32 = 1e-4;

/// `INPUTS` are its `N` channels, and on the ADS1292R the breathing.
#[derive(Clone, Debug)]
pub(super) struct Converter<const N: usize, const INPUTS: usize> {
    pub(super) feed: Feed<INPUTS>,
    pub(super) filter: Sinc3<N>,
    pub(super) external_reference_mv: Option<f32>,
    /// The channels that the model's own lead-off artifact opens.
    on_left_leg: u8,
    /// By the chip's own clock.
    test_phase_ns: u32,
    pub(super) is_clipping: bool,
}

impl<const N: usize, const INPUTS: usize> Converter<N, INPUTS> {
    pub(super) fn new(feed: Feed<INPUTS>, model: &impl SignalModel) -> Self {
        let (filter, external_reference_mv) = (Sinc3::NEW, None);
        let mut converter = Self {
            feed,
            filter,
            external_reference_mv,
            on_left_leg: 0,
            test_phase_ns: 0,
            is_clipping: false,
        };
        converter.find_left_leg(model);
        converter
    }

    pub(super) fn find_left_leg(&mut self, model: &impl SignalModel) {
        let lead_ii = model.channel_index("II").unwrap_or(0);
        let is_on_it = |&channel: &usize| self.feed.channel_of(channel) == Some(lead_ii);
        self.on_left_leg = (0..N).filter(is_on_it).fold(0, |bits, channel| bits | 1 << channel);
    }

    /// The inputs that are open and have a current to show it.
    pub(super) fn pulled(&self, setup: &Setup<N>, world: &World) -> Leads {
        let own = if self.feed.is_lead_off { self.on_left_leg } else { 0 };
        Leads {
            positive: (world.faults.loose_positive | own) & setup.sensed.positive,
            negative: world.faults.loose_negative & setup.sensed.negative,
            right_leg: world.faults.has_loose_right_leg && setup.sensed.right_leg,
        }
    }

    /// The codes of the period that ends now.
    pub(super) fn convert(
        &mut self,
        setup: &Setup<N>,
        period_ns: u32,
        world: &mut World,
        model: &mut impl SignalModel,
    ) -> [i32; N] {
        let reference_mv =
            setup.reference_mv.or(self.external_reference_mv).unwrap_or(DEAD_REFERENCE_MV);
        let (height, test_period_ns) = setup.test.unwrap_or((0.0, 0));
        self.test_phase_ns =
            (self.test_phase_ns + period_ns).checked_rem(test_period_ns).unwrap_or(0);
        let test_mv = (height * reference_mv / 2400.0)
            .copysign((test_period_ns / 2) as f32 - self.test_phase_ns as f32 - 1.0);
        let pulled = self.pulled(setup, world);
        let is_loose = (world.faults.loose_positive | world.faults.loose_negative) & 1 == 1;
        let at_the_inputs = |wired: [f32; INPUTS]| {
            let mut inputs = [0.0; N];
            for (channel, ((mv, input), own)) in
                inputs.iter_mut().zip(setup.inputs).zip(wired).enumerate()
            {
                *mv = match input {
                    Input::Breathing if is_loose => RAIL_MV,
                    Input::Electrodes
                        if (pulled.positive | pulled.negative) >> channel & 1 == 1 =>
                    {
                        RAIL_MV * (1.0 - 2.0 * f32::from(setup.flipped >> channel & 1))
                    }
                    Input::Electrodes => world.through_electrodes(channel, own),
                    Input::Breathing => CHEST_MV + BREATH_MV * wired.get(N).copied().unwrap_or(0.0),
                    Input::TestSignal => test_mv,
                    Input::Steady(mv) => mv,
                    Input::Off => 0.0,
                };
            }
            inputs
        };
        let period = (world.now_ns, world.real_ns(period_ns));
        let filtered = self.filter.next((&mut self.feed, model), period, at_the_inputs);

        let mut codes = [0; N];
        let channels = filtered.into_iter().zip(setup.inputs).zip(setup.gains);
        for (code, ((mv, input), gain)) in codes.iter_mut().zip(channels) {
            if input != Input::Off {
                let share = setup.converters_share_of_noise;
                let noise_mv =
                    setup.noise_mv * libm::sqrtf(1.0 - share + share * 36.0 / (gain * gain));
                *code = signed_code(
                    (mv + noise_mv * world.noise()) * gain * (HIGHEST_CODE / reference_mv),
                    24,
                );
            }
        }
        self.is_clipping = codes.iter().any(|code| code.unsigned_abs() >= HIGHEST_CODE as u32);
        codes
    }
}
