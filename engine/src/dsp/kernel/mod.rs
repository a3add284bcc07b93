//! The inner loops. Each is a plain function that processes one chunk; within, it is written once
//! and compiled for each instruction set.

mod fir;
mod fractional;
mod mixing;
pub(crate) mod network;
mod sinc;
mod sparse;
mod stepping;
#[cfg(test)]
mod tests;
mod tile;
mod transfer;

pub(crate) use fir::{FIR_STEP, add_spectral_product, fir};
pub(crate) use fractional::fractional_delay;
pub(crate) use mixing::{add_mid_side, crossfade, scale, smooth_crossfade, weighted_sum};
pub(crate) use sinc::{SINC_TAPS, SincTable, variable_delay};
pub(crate) use sparse::{add_sparse_pairs, blend_taps, sparse, sparse_pair};
pub(crate) use transfer::{copy_pair, copy_sound};
