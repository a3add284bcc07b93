//! How other threads reach the audio thread. Each thing has a slot that holds its latest value.

use auricle_world::{Emitter, Listener, Player, Settings};
use triple_buffer::{Input, Output, TripleBuffer};

pub(crate) struct Sender {
    pub emitters: Vec<Input<Emitter>>,
    pub listener: Input<Listener>,
    pub settings: Input<Settings>,
    /// Players that are done with come back in it, and are freed when it is next written.
    pub player: Input<Option<Box<Player>>>,
}

/// The audio thread's side. Nothing here allocates, frees, locks or waits.
pub(crate) struct Receiver {
    emitters: Vec<Output<Emitter>>,
    listener: Output<Listener>,
    settings: Output<Settings>,
    player: Output<Option<Box<Player>>>,
    current: Box<Player>,
    previous: Option<Box<Player>>,
    is_previous_heard: bool,
}

fn slot<T: Default + Send>() -> (Input<T>, Output<T>) {
    TripleBuffer::default().split()
}

pub(crate) fn channel(current: Box<Player>, sources: usize) -> (Sender, Receiver) {
    let emitters: (Vec<_>, Vec<_>) = (0..sources).map(|_| slot()).unzip();
    let (listener, settings, player) = (slot(), slot(), slot());
    let sender = Sender {
        emitters: emitters.0,
        listener: listener.0,
        settings: settings.0,
        player: player.0,
    };
    let receiver = Receiver {
        emitters: emitters.1,
        listener: listener.1,
        settings: settings.1,
        player: player.1,
        current,
        previous: None,
        is_previous_heard: false,
    };
    (sender, receiver)
}

impl Receiver {
    /// Takes in all that has been sent. A new head waits until the last change of head is over.
    pub fn receive(&mut self) {
        self.current.set_listener(*self.listener.read());
        self.current.set_settings(*self.settings.read());
        for (index, emitter) in self.emitters.iter_mut().enumerate() {
            self.current.set_emitter(index, *emitter.read());
        }
        if !self.is_previous_heard && self.player.update() {
            self.change_head();
        }
        if let Some(previous) = self.previous.as_mut().filter(|_| self.is_previous_heard) {
            previous.follow(&self.current);
            self.is_previous_heard = !previous.is_gone();
        }
    }

    fn change_head(&mut self) {
        let slot = self.player.output_buffer_mut();
        let Some(mut next) = slot.take() else { return };
        *slot = self.previous.take();
        next.follow(&self.current);
        self.is_previous_heard = !self.current.is_silent();
        if self.is_previous_heard {
            self.current.leave();
            next.enter();
        }
        self.previous = Some(std::mem::replace(&mut self.current, next));
    }

    /// At most [`Player::MOST_FRAMES`].
    pub fn render<'a>(
        &mut self,
        input: impl Fn(usize) -> Option<&'a [f32]>,
        [left, right]: [&mut [f32]; 2],
    ) {
        self.current.render(&input, [left, right]);
        if let Some(previous) = self.previous.as_mut().filter(|_| self.is_previous_heard) {
            let mut own = [[0.0; Player::MOST_FRAMES]; 2];
            previous.render(&input, own.each_mut().map(|ear| &mut ear[..left.len()]));
            for (sums, own) in [left, right].into_iter().zip(own) {
                sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            }
        }
    }
}
