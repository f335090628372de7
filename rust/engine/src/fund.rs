//! The trust funds: OASI, DI, and the two as one.
//!
//! Income and cost fall at midyear. After depletion the scheduled benefits go on and reserves turn
//! negative; a second account, which cannot borrow, gives the share of benefits that is payable.
//!
//! A rule sets the whole tax from the combined funds. The two funds then share it by need.

use crate::FUNDS;
use crate::drivers::{CORPORATE_BOND_RETURN, EQUITY_RETURN, INFLATION, REAL_INTEREST};
use crate::economy::Economy;
use crate::inputs::{Inputs, Result, index};
use crate::lanes::{Lanes, splat};
use crate::rules::Stabilised;
use crate::vectors::Simd;

pub const COMBINED: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Financing {
    Statutory,
    /// The tax follows cost from the year in which reserves would fall below the target.
    EventualPayAsYouGo,
    PurePayAsYouGo,
}

pub struct Parameters {
    reserves: [f64; 2],
    /// Percent, in the year before the first.
    effective_yield: f64,
    /// By year, the share of its gap to the rate on new issues that the yield closes.
    yield_adjustment: Vec<f64>,
    tax_rate: Vec<[f64; 2]>,
    /// Tax collected over tax owed.
    collection: Vec<f64>,
    /// Income tax on benefits, as a share of them.
    benefit_tax_share: Vec<[f64; 2]>,
    /// Percent of payroll.
    transfers: Vec<[f64; 2]>,
    /// Per beneficiary, as a share of the wage index.
    administration: [f64; 2],
    railroad_share: [f64; 2],
    /// Shares of reserves in equities and in corporate bonds.
    portfolio: Vec<[f64; 2]>,
    financing: Vec<Financing>,
    /// Year-end reserves under pay-as-you-go, in percent of the year's cost.
    target_fund_ratio: Vec<f64>,
    payable_only: Vec<f64>,
}

impl Parameters {
    pub fn new(inputs: &Inputs, years: usize) -> Result<Self> {
        use Financing::{EventualPayAsYouGo, PurePayAsYouGo, Statutory};
        let kinds = [Statutory, EventualPayAsYouGo, PurePayAsYouGo];
        let financing = inputs.rows::<f64>("pay_as_you_go", years)?.into_iter();
        Ok(Self {
            reserves: inputs.get("reserves")?,
            effective_yield: inputs.get("effective_yield")?,
            yield_adjustment: inputs.rows("yield_adjustment", years)?,
            tax_rate: inputs.rows("payroll_tax_rate", years)?,
            collection: inputs.rows("collection_factor", years)?,
            benefit_tax_share: inputs.rows("benefit_tax_share", years)?,
            transfers: inputs.rows("transfers", years)?,
            administration: inputs.get("administration")?,
            railroad_share: inputs.get("railroad_share")?,
            portfolio: inputs.rows("portfolio", years)?,
            financing: financing
                .map(|code| Ok(kinds[index(code, kinds.len(), "pay_as_you_go")?]))
                .collect::<Result<_>>()?,
            target_fund_ratio: inputs.rows("target_fund_ratio", years)?,
            payable_only: inputs.rows("payable_only", years)?,
        })
    }

    /// What one point of payroll tax raises.
    #[inline(always)]
    pub fn tax_base<S: Simd>(&self, t: usize, economy: &Economy<S>) -> Lanes<S> {
        economy.taxed_payroll * (self.collection[t] * 0.01)
    }
}

/// One fund in one year.
#[derive(Clone, Copy)]
pub struct Account<S: Simd> {
    pub payroll_tax: Lanes<S>,
    pub benefit_tax: Lanes<S>,
    /// From the general fund.
    pub transfers: Lanes<S>,
    /// From the other fund, under a rule.
    pub interfund: Lanes<S>,
    pub benefits: Lanes<S>,
    pub administration: Lanes<S>,
    pub railroad: Lanes<S>,
    pub interest: Lanes<S>,
    /// The part of interest that private assets earned beyond the effective yield.
    pub excess_return: Lanes<S>,
    pub opening: Lanes<S>,
    pub reserves: Lanes<S>,
    /// The share of scheduled benefits that reserves and income can pay, and income alone.
    pub payable: Lanes<S>,
    pub payable_from_income: Lanes<S>,
    /// Reserves if no more is ever paid than is payable.
    unborrowed: Lanes<S>,
    /// The other fund's debt. Reserves cover it before they buy private assets, or the two funds
    /// would hold more of those than they own together.
    lent: Lanes<S>,
}

/// What a dollar grows to over a year.
#[derive(Clone, Copy)]
pub struct Accrual<S: Simd> {
    pub year: Lanes<S>,
    pub half_year: Lanes<S>,
    /// The portfolio's return beyond the effective yield.
    excess: Lanes<S>,
}

impl<S: Simd> Account<S> {
    #[inline(always)]
    fn new(reserves: Lanes<S>) -> Self {
        let zero = splat(reserves.simd, 0.0);
        Self {
            payroll_tax: zero,
            benefit_tax: zero,
            transfers: zero,
            interfund: zero,
            benefits: zero,
            administration: zero,
            railroad: zero,
            interest: zero,
            excess_return: zero,
            opening: reserves,
            reserves,
            payable: zero,
            payable_from_income: zero,
            unborrowed: reserves,
            lent: zero,
        }
    }

    /// Without interest.
    #[inline(always)]
    pub fn income(&self) -> Lanes<S> {
        self.payroll_tax + self.benefit_tax + self.transfers + self.interfund
    }

    #[inline(always)]
    pub fn cost(&self) -> Lanes<S> {
        self.benefits + self.administration + self.railroad
    }

    /// What private assets earn on opening reserves beyond the effective yield. A debt holds none.
    #[inline(always)]
    fn excess_on(&self, opening: Lanes<S>, accrual: Accrual<S>) -> Lanes<S> {
        (opening - self.lent).at_least(0.0) * accrual.excess
    }

    /// Opening reserves at the end of the year.
    #[inline(always)]
    fn carry(&self, opening: Lanes<S>, accrual: Accrual<S>) -> Lanes<S> {
        opening * accrual.year + self.excess_on(opening, accrual)
    }

    /// The payroll tax that takes reserves from `opening` to `target` times this year's cost.
    #[inline(always)]
    fn tax_needed(&self, opening: Lanes<S>, accrual: Accrual<S>, target: f64) -> Lanes<S> {
        let gap = (self.cost() * target - self.carry(opening, accrual)) / accrual.half_year;
        gap + self.cost() - self.benefit_tax - self.transfers
    }

    #[inline(always)]
    fn close(&mut self, accrual: Accrual<S>, payable_only: bool) {
        // Benefits that are not paid are not taxed either.
        let net_benefits = (self.benefits - self.benefit_tax).at_least(1e-300);
        let income = self.payroll_tax + self.transfers + self.interfund
            - self.administration
            - self.railroad;
        let means = self.carry(self.unborrowed, accrual) / accrual.half_year + income;
        self.payable_from_income = (income / net_benefits).clamp(0.0, 1.0);
        self.payable = (means / net_benefits).clamp(0.0, 1.0);
        self.unborrowed = ((means - net_benefits) * accrual.half_year).at_least(0.0);
        if payable_only {
            self.benefits *= self.payable;
            self.benefit_tax *= self.payable;
        }
        let flow = self.income() - self.cost();
        self.opening = self.reserves;
        self.excess_return = self.excess_on(self.opening, accrual);
        self.interest = self.opening * (accrual.year - 1.0)
            + flow * (accrual.half_year - 1.0)
            + self.excess_return;
        self.reserves = self.opening + flow + self.interest;
    }
}

pub struct Funds<S: Simd> {
    pub accounts: [Account<S>; FUNDS],
    pub accrual: Accrual<S>,
    /// One on the paths where eventual pay-as-you-go has begun.
    following_cost: Lanes<S>,
    /// One on the paths where a rule has begun to share the tax by need.
    sharing: Lanes<S>,
}

impl<S: Simd> Funds<S> {
    #[inline(always)]
    pub fn new(simd: S, p: &Parameters) -> Self {
        let (zero, [oasi, di]) = (splat(simd, 0.0), p.reserves);
        let year = splat(simd, 1.0 + p.effective_yield * 0.01);
        Self {
            accounts: [
                Account::new(zero + oasi),
                Account::new(zero + di),
                Account::new(zero + oasi + di),
            ],
            accrual: Accrual {
                year,
                half_year: year.sqrt(),
                excess: zero,
            },
            following_cost: zero,
            sharing: zero,
        }
    }

    /// Books a year's scheduled cost, and returns the combined fund ratio at its start.
    #[inline(always)]
    pub fn spend(
        &mut self,
        p: &Parameters,
        t: usize,
        economy: &Economy<S>,
        benefits: [Lanes<S>; 2],
        beneficiaries: [Lanes<S>; 2],
    ) -> Lanes<S> {
        for fund in 0..2 {
            let account = &mut self.accounts[fund];
            account.benefits = benefits[fund];
            account.benefit_tax = benefits[fund] * p.benefit_tax_share[t][fund];
            account.railroad = benefits[fund] * p.railroad_share[fund];
            account.administration =
                beneficiaries[fund] * economy.wage_index() * (p.administration[fund] * 1e-6);
            account.transfers = economy.payroll * (p.transfers[t][fund] * 0.01);
        }
        let [oasi, di, both] = &mut self.accounts;
        both.benefits = oasi.benefits + di.benefits;
        both.benefit_tax = oasi.benefit_tax + di.benefit_tax;
        both.railroad = oasi.railroad + di.railroad;
        both.administration = oasi.administration + di.administration;
        both.transfers = oasi.transfers + di.transfers;
        both.reserves / both.cost() * 100.0
    }

    /// Collects the payroll tax and closes the year.
    #[inline(always)]
    pub fn close(
        &mut self,
        p: &Parameters,
        t: usize,
        drivers: &[Lanes<S>],
        economy: &Economy<S>,
        stabilised: Option<Stabilised<S>>,
    ) {
        self.earn(p, t, drivers);
        let [oasi, di, _] = &mut self.accounts;
        oasi.lent = (0.0 - di.reserves).at_least(0.0);
        di.lent = (0.0 - oasi.reserves).at_least(0.0);

        let (rates, base) = (p.tax_rate[t], p.tax_base(t, economy));
        let rate = rates[0] + rates[1];
        let (zero, mut total) = (splat(base.simd, 0.0), base * rate);
        let oasi = total * (rates[0] / rate.max(1e-300));
        for (account, tax) in self.accounts.iter_mut().zip([oasi, total - oasi, total]) {
            (account.payroll_tax, account.interfund) = (tax, zero);
        }

        let mut repaying = zero;
        if let Some(rule) = stabilised {
            total = (rule.tax_rise + rate).at_least(0.0) * base;
            self.sharing = self.sharing.at_least(rule.stepped);
            self.share_if_short(rule.lowest_ratio * 0.01);
        }
        if p.financing[t] != Financing::Statutory {
            let (both, target) = (&self.accounts[COMBINED], p.target_fund_ratio[t] * 0.01);
            let needed = both.tax_needed(both.reserves, self.accrual, target);
            self.following_cost = match p.financing[t] {
                Financing::PurePayAsYouGo => zero + 1.0,
                _ => total.if_below(needed, 1.0, self.following_cost),
            };
            repaying = self.following_cost;
            total = repaying.if_below(0.5, total, needed.at_least(0.0));
            self.sharing = self.sharing.at_least(repaying);
            self.share_if_short(target);
        }
        if stabilised.is_some() || p.financing[t] != Financing::Statutory {
            self.share(total, repaying);
        }
        for account in &mut self.accounts {
            account.close(self.accrual, p.payable_only[t] != 0.0);
        }
    }

    /// Begins to share where the statutory tax would leave either fund below `target`.
    #[inline(always)]
    fn share_if_short(&mut self, target: f64) {
        for account in &self.accounts[..COMBINED] {
            let needed = account.tax_needed(account.reserves, self.accrual, target);
            self.sharing = account.payroll_tax.if_below(needed, 1.0, self.sharing);
        }
    }

    /// Splits a rule's tax so that both funds end the year with the same fund ratio. What even a
    /// tax of zero cannot achieve is a transfer. A combined debt stays where it arose, unless the
    /// rule is `repaying` it.
    #[inline(always)]
    fn share(&mut self, total: Lanes<S>, repaying: Lanes<S>) {
        let [oasi, di, both] = &mut self.accounts;
        let counted = both.reserves.if_below(0.0, repaying, 1.0);
        let own = oasi.tax_needed(oasi.reserves * counted, self.accrual, 0.0);
        let other = di.tax_needed(di.reserves * counted, self.accrual, 0.0);
        let due = own + (total - own - other) * (oasi.cost() / both.cost());
        let due = self.sharing.if_below(0.5, oasi.payroll_tax, due);
        oasi.payroll_tax = due.at_least(0.0).at_most(total);
        oasi.interfund = due - oasi.payroll_tax;
        (di.payroll_tax, di.interfund) = (total - oasi.payroll_tax, 0.0 - oasi.interfund);
        both.payroll_tax = total;
    }

    #[inline(always)]
    fn earn(&mut self, p: &Parameters, t: usize, drivers: &[Lanes<S>]) {
        let prices = drivers[INFLATION].mul_add(0.01, 1.0);
        let new_issues = drivers[REAL_INTEREST].mul_add(0.01, 1.0) * prices;
        let year =
            (new_issues - self.accrual.year).mul_add(p.yield_adjustment[t], self.accrual.year);
        let mut excess = splat(year.simd, 0.0);
        for (driver, share) in [EQUITY_RETURN, CORPORATE_BOND_RETURN]
            .into_iter()
            .zip(p.portfolio[t])
        {
            excess += (drivers[driver].mul_add(0.01, 1.0) * prices - year) * share;
        }
        self.accrual = Accrual {
            year,
            half_year: year.sqrt(),
            excess,
        };
    }
}
