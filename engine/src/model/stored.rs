//! A set and its model as a file or project holds them: the envelope around [`super::format`].

use super::choices::Quality;
use super::format::{self, damaged};
use super::trained::Model;
use crate::dsp::timing::Timing;
use crate::error::{Cause, Error, file_name, guarded};
use crate::origin::open_file;
use crate::prepare::PreparedSet;
use crate::progress::Progress;
#[cfg(feature = "sofa")]
use crate::sofa::MeasuredSet;
use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params,
};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

const MAGIC: &[u8; 8] = b"AURICLE\0";
const VERSION: u32 = 4;
/// Well over what the densest set with the largest room needs, packed or not.
const MAX_BYTES: usize = 96 << 20;

/// Levels, masks and the bytes of taps each want a code of their own, so blocks are kept short.
/// That packs a twentieth smaller.
fn deflate(payload: &[u8], level: i32) -> Vec<u8> {
    const BLOCK_BYTES: usize = 8192;
    let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(level, 0, 0));
    let (blocks, mut packed) = (payload.chunks(BLOCK_BYTES), Vec::new());
    for (block, flush) in
        blocks.map(|block| (block, TDEFLFlush::Sync)).chain([(&[][..], TDEFLFlush::Finish)])
    {
        // It can fail only where this refuses its output.
        compress_to_output(&mut compressor, block, flush, |bytes| {
            packed.extend_from_slice(bytes);
            true
        });
    }
    packed
}

fn inflate(packed: &[u8]) -> Result<Vec<u8>, Cause> {
    miniz_oxide::inflate::decompress_to_vec_with_limit(packed, MAX_BYTES)
        .map_err(|_| damaged("it does not unpack"))
}

/// What a file or project holds: a set, and the model trained on it if there is one yet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stored {
    /// The measurements.
    pub set: Arc<PreparedSet>,
    /// A model of them.
    pub model: Option<Arc<Model>>,
}

impl From<Arc<Model>> for Stored {
    fn from(model: Arc<Model>) -> Self {
        Self { set: model.set.clone(), model: Some(model) }
    }
}

impl From<Arc<PreparedSet>> for Stored {
    fn from(set: Arc<PreparedSet>) -> Self {
        Self { set, model: None }
    }
}

impl Stored {
    /// Opens a SOFA file, a WAV file of loudspeakers or an `.auricle` model, telling them apart by content.
    #[cfg(feature = "sofa")]
    pub fn open(path: &Path, progress: &Progress) -> Result<Self, Error> {
        let name = file_name(path);
        let model_bytes = guarded(&name, || {
            let (file, mut bytes) = (open_file(path)?, Vec::new());
            (&file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
            if bytes == MAGIC {
                file.take(MAX_BYTES as u64).read_to_end(&mut bytes)?;
            }
            Ok(bytes)
        })?;
        if model_bytes.starts_with(MAGIC) {
            return Self::from_bytes(&name, &model_bytes);
        }
        Ok(Arc::new(PreparedSet::new(&MeasuredSet::open(path, progress)?, progress)?).into())
    }

    /// The same for such a file's `bytes`. `name` is for errors.
    #[cfg(feature = "sofa")]
    pub fn from_memory(name: &str, bytes: &[u8], progress: &Progress) -> Result<Self, Error> {
        if Self::is_model(bytes) {
            return Self::from_bytes(name, bytes);
        }
        let measured = MeasuredSet::from_memory(name, bytes, progress)?;
        Ok(Arc::new(PreparedSet::new(&measured, progress)?).into())
    }

    /// Whether `bytes` begin as the `.auricle` format does.
    #[doc(hidden)]
    pub fn is_model(bytes: &[u8]) -> bool {
        bytes.starts_with(MAGIC)
    }

    /// Reads the `.auricle` format. `name` is for errors.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        guarded(name, || {
            let cut_off = || damaged("its header is incomplete");
            let rest = bytes.strip_prefix(MAGIC).ok_or_else(|| damaged("it is not a model"))?;
            let (version, rest) = rest.split_first_chunk().ok_or_else(cut_off)?;
            let (checksum, packed) = rest.split_first_chunk::<32>().ok_or_else(cut_off)?;
            match u32::from_le_bytes(*version) {
                found if found > VERSION => Err(Cause::NewerFormat { found, known: VERSION }),
                1..=VERSION if blake3::hash(packed) == *checksum => {
                    Self::from_payload(&inflate(packed)?)
                }
                _ => Err(damaged("its checksum does not match")),
            }
        })
    }

    /// Reads what lies under the checksum and compression. Public for fuzzing only.
    #[doc(hidden)]
    pub fn from_payload(payload: &[u8]) -> Result<Self, Cause> {
        format::decode(payload).map(|(set, model)| Self { set, model })
    }

    /// The counterpart of [`Self::from_payload`].
    #[doc(hidden)]
    pub fn to_payload(&self) -> Vec<u8> {
        format::encode(&self.set, self.model.as_deref())
    }

    /// Packs several models of one set, for `cargo xtask assets`.
    #[doc(hidden)]
    pub fn family_to_bytes(set: &PreparedSet, models: &[Model]) -> Vec<u8> {
        deflate(&format::encode_family(set, models), 10)
    }

    /// The set of such a family, with the model for these settings if it has one.
    #[doc(hidden)]
    pub fn from_family(
        name: &str,
        bytes: &[u8],
        sample_rate: f64,
        quality: Quality,
    ) -> Result<Self, Error> {
        let fit_rate = Timing::new(sample_rate).map_or(0.0, |timing| timing.fit_rate);
        guarded(name, || {
            format::decode_family(&inflate(bytes)?, fit_rate, quality)
                .map(|(set, model)| Self { set, model })
        })
    }

    /// Writes the `.auricle` format.
    pub fn to_bytes(&self) -> Vec<u8> {
        // A room is noise, which packs no better for more effort.
        let effort = if self.set.room.is_some() { 1 } else { 4 };
        let version = format::version_for(&self.set);
        let packed = deflate(&self.to_payload(), effort);
        [MAGIC, &version.to_le_bytes()[..], blake3::hash(&packed).as_bytes(), &packed].concat()
    }

    /// The stored model, if that needs no training for these settings.
    pub fn ready_model(&self, sample_rate: f64, quality: Quality) -> Option<&Arc<Model>> {
        self.model.as_ref().filter(|model| model.plays_at(sample_rate) && model.quality == quality)
    }

    /// The stored model if it suits, or else one trained from the stored measurements.
    #[cfg(feature = "train")]
    pub fn model_for(
        &self,
        sample_rate: f64,
        quality: Quality,
        progress: &Progress,
    ) -> Result<Arc<Model>, Error> {
        match self.ready_model(sample_rate, quality) {
            Some(model) => Ok(model.clone()),
            None => Model::train(self.set.clone(), sample_rate, quality, progress).map(Arc::new),
        }
    }
}
