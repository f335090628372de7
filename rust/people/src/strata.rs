//! How many households of each kind are drawn, and what each stands for.

use crate::inputs::{GAPS, Inputs, LEAST_GAP};

/// Kinds of household. The first two are couples, and index [`Cohort::marital`](crate::Cohort).
pub const LASTING: usize = 0;
pub const DIVORCING: usize = 1;
/// Single women follow.
pub const SINGLE_MAN: usize = 2;
pub const KINDS: usize = 4;
pub const NEVER_MARRIED: usize = 2;

/// Bands of standing, from the top: each one's share of people, and of the men and women drawn.
/// A few top earners hold much of what lies above the taxable maximum.
const BANDS: [(f64, [f64; 2]); 5] = [
    (0.0001, [0.012, 0.004]),
    (0.0009, [0.028, 0.01]),
    (0.009, [0.06, 0.026]),
    (0.09, [0.14, 0.11]),
    (0.9, [0.76, 0.85]),
];

/// From a uniform draw, the share who stand higher, and the draw's weight.
#[inline]
pub fn from_the_top(mut draw: f64, sex: usize) -> (f64, f64) {
    let mut higher = 0.0;
    for (people, drawn) in &BANDS[..BANDS.len() - 1] {
        if draw < drawn[sex] {
            return (higher + draw * people / drawn[sex], people / drawn[sex]);
        }
        (draw, higher) = (draw - drawn[sex], higher + people);
    }
    let (people, drawn) = BANDS[BANDS.len() - 1];
    (higher + draw * (people / drawn[sex]), people / drawn[sex])
}

/// The households of each cohort and kind. A couple belongs to the wife's cohort.
pub fn counts(inputs: &Inputs, persons: usize) -> Vec<[usize; KINDS]> {
    let total: f64 = inputs.habits.iter().map(|habits| habits.allocation).sum();
    let cohorts = inputs.cohorts.iter().zip(&inputs.habits);
    let of_cohort = cohorts.map(|(both, habits)| {
        let share = |sex: usize, status: usize| {
            both[sex].marital[status] / both[sex].marital.iter().sum::<f64>()
        };
        let couples = |status: usize| (share(0, status) + share(1, status)) / 2.0;
        let singles = |sex: usize| share(sex, NEVER_MARRIED);
        let each_sex = persons as f64 * habits.allocation / total / 2.0;
        [couples(LASTING), couples(DIVORCING), singles(0), singles(1)]
            .map(|share| (each_sex * share) as usize + 1)
    });
    of_cohort.collect()
}

/// How many lives of a sex, cohort and marital status are drawn on average.
pub fn drawn(
    inputs: &Inputs,
    counts: &[[usize; KINDS]],
    sex: usize,
    cohort: usize,
    status: usize,
) -> f64 {
    if status == NEVER_MARRIED {
        return counts[cohort][SINGLE_MAN + sex] as f64;
    }
    if sex == 1 {
        return counts[cohort][status] as f64;
    }
    let husbands = (0..GAPS).filter_map(|gap| {
        let wives = counts.get(cohort.checked_add_signed(gap as isize + LEAST_GAP as isize)?)?;
        Some(wives[status] as f64 * inputs.age_gaps[gap])
    });
    husbands.sum::<f64>() / inputs.age_gaps.iter().sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_undo_the_oversampling() {
        for sex in 0..2 {
            let draws = (0..100_000).map(|i| from_the_top((i as f64 + 0.5) / 1e5, sex));
            let top: f64 = draws.clone().filter(|d| d.0 < 0.005).map(|d| d.1).sum();
            assert!((top / 1e5 - 0.005).abs() < 1e-5);
            assert!((draws.map(|d| d.1).sum::<f64>() / 1e5 - 1.0).abs() < 1e-4);
        }
    }
}
