//! The fidelity table: rendered audio against the measurements, on the seven reference sets.

use anyhow::Result;
use auricle_engine::lab::{self, Fidelity};
use auricle_engine::{MeasuredSet, Quality};
pub use auricle_tests::fidelity::rendered;
use auricle_tests::fidelity::{decoded, halves, reference_sets, sample, train};
use std::path::Path;

/// The error of the minimum-phase responses cut to `taps`.
pub fn cut_fir(set: &MeasuredSet, taps: usize) -> Fidelity {
    let minimum_phase = lab::minimum_phase(set.length());
    Fidelity::of(set, sample(set), set.origin().sample_rate, |each| {
        set.responses(each).map(|ear| minimum_phase(ear).into_iter().take(taps).collect())
    })
}

pub fn run(data: &Path) -> Result<()> {
    let open =
        |name: &str| MeasuredSet::open(&data.join(format!("{name}.sofa")), &Default::default());
    let sets = reference_sets(data)?;
    println!(
        "\n### Band error\n\nIn dB. In brackets, a minimum-phase FIR cut to the same number of taps.\n"
    );
    println!("| Set | eco, 8 taps | standard, 16 | high, 32 |\n|---|---|---|---|");
    let (mut means, mut worst) = ([[0.0; 2]; 3], [[0f64; 3]; 3]);
    for (name, set) in &sets {
        let rate = set.origin().sample_rate;
        let cells = Quality::ALL.map(|quality| {
            let model = train(set, rate, quality);
            let (ours, fir, summary) = (
                rendered(set, &model, rate),
                cut_fir(set, quality.taps()).band_db,
                model.summary(),
            );
            let (mean, worst) = (&mut means[quality as usize], &mut worst[quality as usize]);
            *mean = [mean[0] + ours.band_db / sets.len() as f64, mean[1] + fir / sets.len() as f64];
            let figures =
                [ours.itd_micros, ours.ild_db, summary.mean_blend_taps / summary.mean_taps];
            *worst = std::array::from_fn(|i| worst[i].max(figures[i]));
            format!("{:.2} ({fir:.2})", ours.band_db)
        });
        println!("| `{name}` | {} |", cells.join(" | "));
    }
    println!(
        "| **mean** | {} |",
        means.map(|[ours, fir]| format!("**{ours:.2}** ({fir:.2})")).join(" | ")
    );

    println!("\n### Interaural cues and blends\n\n| | eco | standard | high |\n|---|---|---|---|");
    let titles = [
        "Delay error, µs, worst set",
        "Level difference error, dB, worst set",
        "Taps of a blend over a measured direction's, worst set",
    ];
    for (figure, title) in titles.iter().enumerate() {
        println!(
            "| {title} | {} |",
            worst.map(|worst| format!("{:.2}", worst[figure])).join(" | ")
        );
    }
    let [trained, held_out] = halves(&open("thk_ku100_L2354")?);
    let cells = Quality::ALL.map(|quality| {
        let model = train(&trained, 48e3, quality);
        format!(
            "{:.2} / {:.2}",
            rendered(&trained, &model, 48e3).band_db,
            rendered(&held_out, &model, 48e3).band_db
        )
    });
    println!(
        "| Band error, dB: trained half / other half of `thk_ku100_L2354` | {} |",
        cells.join(" | ")
    );
    let ku100 = open("thk_ku100_L2354")?;
    let models = Quality::ALL.map(|quality| train(&ku100, 48e3, quality));
    let orders = |model| {
        [1, 2, 3].map(|order| format!("{:.2}", decoded(&ku100, model, order).band_db)).join(" / ")
    };
    println!(
        "| Band error, dB: plane waves in ambisonics of order 1 / 2 / 3, on `thk_ku100_L2354` | {} |",
        models.each_ref().map(orders).join(" | ")
    );
    let cipic = open("cipic_003")?;
    let cells = Quality::ALL.map(|quality| {
        let model = train(&cipic, 48e3, quality);
        [48e3, 96e3, 192e3]
            .map(|rate| format!("{:.2}", rendered(&cipic, &model, rate).band_db))
            .join(" / ")
    });
    println!("| Band error, dB: `cipic_003` at 48 / 96 / 192 kHz | {} |", cells.join(" | "));
    Ok(())
}
