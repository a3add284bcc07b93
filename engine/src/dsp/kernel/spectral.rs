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

/// A group of both ears' filters in 16 bits, as the responses are stored: each real part lies above
/// its imaginary part. Reading the filters is what limits the products.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct PackedBins([[i32; GROUP]; 2]);

impl PackedBins {
    /// Also returns the size of one step.
    pub fn new(ears: &[Bins; 2]) -> (Self, f32) {
        let parts = ears.iter().flat_map(|Bins(parts)| parts.as_flattened());
        let peak = parts.fold(0f32, |peak, part| peak.max(part.abs()));
        // So faint a filter would make products denormal.
        let step = if peak < 1e-12 { 0.0 } else { peak / f32::from(i16::MAX) };
        let steps = |part: f32| if step > 0.0 { (part / step).round() as i32 } else { 0 };
        let pack = |Bins([real, imaginary]): &Bins| {
            std::array::from_fn(|bin| steps(real[bin]) << 16 | steps(imaginary[bin]) & 0xffff)
        };
        (Self(ears.each_ref().map(pack)), step)
    }
}

/// Adds to each group of `sums`, for both ears, the products of an input's recent spectra and some
/// filters' partitions, which come with their steps. `pairs` says which meet in the first group: the
/// partition, and the spectrum. Each later group's lie `partitions` further on.
pub(crate) fn add_products(
    kernels: Kernels,
    (filters, steps): (&[PackedBins], &[f32]),
    inputs: &[Bins],
    partitions: usize,
    pairs: &[[usize; 2]],
    sums: &mut [[Bins; 2]],
) {
    #[inline(always)]
    fn group<S: Simd>(
        simd: S,
        (filters, steps): (&[PackedBins], &[f32]),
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
                let step = steps[*partition];
                for (vector, totals) in totals.iter_mut().enumerate() {
                    let at = first + vector * lanes;
                    let (a, b) = (load(simd, real, at) * step, load(simd, imaginary, at) * step);
                    for (total, ear) in totals.iter_mut().zip(&filter.0) {
                        let both = S::i32s::from_slice(simd, &ear[at..at + lanes]);
                        let (c, d): (S::f32s, S::f32s) =
                            ((both >> 16).to_float(), ((both << 16) >> 16).to_float());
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
        let row = index * partitions;
        group(simd, (&filters[row..], &steps[row..]), &inputs[row..], pairs, sums);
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
