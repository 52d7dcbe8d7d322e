use core::f32::consts::TAU;
use std::vec::Vec;

use super::EcgsynCondition;
use super::ode::{Equations, rk4};
use crate::model::{SignalModel, Values};
use crate::names::Setting;
use crate::numeric::kernel::Kernel;
use crate::numeric::renderer::Renderer;
use crate::numeric::{SampleRate, Span, WrappingTime};
use crate::signals::Ecgsyn;

fn equations_at_60_bpm() -> Equations {
    Equations::new(&Values::<_, 21>::new(EcgsynCondition::Normal), 60.0).unwrap()
}

/// dz/dt = g' - z, where g is the sum of Gaussians, so g = z + ∫z up to a constant.
#[test]
fn the_closed_form_kernels_are_the_solution_with_its_leak_undone() {
    let mut renderer = Renderer::<1, 5>::default();
    let us_per_radian = 1e6 / TAU;
    for wave in equations_at_60_bpm().waves {
        let peak = WrappingTime::of(400_000 + (wave.angle * us_per_radian) as i64);
        let sigma_us = wave.width * us_per_radian;
        renderer.add(Kernel::new(
            peak,
            sigma_us,
            sigma_us,
            [wave.weight * wave.width * wave.width],
        ));
    }
    let mut model = Ecgsyn::new(EcgsynCondition::Normal, 4000.0).unwrap();
    model.set(Setting::HeartRateBpm, 60.0).unwrap();
    let z: Vec<f64> = (0..4000).map(|_| f64::from(model.next_sample())).collect();

    let (mut integral, span) = (0.0, Span::new(SampleRate::nearest(4000.0)));
    for n in 1..z.len() {
        integral += (z[n - 1] + z[n]) / 2.0 / 4000.0;
        let kernels =
            f64::from(renderer.leads_at(WrappingTime::of(250 * n as i64), span.start())[0]);
        let difference = z[n] - z[0] + integral - kernels;
        assert!(difference.abs() < 1e-3, "{difference} mV at sample {n}");
    }
}

#[test]
fn rk4_converges_at_fourth_order() {
    let equations = equations_at_60_bpm();
    // Up the side of the R wave, against a much finer solution.
    let z = |steps: u16| {
        let step = 0.4 / f32::from(steps);
        (0..steps).fold(0.0, |z, done| {
            let push = |part: f32| equations.push_at((f32::from(done) + part) * step - 0.4);
            rk4(z, [0.0, 0.5, 1.0].map(push), 1.0 / TAU, step)
        })
    };
    for steps in [4, 8] {
        let order = ((z(steps) - z(128)) / (z(2 * steps) - z(128))).abs().log2();
        assert!((3.7..4.4).contains(&order), "order {order} from {steps} steps");
    }
}
