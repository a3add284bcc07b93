//! The HDF5 container: attributes as text and variables as numbers, whatever their stored type.

use crate::error::Cause;
use hdf5_reader::{
    Attribute, Dataset, Datatype, H5Type, Hdf5File, OpenOptions, SliceInfo, SliceInfoElem,
};
use std::ops::Range;

/// The most values in one variable: 2 GiB as doubles.
pub(super) const MAX_VALUES: u64 = 1 << 28;
/// Positions, delays and the like are read whole, and no set needs more values than this.
const MAX_METADATA_VALUES: u64 = 1 << 22;
const MAX_TEXT_CHARS: usize = 2000;
/// Large variables are read in slabs of about this many values.
const SLAB_VALUES: usize = 1 << 21;

pub(super) fn damaged(error: hdf5_reader::error::Error) -> Cause {
    Cause::Damaged(error.to_string())
}

pub(super) fn options() -> OpenOptions {
    let limit = MAX_VALUES as usize * 8;
    OpenOptions::default().with_max_read_bytes(limit).with_max_chunk_bytes(limit)
}

pub(super) fn within(what: &'static str, found: u64, limit: u64) -> Result<(), Cause> {
    if found > limit { Err(Cause::TooLarge { what, found, limit }) } else { Ok(()) }
}

pub(super) fn out_of_memory(values: usize) -> Cause {
    Cause::OutOfMemory(values / (1_000_000 / size_of::<f64>()))
}

/// An empty vector with room for `values`, or an error where a plain allocation would abort.
pub(super) fn reserve(values: usize) -> Result<Vec<f64>, Cause> {
    let mut room = Vec::new();
    room.try_reserve_exact(values).map_err(|_| out_of_memory(values))?;
    Ok(room)
}

fn text_of(attribute: &Attribute) -> String {
    let text = match (&attribute.decoded_strings, &attribute.datatype) {
        (Some(strings), _) => strings.join(" "),
        (None, Datatype::String { .. }) => match std::str::from_utf8(&attribute.raw_data) {
            Ok(text) => text.to_owned(),
            // Old writers used Latin-1, whose bytes are the first 256 code points.
            Err(_) => attribute.raw_data.iter().map(|&byte| char::from(byte)).collect(),
        },
        _ => String::new(),
    };
    let text = text.trim_matches(|c: char| c == '\0' || c.is_whitespace());
    text.chars().take(MAX_TEXT_CHARS).collect()
}

pub(super) struct Container(pub Hdf5File);

impl Container {
    /// A global attribute; empty where it is absent or not text.
    pub fn text(&self, name: &str) -> String {
        let attribute = self.0.root_group().and_then(|root| root.attribute(name));
        attribute.map(|attribute| text_of(&attribute)).unwrap_or_default()
    }

    /// A variable that is present and not empty.
    pub fn variable(&self, name: &str) -> Result<Option<Variable>, Cause> {
        let dataset = match self.0.root_group().and_then(|root| root.dataset(name)) {
            Ok(dataset) => dataset,
            Err(hdf5_reader::error::Error::DatasetNotFound(_)) => return Ok(None),
            Err(error) => return Err(damaged(error)),
        };
        let values = dataset.shape().iter().fold(1u64, |all, &size| all.saturating_mul(size));
        within("values in one array", values, MAX_VALUES)?;
        let shape = dataset.shape().iter().map(|&size| size as usize).collect();
        Ok((values > 0).then_some(Variable { dataset, shape }))
    }

    pub fn required(&self, name: &'static str) -> Result<Variable, Cause> {
        self.variable(name)?.ok_or(Cause::Lacks(name))
    }
}

pub(super) struct Variable {
    dataset: Dataset,
    pub shape: Vec<usize>,
}

impl Variable {
    /// An attribute in lower case; empty where it is absent.
    pub fn word(&self, name: &str) -> String {
        let attribute = self.dataset.attribute(name);
        attribute.map(|attribute| text_of(&attribute).to_lowercase()).unwrap_or_default()
    }

    /// All values of a small variable.
    pub fn values(&self) -> Result<Vec<f64>, Cause> {
        let values = self.shape.iter().product::<usize>();
        within("values of metadata", values as u64, MAX_METADATA_VALUES)?;
        self.read(None)
    }

    /// How many entries of the first axis to read at once: whole chunks, so that each chunk is
    /// unpacked only once.
    pub fn slab_rows(&self) -> usize {
        let row_values = self.shape.iter().skip(1).product::<usize>();
        let chunk_rows = self.dataset.chunks().and_then(|chunk| chunk.first().copied());
        (SLAB_VALUES / row_values).max(1).next_multiple_of(chunk_rows.unwrap_or(1).max(1) as usize)
    }

    /// The values in a range of the first axis.
    pub fn rows(&self, rows: Range<usize>) -> Result<Vec<f64>, Cause> {
        // The reader's own buffers abort when memory runs out, so try for their size first.
        drop(std::hint::black_box(reserve(
            3 * rows.len() * self.shape.iter().skip(1).product::<usize>(),
        )?));
        if rows.len() == self.shape[0] {
            return self.read(None);
        }
        let mut slice = SliceInfo::all(self.shape.len());
        slice.selections[0] =
            SliceInfoElem::Slice { start: rows.start as u64, end: rows.end as u64, step: 1 };
        self.read(Some(&slice))
    }

    fn read(&self, slice: Option<&SliceInfo>) -> Result<Vec<f64>, Cause> {
        use Datatype::{FixedPoint, FloatingPoint};
        match self.dataset.dtype() {
            FloatingPoint { size: 8, .. } => self.read_as(slice, |x: f64| x),
            FloatingPoint { size: 4, .. } => self.read_as::<f32>(slice, f64::from),
            FloatingPoint { size: 2, .. } => self.read_as(slice, |x: Half| x.0.to_f64()),
            FixedPoint { size: 1, signed: true, .. } => self.read_as::<i8>(slice, f64::from),
            FixedPoint { size: 2, signed: true, .. } => self.read_as::<i16>(slice, f64::from),
            FixedPoint { size: 4, signed: true, .. } => self.read_as::<i32>(slice, f64::from),
            FixedPoint { size: 8, signed: true, .. } => self.read_as(slice, |x: i64| x as f64),
            FixedPoint { size: 1, .. } => self.read_as::<u8>(slice, f64::from),
            FixedPoint { size: 2, .. } => self.read_as::<u16>(slice, f64::from),
            FixedPoint { size: 4, .. } => self.read_as::<u32>(slice, f64::from),
            FixedPoint { size: 8, .. } => self.read_as(slice, |x: u64| x as f64),
            _ => Err(Cause::DataType(format!("the number format of {}", self.dataset.name()))),
        }
    }

    fn read_as<T: H5Type + Copy>(
        &self,
        slice: Option<&SliceInfo>,
        widen: fn(T) -> f64,
    ) -> Result<Vec<f64>, Cause> {
        let array = match slice {
            Some(slice) => self.dataset.read_slice::<T>(slice),
            None => self.dataset.read_array_uncached::<T>(),
        };
        Ok(array.map_err(damaged)?.iter().map(|&value| widen(value)).collect())
    }
}

/// Half precision, which the reader has no type for.
#[derive(Clone, Copy)]
struct Half(half::f16);

impl H5Type for Half {
    fn hdf5_type() -> Datatype {
        Datatype::FloatingPoint { size: 2, byte_order: hdf5_reader::ByteOrder::LittleEndian }
    }

    fn from_bytes(bytes: &[u8], stored: &Datatype) -> hdf5_reader::error::Result<Self> {
        let pair = [bytes[0], bytes[1]];
        Ok(Self(match stored {
            Datatype::FloatingPoint { byte_order: hdf5_reader::ByteOrder::BigEndian, .. } => {
                half::f16::from_be_bytes(pair)
            }
            _ => half::f16::from_le_bytes(pair),
        }))
    }

    fn element_size(_: &Datatype) -> usize {
        2
    }
}
