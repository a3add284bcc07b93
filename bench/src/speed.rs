//! The renderer beside its peers.

use crate::case::Case;
use crate::rivals::OpenAl;
use crate::subject::Subject;
use crate::timing::Runner;
use crate::timing::{interleaved, table};
use anyhow::Result;
use auricle_engine::lab::{Isolated, IsolatedStage, Kernels};
use auricle_engine::{Quality, RoomPreset, Scene, Tone};
use auricle_tests::signal::noise;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const PEERS: [&str; 3] = ["sofar", "sofar_prepared", "openal"];

/// `cargo xtask bench` builds this crate as it does the peers.
pub fn peers_instruction_set() -> &'static str {
    let sets = [
        (cfg!(target_feature = "avx512f"), "AVX-512"),
        (cfg!(target_feature = "avx2"), "AVX2"),
        (cfg!(target_feature = "neon"), "NEON"),
    ];
    sets.into_iter().find(|(is_used, _)| *is_used).map_or("SSE2", |(_, name)| name)
}

/// Prints the main grid, and returns it as JSON.
pub fn grid(subject: &Subject) -> Result<Value> {
    let openal = OpenAl::load().inspect_err(|error| eprintln!("Skipped a peer: {error}")).ok();
    let [standard, model] =
        [subject.model(48e3, Quality::Standard)?, subject.model(48e3, Quality::High)?];
    let set = &subject.measured;
    let length = (set.length() as f64 * 48e3 / set.origin().sample_rate).ceil() as usize;
    let blocks = |(sources, moving)| [32, 128, 512].map(|block| Case::new(sources, moving, block));
    let cases: Vec<Case> =
        [1, 2, 16, 64].into_iter().flat_map(|n| [(n, false), (n, true)]).flat_map(blocks).collect();
    // High, each peer at its best partition, and Standard; infinity where one did not run.
    let times = table(&cases, |case| {
        let mut entries = vec![(0, case.auricle(&model, Scene::default(), Kernels::best())?)];
        entries.push((4, case.auricle(&standard, Scene::default(), Kernels::best())?));
        for partition in case.partitions() {
            entries.push((1, case.sofar(set, length, partition, false)?));
            if case.moving {
                entries.push((2, case.sofar(set, length, partition, true)?));
            }
        }
        if let Some(openal) = &openal {
            entries.push((3, openal.runner(*case, false)?));
        }
        let ((columns, mut runners), mut best): ((Vec<usize>, Vec<_>), _) =
            (entries.into_iter().unzip(), vec![f64::INFINITY; 5]);
        for (column, ns) in columns.into_iter().zip(interleaved(&mut runners)) {
            best[column] = best[column].min(ns / (case.block * case.sources) as f64);
        }
        Ok(best)
    })?;

    println!(
        "\n### Beside the peers\n\nNanoseconds per frame and source. sofar is built for {}.\n",
        peers_instruction_set()
    );
    println!(
        "| Sources | Motion | Block | High | Standard | sofar | sofar, spectra ready | OpenAL Soft | Times faster: High | Standard |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|");
    let rows = cases.iter().zip(times).map(|(&Case { sources, moving, block, .. }, times)| {
        let (ours, standard, peers, motion) = (times[0], times[4], &times[1..4], if moving { "moving" } else { "still" });
        let cells: Vec<String> = peers.iter().map(|ns| if ns.is_finite() { format!("{ns:.1}") } else { String::new() }).collect();
        let (cells, best) = (cells.join(" | "), peers.iter().copied().fold(f64::INFINITY, f64::min));
        println!("| {sources} | {motion} | {block} | {ours:.2} | {standard:.2} | {cells} | {:.1} | {:.1} |", best / ours, best / standard);
        let peers: BTreeMap<_, _> = PEERS.into_iter().zip(peers).filter(|(_, ns)| ns.is_finite()).collect();
        json!({"sources": sources, "moving": moving, "block": block, "auricle_ns": ours, "standard_ns": standard, "peers_ns": peers})
    });
    Ok(rows.collect())
}

/// A whole room beside sofar's dry source, and beside sofar convolving a room's response.
pub fn room(subject: &Subject) -> Result<()> {
    let (model, set, mut scene) =
        (subject.model(48e3, Quality::High)?, &subject.measured, Scene::default());
    RoomPreset::Studio.apply(&mut scene);
    let dry = (set.length() as f64 * 48e3 / set.origin().sample_rate).ceil() as usize;
    let wet = (f64::from(scene.decay_seconds) * 48e3) as usize;
    let cases = [(1, false), (1, true), (16, false), (16, true)]
        .map(|(sources, moving)| Case::new(sources, moving, 128));
    let times = table(&cases, |case| {
        let mut runners =
            vec![case.auricle(&model, scene, Kernels::best())?, case.sofar(set, wet, 128, true)?];
        for partition in case.partitions() {
            runners.push(case.sofar(set, dry, partition, true)?);
        }
        let times = interleaved(&mut runners);
        let best_dry = times[2..].iter().copied().fold(f64::INFINITY, f64::min);
        Ok([times[0], best_dry, times[1]].map(|ns| ns / (case.block * case.sources) as f64).into())
    })?;
    println!(
        "\n### In a room\n\nNanoseconds per frame and source, at block 128. sofar has its spectra ready.\n"
    );
    println!(
        "| Sources | Motion | Auricle, Studio | sofar, dry | sofar, a room response of {wet} taps |\n|---|---|---|---|---|"
    );
    for (case, times) in cases.iter().zip(times) {
        let motion = if case.moving { "moving" } else { "still" };
        println!(
            "| {} | {motion} | {:.1} | {:.1} | {:.0} |",
            case.sources, times[0], times[1], times[2]
        );
    }

    let alone = |stage: Isolated| -> Runner {
        let mut stage = IsolatedStage::new(stage, model.clone(), &scene, Kernels::best());
        let input = noise(1, 128);
        let [mut left, mut right] = [[0.0; 128]; 2];
        Box::new(move |blocks| {
            (0..blocks).for_each(|_| stage.process(&input, [&mut left, &mut right]))
        })
    };
    let times =
        table(&[()], |()| Ok(interleaved(&mut [Isolated::Reverb, Isolated::Walls(0)].map(alone))))?;
    println!(
        "\nAlone, the reverberator takes {:.1} ns a frame, and the six walls {:.1}.",
        times[0][0] / 128.0,
        times[0][1] / 128.0
    );
    Ok(())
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
    let mut rows = Vec::new();
    let mut row = |name: &str, change: &dyn Fn(&mut Variant)| {
        let (case, scene) = (Case::new(1, false, 128), Scene::default());
        let mut variant = Variant { case, quality: Quality::High, scene, kernels: Kernels::best() };
        change(&mut variant);
        rows.push((name.to_owned(), variant));
    };
    for quality in Quality::ALL {
        row(&format!("Quality {}", quality.name()), &|variant| variant.quality = quality);
    }
    row("Tone measured", &|variant| variant.scene.tone = Tone::Measured);
    row("Bare echoes", &|variant| variant.scene.room_amount = 0.5);
    row("Studio", &|variant| RoomPreset::Studio.apply(&mut variant.scene));
    row("Clarity", &|variant| variant.scene.clarity = 1.0);
    row("Air and Doppler at 5 m", &|Variant { scene, .. }| {
        (scene.air, scene.doppler, scene.distance_metres) = (true, true, 5.0)
    });
    row("Distance 0.5 m", &|variant| variant.scene.distance_metres = 0.5);
    row("96 kHz", &|variant| variant.case.sample_rate = 96e3);
    row("All but one input silent", &|variant| variant.case.others = Some(0.0));
    row("All but one input denormal", &|variant| variant.case.others = Some(1e-40));
    for (name, kernels) in Kernels::available() {
        row(&format!("{name} kernels"), &|variant| variant.kernels = kernels);
    }
    // A model for 48 kHz is the one for 96 kHz too.
    let models = Quality::ALL
        .iter()
        .map(|quality| subject.model(48e3, *quality))
        .collect::<Result<Vec<_>>>()?;
    let times = table(&rows, |&(_, Variant { case, quality, scene, kernels })| {
        let cases = [(1, false), (1, true), (16, false), (16, true)]
            .map(|(sources, moving)| Case { sources, moving, ..case });
        let runners =
            cases.iter().map(|case| case.auricle(&models[quality as usize], scene, kernels));
        let times = interleaved(&mut runners.collect::<Result<Vec<_>>>()?).into_iter().zip(cases);
        Ok(times.map(|(ns, case)| ns / (case.block * case.sources) as f64).collect())
    })?;
    println!("\n### Other settings\n\nNanoseconds per frame and source, at block 128.\n");
    println!("| Setting | 1 still | 1 moving | 16 still | 16 moving |\n|---|---|---|---|---|");
    for ((name, _), times) in rows.iter().zip(times) {
        println!(
            "| {name} | {} |",
            times.iter().map(|ns| format!("{ns:.2}")).collect::<Vec<_>>().join(" | ")
        );
    }
    Ok(())
}
