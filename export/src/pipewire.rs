//! A virtual 7.1 sink, made of PipeWire's filter chain.

use crate::error::Error;
use crate::outcome::Export;
use crate::responses::{LOUDSPEAKERS, Responses, channels_of};
use std::path::{Path, PathBuf};

const FOLDER: &str = "~/.config/pipewire/pipewire.conf.d";
const EARS: [&str; 2] = ["left", "right"];

pub(crate) fn responses_path(path: &Path) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push("-responses.wav");
    path.with_file_name(name)
}

/// PipeWire reads JSON's strings.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn for_the_shell(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// Each channel is copied to a convolver for each ear, and each ear has a mixer.
fn graph(file: &str, gain: f64) -> String {
    let (mut nodes, mut links) = (Vec::new(), Vec::new());
    for (name, number) in LOUDSPEAKERS.iter().zip(1..) {
        nodes.push(format!("{{ type = builtin label = copy name = {name} }}"));
        for (ear, channel) in EARS.iter().zip(channels_of(name)) {
            nodes.push(format!(
                "{{ type = builtin label = convolver name = {name}_{ear} \
                config = {{ filename = {} channel = {channel} gain = {gain:.6} }} }}",
                quoted(file)
            ));
            links.push(format!(r#"{{ output = "{name}:Out" input = "{name}_{ear}:In" }}"#));
            links.push(format!(r#"{{ output = "{name}_{ear}:Out" input = "{ear}:In {number}" }}"#));
        }
    }
    nodes.extend(EARS.map(|ear| format!("{{ type = builtin label = mixer name = {ear} }}")));
    let [nodes, links] = [nodes, links].map(|lines| lines.join("\n          "));
    let inputs = LOUDSPEAKERS.map(|name| format!(r#""{name}:In""#)).join(" ");
    format!(
        r#"{{
        nodes = [
          {nodes}
        ]
        links = [
          {links}
        ]
        inputs = [ {inputs} ]
        outputs = [ "left:Out" "right:Out" ]
      }}"#
    )
}

pub(crate) fn export(responses: &Responses, path: &Path) -> Result<Export, Error> {
    let whole = std::path::absolute(path).map_err(|_| Error::Path)?;
    let beside = responses_path(&whole);
    let (own, file) = whole.to_str().zip(beside.to_str()).ok_or(Error::Path)?;
    let stem = whole.file_stem().unwrap_or_default().to_string_lossy();
    let id = stem.replace(|each: char| !each.is_alphanumeric(), "-");
    let title = format!("Auricle 7.1 ({})", auricle_engine::printable(&stem));
    let (headroom_db, rate) = (responses.headroom_db(), responses.sample_rate);
    let graph = graph(file, 10f64.powf(-f64::from(headroom_db) / 20.0));
    let positions = LOUDSPEAKERS.join(" ").replace('B', "R");
    let [description, sink, stream] =
        [&title, &format!("auricle.{id}"), &format!("auricle.{id}.ears")].map(|text| quoted(text));
    let text = format!(
        "# A virtual 7.1 sink for headphones, written by Auricle. It belongs in {FOLDER}.
# Each convolver's gain leaves {headroom_db} dB of headroom. With nofail, PipeWire starts even if the responses are gone.
context.modules = [
  {{
    name = libpipewire-module-filter-chain
    flags = [ nofail ]
    args = {{
      node.description = {description}
      media.name = {description}
      audio.rate = {rate}
      filter.graph = {graph}
      capture.props = {{
        node.name = {sink}
        media.class = Audio/Sink
        audio.channels = 8
        audio.position = [ {positions} ]
      }}
      playback.props = {{
        node.name = {stream}
        node.passive = true
        audio.channels = 2
        audio.position = [ FL FR ]
      }}
    }}
  }}
]
"
    );
    let (installed, restart) =
        (format!("{FOLDER}/auricle-{id}.conf"), "systemctl --user restart pipewire");
    let advice = vec![
        format!(
            "A full-scale 7.1 bed needs {headroom_db} dB of headroom, and PipeWire has no limiter, so the sink is that much quieter."
        ),
        format!("It needs {file} to stay where it is. To add it:"),
        format!("  mkdir -p {FOLDER} && cp {} {installed} && {restart}", for_the_shell(own)),
        format!("Then choose {title} as the output. To take it away:"),
        format!("  rm {installed} && {restart}"),
    ];
    let files = vec![(responses_path(path), responses.to_wav(true)), (path.into(), text.into())];
    Ok(Export { files, advice })
}
