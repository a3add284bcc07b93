//! The paper's baseline, L1-LS: `min ‖D(x̂ − x)‖² + λ|x̂|₁`, with no resonance filter and either sign.

use super::outcome::Score;
use super::transform::Transform;
use faer::Mat;

/// Solves it for each response at the λ that leaves as many taps as `scores` has for it.
pub(super) fn l1_least_squares(
    responses: &Mat<f64>,
    transform: Transform,
    scores: &[Score],
) -> Mat<f64> {
    let gram = transform.gram(responses.nrows());
    let slopes = &gram * responses;
    let mut solutions = Mat::zeros(responses.nrows(), responses.ncols());
    for (n, score) in scores.iter().enumerate() {
        let (slope, solution) = (slopes.col_as_slice(n), solutions.col_as_slice_mut(n));
        if let Transform::Convolution(_) = transform {
            follow_path(&gram, slope.to_vec(), score.taps as usize, solution);
            continue;
        }
        // With a diagonal D the solution is a soft threshold, at the first slope left out.
        let mut sizes: Vec<f64> = slope.iter().map(|value| value.abs()).collect();
        sizes.sort_by(|a, b| b.total_cmp(a));
        let threshold = sizes.get(score.taps as usize).copied().unwrap_or(0.0);
        for (i, tap) in solution.iter_mut().enumerate() {
            *tap = shrink(slope[i], threshold) / gram[(i, i)];
        }
    }
    solutions
}

fn shrink(value: f64, threshold: f64) -> f64 {
    (value.abs() - threshold).max(0.0).copysign(value)
}

/// Coordinate descent at ever smaller λ, until there are `taps` taps.
fn follow_path(gram: &Mat<f64>, mut slope: Vec<f64>, taps: usize, solution: &mut [f64]) {
    let mut threshold = slope.iter().fold(0.0, |top: f64, value| top.max(value.abs()));
    for _ in 0..200 {
        if solution.iter().filter(|tap| **tap != 0.0).count() >= taps {
            return;
        }
        threshold *= 0.93;
        for i in (0..4).flat_map(|_| 0..solution.len()).collect::<Vec<_>>() {
            let pivot = gram[(i, i)];
            let change = shrink(slope[i] + pivot * solution[i], threshold) / pivot - solution[i];
            if change != 0.0 {
                solution[i] += change;
                slope
                    .iter_mut()
                    .zip(gram.col_as_slice(i))
                    .for_each(|(slope, entry)| *slope -= change * entry);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_samples_of_either_sign_are_kept_and_shrunk() {
        let response = Mat::from_fn(4, 1, |i, _| [0.5, -0.1, -0.3, 0.05][i]);
        let two_taps = [Score { taps: 2.0, ..Score::default() }];
        let exact = l1_least_squares(&response, Transform::Identity, &two_taps);
        assert!((exact - Mat::from_fn(4, 1, |i, _| [0.4, 0.0, -0.2, 0.0][i])).norm_l2() < 1e-12);
        let by_descent = l1_least_squares(&response, Transform::Convolution(0.2), &two_taps);
        let signs: Vec<_> = by_descent
            .col_as_slice(0)
            .iter()
            .map(|tap| tap.partial_cmp(&0.0).unwrap() as i8)
            .collect();
        assert_eq!(signs, [1, 0, -1, 0]);
    }
}
