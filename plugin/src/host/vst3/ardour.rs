//! What Ardour, and the DAWs built on it, need that no other host does.

use std::sync::LazyLock;

/// Told by the program's path, because its scanner is a program apart that gives no name.
pub fn is_the_host() -> bool {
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
