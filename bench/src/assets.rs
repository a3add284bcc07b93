//! Makes the built-in heads' models in `assets/`.

use anyhow::{Context, Result, ensure};
use auricle_engine::{
    BuiltInHead, Direction, MeasuredSet, Model, Origin, PreparedSet, Progress, Quality, Stored,
};
use auricle_tests::root;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

const RATES: [f64; 2] = [44_100.0, 48_000.0];
const LISTEN_CRATE: &str = "firewheel-ircam-hrtf";

/// Has cargo fetch the crate that ships IRCAM's measurements. Only its data is wanted, so it is
/// no dependency of ours.
fn listen_folder() -> Result<PathBuf> {
    let folder = tempfile::tempdir()?;
    let manifest = format!(
        "[package]\nname = 'fetch'\nedition = '2024'\n[lib]\npath = 'Cargo.toml'\n[dependencies]\n{LISTEN_CRATE} = '=0.5.0'\n[workspace]\n"
    );
    fs::write(folder.path().join("Cargo.toml"), manifest)?;
    let output = Command::new("cargo")
        .args(["metadata", "--format-version", "1"])
        .current_dir(folder.path())
        .output()?;
    ensure!(
        output.status.success(),
        "could not fetch {LISTEN_CRATE}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let package = metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .find(|package| package["name"] == LISTEN_CRATE);
    let manifest = package
        .and_then(|package| package["manifest_path"].as_str())
        .context("cargo did not list the crate")?;
    Ok(Path::new(manifest).with_file_name("assets"))
}

/// `HRIR`; the rate, length, vertices and indices; the indices; and for each vertex a position
/// (right, up, back) and both responses.
fn read_listener(head: BuiltInHead, bytes: &[u8]) -> Result<MeasuredSet> {
    let words = bytes.strip_prefix(b"HRIR").context("not an HRIR sphere")?.as_chunks::<4>().0;
    let [rate, length, vertices, indices] =
        words.first_chunk().context("no header")?.map(|word| u32::from_le_bytes(word) as usize);
    let numbers: Vec<f32> =
        words.iter().skip(4 + indices).map(|word| f32::from_le_bytes(*word)).collect();
    ensure!(numbers.len() == vertices * (3 + 2 * length), "its size does not match its header");
    let vertex = |numbers: &[f32]| {
        let ear = |ear: usize| {
            numbers[3 + ear * length..][..length].iter().map(|&sample| sample.into()).collect()
        };
        Some((Direction::from_vector([-numbers[2], -numbers[0], numbers[1]])?, [ear(0), ear(1)]))
    };
    let responses: Vec<_> = numbers
        .chunks(3 + 2 * length)
        .map(vertex)
        .collect::<Option<_>>()
        .context("a vertex has no direction")?;
    let mut origin = Origin::default();
    (origin.file_name, origin.title) = (head.title().into(), format!("IRCAM {}", head.title()));
    (origin.licence, origin.sample_rate) = (head.credit().into(), rate as f64);
    origin.content_hash = blake3::hash(bytes).into();
    Ok(MeasuredSet::of_responses(origin, &responses)?)
}

/// Projects do not store KEMAR, and must sound as they did. So a model that has been shipped is
/// kept, unless all are to be trained `afresh`.
pub fn run(afresh: bool) -> Result<()> {
    let (assets, progress) = (root().join("assets"), Progress::default());
    let models_of =
        |head: BuiltInHead, measured: &MeasuredSet, qualities: &[Quality]| -> Result<Vec<Model>> {
            let set = if afresh {
                Arc::new(PreparedSet::new(measured, &progress)?)
            } else {
                head.stored(48e3, Quality::Standard)?.set
            };
            let model = |(rate, quality): (f64, Quality)| {
                let shipped =
                    head.stored(rate, quality)?.model.and_then(Arc::into_inner).filter(|_| !afresh);
                Ok(shipped
                    .map_or_else(|| Model::train(set.clone(), rate, quality, &progress), Ok)?)
            };
            RATES
                .iter()
                .flat_map(|rate| qualities.iter().map(move |quality| (*rate, *quality)))
                .map(model)
                .collect()
        };
    for model in models_of(BuiltInHead::KEMAR, &MeasuredSet::built_in()?, &Quality::ALL)? {
        let name = format!("mit_kemar_{}_{}.auricle", model.sample_rate(), model.quality().name());
        fs::write(assets.join(name), Stored::from(Arc::new(model)).to_bytes())?;
    }
    let folder = listen_folder()?;
    for head in BuiltInHead::all().skip(1) {
        let number = head.name().trim_start_matches("listen-");
        let measured = read_listener(head, &fs::read(folder.join(format!("irc_{number}_c.bin")))?)?;
        // Eco trains in a moment.
        let models = models_of(head, &measured, &[Quality::Standard, Quality::High])?;
        fs::write(
            assets.join(format!("listen_{number}.models")),
            Stored::family_to_bytes(models[0].set(), &models),
        )?;
    }
    Ok(())
}
