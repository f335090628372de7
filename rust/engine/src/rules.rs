//! Provisions that react to what happens on a path.

use serde::Deserialize;

use crate::inputs::{Inputs, Result, fractions};
use crate::lanes::{Lanes, splat};
use crate::vectors::Simd;

/// The band of the fund ratio, and the step and the limit of the tax and of the COLA.
#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stabiliser {
    low: f64,
    high: f64,
    tax_step: f64,
    tax_limit: f64,
    cola_step: f64,
    cola_limit: f64,
}

/// By year.
pub struct Parameters {
    /// The share of real wage growth that new benefits forgo.
    price_indexing: Vec<f64>,
    /// The share of a gain in life expectancy at 65 that is added to the normal age.
    retirement_age_indexing: Vec<f64>,
    /// The share of such a gain that lower benefits make up for.
    longevity_indexing: Vec<f64>,
    stabiliser: Vec<Option<Stabiliser>>,
}

impl Parameters {
    pub fn new(law: &Inputs, years: usize) -> Result<Self> {
        let shares = |name| law.by_year(name, years).map(fractions);
        Ok(Self {
            price_indexing: shares("price_indexing")?,
            retirement_age_indexing: shares("retirement_age_indexing")?,
            longevity_indexing: shares("longevity_indexing")?,
            stabiliser: law.by_year("stabiliser", years)?,
        })
    }

    pub fn index_retirement_age(&self) -> bool {
        self.retirement_age_indexing.iter().any(|&x| x != 0.0)
    }
}

/// What the stabiliser asks of the funds in one year.
#[derive(Clone, Copy)]
pub struct Stabilised<S: Simd> {
    /// Points above the law's rate.
    pub tax_rise: Lanes<S>,
    /// One on the paths that were outside the band at the start of the year.
    pub stepped: Lanes<S>,
    /// The band's lower edge, percent.
    pub lowest_ratio: f64,
}

pub struct Rules<S: Simd> {
    /// A top earner's new benefit, relative to wage indexing.
    pub price_indexing: Lanes<S>,
    pub added_retirement_age: Lanes<S>,
    /// Multiplies new retirement benefits.
    pub longevity_factor: Lanes<S>,
    /// The stabiliser's standing changes, in points.
    tax_rise: Lanes<S>,
    pub cola_cut: Lanes<S>,
    longevity: Lanes<S>,
}

impl<S: Simd> Rules<S> {
    #[inline(always)]
    pub fn new(longevity: Lanes<S>) -> Self {
        let (zero, one) = (splat(longevity.simd, 0.0), splat(longevity.simd, 1.0));
        Self {
            price_indexing: one,
            added_retirement_age: zero,
            longevity_factor: one,
            tax_rise: zero,
            cola_cut: zero,
            longevity,
        }
    }

    #[inline(always)]
    pub fn index(&mut self, p: &Parameters, t: usize, real_gain: Lanes<S>, longevity: Lanes<S>) {
        self.price_indexing *= (1.0 / real_gain - 1.0).mul_add(p.price_indexing[t], 1.0);
        self.added_retirement_age += (longevity - self.longevity) * p.retirement_age_indexing[t];
        self.longevity_factor *=
            (self.longevity / longevity - 1.0).mul_add(p.longevity_indexing[t], 1.0);
        self.longevity = longevity;
    }

    /// Takes a step if the combined fund ratio at the start of the year is outside the band.
    #[inline(always)]
    pub fn stabilise(
        &mut self,
        p: &Parameters,
        t: usize,
        fund_ratio: Lanes<S>,
    ) -> Option<Stabilised<S>> {
        let Stabiliser {
            low,
            high,
            tax_step,
            tax_limit,
            cola_step,
            cola_limit,
        } = p.stabiliser[t]?;
        let above = splat(fund_ratio.simd, high).if_below(fund_ratio, -1.0, 0.0);
        let direction = fund_ratio.if_below(low, 1.0, above);
        self.tax_rise = direction
            .mul_add(tax_step, self.tax_rise)
            .clamp(-tax_limit, tax_limit);
        self.cola_cut = direction
            .mul_add(cola_step, self.cola_cut)
            .clamp(-cola_limit, cola_limit);
        Some(Stabilised {
            tax_rise: self.tax_rise,
            stepped: direction * direction,
            lowest_ratio: low,
        })
    }
}
