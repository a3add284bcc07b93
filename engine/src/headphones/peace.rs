//! The presets of Peace, a front end of Equalizer APO. They are INI files, with a set of sections
//! for each group of loudspeakers and an entry in each for each slider.

use super::tokens::{decimal, lines};
use std::collections::BTreeMap;

/// By section and key, in lower case.
struct Entries(BTreeMap<(String, String), String>);

/// What the keys of [General] that leave the sound alone begin with.
const HARMLESS: [&str; 7] =
    ["preamp", "description", "device", "website", "web page", "hotkey", "graphiceq"];

impl Entries {
    fn of(text: &str) -> Self {
        let (mut entries, mut section) = (BTreeMap::new(), String::new());
        for line in lines(text) {
            let line = line.trim();
            if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                section = name.0.trim().to_lowercase();
            } else if let Some((key, value)) =
                line.split_once('=').filter(|_| !line.starts_with([';', '#']))
            {
                entries.insert((section.clone(), key.trim().to_lowercase()), value.trim().into());
            }
        }
        Self(entries)
    }

    fn get(&self, section: &str, key: &str) -> Option<&str> {
        self.0
            .get(&(section.into(), key.into()))
            .map(String::as_str)
            .filter(|value| !value.is_empty())
    }

    fn of_section<'a>(&'a self, wanted: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let entries = self.0.iter().filter(move |((section, _), _)| section == wanted);
        entries.map(|((_, key), value)| (key.as_str(), value.as_str()))
    }
}

pub(super) fn is_preset(text: &str) -> bool {
    let is_section = |line: &String| {
        let line = line.trim().to_lowercase();
        ["[general]", "[frequencies", "[gains"].iter().any(|start| line.starts_with(start))
    };
    lines(text).iter().any(is_section)
}

/// `kind` is a place in Peace's list of filters.
fn filter(kind: &str, hz: &str, gain: &str, q: &str) -> Result<String, String> {
    let shape = match kind {
        "0" => format!("PK Gain {gain} dB Q {q}"),
        "1" => "LP".into(),
        "2" => "HP".into(),
        "3" => format!("BP Q {q}"),
        "4" => format!("LS Gain {gain} dB"),
        "5" => format!("HS Gain {gain} dB"),
        "6" => format!("NO Q {q}"),
        "7" => format!("AP Q {q}"),
        "8" => format!("LSC {q} dB Gain {gain} dB"),
        "9" => format!("HSC {q} dB Gain {gain} dB"),
        "14" => format!("LSC Gain {gain} dB Q {q}"),
        "15" => format!("HSC Gain {gain} dB Q {q}"),
        "16" => format!("LS Gain {gain} dB Q {q}"),
        "17" => format!("HS Gain {gain} dB Q {q}"),
        _ => {
            return Err(format!(
                "its filter at {hz:.20} Hz is a crossover or of an unknown type. Choose the peace.txt that Peace writes for Equalizer APO instead."
            ));
        }
    };
    Ok(format!("Filter: ON {shape} Fc {hz} Hz\n"))
}

/// `group` is empty for all loudspeakers, and else their number.
fn sliders(entries: &Entries, group: &str) -> Result<String, String> {
    let section = format!("frequencies{group}");
    let entry = |section: &str, key: &str, slider: &str| {
        entries.get(&format!("{section}{group}"), &format!("{key}{slider}"))
    };
    let gains = format!("gains{group}");
    if let Some((key, _)) = entries.of_section(&gains).find(|(key, _)| {
        entry("frequencies", "frequency", key.trim_start_matches("gain")).is_none()
    }) {
        return Err(format!("its {key:.20} has no frequency. Save the preset again in Peace."));
    }
    let is_graphic = entries.get("general", "graphiceq").is_some_and(|value| value != "0");
    let (mut filters, mut points) = (String::new(), Vec::new());
    for (key, hz) in entries.of_section(&section) {
        let slider = key.trim_start_matches("frequency");
        let (kind, gain) =
            (entry("filters", "filter", slider).unwrap_or("0"), entry("gains", "gain", slider));
        let needs_gain = !["1", "2", "3", "6", "7", "10", "11", "12", "13"].contains(&kind);
        if entry("disabled", "disabled", slider).is_some_and(|value| value != "0") {
            continue;
        } else if is_graphic {
            points.push((decimal(hz).unwrap_or(0.0), format!("{hz} {}", gain.unwrap_or("0"))));
        } else if gain.is_some() || !needs_gain {
            filters += &filter(
                kind,
                hz,
                gain.unwrap_or("0"),
                entry("qualities", "quality", slider).unwrap_or("1.41"),
            )?;
        }
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let points: Vec<String> = points.into_iter().map(|(_, text)| text).collect();
    Ok(if points.is_empty() { filters } else { format!("GraphicEQ: {}\n", points.join("; ")) })
}

pub(super) fn commands(text: &str) -> Result<String, String> {
    let entries = Entries::of(text);
    let mut commands = String::new();
    for number in 0..=16 {
        let group = if number == 0 { String::new() } else { number.to_string() };
        let preamp = entries
            .get("general", &format!("preamp{group}"))
            .map(|db| format!("Preamp: {db} dB\n"));
        let lines = preamp.unwrap_or_default() + &sliders(&entries, &group)?;
        if !lines.is_empty() {
            let usual = ["all", "L", "R"].get(number).unwrap_or(&"C");
            let targets =
                entries.get("speakers", &format!("speakertargets{number}")).unwrap_or(usual);
            commands += &format!("Channel: {targets}\n{lines}");
        }
    }
    commands += "Channel: all\n";
    for (_, typed) in entries.of_section("commands") {
        commands.extend(typed.split('\t').flat_map(|line| [line, "\n"]));
    }
    let has_effect = |(key, value): &(&str, &str)| {
        !HARMLESS.iter().any(|start| key.starts_with(start)) && !["", "0"].contains(value)
    };
    for (key, value) in entries.of_section("general").filter(has_effect) {
        commands += &format!("Peace's effect: {key} {value}\n");
    }
    Ok(commands)
}
