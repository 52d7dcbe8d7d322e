/// A value that moves to each new target in a straight line, so that a change makes no step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ramp {
    value: f32,
    target: f32,
    samples_left: u32,
}

impl Ramp {
    pub(crate) const fn new(value: f32) -> Self {
        Self { value, target: value, samples_left: 0 }
    }

    pub(crate) fn move_to(&mut self, target: f32, samples: u32) {
        if target != self.target {
            (self.target, self.samples_left) = (target, samples);
        }
    }

    pub(crate) const fn value(&self) -> f32 {
        self.value
    }

    pub(crate) const fn is_steady(&self) -> bool {
        self.samples_left == 0
    }

    pub(crate) fn is_off(&self) -> bool {
        self.is_steady() && self.value == 0.0
    }

    pub(crate) fn step(&mut self) -> f32 {
        if self.samples_left > 0 {
            let left = self.samples_left as f32;
            self.samples_left -= 1;
            self.value = self.target - (self.target - self.value) * ((left - 1.0) / left);
        }
        self.value
    }
}

placeholder!(Ramp { value target samples_left });
