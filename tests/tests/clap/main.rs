//! The built CLAP, in clack-host.

mod automation;
mod basics;
mod field;
mod history;
mod links;
mod mixing;
mod monitoring;
mod motion;
mod projects;
mod room;
mod rules;
mod scenes;
mod shortcuts;
mod sleep;
mod tracking;

use auricle_tests::host::Plugin;
use auricle_tests::signal::impulse;

/// The impulse response of a mono instance with these settings.
fn mono_response(settings: &[(&str, &str)]) -> Vec<Vec<f32>> {
    Plugin::playing(1, settings).run(&[impulse(600)])
}
