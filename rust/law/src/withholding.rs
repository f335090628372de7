//! The earnings test (203(b) and (f)).
//!
//! A month that is withheld in part is shared in proportion to the benefits, and what is withheld
//! from one dependant is not passed to the others under the family maximum.

use crate::member::by_month;
use crate::rules::ELIGIBILITY_AGE;
use crate::{Benefit, Entitlement, Member, Month, Rules, Step, Trace};

impl Rules {
    /// Sets what is to be withheld for a member's earnings in a year. They are taken to be spread
    /// evenly up to `stops_work`, the first month without work, from which nothing is withheld.
    #[inline]
    pub fn report_earnings(
        &self,
        member: &mut Member,
        year: i32,
        dollars: f64,
        stops_work: Option<Month>,
    ) {
        let january = Month::new(year, 1);
        let stops = stops_work.map_or(january + 12, |month| month.min(january + 12));
        let until = stops.min(member.normal);
        member.excess = self
            .law
            .earnings_test
            .at(year)
            .filter(|_| until > january)
            .and_then(|test| {
                let excess = if member.normal.year() == year {
                    let before = dollars * f64::from(until - january) / f64::from(stops - january);
                    (before - test.last_year_exempt) * test.last_year_rate
                } else {
                    (dollars - test.exempt) * test.rate
                };
                (excess > 0.0).then(|| (self.dollar(excess / 100.0), until))
            });
    }

    /// Takes reported earnings out of the `benefits` that [`Rules::pay`] gave, which stand for
    /// `months` months from `first`, and counts the months towards the increase at the normal age.
    ///
    /// Called for each month in turn this is the law's order, whole benefits from January until
    /// the excess is gone. Called once for twelve months it leaves the year's monthly average.
    pub fn withhold(
        &self,
        members: &mut [Member],
        entitlements: &mut [Entitlement],
        first: Month,
        months: i32,
        benefits: &mut [Benefit],
        trace: &mut impl Trace,
    ) {
        // A worker's earnings come first, and are charged to the whole family on that record.
        for on_own_record in [true, false] {
            for earner in 0..members.len() {
                let Some((excess, until)) = members[earner].excess else {
                    continue;
                };
                let open = (until - first).min(months);
                if excess <= 0.0 || open <= 0 || benefits[earner].disabled > 0.0 {
                    continue;
                }
                // A member's own and auxiliary amounts that this pass may take.
                let exposed = |i: usize, benefit: &Benefit, entitlements: &[Entitlement]| {
                    let tie = benefit.entitlement.map(|e| &entitlements[e]);
                    let auxiliary = match on_own_record {
                        true => {
                            tie.is_some_and(|tie| tie.worker == earner && !tie.role.is_divorced())
                        }
                        false => i == earner,
                    };
                    let own = on_own_record && i == earner;
                    (
                        if own { benefit.retired } else { 0.0 },
                        if auxiliary { benefit.auxiliary() } else { 0.0 },
                    )
                };
                let amounts = benefits
                    .iter()
                    .enumerate()
                    .map(|(i, benefit)| exposed(i, benefit, entitlements));
                let total: f64 = amounts.map(|(own, auxiliary)| own + auxiliary).sum();
                if total <= 0.0 {
                    continue;
                }
                let taken = excess.min(total * f64::from(open));
                members[earner].excess = Some((excess - taken, until));
                let kept = 1.0 - taken / (total * f64::from(months));
                let touched = ((taken / total + (1.0 - 1e-9)) as i32).min(open);

                for (i, benefit) in benefits.iter_mut().enumerate() {
                    let (own, auxiliary) = exposed(i, benefit, entitlements);
                    let (before, born) = (benefit.total(), members[i].born);
                    if own > 0.0 {
                        benefit.retired = self.dollar(own * kept);
                        let adjustment = self.worker_adjustment(born.turns(ELIGIBILITY_AGE));
                        members[i]
                            .factor
                            .credit(touched, |early| by_month(&adjustment, early));
                    }
                    if let Some(e) = benefit.entitlement.filter(|_| auxiliary > 0.0) {
                        for amount in [
                            &mut benefit.spouse,
                            &mut benefit.survivor,
                            &mut benefit.child,
                        ] {
                            *amount = self.dollar(*amount * kept);
                        }
                        let Entitlement { role, factor, .. } = &mut entitlements[e];
                        // A month counts once, though two people's earnings may fall on it.
                        let early_months = touched
                            .min(months.min(factor.changes - first) - benefit.auxiliary_months)
                            .max(0);
                        benefit.auxiliary_months += early_months;
                        factor.credit(early_months, |early| self.reduced(*role, born, early));
                    }
                    let withheld = before - benefit.total();
                    if withheld > 0.0 {
                        benefit.withheld += withheld;
                        trace.about(i);
                        trace.note(|| Step::EarningsTest {
                            earner,
                            excess,
                            withheld,
                            amount: benefit.total(),
                        });
                    }
                }
            }
        }
    }
}
