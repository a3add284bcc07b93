//! Writes small SOFA files, of kinds that the public ones lack.

use auricle_engine::Direction;
use hdf5_pure::{AttrValue, FileBuilder};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Default)]
pub enum Storage {
    #[default]
    F64,
    F32,
    I16,
    I32,
    /// Doubles in compressed chunks of this many rows.
    Chunked(u64),
    /// Declared with its shape of three axes, but never written.
    Unwritten,
}

#[derive(Clone, Default)]
pub struct Variable {
    pub shape: Vec<usize>,
    pub values: Vec<f64>,
    pub attributes: BTreeMap<&'static str, String>,
    pub storage: Storage,
}

#[derive(Clone, Default)]
pub struct Sofa {
    pub attributes: BTreeMap<&'static str, String>,
    pub variables: BTreeMap<&'static str, Variable>,
}

const STAND_IN: [u64; 3] = [7, 1, 11];

/// Replaces the shape [`STAND_IN`] in an object header, and mends that header's checksum.
fn declare(bytes: &mut [u8], shape: &[usize]) {
    let stand_in = STAND_IN.map(u64::to_le_bytes).concat();
    let at = bytes.windows(stand_in.len()).position(|window| window == stand_in).unwrap();
    let start = bytes[..at].windows(4).rposition(|window| window == b"OHDR").unwrap();
    let checksum =
        |bytes: &[u8], end: usize| hdf5_core::jenkins_lookup3(&bytes[start..end]).to_le_bytes();
    let end = (at..).find(|&end| bytes[end..end + 4] == checksum(bytes, end)).unwrap();
    let declared: Vec<u8> = shape.iter().flat_map(|&size| (size as u64).to_le_bytes()).collect();
    bytes[at..at + stand_in.len()].copy_from_slice(&declared);
    let mended = checksum(bytes, end);
    bytes[end..end + 4].copy_from_slice(&mended);
}

pub const TOY_LENGTH: usize = 64;

/// A toy head at 48 kHz: the far ear is later and quieter, and an echo tells elevation.
pub fn toy_responses(direction: Direction) -> [Vec<f64>; 2] {
    let [_, left, up] = direction.vector().map(f64::from);
    [left, -left].map(|nearness| {
        let (mut response, gain) = (vec![0.0; TOY_LENGTH], 0.6 + 0.4 * nearness);
        let onset = (22.0 - 15.0 * nearness).round() as usize;
        response[onset] = gain;
        response[onset + (6.0 - 3.0 * up).round() as usize] = 0.4 * gain;
        response
    })
}

/// 38 directions as `[azimuth, elevation]`: three rings and the poles.
pub fn toy_grid() -> Vec<[f64; 2]> {
    let rings = (0..36).map(|i| [30.0 * f64::from(i % 12), 45.0 * f64::from(i / 12 - 1)]);
    rings.chain([[0.0, 90.0], [0.0, -90.0]]).collect()
}

impl Sofa {
    /// A SimpleFreeFieldHRIR set at 48 kHz and 1.5 m.
    pub fn of(grid: &[[f64; 2]], respond: impl Fn(Direction) -> [Vec<f64>; 2]) -> Self {
        let samples: Vec<f64> = grid
            .iter()
            .flat_map(|[a, e]| respond(Direction::from_degrees(*a as f32, *e as f32)).concat())
            .collect();
        let mut sofa = Self::default();
        sofa.attributes.extend(
            [
                ("Conventions", "SOFA"),
                ("SOFAConventions", "SimpleFreeFieldHRIR"),
                ("DataType", "FIR"),
            ]
            .map(|(k, v)| (k, v.into())),
        );
        sofa.set("Data.IR", &[grid.len(), 2, samples.len() / grid.len() / 2], samples);
        sofa.set("Data.SamplingRate", &[1], vec![48e3]);
        let positions =
            grid.iter().flat_map(|&[azimuth, elevation]| [azimuth, elevation, 1.5]).collect();
        sofa.set("SourcePosition", &[grid.len(), 3], positions)
            .describe("spherical", "degree, degree, metre");
        sofa
    }

    pub fn toy() -> Self {
        Self::of(&toy_grid(), toy_responses)
    }

    pub fn set(&mut self, name: &'static str, shape: &[usize], values: Vec<f64>) -> &mut Variable {
        self.variables
            .insert(name, Variable { shape: shape.into(), values, ..Variable::default() });
        self.get(name)
    }

    pub fn get(&mut self, name: &str) -> &mut Variable {
        self.variables.get_mut(name).unwrap()
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut file = FileBuilder::new();
        for (name, text) in &self.attributes {
            file.set_attr(name, AttrValue::String(text.clone()));
        }
        for (name, Variable { shape, values, attributes, storage }) in &self.variables {
            let (dataset, shape) = (
                file.create_dataset(name),
                shape.iter().map(|&size| size as u64).collect::<Vec<_>>(),
            );
            let chunk = |rows: u64| [&[rows], &shape[1..]].concat();
            match storage {
                Storage::F64 => dataset.with_f64_data(values),
                Storage::F32 => {
                    dataset.with_f32_data(&values.iter().map(|&x| x as f32).collect::<Vec<_>>())
                }
                Storage::I16 => {
                    dataset.with_i16_data(&values.iter().map(|&x| x as i16).collect::<Vec<_>>())
                }
                Storage::I32 => {
                    dataset.with_i32_data(&values.iter().map(|&x| x as i32).collect::<Vec<_>>())
                }
                Storage::Chunked(rows) => {
                    dataset.with_f64_data(values).with_chunks(&chunk(*rows)).with_deflate(1)
                }
                Storage::Unwritten => dataset.with_f64_data(&[0.0; 77]),
            };
            dataset.with_shape(if let Storage::Unwritten = storage { &STAND_IN } else { &shape });
            for (name, text) in attributes {
                dataset.set_attr(name, AttrValue::String(text.clone()));
            }
        }
        let mut bytes = file.finish().unwrap();
        for variable in
            self.variables.values().filter(|each| matches!(each.storage, Storage::Unwritten))
        {
            declare(&mut bytes, &variable.shape);
        }
        bytes
    }

    pub fn write(&self, folder: &Path, name: &str) -> PathBuf {
        std::fs::write(folder.join(name), self.bytes()).unwrap();
        folder.join(name)
    }
}

impl Variable {
    pub fn describe(&mut self, kind: &str, units: &str) {
        self.attributes.extend([("Type", kind.into()), ("Units", units.into())]);
    }
}
