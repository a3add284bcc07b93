//! The inner loops. Each is a plain function that processes one chunk; within, it is written once
//! and compiled for each instruction set.
//!
//! A kernel reads its arguments where its caller left them, and so builds nothing from them outside
//! `vectorised!`. A copy would load in one piece what was just stored in several, and the processor
//! would then wait for all the audio that was stored before.

pub(crate) mod all_pass;
mod dry;
mod fir;
mod fractional;
mod line_pair;
mod mixing;
pub(crate) mod network;
pub(crate) mod recursive;
mod shared_loads;
mod short_chunk;
mod sinc;
mod sparse;
pub(crate) mod spectral;
mod stepping;
#[cfg(test)]
mod tests;
mod tile;
mod transfer;
mod voice;
mod walls;

pub(crate) use dry::{DrySource, dry_source, suits_dry_source};
pub(crate) use fir::{FIR_STEP, add_spectral_product, fir, mid_side_fir, spaced_fir};
pub(crate) use fractional::fractional_delay;
pub(crate) use mixing::{crossfade, scale, scale_to_channels, smooth_crossfade, weighted_sum};
pub(crate) use sinc::{SINC_TAPS, SincTable, variable_delay};
pub(crate) use sparse::{blend_taps, sparse};
pub(crate) use transfer::{
    copy_channels, copy_pair, copy_sound, copy_sound_of_sum, scale_to_outputs,
};
pub(crate) use voice::voice;
pub(crate) use walls::{WallGains, WallTap, pan_to_walls, wall_taps};
