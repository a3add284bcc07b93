//! Gives the second input the first, where a track is mono.

const FADE_SECONDS: f32 = 0.03;

pub struct Doubling {
    /// How much of the second input is the first.
    share: f32,
    step: f32,
}

impl Doubling {
    pub fn new(sample_rate: f32) -> Self {
        Self { share: 0.0, step: (FADE_SECONDS * sample_rate).recip() }
    }

    /// For when nothing sounds, so that there is nothing to fade.
    pub fn jump(&mut self, is_on: bool) {
        self.share = is_on.into();
    }

    /// Whether it is on or off as wanted, and not on its way.
    #[inline]
    pub fn is_settled(&self, is_on: bool) -> bool {
        self.share == f32::from(is_on)
    }

    #[inline]
    pub fn process(&mut self, is_on: bool, buffers: &mut [&mut [f32]]) {
        let [left, right, ..] = buffers else { return };
        if !self.is_settled(is_on) {
            self.fade(if is_on { self.step } else { -self.step }, left, right);
        } else if is_on {
            right.copy_from_slice(left);
        }
    }

    #[cold]
    fn fade(&mut self, step: f32, left: &[f32], right: &mut [f32]) {
        for (left, right) in left.iter().zip(right) {
            self.share = (self.share + step).clamp(0.0, 1.0);
            let eased = self.share * self.share * (3.0 - 2.0 * self.share);
            *right = eased * left + (1.0 - eased) * *right;
        }
    }
}
