//! The renderer beside its peers.

use crate::Subject;
use crate::case::Case;
use crate::openal::OpenAl;
use crate::timing::{Runner, interleaved};
use anyhow::Result;
use auricle_engine::lab::Kernels;
use auricle_engine::{Quality, Scene, Tone};
use serde_json::{Value, json};
use std::collections::BTreeMap;

const NAMES: [&str; 3] = ["sofar", "sofar_prepared", "openal"];

/// Prints the main grid, and returns it as JSON.
pub fn grid(subject: &Subject) -> Result<Value> {
    let openal = OpenAl::load().inspect_err(|error| eprintln!("Skipped a peer: {error}")).ok();
    let (model, mut rows) = (subject.model(48e3, Quality::Standard)?, Vec::new());
    let length = (subject.measured.length() as f64 * 48e3 / subject.measured.origin().sample_rate)
        .ceil() as usize;
    println!("\n### Beside the peers\n\nNanoseconds per frame and source.\n");
    println!(
        "| Sources | Motion | Block | Auricle | sofar | sofar, spectra ready | OpenAL Soft | Times faster | With spectra ready |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for sources in [1, 2, 16, 64] {
        for (moving, block) in
            [false, true].into_iter().flat_map(|moving| [32, 128, 512].map(|block| (moving, block)))
        {
            let case = Case::new(sources, moving, block);
            let mut entries: Vec<(&str, Runner)> =
                vec![("auricle", case.auricle(&model, Scene::default(), Kernels::best())?)];
            for partition in case.partitions() {
                entries.push(("sofar", case.sofar(&subject.measured, length, partition, false)?));
                if moving {
                    entries.push((
                        "sofar_prepared",
                        case.sofar(&subject.measured, length, partition, true)?,
                    ));
                }
            }
            if let Some(openal) = &openal {
                entries.push(("openal", openal.runner(case)?));
            }
            let (names, mut runners): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
            let mut best = BTreeMap::new();
            for (name, ns) in names.into_iter().zip(interleaved(&mut runners)) {
                let entry = best.entry(name).or_insert(f64::MAX);
                *entry = entry.min(ns / (block * sources) as f64);
            }
            let ours = best.remove("auricle").unwrap_or(f64::NAN);
            let peers = NAMES.map(|name| best.get(name).map_or("".into(), |ns| format!("{ns:.1}")));
            let fastest = |names: &[&str]| {
                names.iter().filter_map(|name| best.get(name)).fold(f64::MAX, |a, b| a.min(*b))
            };
            let (usual, strict) = (fastest(&["sofar", "openal"]) / ours, fastest(&NAMES) / ours);
            let motion = if moving { "moving" } else { "still" };
            println!(
                "| {sources} | {motion} | {block} | {ours:.2} | {} | {usual:.1} | {strict:.1} |",
                peers.join(" | ")
            );
            rows.push(json!({"sources": sources, "moving": moving, "block": block, "auricle_ns": ours, "peers_ns": best}));
        }
    }
    Ok(rows.into())
}

#[derive(Clone, Copy)]
struct Variant {
    case: Case,
    quality: Quality,
    scene: Scene,
    kernels: Kernels,
}

/// Other settings and instruction sets, at block 128.
pub fn variants(subject: &Subject) -> Result<()> {
    let row = |name: &str, change: &dyn Fn(&mut Variant)| -> Result<()> {
        let (case, scene) = (Case::new(1, false, 128), Scene::default());
        let mut variant =
            Variant { case, quality: Quality::Standard, scene, kernels: Kernels::best() };
        change(&mut variant);
        let Variant { case, quality, scene, kernels } = variant;
        let model = subject.model(case.sample_rate, quality)?;
        let cases = [(1, false), (1, true), (16, false), (16, true)]
            .map(|(sources, moving)| Case { sources, moving, ..case });
        let mut runners = cases
            .iter()
            .map(|case| case.auricle(&model, scene, kernels))
            .collect::<Result<Vec<_>>>()?;
        let times = interleaved(&mut runners).into_iter().zip(cases);
        let cells: Vec<String> = times
            .map(|(ns, case)| format!("{:.2}", ns / (case.block * case.sources) as f64))
            .collect();
        println!("| {name} | {} |", cells.join(" | "));
        Ok(())
    };
    println!("\n### Other settings\n\nNanoseconds per frame and source, at block 128.\n");
    println!("| Setting | 1 still | 1 moving | 16 still | 16 moving |\n|---|---|---|---|---|");
    for quality in Quality::ALL {
        row(&format!("Quality {}", quality.name()), &|variant| variant.quality = quality)?;
    }
    row("Tone measured", &|variant| variant.scene.tone = Tone::Measured)?;
    row("Room on", &|variant| variant.scene.room_amount = 0.5)?;
    row("Distance 0.5 m", &|variant| variant.scene.distance_metres = 0.5)?;
    row("96 kHz", &|variant| variant.case.sample_rate = 96e3)?;
    row("All but one input silent", &|variant| variant.case.others = Some(0.0))?;
    row("All but one input denormal", &|variant| variant.case.others = Some(1e-40))?;
    for (name, kernels) in Kernels::available() {
        row(&format!("{name} kernels"), &|variant| variant.kernels = kernels)?;
    }
    Ok(())
}
