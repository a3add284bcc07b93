//! The paper's experiments on its own data.

use crate::public_set;
use auricle_engine::factor::{Experiment, Plane, Score, Transform};

/// The mean score and the baseline's.
fn score(change: impl FnOnce(&mut Experiment)) -> Option<(Score, Score)> {
    let mut experiment = Experiment::default();
    change(&mut experiment);
    let result = experiment.run(&public_set("cipic_003")?, &Default::default()).unwrap();
    assert_eq!((result.resonance.len(), result.rows.len()), (176, 1250));
    assert!(result.rows.iter().all(|row| row.score.taps as usize <= experiment.taps.unwrap_or(25)));
    assert!(result.rows.iter().flat_map(|row| &row.reflection).all(|tap| *tap >= 0.0));
    result.mean(Plane::All)
}

#[test]
fn the_papers_method_reaches_its_figures_and_beats_its_baseline() {
    let Some((plain, baseline)) = score(|_| {}) else { return };
    let (tuned, _) =
        score(|e| (e.transform, e.tune_sigma) = (Transform::Window(30.0), true)).unwrap();
    assert!(
        plain.sd_db <= 2.55 && tuned.sd_db <= 2.25 && plain.sd_db < baseline.sd_db,
        "{plain:?} {tuned:?} {baseline:?}"
    );
}

#[test]
fn the_spectral_fit_halves_the_papers_error() {
    let Some((dense, _)) = score(|e| e.spectral = true) else { return };
    let (sparse, _) = score(|e| (e.spectral, e.taps) = (true, Some(11))).unwrap();
    assert!(dense.sd_db <= 1.3 && sparse.sd_db <= 2.0, "{dense:?} {sparse:?}");
}

#[test]
fn a_larger_lambda_trades_accuracy_for_taps() {
    let [Some((small, _)), Some((large, _))] =
        [1e-3, 2e-2].map(|lambda| score(|e| (e.iterations, e.lambda) = (Some(50), lambda)))
    else {
        return;
    };
    assert!(large.taps < 0.7 * small.taps && large.rmse > small.rmse, "{small:?} {large:?}");
}
