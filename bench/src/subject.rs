//! The head that speed is measured on.

use anyhow::Result;
use auricle_engine::{MeasuredSet, Model, PreparedSet, Progress, Quality};
use auricle_tests::{data_folder, root};
use std::path::PathBuf;
use std::sync::Arc;

pub struct Subject {
    pub path: PathBuf,
    pub measured: MeasuredSet,
    pub prepared: Arc<PreparedSet>,
}

impl Subject {
    pub fn open() -> Result<Self> {
        let path = data_folder().map(|folder| folder.join("cipic_003.sofa")).unwrap_or_else(|| {
            eprintln!(
                "AURICLE_TEST_DATA is not set: measuring on the built-in set, not cipic_003."
            );
            root().join("assets/mit_kemar.sofa")
        });
        let measured = MeasuredSet::open(&path, &Progress::default())?;
        Ok(Self {
            prepared: PreparedSet::new(&measured, &Progress::default())?.into(),
            measured,
            path,
        })
    }

    pub fn model(&self, sample_rate: f64, quality: Quality) -> Result<Arc<Model>> {
        Ok(Model::train(self.prepared.clone(), sample_rate, quality, &Progress::default())?.into())
    }
}
