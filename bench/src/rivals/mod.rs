//! Auricle beside the binaural renderers that games use. They are fetched into the target folder.

mod fetch;
mod openal;
mod resonance;

pub use openal::OpenAl;

use crate::case::Case;
use crate::timing::{interleaved, table};
use crate::{mix, plot};
use anyhow::Result;
use auricle_engine::lab::Kernels;
use auricle_engine::{BuiltInHead, Progress, Quality, RoomPreset, Scene};
use resonance::Resonance;

const NAMES: [&str; 4] =
    ["Auricle, 16 plugins", "Auricle, one engine", "Resonance Audio", "OpenAL Soft"];
const BLOCKS: [usize; 3] = [32, 128, 512];
/// Whether the sources move, and whether they are in a room.
const ROWS: [(&str, bool, bool); 4] = [
    ("Still", false, false),
    ("Moving", true, false),
    ("In a room", false, true),
    ("Moving in a room", true, true),
];

/// Prints the table. With `plots`, it also redraws the picture in the docs.
pub fn run(plots: bool) -> Result<()> {
    // OpenAL Soft brings a newer C++ library than the system may have, so it comes first.
    let (openal, resonance) = (OpenAl::load()?, Resonance::load()?);
    let stored = BuiltInHead::KEMAR.stored(48e3, Quality::High)?;
    let model = stored.model_for(48e3, Quality::High, &Progress::default())?;
    let cells: Vec<_> = ROWS.iter().flat_map(|row| BLOCKS.map(|block| (row, block))).collect();
    let times = table(&cells, |&(&(_, moving, has_room), block)| {
        let (case, mut scene) = (Case::new(mix::INSTANCES, moving, block), Scene::default());
        if has_room {
            RoomPreset::Studio.apply(&mut scene);
            scene.room_low_cut_hz = 200.0;
        }
        let mut runners = [
            mix::instances(case, has_room)?,
            case.auricle(&model, scene, Kernels::best())?,
            resonance.runner(case, has_room)?,
            openal.runner(case, has_room)?,
        ];
        // A reverberator may do its long transforms only once in many blocks.
        let blocks = mix::FRAMES / block;
        let mut cycles = runners.each_mut().map(|run| -> crate::timing::Runner {
            Box::new(move |repetitions| run(repetitions * blocks))
        });
        let frames = (mix::FRAMES * case.sources) as f64;
        Ok(interleaved(&mut cycles).into_iter().map(|ns| ns / frames).collect())
    })?;

    println!("\n### Beside the rivals\n\nNanoseconds per frame and source, for 16 sources.\n");
    println!("| Block 32 / 128 / 512 | {} |\n|---|---|---|---|---|", NAMES.join(" | "));
    for ((name, ..), times) in ROWS.iter().zip(times.chunks(BLOCKS.len())) {
        let cell = |column: usize| {
            times.iter().map(|row| format!("{:.1}", row[column])).collect::<Vec<_>>().join(" / ")
        };
        println!("| {name} | {} |", [0, 1, 2, 3].map(cell).join(" | "));
    }
    if plots {
        let names = cells.iter().map(|((name, ..), block)| format!("{name}, block {block}"));
        let rows: Vec<_> = names.zip(times).collect();
        plot::bars("rivals.svg", "Nanoseconds per frame and source", &NAMES, &rows)?;
    }
    Ok(())
}
