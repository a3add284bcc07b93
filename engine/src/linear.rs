//! The small systems of equations that playback solves, so that it needs no matrix library.

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The rows of L, where a symmetric matrix is L Lᵀ.
pub(crate) struct Cholesky(Vec<Vec<f64>>);

impl Cholesky {
    /// From each entry by row and column. `None` unless the matrix is positive definite.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let mut rows: Vec<Vec<f64>> = Vec::with_capacity(size);
        for index in 0..size {
            let mut row = Vec::with_capacity(index + 1);
            for (column, earlier) in rows.iter().enumerate() {
                row.push((entry(index, column) - dot(&row, earlier)) / earlier[column]);
            }
            row.push(
                Some(entry(index, index) - dot(&row, &row)).filter(|rest| *rest > 0.0)?.sqrt(),
            );
            rows.push(row);
        }
        Some(Self(rows))
    }

    /// The vector that the matrix takes to `wanted`.
    pub fn solve(&self, wanted: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut values: Vec<f64> = wanted.into_iter().collect();
        for (index, row) in self.0.iter().enumerate() {
            values[index] = (values[index] - dot(&row[..index], &values)) / row[index];
        }
        for (index, row) in self.0.iter().enumerate().rev() {
            values[index] /= row[index];
            let known = values[index];
            values[..index].iter_mut().zip(row).for_each(|(value, entry)| *value -= entry * known);
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_solves_a_positive_definite_system_and_no_other() {
        let matrix = [[4.0, 1.0, 2.0], [1.0, 3.0, 0.5], [2.0, 0.5, 5.0]];
        let wanted = matrix.map(|row| dot(&row, &[1.0, -2.0, 3.0]));
        let got = Cholesky::new(3, |row, column| matrix[row][column]).unwrap().solve(wanted);
        assert!(got.iter().zip([1.0, -2.0, 3.0]).all(|(a, b)| (a - b).abs() < 1e-12));
        assert!(Cholesky::new(2, |_, _| 1.0).is_none());
    }
}
