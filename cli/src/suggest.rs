//! Finds what a mistyped word was meant to be.

/// A sentence that offers the nearest of the `known` words, with a space before it. It is empty if
/// none is near.
pub fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> String {
    const LEAST_LIKENESS: f64 = 0.7;
    let word: String = word.to_lowercase().chars().take(100).collect();
    let likeness = known.map(|each| (strsim::jaro_winkler(&word, &each.to_lowercase()), each));
    let best = likeness
        .filter(|(likeness, _)| *likeness > LEAST_LIKENESS)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(String::new(), |(_, best)| format!(" Did you mean \"{best}\"?"))
}
