use core::f32::consts::{PI, TAU};
use std::vec::Vec;

use super::EcgsynCondition;
use super::ode::{Equations, State, rk4};
use crate::model::{SignalModel, Values};
use crate::names::Setting;
use crate::numeric::Stamp;
use crate::numeric::kernel::{Kernel, Renderer};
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
        let peak = Stamp::of(400_000 + (wave.angle * us_per_radian) as i64);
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

    let mut integral = 0.0;
    for n in 1..z.len() {
        integral += (z[n - 1] + z[n]) / 2.0 / 4000.0;
        let kernels = f64::from(renderer.leads_at(Stamp::of(250 * n as i64))[0]);
        let difference = z[n] - z[0] + integral - kernels;
        assert!(difference.abs() < 1e-3, "{difference} mV at sample {n}");
    }
}

#[test]
fn rk4_converges_at_fourth_order() {
    let equations = equations_at_60_bpm();
    let slope = |state| equations.slope(state, 1.0 / TAU);
    let solve = |from: State, angle: f32, steps: u16| {
        (0..steps).fold(from, |state, _| rk4(state, slope(state), angle / f32::from(steps), slope))
    };
    let order = |coarse: f32, fine: f32| (coarse / fine).abs().log2();

    // x and y, against the circle that they must stay on.
    let phase_error = |steps| solve([-1.0, 0.0, 0.0], PI, steps)[1];
    for steps in [8, 16] {
        let order = order(phase_error(steps), phase_error(2 * steps));
        assert!((3.7..4.3).contains(&order), "order {order} in phase from {steps} steps");
    }
    // z, up the side of the R wave, against a much finer solution.
    let z = |steps| solve([(-0.4f32).cos(), (-0.4f32).sin(), 0.0], 0.4, steps)[2];
    for steps in [4, 8] {
        let order = order(z(steps) - z(128), z(2 * steps) - z(128));
        assert!((3.7..4.4).contains(&order), "order {order} in z from {steps} steps");
    }
}
