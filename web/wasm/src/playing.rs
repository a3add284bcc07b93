//! What the AudioWorklet calls. None of it allocates.

use auricle_engine::RoomPreset;
use auricle_world::{Emitter, Listener, Player, Settings};
use std::cell::RefCell;

const FRAMES: usize = 128;
/// The listener's position, forward and up; the room; and Doppler.
const SCENE_VALUES: usize = 11;
/// The position, the spread, and whether it has samples.
const SOURCE_VALUES: usize = 5;

struct State {
    player: Player,
    /// The scene's, and then each source's, in the order of `web/src/processor.ts`.
    values: Vec<f32>,
    /// Both ears, and then each source.
    samples: Vec<[f32; FRAMES]>,
}

thread_local! {
    static STATE: RefCell<Option<State>> = const { RefCell::new(None) };
}

pub fn begin(player: Player, sources: usize) {
    let values = vec![0.0; SCENE_VALUES + SOURCE_VALUES * sources];
    STATE.set(Some(State { player, values, samples: vec![[0.0; FRAMES]; 2 + sources] }));
}

fn with_state<T: Default>(work: impl FnOnce(&mut State) -> T) -> T {
    STATE.with_borrow_mut(|state| state.as_mut().map(work).unwrap_or_default())
}

impl State {
    /// A pose that makes no sense is ignored, as it may be on its way to one that does.
    fn read_values(&mut self) {
        let (scene, sources) = self.values.split_at(SCENE_VALUES);
        let vector = |at: usize| [scene[at], scene[at + 1], scene[at + 2]];
        if let Some(listener) = Listener::new(vector(0), vector(3), vector(6)) {
            self.player.set_listener(listener);
        }
        let room = *RoomPreset::ALL.get(scene[9] as usize).unwrap_or(&RoomPreset::Dry);
        self.player.set_settings(Settings { room, doppler: scene[10] != 0.0, gain: 1.0 });
        for (index, &[x, y, z, spread_degrees, _]) in sources.as_chunks().0.iter().enumerate() {
            let emitter = Emitter { position: [x, y, z], spread_degrees, ..Emitter::default() };
            self.player.set_emitter(index, emitter);
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn values() -> *mut f32 {
    with_state(|state| state.values.as_mut_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn samples() -> *mut f32 {
    with_state(|state| state.samples.as_mut_ptr().cast())
}

#[unsafe(no_mangle)]
extern "C" fn render() {
    with_state(|state| {
        state.read_values();
        let [left, right, inputs @ ..] = &mut state.samples[..] else { return };
        let has_samples =
            |index: usize| state.values[SCENE_VALUES + SOURCE_VALUES * index + 4] != 0.0;
        let input = |index: usize| has_samples(index).then(|| &inputs[index][..]);
        state.player.render(input, [left, right]);
    });
}

#[unsafe(no_mangle)]
extern "C" fn enter() {
    with_state(|state| {
        state.read_values();
        state.player.enter();
    });
}

#[unsafe(no_mangle)]
extern "C" fn leave() {
    with_state(|state| state.player.leave());
}

#[unsafe(no_mangle)]
extern "C" fn is_silent() -> bool {
    with_state(|state| state.player.is_silent())
}

#[unsafe(no_mangle)]
extern "C" fn is_gone() -> bool {
    with_state(|state| state.player.is_gone())
}
