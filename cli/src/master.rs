//! Opens an ADM master, chooses its programme, and lists what is in it.

use crate::{suggest, terminal};
use anyhow::{Context, Result};
use auricle_adm::{Master, Track};
use auricle_containers::{AdmChunks, Format, Reader};
use serde_json::{Value, json};
use std::fs::File;
use std::path::Path;

/// Shows the progress through a long description.
pub fn read(chunks: &AdmChunks, file: &File, channels: usize) -> Result<Master> {
    let xml = chunks.xml.clone().unwrap_or_default();
    let bar = terminal::bar("Reading the metadata", xml.end);
    Ok(Master::read(chunks, bar.wrap_read(file), channels)?)
}

fn title([id, name]: [&str; 2]) -> String {
    if name.is_empty() { id.into() } else { format!("\"{name}\"") }
}

/// The place of the programme that the user means, and a remark if there are others.
pub fn choose(master: &Master, wanted: Option<&str>) -> Result<(usize, Option<String>)> {
    let names = master.programme_names();
    let listed = |skipped: usize| {
        names.iter().skip(skipped).take(20).copied().map(title).collect::<Vec<_>>().join(", ")
    };
    let Some(wanted) = wanted else {
        let others = || {
            format!(
                "its first programme plays, {}. --programme chooses another: {}.",
                title(names[0]),
                listed(1)
            )
        };
        return Ok((0, (names.len() > 1).then(others)));
    };
    let named = names
        .iter()
        .position(|both| both.iter().any(|each| each.to_lowercase() == wanted.to_lowercase()));
    let numbered =
        || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|index| *index < names.len().max(1));
    let index = named.or_else(numbered).with_context(|| {
        let hint = suggest::nearest(wanted, names.iter().flatten().copied());
        let known = if names.is_empty() { "none".into() } else { listed(0) };
        format!("it has no programme \"{wanted}\".{hint} It has {known}.")
    })?;
    Ok((index, None))
}

fn track_json(track: &Track) -> Value {
    json!({
        "track": track.part.channel + 1,
        "name": track.name,
        "type": track.kind.name(),
        "blocks": track.blocks,
        "binaural_mode": track.binaural_mode.map(|mode| mode.name()),
    })
}

fn track_line(track: &Track) -> String {
    let blocks =
        if track.blocks > 1 { format!(", {} blocks", track.blocks) } else { String::new() };
    let mode =
        track.binaural_mode.map(|mode| format!(", binaural {}", mode.name())).unwrap_or_default();
    format!(
        "  {:>3}  {:<16}{}{blocks}{mode}",
        track.part.channel + 1,
        track.kind.name(),
        track.name
    )
}

/// Returns whether `path` is such a file.
pub fn inspect(path: &Path, as_json: bool) -> Result<bool> {
    let found = || {
        let mut file = File::open(path.is_file().then_some(path)?).ok()?;
        Some((AdmChunks::find(&mut file).ok()??, file))
    };
    let Some((chunks, file)) = found() else { return Ok(false) };
    let about = || path.display().to_string();
    let reader =
        Reader::new(File::open(path)?, Some(file.metadata()?.len())).with_context(about)?;
    let Format { channels, sample_rate, .. } = reader.format();
    let seconds = reader.likely_frames().unwrap_or(0) as f64 / sample_rate;
    let master = read(&chunks, &file, channels).with_context(about)?;
    let mut names = master.programme_names();
    names.resize(names.len().max(1), ["", ""]);
    let programmes = (0..names.len()).map(|index| master.programme(index));
    let programmes = programmes.collect::<Result<Vec<_>, _>>().with_context(about)?;
    if as_json {
        let listed = names.iter().zip(&programmes).map(|([id, name], programme)| {
            let tracks: Value = programme.tracks.iter().map(track_json).collect();
            json!({"id": id, "name": name, "tracks": tracks, "not_honoured": programme.ignored})
        });
        let listed: Value = listed.collect();
        terminal::print_json(
            &json!({"kind": "adm", "channels": channels, "sample_rate": sample_rate, "seconds": seconds, "programmes": listed}),
        )?;
        return Ok(true);
    }
    terminal::print(&format_args!(
        "{:<14}{channels} tracks at {sample_rate} Hz, {seconds:.2} s",
        "ADM file"
    ))?;
    for (([id, name], programme), number) in names.iter().zip(&programmes).zip(1..) {
        terminal::print(&format!("{:<14}{id} {name}", format!("Programme {number}")).trim_end())?;
        programme.tracks.iter().try_for_each(|track| terminal::print(&track_line(track)))?;
        if !programme.ignored.is_empty() {
            terminal::print(&format_args!(
                "{:<14}{}",
                "Not honoured",
                programme.ignored.join(", ")
            ))?;
        }
    }
    Ok(true)
}
