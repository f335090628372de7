//! Those who draw on another's record: spouses, widows and widowers, and children.

use crate::inputs::{Inputs, Result};
use crate::lanes::{Lanes, splat};
use crate::population::Population;
use crate::program::Roll;
use crate::retirement::{Retirement, partner_age};
use crate::vectors::Simd;
use crate::{AGES, FEMALE, MALE};

pub const FIRST_AGE: usize = 60;
type FromSixty<T> = [[T; AGES - FIRST_AGE]; 2];

/// Deaths at these ages leave children behind.
const PARENT_AGES: std::ops::Range<usize> = 25..60;
/// A surviving child stays on the rolls for about seven years.
const TURNOVER: f64 = 1.0 / 7.0;

/// How many there are of a kind, and their benefit over the one that it is based on.
#[derive(Clone, Copy)]
struct Kind {
    rate: f64,
    benefit: f64,
}

pub struct Parameters {
    /// By year, the share of each age that draws only a spouse's or only a survivor's benefit.
    spouse_shares: Vec<FromSixty<f64>>,
    widow_shares: Vec<FromSixty<f64>>,
    spouse_benefit: [f64; 2],
    widow_benefit: [f64; 2],
    /// Per retired worker, where there is one child to each adult of working age.
    retired_children: Kind,
    /// Per child and unit of the parents' death rate; includes the parents who care for them.
    orphans: Kind,
    /// Disabled since childhood; per adult of working age.
    adult_children: Kind,
    /// Per disabled worker, where there is one child to each adult of working age.
    disabled_families: Kind,
    child_factor: Vec<f64>,
    disabled_family_factor: Vec<f64>,
}

impl Parameters {
    pub fn new(inputs: &Inputs, years: usize) -> Result<Self> {
        let kind = |name| {
            let [rate, benefit] = inputs.get(name)?;
            Ok(Kind { rate, benefit })
        };
        Ok(Self {
            spouse_shares: inputs.rows("spouse_shares", years)?,
            widow_shares: inputs.rows("widow_shares", years)?,
            spouse_benefit: inputs.get("spouse_benefit")?,
            widow_benefit: inputs.get("widow_benefit")?,
            retired_children: kind("retired_children")?,
            orphans: kind("orphans")?,
            adult_children: kind("adult_children")?,
            disabled_families: kind("disabled_families")?,
            child_factor: inputs.rows("child_factor", years)?,
            disabled_family_factor: inputs.rows("disabled_family_factor", years)?,
        })
    }
}

pub struct Dependants<S: Simd> {
    pub spouses: Roll<S>,
    pub widows: Roll<S>,
    /// Of retired and of deceased workers.
    pub children: Roll<S>,
    /// Spouses and children of disabled workers.
    pub disabled_families: Roll<S>,
    /// Spouses' and survivors' benefits by their own age.
    pub amounts: FromSixty<Lanes<S>>,
    by_age: bool,
    /// The parents' death rate and men's new benefits, averaged over the children's years on the
    /// rolls.
    recent: Option<[Lanes<S>; 2]>,
}

impl<S: Simd> Dependants<S> {
    #[inline(always)]
    pub fn new(simd: S, by_age: bool) -> Self {
        let empty = Roll::empty(simd);
        Self {
            spouses: empty,
            widows: empty,
            children: empty,
            disabled_families: empty,
            amounts: [[empty.amount; AGES - FIRST_AGE]; 2],
            by_age,
            recent: None,
        }
    }

    /// Counts the dependants at the end of a year. `new_benefit` is men's latest award.
    #[inline(always)]
    pub fn count(
        &mut self,
        p: &Parameters,
        t: usize,
        population: &Population<S>,
        (retirement, disabled): (&Retirement<S>, Roll<S>),
        new_benefit: Lanes<S>,
    ) {
        let simd = new_benefit.simd;
        (self.spouses, self.widows) = (Roll::empty(simd), Roll::empty(simd));
        for sex in 0..2 {
            let (mut spouses, mut widows) = (Roll::empty(simd), Roll::empty(simd));
            for (i, age) in (FIRST_AGE..AGES).enumerate() {
                let people = population.cohorts.year_end[sex][age];
                let base = retirement.family_base(1 - sex, partner_age(sex, age));
                let spouse = Roll::each(
                    people * p.spouse_shares[t][sex][i],
                    base * p.spouse_benefit[sex],
                );
                let widow = Roll::each(
                    people * p.widow_shares[t][sex][i],
                    base * p.widow_benefit[sex],
                );
                if self.by_age {
                    self.amounts[sex][i] = spouse.amount + widow.amount;
                }
                spouses += spouse;
                widows += widow;
            }
            self.spouses += spouses;
            self.widows += widows;
        }

        let mut dying = splat(simd, 0.0);
        for age in PARENT_AGES {
            dying +=
                population.mortality.dying[MALE][age] + population.mortality.dying[FEMALE][age];
        }
        let mut recent = [dying * (0.5 / PARENT_AGES.len() as f64), new_benefit];
        if let Some(earlier) = self.recent {
            for i in 0..2 {
                recent[i] = turned_over(earlier[i], recent[i]);
            }
        }
        self.recent = Some(recent);

        let [dying, benefit] = recent;
        let children_each = population.young / population.working_age;
        let mut children = p.retired_children.of(retirement.total.times(children_each));
        children += p.orphans.of(Roll::each(population.young * dying, benefit));
        children += p
            .adult_children
            .of(Roll::each(population.working_age, benefit));
        self.children = children.times(p.child_factor[t]);
        let families = disabled.times(children_each * p.disabled_family_factor[t]);
        self.disabled_families = p.disabled_families.of(families);
    }

    /// Applies a reform's ratios to the number of each kind.
    #[inline(always)]
    pub fn renumber(&mut self, [spouses, widows, children, families]: [f64; 4]) {
        self.spouses.people *= spouses;
        self.widows.people *= widows;
        self.children.people *= children;
        self.disabled_families.people *= families;
    }
}

/// A mean over the children on the rolls, after a year's new ones have replaced some.
#[inline(always)]
fn turned_over<S: Simd>(earlier: Lanes<S>, new: Lanes<S>) -> Lanes<S> {
    (new - earlier).mul_add(TURNOVER, earlier)
}

impl Kind {
    #[inline(always)]
    fn of<S: Simd>(self, base: Roll<S>) -> Roll<S> {
        Roll {
            people: base.people * self.rate,
            amount: base.amount * (self.rate * self.benefit),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::one;

    #[test]
    fn a_child_for_every_fourth_worker_at_half_the_benefit() {
        let kind = Kind {
            rate: 0.25,
            benefit: 0.5,
        };
        let children = kind.of(Roll::each(one(200.0), 24.0));
        assert_eq!([children.people.raw, children.amount.raw], [50.0, 600.0]);
    }

    #[test]
    fn a_seventh_of_the_children_are_new_each_year() {
        assert!((turned_over(one(100.0), one(170.0)).raw - 110.0).abs() < 1e-12);
    }

    #[test]
    fn a_reform_renumbers_each_kind_apart_and_leaves_the_amounts() {
        let roll = Roll::each(one(10.0), 3.0);
        let mut all = Dependants::new(roll.people.simd, false);
        [all.spouses, all.widows, all.children, all.disabled_families] = [roll; 4];
        all.renumber([0.5, 1.0, 1.5, 2.0]);
        let kinds = [all.spouses, all.widows, all.children, all.disabled_families];
        assert_eq!(kinds.map(|kind| kind.people.raw), [5.0, 10.0, 15.0, 20.0]);
        assert_eq!(kinds.map(|kind| kind.amount.raw), [30.0; 4]);
    }
}
