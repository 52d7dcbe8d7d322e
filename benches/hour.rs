//! `hour CASE HOURS`: the seconds that making a signal at 1 kHz takes, for `neurokit.py`.
//!
//! It fills one buffer of an hour, as NeuroKit2 returns one, and fills it again for each hour more.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use biosim_core::{AnyModel, EcgCondition, Setting, Signal, SignalModel, TwelveLeadEcg};

const FRAMES_AN_HOUR: usize = 3_600_000;

fn model(case: &str) -> Result<AnyModel, Box<dyn Error>> {
    let mut model = match (case, Signal::from_name(case)) {
        ("twelve-leads", _) => {
            AnyModel::TwelveLeadEcg(TwelveLeadEcg::new(EcgCondition::Normal, 1000.0)?)
        }
        ("emg", _) => return Ok(AnyModel::new(biosim_core::EmgCondition::High.into(), 1000.0)?),
        (_, Some(signal)) => AnyModel::new(signal.default_condition(), 1000.0)?,
        _ => return Err(format!("there is no case '{case}'").into()),
    };
    model.set(Setting::HrvPercent, 5.0)?;
    Ok(model)
}

fn best_seconds(mut run: impl FnMut()) -> f64 {
    let once = |_| {
        let start = Instant::now();
        run();
        start.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::MAX, f64::min)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [case, hours] = arguments.as_slice() else { return Err("usage: hour CASE HOURS".into()) };
    let (mut model, hours): (_, u32) = (model(case)?, hours.parse()?);
    let mut buffer = vec![0.0; FRAMES_AN_HOUR * model.channel_count()];
    let seconds = best_seconds(|| {
        model.reset();
        (0..hours).for_each(|_| model.fill(black_box(&mut buffer)));
    });
    let limit =
        best_seconds(|| (0..hours).for_each(|_| black_box(&mut buffer).fill(black_box(1.5))));
    println!(r#"{{"seconds": {seconds}, "constant_seconds": {limit}}}"#);
    Ok(())
}
