//! Turns each SOFA data type into pairs of impulse responses.

use super::container::{Container, MAX_VALUES, Variable, out_of_memory, reserve, within};
use super::transfer::Transfer;
use crate::error::Cause;
use crate::progress::Progress;

const MAX_MEASUREMENTS: u64 = 1 << 18;
const MAX_RESPONSE_SAMPLES: u64 = 1 << 22;
/// Filter sections ring for ever; a head's have died away by this time.
const SECTIONS_SECONDS: f64 = 0.012;
/// Reading a file takes about this share of the time to load it.
const READING_SHARE: f32 = 0.08;

enum Kind {
    Impulse,
    Transfer(Box<Variable>, Transfer),
    Sections,
}

/// A file's responses, checked by their declared sizes and not yet read.
pub(super) struct Responses {
    kind: Kind,
    data: Variable,
    /// Values per response in the file.
    stored_length: usize,
    /// Whether emitters are the last axis (FIR-E) rather than the last but one (FIRE).
    emitters_last: bool,
    pub measurements: usize,
    pub emitters: usize,
    /// Samples per impulse response.
    pub length: usize,
    pub sample_rate: f64,
}

fn sample_rate(file: &Container) -> Result<f64, Cause> {
    let variable = file.required("Data.SamplingRate")?;
    let units = variable.word("Units");
    let scale = if units.starts_with("khz") || units.starts_with("kilo") { 1e3 } else { 1.0 };
    let mut rates = variable.values()?.into_iter().map(|rate| rate * scale);
    rates.find(|rate| (1e3..=1e7).contains(rate)).ok_or(Cause::Lacks("sample rate"))
}

impl Responses {
    pub fn find(file: &Container) -> Result<Self, Cause> {
        let data_type = file.text("DataType").to_uppercase();
        let mut found = None;
        for name in ["Data.IR", "Data.Real", "Data.SOS"] {
            if let Some(data) = file.variable(name)? {
                found = Some((name, data));
                break;
            }
        }
        let (name, data) = found.ok_or(Cause::Lacks("Data.IR, Data.Real or Data.SOS"))?;
        // The first writers stored every array transposed, which shows in the positions.
        let transposed = |shape: &[usize]| matches!(shape, &[3, columns] if columns != 3);
        if file.variable("SourcePosition")?.is_some_and(|source| transposed(&source.shape)) {
            return Err(Cause::AxisOrder);
        }
        let emitters_last = data_type != "FIRE";
        let (measurements, receivers, stored_length, emitters) = match data.shape[..] {
            [m, r, n] => (m, r, n, 1),
            [m, r, n, e] if emitters_last => (m, r, n, e),
            [m, r, e, n] => (m, r, n, e),
            _ => return Err(Cause::Lacks("array of measurements × receivers × samples")),
        };
        if receivers != 2 {
            return Err(Cause::Receivers(receivers));
        }
        within("directions", (measurements * emitters) as u64, MAX_MEASUREMENTS)?;
        within("samples per response", stored_length as u64, MAX_RESPONSE_SAMPLES)?;

        let (kind, sample_rate, length) = match name {
            "Data.IR" => (Kind::Impulse, sample_rate(file)?, stored_length),
            "Data.SOS" if stored_length % 6 == 0 && stored_length <= 6 * 256 => {
                let rate = sample_rate(file)?;
                (Kind::Sections, rate, (SECTIONS_SECONDS * rate) as usize)
            }
            "Data.SOS" => return Err(Cause::Lacks("filter sections of six coefficients")),
            _ => {
                let imaginary = file.required("Data.Imag")?;
                let hz = file.required("N")?.values()?;
                if imaginary.shape != data.shape || hz.len() != stored_length {
                    return Err(Cause::Lacks("Data.Imag and N to match Data.Real"));
                }
                let transfer = Transfer::new(&hz).ok_or(Cause::Lacks("list of frequencies, N"))?;
                let (rate, length) = (transfer.sample_rate(), transfer.length());
                (Kind::Transfer(Box::new(imaginary), transfer), rate, length)
            }
        };
        within("samples", (measurements * emitters) as u64 * 2 * length as u64, MAX_VALUES)?;
        Ok(Self {
            kind,
            data,
            stored_length,
            emitters_last,
            measurements,
            emitters,
            length,
            sample_rate,
        })
    }

    pub fn are_transfer_functions(&self) -> bool {
        matches!(self.kind, Kind::Transfer(..))
    }

    /// `Data.Delay` for each measurement and emitter. An axis of one entry holds for all. What is
    /// absent or not finite counts as 0.
    pub fn delays_samples(&self, file: &Container) -> Result<Vec<[f64; 2]>, Cause> {
        let variable = file.variable("Data.Delay")?;
        let values = variable.as_ref().map(Variable::values).transpose()?.unwrap_or_default();
        let whole = [self.measurements, 2, self.emitters];
        let declared = match variable.as_ref().map(|variable| &variable.shape[..]) {
            Some(&[rows, ears]) => [rows, ears, 1],
            Some(&[rows, ears, emitters]) => [rows, ears, emitters],
            _ => [0; 3],
        };
        let [rows, ears, emitters] = match values.len() {
            _ if declared.iter().zip(whole).all(|(size, whole)| [1, whole].contains(size)) => {
                declared
            }
            count if count == whole.iter().product() => whole,
            count if count >= 2 * self.emitters => [1, 2, self.emitters],
            _ => return Ok(vec![[0.0; 2]; self.measurements * self.emitters]),
        };
        let delay = |index: usize, ear: usize| {
            let (row, emitter) = (index / self.emitters % rows, index % self.emitters % emitters);
            let value = values[(row * ears + ear % ears) * emitters + emitter];
            if value.is_finite() { value } else { 0.0 }
        };
        Ok((0..self.measurements * self.emitters).map(|i| [delay(i, 0), delay(i, 1)]).collect())
    }

    /// The left and then the right response of each measurement and emitter.
    pub fn read(&self, progress: &Progress) -> Result<Vec<f64>, Cause> {
        let values = self.measurements * self.emitters * 2 * self.length;
        // Whichever step finds no room, it is the whole set that is too large.
        self.read_into(reserve(values)?, progress).map_err(|cause| match cause {
            Cause::OutOfMemory(_) => out_of_memory(values),
            other => other,
        })
    }

    fn read_into(&self, mut samples: Vec<f64>, progress: &Progress) -> Result<Vec<f64>, Cause> {
        let slab_rows = self.data.slab_rows();
        for first in (0..self.measurements).step_by(slab_rows) {
            let rows = first..self.measurements.min(first + slab_rows);
            let values = self.data.rows(rows.clone())?;
            let imaginary = match &self.kind {
                Kind::Transfer(imaginary, _) => imaginary.rows(rows.clone())?,
                _ => Vec::new(),
            };
            for index in 0..rows.len() * self.emitters * 2 {
                let (row, emitter, ear) =
                    (index / 2 / self.emitters, index / 2 % self.emitters, index % 2);
                progress.reach(READING_SHARE * (first + row) as f32 / self.measurements as f32)?;
                let receiver = (2 * row + ear) * self.emitters * self.stored_length;
                let (start, step) = match self.emitters_last {
                    true => (receiver + emitter, self.emitters),
                    false => (receiver + emitter * self.stored_length, 1),
                };
                let stored = |all: &[f64]| -> Vec<f64> {
                    all[start..].iter().step_by(step).take(self.stored_length).copied().collect()
                };
                samples.extend(match &self.kind {
                    Kind::Impulse => stored(&values),
                    Kind::Transfer(_, transfer) => {
                        transfer.impulse(&stored(&values), &stored(&imaginary))
                    }
                    Kind::Sections => ring(&stored(&values), self.length),
                });
            }
        }
        Ok(samples)
    }
}

/// The impulse response of a cascade of sections `[b0 b1 b2 a0 a1 a2]`; silence if one is unstable.
fn ring(sections: &[f64], length: usize) -> Vec<f64> {
    let mut signal = vec![0.0; length];
    signal[0] = 1.0;
    for section in sections.as_chunks::<6>().0 {
        let [b0, b1, b2, _, a1, a2] = section.map(|coefficient| coefficient / section[3]);
        if a2.abs() >= 1.0 || a1.abs() >= 1.0 + a2 {
            return vec![0.0; length];
        }
        let mut state = [0.0; 2];
        for sample in &mut signal {
            let output = b0 * *sample + state[0];
            state = [b1 * *sample - a1 * output + state[1], b2 * *sample - a2 * output];
            *sample = output;
        }
    }
    signal
}
