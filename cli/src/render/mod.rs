//! `auricle render`: streams audio through the engine.
//!
//! ```text
//! input, placing ─► plan ─► feed ─► mixer, with its layers ─► correction ─► level ─► writer
//! ```

mod feed;
mod input;
mod layers;
mod level;
mod mixer;
mod placing;
mod plan;
mod reference;
mod writer;

use crate::args::Render;
use crate::{listener, terminal};
use anyhow::{Result, ensure};
use auricle_engine::{Equaliser, Tone};
use feed::BLOCK_FRAMES;
use mixer::Mixer;
use placing::Placing;
use plan::Plan;
use std::collections::HashSet;
use writer::Writer;

pub fn run(args: &Render) -> Result<()> {
    let options = &args.options;
    if options.reference && options.tone == Some(Tone::Neutral) {
        terminal::conflict(
            "--reference plays the responses as measured, so it cannot have --tone neutral",
        );
    }
    let mut plan = Plan::new(args)?;
    let (rate, placing, notices) =
        (plan.sample_rate, plan.placing.take(), std::mem::take(&mut plan.notices));
    let correction = listener::correction(options)?;
    let mut inputs = listener::files_of(options, correction.as_ref());
    inputs.extend(plan.clips.iter().map(|clip| &clip.file).chain([&args.input]).cloned());
    let mut writer = Writer::create(args, &inputs, rate)?;
    let mut equaliser =
        correction.map(|correction| listener::equaliser(&correction, rate)).transpose()?;
    let likely_frames = plan.likely_seconds.map_or(0, |seconds| (seconds * rate) as u64);
    let mut mixer = Mixer::new(plan, options)?;
    // A scene may use one file many times.
    let mut said = HashSet::new();
    let mut say =
        |notice: String| said.insert(notice.clone()).then(|| terminal::say("notice", &notice));
    notices.into_iter().for_each(|notice| _ = say(notice));

    let (bar, mut remarks) = (terminal::bar("Rendering", likely_frames), Vec::new());
    for first in (0..).step_by(BLOCK_FRAMES) {
        for input in mixer.advance()? {
            // A pipe shows what follows its audio only now.
            ensure!(
                placing.is_none() || Some(Placing::choose(options, &input)?.0) == placing,
                "{}: chunks after its audio say that its channels are something else. Give it as a file, or give --layout.",
                input.name()
            );
            remarks.extend(input.remarks());
        }
        let tail = equaliser.as_ref().map_or(0, Equaliser::tail_frames) as u64;
        let left = mixer.length().map_or(u64::MAX, |length| length + tail - first);
        if let (Some(equaliser), [left, right]) = (&mut equaliser, &mut mixer.outputs[..]) {
            equaliser.process([left, right], true);
        }
        let frames = left.min(BLOCK_FRAMES as u64) as usize;
        writer.write(&mixer.outputs.iter().map(|output| &output[..frames]).collect::<Vec<_>>())?;
        if left <= BLOCK_FRAMES as u64 {
            break;
        }
        bar.set_position(first);
    }
    drop(bar);
    remarks.into_iter().for_each(|remark| _ = say(remark));
    writer.finish()
}
