//! How long a file takes to become a model, and how that grows with its size.

use crate::subject::Subject;
use crate::timing::{percentile, seconds};
use anyhow::Result;
use auricle_engine::{Progress, Quality, Stored, lab};
use auricle_tests::allocations::peak_bytes;
use auricle_tests::sofa_writer::Sofa;
use std::path::Path;

fn row(name: &str, path: &Path, quality: Quality) {
    let load = || {
        let progress = Progress::default();
        Stored::open(path, &progress)
            .and_then(|stored| stored.model_for(48e3, quality, &progress))
            .expect("the set trains");
    };
    let mut times = [(); 3].map(|()| seconds(load));
    println!(
        "| {name} | {} | {:.2} | {} |",
        quality.name(),
        percentile(&mut times, 0.5),
        peak_bytes(load) / 1_000_000
    );
}

pub fn run(subject: &Subject) -> Result<()> {
    println!("\n### Training\n\nFrom the file to a model for both ears at 48 kHz.\n");
    println!("| Set | Quality | Seconds | Peak heap, MB |\n|---|---|---|---|");
    let set = &subject.measured;
    for quality in Quality::ALL {
        row(&format!("`{}`", set.origin().file_name), &subject.path, quality);
    }
    let folder = tempfile::tempdir()?;
    for count in [1_250, 12_500, 65_000] {
        let angles = |direction: auricle_engine::Direction| {
            [direction.azimuth_degrees().into(), direction.elevation_degrees().into()]
        };
        let grid: Vec<[f64; 2]> = lab::even_directions(count).map(angles).collect();
        let path =
            Sofa::of(&grid, |direction| set.responses(set.nearest(direction)).map(<[f64]>::to_vec))
                .write(folder.path(), "even.sofa");
        row(&format!("its responses at {count} even directions"), &path, Quality::Standard);
    }
    Ok(())
}
