//! `auricle inspect`: what a SOFA file, a model or an ADM master holds.

use crate::args::Inspect;
use crate::{heads, master, terminal};
use anyhow::Result;
use auricle_engine::{Direction, Tone};
use serde_json::json;

pub fn run(args: &Inspect) -> Result<()> {
    if master::inspect(&args.file, args.json)? {
        return Ok(());
    }
    let stored = terminal::with_progress("Reading", |progress| heads::open(&args.file, progress))?;
    let (origin, directions) = (stored.set.origin(), stored.set.directions());
    let span = |angle: fn(Direction) -> f32| {
        let degrees =
            directions.iter().map(|each| (10.0 * f64::from(angle(*each))).round() / 10.0 + 0.0);
        [degrees.clone().fold(f64::MAX, f64::min), degrees.fold(f64::MIN, f64::max)]
    };
    let (azimuths, elevations) =
        (span(Direction::azimuth_degrees), span(Direction::elevation_degrees));
    let model = stored.model.as_ref().map(|model| (model, model.summary()));
    let resonance_taps =
        |tone| stored.model.as_ref().map_or(0, |model| model.resonance(tone).len());

    if args.json {
        return terminal::print_json(&json!({
            "kind": if model.is_some() { "model" } else { "sofa" },
            "name": origin.file_name,
            "title": origin.title,
            "convention": origin.convention,
            "licence": origin.licence,
            "blake3": origin.content_hash.map(|byte| format!("{byte:02x}")).concat(),
            "sample_rate": origin.sample_rate,
            "directions": directions.len(),
            "azimuth_degrees": azimuths,
            "elevation_degrees": elevations,
            "notices": stored.set.notices().iter().map(ToString::to_string).collect::<Vec<_>>(),
            "room": stored.set.room().map(|room| json!({
                "loudspeakers": room.loudspeakers().count(),
                "turning_head": room.has_turning_head(),
                "seconds": room.length_seconds(),
                "decay_seconds": room.decay_seconds(),
            })),
            "model": model.map(|(model, summary)| json!({
                "sample_rate": model.sample_rate(),
                "quality": model.quality().name(),
                "mean_taps": summary.mean_taps,
                "mean_blend_taps": summary.mean_blend_taps,
                "error_db": summary.error_db,
                "resonance_taps": {"neutral": resonance_taps(Tone::Neutral), "measured": resonance_taps(Tone::Measured)},
            })),
        }));
    }

    let mut lines = vec![
        ("Set", origin.file_name.clone()),
        ("Title", origin.title.clone()),
        ("Convention", origin.convention.clone()),
        ("Licence", origin.licence.clone()),
        ("Measured at", format!("{} Hz", origin.sample_rate)),
        ("Directions", directions.len().to_string()),
        ("Azimuth", format!("{}° to {}°", azimuths[0], azimuths[1])),
        ("Elevation", format!("{}° to {}°", elevations[0], elevations[1])),
    ];
    lines.extend(stored.set.room().map(|room| {
        let (count, seconds, decay) =
            (room.loudspeakers().count(), room.length_seconds(), room.decay_seconds());
        ("Room", format!("{count} loudspeakers, {seconds:.2} s long, with a decay of {decay:.2} s"))
    }));
    if let Some((model, summary)) = model {
        lines.extend([
            (
                "Trained for",
                format!("{} Hz, {} quality", model.sample_rate(), model.quality().name()),
            ),
            (
                "Taps per ear",
                format!(
                    "{:.1} measured, {:.1} blended",
                    summary.mean_taps, summary.mean_blend_taps
                ),
            ),
            (
                "Resonance",
                format!(
                    "{} taps neutral, {} measured",
                    resonance_taps(Tone::Neutral),
                    resonance_taps(Tone::Measured)
                ),
            ),
            ("Error", format!("{:.2} dB", summary.error_db)),
        ]);
    }
    lines.extend(
        stored
            .set
            .notices()
            .iter()
            .map(|notice| ("Notice", terminal::notice_of(&stored.set, notice))),
    );
    lines.retain(|(_, value)| !value.is_empty());
    lines.iter().try_for_each(|(label, value)| terminal::print(&format_args!("{label:<14}{value}")))
}
