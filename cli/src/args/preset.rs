//! `--preset`: the options that one of the plugin's presets stands for.

use super::options::{Options, PresetExtras, from_db};
use crate::suggest;
use anyhow::{Result, anyhow, bail};
use auricle_engine::{Layout, MotionShape, Quality, Source, Tone};
use auricle_presets::{FACTORY_PRESETS, Folder, Preset, StoredHead, open_preset};
use std::path::{Path, PathBuf};

const DEFAULT: &str = "default";

/// Names are compared by their letters and digits alone, so `slow-orbit` is Slow orbit.
fn plain(name: &str) -> String {
    name.chars().filter(|each| each.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A file of that name comes first, then a built-in preset, and then one of the user's own.
fn find(name: &Path, folder: &Folder) -> Result<(Preset, Option<PathBuf>)> {
    let open =
        |path: &Path| Ok((open_preset(path).map_err(|why| anyhow!(why))?, Some(path.into())));
    let text = name.to_string_lossy();
    let stem = |path: &PathBuf| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let own = folder.presets();
    if name.is_file() || auricle_presets::is_named_as_one(name) {
        open(name)
    } else if plain(&text) == DEFAULT {
        Ok(Default::default())
    } else if let Some(factory) =
        FACTORY_PRESETS.iter().find(|each| plain(each.name) == plain(&text))
    {
        Ok((factory.preset(), None))
    } else if let Some(path) = own.iter().find(|path| plain(&stem(path)) == plain(&text)) {
        open(path)
    } else {
        let built_in = [DEFAULT].into_iter().chain(FACTORY_PRESETS.iter().map(|each| each.name));
        let names: Vec<String> = built_in.map(String::from).chain(own.iter().map(stem)).collect();
        let hint = suggest::nearest(&text, names.iter().map(String::as_str));
        bail!(
            "{text}: there is no such preset or file.{hint} The presets are: {}.",
            names.join(", ")
        )
    }
}

fn extras(value: impl Fn(&str) -> f32) -> PresetExtras {
    use Layout::*;
    let speaker = |number: usize| {
        let of = |name: &str| value(&format!("speaker_{name}_{number}"));
        let mut source = Source::at(of("azimuth"), of("elevation"));
        source.gain = from_db(of("gain"));
        source
    };
    let layouts = match value("top_pair") > 0.5 {
        false => [Auto, Quad, Surround51, Surround71, Surround514, Surround714, Surround916],
        true => [Auto, Quad, Surround512, Surround712, Surround514, Surround714, Surround916],
    };
    let layout = layouts.get(value("layout").round() as usize).copied();
    let custom =
        || ((1..=Surround916.channels()).map(speaker).collect(), value("custom_lfe") > 0.5);
    PresetExtras {
        layout: layout.unwrap_or_default(),
        custom: layout.is_none().then(custom),
        lfe_gain_db: value("lfe_gain"),
        ..PresetExtras::default()
    }
}

/// Sets each option that is not `given` as a new instance with the preset has it.
pub fn apply(options: &mut Options, given: impl Fn(&str) -> bool) -> Result<()> {
    use MotionShape::*;
    let (Some(name), folder) = (&options.preset, Folder::usual()) else { return Ok(()) };
    let (preset, file) = find(name, &folder)?;
    let Preset(values) = preset.completed();
    let value = |id: &str| values[id];
    let (is_on, place) = (|id| value(id) > 0.5, |id| value(id).round() as usize);
    let mut extras =
        PresetExtras { file, sets_measured_room: !given("measured_room"), ..extras(value) };

    let shape = [Off, Orbit, Swing, FigureEight, Spiral, FlyBy, Wander][place("motion")];
    let mut period = value("motion_period");
    if is_on("motion_sync") && shape != Off && !given("period") {
        period = 0.5 * (4.0 * value("motion_bars").round() + value("motion_beats")).max(0.25);
        extras.notices.push(format!(
            "the preset's motion follows a song's tempo. At 120 BPM in 4/4 it takes {period} s, and --period changes that."
        ));
    }
    if let Some(path) = folder.default_head_file().filter(|_| !given("hrtf")) {
        let head = StoredHead::open(&path)
            .map_err(|why| anyhow!("{}: {why}. Give --hrtf.", path.display()))?;
        extras.head = Some((path, head));
    }
    macro_rules! set {
        ($($option:ident = $value:expr),* $(,)?) => {$(
            if !given(stringify!($option)) {
                options.$option = $value;
            }
        )*};
    }
    set! {
        azimuth = value("azimuth"),
        elevation = value("elevation"),
        width = value("width"),
        spread = value("spread"),
        gain = value("gain"),
        tone = Some([Tone::Neutral, Tone::Measured][place("tone")]),
        distance = value("distance"),
        distance_level = value("distance_level"),
        near_limit = is_on("near_limit"),
        even_level = is_on("even_level"),
        air = Some(is_on("air")),
        doppler = is_on("doppler"),
        clarity = value("clarity"),
        room_low_cut = value("room_low_cut"),
        direct = value("direct"),
        binaural = value("binaural"),
        motion = Some(shape).filter(|_| !given("orbit")),
        period = period,
        depth = value("motion_depth"),
        reverse = is_on("motion_reverse"),
        phase = value("motion_phase"),
        quality = Some(Quality::High),
        measured_room = 100.0,
        head_size = extras.head.as_ref().map_or(100.0, |(_, head)| head.size_percent),
    }
    if !given("room_preset") {
        set! {
            room = Some(value("room_amount")),
            room_size = Some(value("room_size")),
            reverb = Some(value("reverb")),
            decay = Some(value("decay")),
            damping = Some(value("damping")),
        }
    }
    options.extras = Some(extras);
    Ok(())
}
