//! The first stage: from a person's earnings to the AIME, the PIA and the family maximum (215).

use serde::Serialize;

use crate::error::ensure;
use crate::insured::ADULT_AGE;
use crate::rules::{ELIGIBILITY_AGE, EarningsYear, INDEXING_LAG, WIDOW_AGE};
use crate::{Date, Insured, Month, Result, Rules, Step, Trace};

/// The longest run of years that earnings may span.
pub(crate) const LONGEST_CAREER: usize = 128;
const FEWEST_YEARS: i32 = 2;
/// After so many months off the rolls, a past disability no longer sets the year of eligibility.
const FRESH_START_MONTHS: i32 = 12;

/// The events of a life. They may lie in the future of the month that is asked about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Life {
    pub born: Date,
    /// The onset of a disability.
    pub disabled: Option<Date>,
    /// The first month after it.
    pub recovered: Option<Month>,
    pub died: Option<Month>,
}

impl Life {
    pub fn born(born: Date) -> Self {
        Self {
            born,
            disabled: None,
            recovered: None,
            died: None,
        }
    }
}

/// Covered earnings before any maximum, in the dollars of each year. None may be negative.
#[derive(Clone, Copy, Debug)]
pub struct Earnings<'a> {
    pub first_year: i32,
    pub dollars: &'a [f64],
}

/// The event that sets the year of eligibility.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    Age,
    Disability,
    Death,
}

/// What a person's earnings give, before the COLA of the year of eligibility. The amounts are
/// computed whether or not the person is insured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Record {
    pub insured: Insured,
    pub basis: Basis,
    pub eligible: i32,
    pub aime: f64,
    pub pia: f64,
    /// The PIA without the special minimum, which earns no credit for delay.
    pub formula_pia: f64,
    pub family_maximum: f64,
    /// Holds while the worker draws a disability benefit.
    pub disabled_family_maximum: f64,
}

/// Which years a computation reads, and how many it averages.
#[derive(Clone, Copy)]
struct Computation {
    basis: Basis,
    eligible: i32,
    elapsed: i32,
    years: i32,
    last_year: i32,
    /// The first and last years that lie wholly in a disability.
    frozen: Option<(i32, i32)>,
    insured: Insured,
}

impl Rules {
    /// A person's record as it stands in a month: with the earnings of earlier years, and those of
    /// the year of death, and with only the events that have happened by then.
    pub fn record(
        &self,
        life: &Life,
        earnings: Earnings,
        as_of: Month,
        trace: &mut impl Trace,
    ) -> Result<Record> {
        let plan = self.computation(life, earnings, as_of);
        let mut best = plan;
        // Once the disability is over, its freeze is disregarded if that gives more (215(b)(2), 220).
        let over = life
            .died
            .into_iter()
            .chain(life.recovered)
            .any(|end| end <= as_of);
        if plan.insured.disability && (over || as_of >= self.normal_month(life.born)) {
            let mut thawed = self.computation(
                &Life {
                    disabled: None,
                    ..*life
                },
                earnings,
                as_of,
            );
            thawed.insured = plan.insured;
            let worth = |plan: Computation| -> Result<f64> {
                Ok(self.compute(plan, earnings, &mut ())?.pia / self.cola_index.at(plan.eligible))
            };
            if thawed.eligible <= as_of.year() && worth(thawed)? > worth(plan)? {
                best = thawed;
            }
        }
        self.compute(best, earnings, trace)
    }

    /// The record of a worker who died before 62, indexed to the year in which the widow(er) turns
    /// 60 or the worker would have turned 62, if sooner (202(e)(2)(B)). For [`crate::Claim`].
    pub fn reindexed(
        &self,
        life: &Life,
        earnings: Earnings,
        widow_born: Date,
    ) -> Result<Option<Record>> {
        let too_young = |died: &Month| *died < life.born.attains(f64::from(ELIGIBILITY_AGE));
        let Some(died) = life.died.filter(too_young) else {
            return Ok(None);
        };
        let plan = self.computation(life, earnings, died);
        let eligible = widow_born
            .turns(WIDOW_AGE)
            .min(life.born.turns(ELIGIBILITY_AGE))
            .max(died.year());
        if eligible <= plan.eligible || eligible > *self.years().end() {
            return Ok(None);
        }
        self.compute(Computation { eligible, ..plan }, earnings, &mut ())
            .map(Some)
    }

    fn computation(&self, life: &Life, earnings: Earnings, as_of: Month) -> Computation {
        let died = life.died.filter(|died| *died <= as_of);
        let now = died.unwrap_or(as_of);
        let first = (life.born.turns(ADULT_AGE) + 1).max(*self.earnings.stated().start());
        let (mut basis, mut eligible) = (Basis::Age, life.born.turns(ELIGIBILITY_AGE));
        if let Some(died) = died.filter(|died| died.year() < eligible) {
            (basis, eligible) = (Basis::Death, died.year());
        }
        let onset = life.disabled.map(|onset| onset.month).filter(|&onset| {
            let year = onset.year().min(eligible);
            onset <= now
                && onset < self.normal_month(life.born)
                && self.quarters_by(earnings, onset) >= self.quarters_needed(year, year - first)
                && self.recently_worked(earnings, life.born, onset)
        });

        let (mut elapsed, mut frozen, mut as_disabled) = (eligible - first, None, false);
        if let Some(onset) = onset {
            let recovered = life.recovered.filter(|month| *month <= now);
            let end = recovered.unwrap_or_else(|| self.normal_month(life.born));
            frozen = Some((onset.year() + 1, end.year() - 1));
            elapsed -= ((end + -1).year().min(eligible - 1) - onset.year().max(first) + 1).max(0);
            let next = life.born.attains(f64::from(ELIGIBILITY_AGE));
            let next = died.map_or(next, |died| died.min(next));
            if recovered.is_none_or(|month| next - month < FRESH_START_MONTHS) {
                as_disabled = died.is_none();
                if onset.year() <= eligible {
                    (basis, eligible) = (Basis::Disability, onset.year());
                }
            }
        }
        let elapsed = elapsed.max(0);
        let dropped = if as_disabled {
            let rule = self.law.disabled_dropout_years.at(eligible);
            (elapsed / i32::from(rule.one_in.get())).min(i32::from(rule.most))
        } else {
            i32::from(*self.law.dropout_years.at(eligible))
        };
        let (quarters, quarters_needed) = (
            self.quarters_by(earnings, now),
            self.quarters_needed(eligible, elapsed),
        );
        Computation {
            basis,
            eligible,
            elapsed,
            years: (elapsed - dropped).max(FEWEST_YEARS),
            last_year: now.year() - i32::from(died.is_none()),
            frozen,
            insured: Insured {
                quarters,
                quarters_needed,
                fully: quarters >= quarters_needed,
                currently: died.is_some_and(|died| self.currently_insured(earnings, died)),
                disability: onset.is_some(),
            },
        }
    }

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
                    let credited = if frozen { 0.0 } else { table.credited(earned) };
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

    fn compute(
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
