//! The PIA formula of each year, with the changes that a reform makes to it.

use crate::formula::Formula;
use crate::provisions::NewFormula;
use crate::{Law, Rules};

pub(crate) const MOST_BEND_POINTS: usize = 8;

/// A formula that owns its numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bands {
    points: [f64; MOST_BEND_POINTS],
    factors: [f64; MOST_BEND_POINTS + 1],
    count: usize,
}

impl Bands {
    fn new(points: impl Iterator<Item = f64>, factors: &[f64]) -> Self {
        let mut bands = Self {
            points: [0.0; MOST_BEND_POINTS],
            factors: [0.0; MOST_BEND_POINTS + 1],
            count: factors.len() - 1,
        };
        for (place, point) in bands.points.iter_mut().zip(points) {
            *place = point;
        }
        bands.points[..bands.count].sort_unstable_by(f64::total_cmp);
        bands.factors[..factors.len()].copy_from_slice(factors);
        bands
    }

    /// The law's own formula for a year of eligibility.
    pub fn of(law: &Law, year: i32) -> Self {
        let formula = law.formula(year);
        Self::new(formula.bend_points.iter().copied(), formula.factors).under(law, year)
    }

    fn under(mut self, law: &Law, year: i32) -> Self {
        let top = &mut self.factors[self.count];
        *top = (*top + law.top_factor_change.at(year)).max(0.0);
        self.changed(
            *law.first_factor_change.at(year),
            *law.first_bend_point_change.at(year),
        )
    }

    /// With points added to the first factor, and a percent to the first bend point.
    pub fn changed(mut self, first_factor: f64, first_bend_point: f64) -> Self {
        self.factors[0] = (self.factors[0] + first_factor).max(0.0);
        self.points[0] *= 1.0 + first_bend_point / 100.0;
        // A first band that grows past the next swallows it.
        for i in 1..self.count {
            self.points[i] = self.points[i].max(self.points[0]);
        }
        self
    }

    #[inline]
    pub fn formula(&self) -> Formula<'_> {
        Formula {
            bend_points: &self.points[..self.count],
            factors: &self.factors[..=self.count],
        }
    }

    #[inline]
    pub fn benefit(&self, aime: f64) -> f64 {
        self.formula().benefit(aime)
    }
}

impl NewFormula {
    /// The bend points that it states, if it does not keep the law's.
    pub(crate) fn own_points(&self) -> usize {
        self.of_bend_points.len() + self.of_wage_index.len() + self.at_percentiles.len()
    }
}

impl Rules {
    /// A new formula in the dollars of a year of eligibility.
    pub(crate) fn new_bands(&self, new: &NewFormula, year: i32) -> Bands {
        let (usual, wage) = (self.law.formula(year), self.monthly_wage(year) / 100.0);
        let factors = match new.factors.is_empty() {
            true => usual.factors,
            false => &new.factors,
        };
        let bands = if new.own_points() == 0 {
            Bands::new(usual.bend_points.iter().copied(), factors)
        } else {
            let kept = new.of_bend_points.iter().zip(usual.bend_points);
            let ranked = (new.at_percentiles.iter())
                .map(|p| (self.aime_at(*p, year) + new.percentile_shift * wage).max(0.0));
            let points = kept
                .map(|(percent, point)| point * percent / 100.0)
                .chain(new.of_wage_index.iter().map(|percent| percent * wage))
                .chain(ranked);
            Bands::new(points, factors)
        };
        bands.under(&self.law, year)
    }

    /// What the formulas give a retired worker whose earnings were the same in every year.
    pub(crate) fn scheduled(&self, aime: f64, year: i32) -> f64 {
        let usual = self.bands.at(year).benefit(aime);
        let Some((new, start)) = self.law.new_formula.with_start(year) else {
            return usual;
        };
        let best = new.best_years.map(f64::from);
        let times = best.zip(new.divisor).map_or(1.0, |(best, by)| best / by);
        let other = self.new_bands(new, year).benefit(aime) * times;
        usual + (other - usual) * start.phased(year, new.phase_in)
    }
}
