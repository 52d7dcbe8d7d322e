//! The shape of a real program: choose a condition, take settings, and feed a DAC.
//!
//! `black_box` stands in for the knobs and the DAC, so that the compiler can leave nothing out.

use core::hint::black_box;
use core::mem::MaybeUninit;

use biosim_core::{Bounds, DacScale, Error, Metric, Setting, SignalModel};

/// Plays for ever, from a model that lives in `state`.
pub fn play<M: SignalModel>(
    state: &mut MaybeUninit<M>,
    model: Result<M, Error>,
) -> Result<(), Error> {
    play_model(state.write(model?))
}

/// Plays for ever.
pub fn play_model(model: &mut impl SignalModel) -> Result<(), Error> {
    let mut dac = DacScale::new(black_box(8), black_box(Bounds::new(-0.5, 1.5)))?;
    loop {
        if let Some((condition, setting, value)) = black_box(None::<(_, Setting, f32)>) {
            model.configure(condition, &[(setting, value)])?;
        }
        if let Some(metric) = black_box(None::<Metric>) {
            black_box(model.metric(metric));
        }
        black_box(dac.code(model.next_sample()));
    }
}

/// Declares a firmware that plays one model, whose state is the symbol `STATE`.
#[macro_export]
macro_rules! play_only {
    ($model:ty, $condition:expr $(, $subject:expr)?) => {
        #[unsafe(no_mangle)]
        static mut STATE: core::mem::MaybeUninit<$model> = core::mem::MaybeUninit::uninit();

        fn run() -> Result<(), biosim_core::Error> {
            let (condition, rate_hz) = core::hint::black_box(($condition, 4000.0));
            let state = &raw mut STATE;
            // SAFETY: this runs once, and nothing else uses `STATE`.
            $crate::player::play(unsafe { &mut *state }, <$model>::new($(&$subject,)? condition, rate_hz))
        }

        $crate::start_in!(run);
    };
}
