//! Applies the headphone correction, and fades from one to the next.

use crate::instance::Instance;
use auricle_engine::Equaliser;

pub struct Corrector {
    current: Box<Option<Equaliser>>,
    /// It plays in series with the current one, fading out as that fades in.
    outgoing: Option<Box<Option<Equaliser>>>,
}

fn is_on(instance: &Instance) -> bool {
    instance.controls().headphones.value()
        && !instance.controls().bypass.value()
        && instance.field_order() == 0
}

impl Corrector {
    pub fn new(equaliser: Box<Option<Equaliser>>) -> Self {
        Self { current: equaliser, outgoing: None }
    }

    fn retire(&mut self, instance: &Instance) {
        self.outgoing
            .take()
            .into_iter()
            .for_each(|old| instance.headphones().handover().retire(old, instance.signals()));
    }

    fn accept(&mut self, instance: &Instance) {
        self.outgoing = instance
            .headphones()
            .handover()
            .accept()
            .map(|new| std::mem::replace(&mut self.current, new));
    }

    pub fn is_ringing(&self) -> bool {
        self.current
            .iter()
            .chain(self.outgoing.iter().flat_map(|old| &**old))
            .any(Equaliser::is_ringing)
    }

    /// With nothing sounding there is nothing to fade.
    pub fn start_afresh(&mut self, instance: &Instance) {
        self.retire(instance);
        self.accept(instance);
        self.retire(instance);
        self.current.iter_mut().for_each(|equaliser| equaliser.reset(is_on(instance)));
    }

    #[inline]
    pub fn process(&mut self, instance: &Instance, left: &mut [f32], right: &mut [f32]) {
        if self.outgoing.is_none() && instance.headphones().handover().is_waiting() {
            self.accept(instance);
        }
        if let Some(outgoing) = &mut self.outgoing {
            outgoing.iter_mut().for_each(|equaliser| equaliser.process([left, right], false));
            if outgoing.iter().all(Equaliser::is_idle) {
                self.retire(instance);
            }
        }
        self.current
            .iter_mut()
            .for_each(|equaliser| equaliser.process([left, right], is_on(instance)));
    }
}
