//! The products and transforms' twists of a partitioned convolution.

use super::tile::{load, store};
use crate::dsp::instruction_set::{Kernels, vectorised};
use fearless_simd::prelude::*;
use rustfft::num_complex::Complex32;

/// Spectra are held in groups of this many bins, so that all that one sum needs lies in a row.
pub(crate) const GROUP: usize = 32;

/// Real parts, and imaginary parts.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Bins(pub [[f32; GROUP]; 2]);

impl Bins {
    pub const ZERO: Self = Self([[0.0; GROUP]; 2]);
}

/// Adds to each group of `sums`, for both ears, the products of an input's recent spectra and a
/// filter's partitions. For each group, both have `partitions` in a row, and `pairs` says which
/// meet: the partition, and the spectrum.
pub(crate) fn add_products(
    kernels: Kernels,
    filters: &[[Bins; 2]],
    inputs: &[Bins],
    partitions: usize,
    pairs: &[[usize; 2]],
    sums: &mut [[Bins; 2]],
) {
    #[inline(always)]
    fn group<S: Simd>(
        simd: S,
        filters: &[[Bins; 2]],
        inputs: &[Bins],
        pairs: &[[usize; 2]],
        sums: &mut [Bins; 2],
    ) {
        let lanes = S::f32s::LEN;
        for first in (0..GROUP).step_by(2 * lanes) {
            // By vector, ear and part.
            let mut totals = [[[S::f32s::splat(simd, 0.0); 2]; 2]; 2];
            for [partition, spectrum] in pairs {
                let (filter, Bins([real, imaginary])) = (&filters[*partition], &inputs[*spectrum]);
                for (vector, totals) in totals.iter_mut().enumerate() {
                    let at = first + vector * lanes;
                    let (a, b) = (load(simd, real, at), load(simd, imaginary, at));
                    for (total, Bins([real, imaginary])) in totals.iter_mut().zip(filter) {
                        let (c, d) = (load(simd, real, at), load(simd, imaginary, at));
                        total[0] = (-b).mul_add(d, a.mul_add(c, total[0]));
                        total[1] = b.mul_add(c, a.mul_add(d, total[1]));
                    }
                }
            }
            for (vector, totals) in totals.iter().enumerate() {
                let at = first + vector * lanes;
                for (total, Bins(parts)) in totals.iter().zip(&mut *sums) {
                    for (total, part) in total.iter().zip(parts) {
                        store::<S>(load(simd, part, at) + *total, part, at);
                    }
                }
            }
        }
    }
    vectorised!(kernels, simd => for (index, sums) in sums.iter_mut().enumerate() {
        let row = index * partitions..(index + 1) * partitions;
        group(simd, &filters[row.clone()], &inputs[row], pairs, sums);
    });
}

pub(crate) fn twist(
    kernels: Kernels,
    samples: &[f32],
    twists: &[Complex32],
    output: &mut [Complex32],
) {
    vectorised!(kernels, _simd => for ((output, twist), sample) in output.iter_mut().zip(twists).zip(samples) {
        *output = Complex32::new(twist.re * sample, twist.im * sample);
    });
}

/// Adds the real parts of what is twisted back to `first`, and the imaginary parts to `second`.
pub(crate) fn add_untwisted(
    kernels: Kernels,
    input: &[Complex32],
    twists: &[Complex32],
    first: &mut [f32],
    second: &mut [f32],
) {
    vectorised!(kernels, _simd => for (((input, twist), first), second) in input.iter().zip(twists).zip(first).zip(second) {
        *first += input.re * twist.re + input.im * twist.im;
        *second += input.im * twist.re - input.re * twist.im;
    });
}

pub(crate) fn split<'a>(
    kernels: Kernels,
    bins: &[Complex32],
    groups: impl Iterator<Item = &'a mut Bins>,
) {
    vectorised!(kernels, _simd => for (bins, group) in bins.as_chunks::<GROUP>().0.iter().zip(groups) {
        let mut parts = Bins::ZERO;
        for (at, bin) in bins.iter().enumerate() {
            (parts.0[0][at], parts.0[1][at]) = (bin.re, bin.im);
        }
        *group = parts;
    });
}

/// Leaves zeros in `groups`.
pub(crate) fn take_joined<'a>(
    kernels: Kernels,
    groups: impl Iterator<Item = &'a mut Bins>,
    bins: &mut [Complex32],
) {
    vectorised!(kernels, _simd => for (bins, group) in bins.as_chunks_mut::<GROUP>().0.iter_mut().zip(groups) {
        let Bins([real, imaginary]) = std::mem::replace(group, Bins::ZERO);
        for (at, bin) in bins.iter_mut().enumerate() {
            *bin = Complex32::new(real[at], imaginary[at]);
        }
    });
}
