//! The distribution of annual earnings, and how much of it each year's law taxes.
//!
//! Amounts are multiples of the wage index. The share of workers above an amount is linear between
//! knots, and beyond the last knot follows a Pareto tail. To reach the assumed taxable share, the
//! body is scaled and the tail made heavier or lighter so that mean earnings stay as they are.

use sstf_law::formula::Base;

use crate::inputs::{Inputs, Result, ensure};
use crate::lanes::{Lanes, one, splat};
use crate::vectors::Simd;

struct Distribution {
    /// Pairs of an amount and the share of workers above it.
    knots: Vec<[f64; 2]>,
    body: f64,
    mean: f64,
}

impl Distribution {
    fn new(inputs: &Inputs) -> Result<Self> {
        let knots: Vec<[f64; 2]> = inputs.list("earnings_distribution")?;
        let tail_index: f64 = inputs.get("earnings_tail_index")?;
        ensure!(
            knots.len() > 1 && knots.is_sorted_by(|a, b| a[0] < b[0] && b[1] > 0.0),
            "earnings_distribution needs rising amounts and positive shares"
        );
        ensure!(tail_index > 1.0, "earnings_tail_index must exceed 1");
        let [start, share] = knots[knots.len() - 1];
        let body = area(&knots, one(start)).raw;
        let mean = body + start * share / (tail_index - 1.0);
        Ok(Self { knots, body, mean })
    }

    /// The share of all earnings below `cap`, with the body scaled by `scale`.
    #[inline(always)]
    fn share_below<S: Simd>(&self, cap: Lanes<S>, scale: f64) -> Lanes<S> {
        let (cap, [start, share]) = (cap / scale, self.knots[self.knots.len() - 1]);
        let tail = self.mean / scale - self.body;
        let beyond = ((cap.at_least(start) / start).ln() * (-start * share / tail)).exp();
        (area(&self.knots, cap) + (1.0 - beyond) * tail) * scale / self.mean
    }

    /// [`Self::share_below`] without a cap: one, but for rounding.
    fn whole(&self, scale: f64) -> f64 {
        (self.body + (self.mean / scale - self.body)) * scale / self.mean
    }

    /// The scale at which `target` of all earnings lie below `cap`.
    fn scale_for(&self, cap: f64, target: f64) -> Result<f64> {
        let (mut low, mut high) = (0.0, self.mean / self.body);
        for _ in 0..56 {
            let middle = (low + high) / 2.0;
            match self.share_below(one(cap), middle).raw < target {
                true => low = middle,
                false => high = middle,
            }
        }
        ensure!(
            (self.share_below(one(cap), low).raw - target).abs() < 1e-9,
            "no earnings distribution gives a taxable share of {target}"
        );
        Ok(low)
    }
}

/// The area under the line through the knots, from the first up to `end`.
#[inline(always)]
fn area<S: Simd>(knots: &[[f64; 2]], end: Lanes<S>) -> Lanes<S> {
    let mut sum = splat(end.simd, 0.0);
    for pair in knots.windows(2) {
        let ([x0, y0], [x1, y1]) = (pair[0], pair[1]);
        let width = (end.at_most(x1) - x0).at_least(0.0);
        sum += width * (width * (y1 - y0) / (x1 - x0) / 2.0 + y0);
    }
    sum
}

/// One year's earnings under the law.
#[derive(Clone, Copy)]
pub struct Coverage {
    /// Ordinary workers' earnings against the wage index, relative to the base distribution.
    pub scale: f64,
    /// Under current law.
    pub taxable_share: f64,
    /// What [`Earnings::on_path`] gives on the centre path.
    centre: (f64, f64),
    /// Whether a limit in dollars makes that differ between paths.
    in_dollars: bool,
    pub sets_maximum: bool,
    /// The wage index of current law without shocks.
    pub centre_wage: f64,
    rate: f64,
    maximum: Option<f64>,
    /// Earnings above here are taxed again.
    threshold: Option<f64>,
    base: Base,
}

impl Coverage {
    /// The part of a year's earnings that counts towards benefits.
    #[inline(always)]
    pub fn credited(&self, earnings: f64) -> f64 {
        self.base.credited(earnings * self.scale)
    }
}

/// The earnings that each year's law taxes and credits.
pub struct Earnings {
    distribution: Distribution,
    /// Current law's tax rate, percent.
    current_rate: f64,
    /// Wages over total compensation.
    wage_share: f64,
    /// The years before the projection.
    pub past: Coverage,
    pub years: Vec<Coverage>,
}

impl Earnings {
    pub fn new(inputs: &Inputs, law: &Inputs, years: usize) -> Result<Self> {
        let distribution = Distribution::new(inputs)?;
        let shares: Vec<f64> = inputs.rows("taxable_share", years)?;
        let wages: Vec<f64> = inputs.rows("centre_wages", years)?;
        let current: f64 = law.typed("current_taxable_maximum")?;
        let current_rate: f64 = law.typed("current_payroll_tax_rate")?;
        let maximum: Vec<Option<f64>> = law.by_year("taxable_maximum", years)?;
        let sets_maximum: Vec<bool> = law.by_year("sets_taxable_maximum", years)?;
        let threshold: Vec<Option<f64>> = law.by_year("tax_threshold", years)?;
        let credit: Vec<f64> = law.by_year("benefit_credit", years)?;
        let rate: Vec<f64> = law.by_year("payroll_tax_rate", years)?;

        let past_share = distribution.share_below(one(current), 1.0).raw;
        let past = Coverage {
            scale: 1.0,
            taxable_share: past_share,
            centre: (past_share, 1.0),
            in_dollars: false,
            sets_maximum: false,
            centre_wage: wages[0],
            rate: current_rate,
            maximum: Some(current),
            threshold: None,
            base: Base::new(current, Some(current), None, 0.0),
        };
        let mut this = Self {
            distribution,
            current_rate,
            wage_share: inputs.get("wage_share_of_compensation")?,
            past,
            years: Vec::new(),
        };
        for t in 0..years {
            let scale = this.distribution.scale_for(current, shares[t] / 100.0)?;
            let threshold = threshold[t].map(|dollars| dollars / wages[t]);
            let mut year = Coverage {
                scale,
                taxable_share: this.distribution.share_below(one(current), scale).raw,
                // The wages that judge the first two years' maximum are history.
                in_dollars: threshold.is_some() || sets_maximum[..=t].iter().skip(2).any(|&x| x),
                sets_maximum: sets_maximum[t],
                centre_wage: wages[t],
                rate: rate[t],
                maximum: maximum[t],
                threshold,
                base: Base::new(current, maximum[t], threshold, credit[t]),
                ..past
            };
            let (taxed_share, wage_level) = this.taxed(&year, one(1.0), one(1.0));
            year.centre = (taxed_share.raw, wage_level.raw);
            this.years.push(year);
        }
        Ok(this)
    }

    /// The share of earnings that is taxed, and wages relative to current law's.
    ///
    /// Limits in dollars do not rise with a path's wages. Each gap is the centre's wages over the
    /// path's: when the maximum was set, and now.
    #[inline(always)]
    pub fn on_path<S: Simd>(
        &self,
        t: usize,
        maximum_gap: Lanes<S>,
        gap: Lanes<S>,
    ) -> (Lanes<S>, Lanes<S>) {
        let year = &self.years[t];
        match year.in_dollars {
            true => self.taxed(year, maximum_gap, gap),
            false => (
                splat(gap.simd, year.centre.0),
                splat(gap.simd, year.centre.1),
            ),
        }
    }

    #[inline(always)]
    fn taxed<S: Simd>(
        &self,
        year: &Coverage,
        maximum_gap: Lanes<S>,
        gap: Lanes<S>,
    ) -> (Lanes<S>, Lanes<S>) {
        let (below, scale) = (&self.distribution, year.scale);
        let all = splat(gap.simd, below.whole(scale));
        let (mut taxed, mut untaxed_to) = (all, all);
        if let Some(maximum) = year.maximum {
            let maximum = maximum_gap * maximum;
            taxed = below.share_below(maximum, scale);
            if let Some(threshold) = year.threshold {
                untaxed_to = below.share_below((gap * threshold).at_least(maximum), scale);
            }
        }
        let share = taxed + (1.0 - untaxed_to);
        // Employers pay half of the tax, and hold total compensation fixed.
        let rise = share * year.rate - self.current_rate * year.taxable_share;
        (share, 1.0 / (rise * self.wage_share / 200.0 + 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Mean 1.1 + 0.2: a trapezium up to 2, then a tenth of workers in a tail of index 2.
    fn distribution() -> Distribution {
        let mut inputs = Inputs::default();
        let knots = vec![0.0, 1.0, 2.0, 0.1];
        inputs
            .insert("earnings_distribution", &[2, 2], knots)
            .unwrap();
        inputs
            .insert("earnings_tail_index", &[], vec![2.0])
            .unwrap();
        Distribution::new(&inputs).unwrap()
    }

    #[test]
    fn shares_follow_the_body_and_then_the_tail() {
        let distribution = distribution();
        for (cap, below) in [(1.0, 0.775), (2.0, 1.1), (4.0, 1.2), (1e100, 1.3)] {
            assert!((distribution.share_below(one(cap), 1.0).raw - below / 1.3).abs() < 1e-14);
        }
    }

    #[test]
    fn a_lower_taxable_share_lowers_ordinary_earnings() {
        let distribution = distribution();
        assert!((distribution.scale_for(2.0, 1.1 / 1.3).unwrap() - 1.0).abs() < 1e-12);
        assert!(distribution.scale_for(2.0, 0.8).unwrap() < 0.99);
        assert!(distribution.scale_for(0.5, 0.9).is_err());
    }
}
