//! What Ardour, and the DAWs built on it, need that no other host does.

use crate::roster::ProjectId;
use std::sync::LazyLock;

/// Told by the program's path, because its scanner is a program apart that gives no name.
fn is_the_host() -> bool {
    static IS_ARDOUR: LazyLock<bool> = LazyLock::new(|| {
        let program = std::env::current_exe().unwrap_or_default();
        program.iter().rev().take(2).any(|name| {
            let name = name.to_string_lossy().to_lowercase();
            ["ardour", "mixbus", "livetrax"].iter().any(|family| name.starts_with(family))
        })
    });
    *IS_ARDOUR
}

/// By default (Strict I/O) Ardour gives an effect as many outputs as its track has channels. On a
/// mono track that drops an ear, and on a surround bus its own panner then mixes the ears together.
/// Only an instrument gets its two outputs, so there we are VST3's "effect that can be one too".
pub fn categories(usual: String) -> String {
    if is_the_host() { usual + "|Instrument" } else { usual }
}

/// On a mono track Ardour connects only the left input, but calls both connected, so that the right
/// looks like a silent channel. It tells the truth only to a plugin that also has a MIDI input. So
/// there we have one, and ignore it.
pub fn needs_midi_input() -> bool {
    is_the_host()
}

/// It takes a plugin's first layout for good, so a wide input or output needs a plugin of its own.
pub fn fixes_channels_at_loading() -> bool {
    is_the_host()
}

/// Its arrangements name the pins that are connected, and it goes on passing all of them.
pub fn arranges_by_connected_pins() -> bool {
    is_the_host()
}

/// It takes the size at which a view opens for its smallest, and lowers that only for a view that
/// cannot be resized.
pub fn keeps_opening_size_as_smallest() -> bool {
    cfg!(target_os = "linux") && is_the_host()
}

/// A view has to ask for its own size once it is open.
pub fn needs_size_announced() -> bool {
    is_the_host()
}

/// It has one project open at a time. That holds for an instance that has been told of its track:
/// the copies that it makes for its own analysis are in none.
pub fn only_project() -> Option<ProjectId> {
    is_the_host().then_some(ProjectId(0))
}

/// VST3 leaves the order of a mixer's sections to the host. Here the master and the monitor follow
/// the tracks.
pub fn is_master_section(order: i64) -> bool {
    is_the_host() && order >= 2
}

/// It does not say what a state is for. But it restores a project, a duplicate or a pasted plugin
/// before the first block, so any later state is a preset.
pub fn restores_before_playing() -> bool {
    is_the_host()
}
