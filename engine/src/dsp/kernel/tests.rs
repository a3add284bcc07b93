use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::ear_filters::EarFilters;
use crate::dsp::fractional_delay::FractionalDelay;
use crate::dsp::instruction_set::Kernels;
use crate::dsp::kernel;
use crate::dsp::kernel::recursive::{self, BlockForm, State};
use crate::dsp::signal::{CHUNK, Output, PADDING, Signal};
use crate::dsp::taps::{LAGS, TapPair, Taps};

const NOW: usize = 1100;
const FADE: Slope = Slope { start: 0.2, step: 0.005 };

fn noise(seed: u64, length: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| random.f32() - 0.5).collect()
}

/// Checks `filter`, on every instruction set and tile size, against a plain f64 convolution
/// whose taps at each frame are `taps_at(frame)`.
fn check(
    stride: usize,
    filter: impl Fn(&Chunk, Signal, Output),
    taps_at: impl Fn(usize) -> Vec<f64>,
) {
    let input = Signal { samples: &noise(1, NOW + CHUNK + PADDING), now: NOW };
    for (name, kernels) in Kernels::available() {
        for frames in [1, 15, 32, 33, 64, 113, CHUNK] {
            let mut output = vec![1.0; CHUNK + PADDING];
            let chunk = Chunk { fade: FADE, ..Chunk::steady(kernels, frames, stride) };
            filter(&chunk, input, Output { samples: &mut output, adds: true });
            for (frame, got) in output[..frames].iter().enumerate() {
                let sample = |lag: usize| f64::from(input.samples[NOW + frame - lag * stride]);
                let wanted: f64 =
                    taps_at(frame).iter().zip(0..).map(|(tap, lag)| tap * sample(lag)).sum();
                let error = f64::from(*got) - 1.0 - wanted;
                assert!(error.abs() < 4e-6, "{name}, frame {frame} of {frames}");
            }
        }
    }
}

fn wide(taps: &[f32]) -> Vec<f64> {
    taps.iter().map(|&tap| tap.into()).collect()
}

fn faded(from: &[f32], to: &[f32], frame: usize) -> Vec<f64> {
    let share = 0.2 + 0.005 * frame as f64;
    wide(from).iter().zip(wide(to)).map(|(a, b)| a + share * (b - a)).collect()
}

#[test]
fn dense_filters_match_plain_convolution() {
    for (length, stride) in
        [(16, 1), (32, 1), (48, 1), (64, 1), (80, 1), (96, 2), (112, 1), (48, 4), (256, 4)]
    {
        let taps = noise(2, length);
        check(
            stride,
            |chunk, input, output| kernel::fir(chunk, input, &taps, output),
            |_| wide(&taps),
        );
    }
}

#[test]
fn still_and_moving_fractional_delays_match_plain_convolution() {
    let delay = |seed, whole| FractionalDelay {
        whole,
        taps: noise(seed, 8).try_into().unwrap(),
        is_none: false,
    };
    let response = |delay: &FractionalDelay| {
        [&[0.0; 4][..delay.whole], &delay.taps, &[0.0; 4][delay.whole..]].concat()
    };
    let to = delay(3, 1);
    for from in [None, Some(delay(2, 1)), Some(delay(2, 3))] {
        check(
            1,
            |chunk, input, output| {
                kernel::fractional_delay(chunk, input, from.as_ref(), &to, output)
            },
            |frame| faded(&response(&from.unwrap_or(to)), &response(&to), frame),
        );
    }
}

#[test]
fn still_and_moving_taps_match_plain_convolution() {
    // A quarter of the lags have a tap, and then so many that all the first ones are taken.
    check_taps(|tap| tap > 0.25);
    check_taps(|tap| tap.abs() < 0.35);
}

fn check_taps(is_kept: fn(f32) -> bool) {
    let sparse = |seed| {
        let taps: [f32; LAGS] = noise(seed, LAGS).try_into().unwrap();
        Taps(taps.map(|tap| if is_kept(tap) { tap } else { 0.0 }))
    };
    let undelayed = FractionalDelay {
        whole: 0,
        taps: [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        is_none: false,
    };
    let [old, to] = [4, 8].map(|seed| EarFilters {
        taps: [seed, seed + 2].map(|seed| TapPair::new([sparse(seed), sparse(seed + 1)])),
        delays: [undelayed; 2],
    });
    for (stride, side) in [(1, 0), (1, 1), (2, 0), (4, 1)] {
        for from in [None, Some(&old)] {
            let pair = |chunk: &Chunk, input: Signal, output: Output| {
                let mut ears = [Bus::new(0), Bus::new(0)];
                let mut lines = [DelayLine::new(16), DelayLine::new(16)];
                kernel::voice(chunk, input, from, &to, &mut lines, &mut ears);
                kernel::scale(chunk, ears[side].read(chunk), Slope::ONE, output);
            };
            check(stride, pair, |frame| {
                let whole =
                    |filters: &EarFilters| filters.taps.map(|part| part.taps[side].0).concat();
                faded(&whole(from.unwrap_or(&to)), &whole(&to), frame)
            });
        }
    }
}

#[test]
fn a_recursive_filter_matches_its_single_steps() {
    let step = |state: &mut State, input: f32| {
        let [a, b, c, d] = *state;
        *state = [input + 0.9 * a - 0.3 * b + 0.2 * c - 0.1 * d, a, b, c];
        0.5 * input + a - 0.7 * b + 0.4 * c + 0.6 * d
    };
    let inputs = [noise(1, CHUNK), noise(2, CHUNK)];
    for (name, kernels) in Kernels::available() {
        let (form, mut states) = (BlockForm::of(kernels, step), [State::default(); 2]);
        let mut outputs = [[1.0; CHUNK]; 2];
        for (at, frames) in [(0, 16), (16, 0), (16, CHUNK - 16)] {
            let (inputs, mut outputs) =
                (inputs.each_ref().map(|x| &x[at..]), outputs.each_mut().map(|y| &mut y[at..]));
            recursive::add_filtered_pair(kernels, &form, frames, inputs, &mut states, &mut outputs);
        }
        for (input, output) in inputs.iter().zip(outputs) {
            let mut state = State::default();
            for (sample, got) in input.iter().zip(output) {
                assert!((got - 1.0 - step(&mut state, *sample)).abs() < 4e-6, "{name}");
            }
        }
    }
}

#[test]
fn only_sound_is_taken_in() {
    let bad = [f32::NAN, f32::INFINITY, -1e30, 1e-40, 0.0].repeat(7);
    for (name, kernels) in Kernels::available() {
        for place in [None, Some(3), Some(34)] {
            let (mut input, mut output, mut wanted) = (bad.clone(), [9.0; 35], [0.0; 35]);
            if let Some(place) = place {
                (input[place], wanted[place]) = (-0.5, -0.5);
            }
            let any = kernel::copy_sound(kernels, &input, &mut output);
            assert_eq!((any, output), (place.is_some(), wanted), "{name}");
        }
    }
}
