//! From the chosen years' earnings to the AIME, the PIA and the family maximum (215 and 203(a)).

use crate::error::ensure;
use crate::formula::Arithmetic;
use crate::record::Computation;
use crate::rules::{EarningsYear, INDEXING_LAG};
use crate::{Earnings, Record, Result, Rules, Step, Trace};

/// The longest run of years that earnings may span.
pub(crate) const LONGEST_CAREER: usize = 128;

impl Rules {
    /// The earnings of the years from `first` to `last` that the wage index covers.
    #[inline]
    pub(crate) fn each_year<'a>(
        &'a self,
        earnings: Earnings<'a>,
        first: i32,
        last: i32,
    ) -> impl Iterator<Item = (i32, f64, &'a EarningsYear)> {
        let first = first
            .max(earnings.first_year)
            .max(*self.earnings.stated().start());
        let dollars = earnings
            .dollars
            .get((first - earnings.first_year) as usize..)
            .unwrap_or_default();
        (first..last + 1)
            .zip(dollars)
            .zip(self.earnings.since(first))
            .map(|((year, dollars), table)| (year, *dollars, table))
    }

    /// The AIME, and the years of coverage.
    fn average<T: Trace>(
        &self,
        plan: Computation,
        earnings: Earnings,
        trace: &mut T,
    ) -> (f64, usize) {
        let indexing_year = plan.eligible - INDEXING_LAG;
        let wage = *self.wage_index.at(indexing_year);
        let years = || {
            self.each_year(earnings, earnings.first_year, plan.last_year)
                .map(|(year, earned, table)| {
                    let frozen = plan
                        .frozen
                        .is_some_and(|(first, last)| first <= year && year <= last);
                    let credited = if frozen {
                        0.0
                    } else {
                        table.base.credited(earned)
                    };
                    let factor = if year < indexing_year {
                        wage * table.per_wage
                    } else {
                        1.0
                    };
                    (
                        year,
                        earned,
                        credited,
                        self.nearest_cent(credited * factor),
                        table,
                    )
                })
        };
        let (mut amounts, mut count, mut covered) = ([0.0; LONGEST_CAREER], 0, 0);
        for (_, _, credited, indexed, table) in years() {
            amounts[count] = indexed;
            count += usize::from(indexed > 0.0);
            covered += usize::from(credited >= table.year_of_coverage);
        }
        let amounts = &amounts[..count];
        let cutoff = cutoff(amounts, plan.years as usize);
        // Summed in the order of the years, so that the bits do not depend on how they were selected.
        let (mut total, mut ties) = (0.0, plan.years);
        for &amount in amounts {
            total += if amount > cutoff { amount } else { 0.0 };
            ties -= i32::from(amount > cutoff);
        }
        total += cutoff * f64::from(ties);
        let months = 12 * plan.years;
        let aime = self.dollar(total / f64::from(months));

        if T::ON {
            let Computation {
                basis,
                eligible: year,
                elapsed: elapsed_years,
                years: computation_years,
                ..
            } = plan;
            trace.note(|| Step::Eligibility {
                basis,
                year,
                indexing_year,
                elapsed_years,
                computation_years,
            });
            for (year, earned, credited, indexed, _) in years().filter(|row| row.1 > 0.0) {
                let tied = indexed == cutoff && indexed > 0.0 && ties > 0;
                ties -= i32::from(tied);
                let counts = tied || indexed > cutoff;
                trace.note(|| Step::Earnings {
                    year,
                    earned,
                    credited,
                    indexed,
                    counts,
                });
            }
            trace.note(|| Step::Aime {
                total,
                months,
                aime,
            });
        }
        (aime, covered)
    }

    pub(crate) fn compute(
        &self,
        plan: Computation,
        earnings: Earnings,
        trace: &mut impl Trace,
    ) -> Result<Record> {
        let (law, year) = (&self.law, plan.eligible);
        ensure!(
            self.years().contains(&year),
            "born",
            "eligibility (at 62, or at an earlier disability or death) falls in {year}, and the rules cover {} to {}",
            self.years().start(),
            self.years().end()
        );
        ensure!(
            earnings.dollars.len() <= LONGEST_CAREER,
            "earnings",
            "they span {} years, and at most {LONGEST_CAREER} are allowed",
            earnings.dollars.len()
        );
        trace.note(|| Step::Insured(plan.insured));
        let (aime, years_of_coverage) = self.average(plan, earnings, trace);
        let dime = |amount: f64| self.dime_of(year, amount);

        let formula = law.formula(year);
        let mut pia = dime(formula.benefit(aime));
        trace.note(|| Step::Formula {
            bend_points: formula.bend_points.to_vec(),
            factors: formula.factors.to_vec(),
            pia,
        });
        let prices = self.price_cuts.at(year);
        if prices.cut != 0.0 {
            pia = dime(pia - prices.cut * (pia - prices.spared).max(0.0));
            trace.note(|| Step::PriceIndexing { pia });
        }
        let formula_pia = pia;

        let family = law.family_formula(year);
        let mut family_maximum = dime(family.benefit(pia));
        trace.note(|| Step::FamilyMaximum {
            bend_points: family.bend_points.to_vec(),
            factors: family.factors.to_vec(),
            family_maximum,
        });
        let minimums = self.special_minimums.at(year);
        if let Some(&minimum) = minimums.get(years_of_coverage).or(minimums.last())
            && minimum > pia
        {
            pia = minimum;
            family_maximum = family_maximum.max(dime(pia * family.factors[0] / 100.0));
            trace.note(|| Step::SpecialMinimum {
                years_of_coverage,
                pia,
                family_maximum,
            });
        }
        let shares = law.disabled_family_maximum.at(year);
        let disabled = dime(((aime * shares.of_aime).min(pia * shares.of_pia) / 100.0).max(pia));
        if plan.insured.disability {
            trace.note(|| Step::DisabledFamilyMaximum {
                family_maximum: disabled,
            });
        }

        let mut amounts = [pia, formula_pia, family_maximum, disabled];
        let percent = *law.new_benefit_change.at(year);
        if percent != 0.0 {
            amounts = amounts.map(|amount| dime(amount * (1.0 + percent / 100.0)));
            trace.note(|| Step::NewBenefitChange {
                percent,
                pia: amounts[0],
            });
        }
        let [pia, formula_pia, family_maximum, disabled_family_maximum] = amounts;
        Ok(Record {
            insured: plan.insured,
            basis: plan.basis,
            eligible: year,
            aime,
            pia,
            formula_pia,
            family_maximum,
            disabled_family_maximum,
        })
    }
}

/// The least of the `best` highest amounts, or zero if all of them count.
fn cutoff(amounts: &[f64], best: usize) -> f64 {
    if amounts.len() <= best {
        return 0.0;
    }
    // Few years are usually dropped, and keeping the lowest in order then needs no branch.
    let mut lowest = [f64::INFINITY; 12];
    if let Some(lowest) = lowest.get_mut(..=amounts.len() - best) {
        for &amount in amounts {
            let mut rising = amount;
            for low in lowest.iter_mut() {
                (*low, rising) = (low.no_more_than(rising), rising.no_less_than(*low));
            }
        }
        return lowest[amounts.len() - best];
    }
    // Positive numbers are in the order of their bits, and integers compare faster.
    let mut bits = [0; LONGEST_CAREER];
    for (bits, amount) in bits.iter_mut().zip(amounts) {
        *bits = amount.to_bits();
    }
    f64::from_bits(
        *bits[..amounts.len()]
            .select_nth_unstable(amounts.len() - best)
            .1,
    )
}
