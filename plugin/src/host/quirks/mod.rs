//! All that depends on which host this is, as questions that name none.

mod ardour;
mod dawdreamer;
mod reaper;

pub use ardour::{
    arranges_by_connected_pins, categories, fixes_channels_at_loading, is_master_section,
    keeps_opening_size_as_smallest, needs_midi_input, needs_size_announced, only_project,
    restores_before_playing,
};
pub use dawdreamer::{Leftover, hides_mono};
pub use reaper::project_of;
