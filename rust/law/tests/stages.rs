//! The two stages and the bare arithmetic, called as a simulation calls them.

mod common;

use common::*;
use serde_json::json;
use sstf_law::formula::Adjustment;
use sstf_law::*;

const CLAIM: Month = Month::new(2034, 6);

/// A couple with PIAs of 2,180 and 720, each with every claim on the other.
fn couple(rules: &Rules, died: Option<Month>) -> ([Member; 2], Vec<Entitlement>) {
    let claims = Claims {
        retirement: Some(CLAIM),
        disability: None,
    };
    let members = [(60_000.0, died), (9_600.0, None)].map(|(dollars, died)| {
        let life = Life {
            died,
            ..Life::born(Date::new(1970, 6, 15))
        };
        let earnings = Earnings {
            first_year: 1992,
            dollars: &[dollars; 35],
        };
        let record = rules.record(&life, earnings, CLAIM, &mut ()).unwrap();
        rules.member(&life, Some(&record), claims).unwrap()
    });
    let ties = [0, 1]
        .into_iter()
        .flat_map(|i| [Role::Spouse, Role::Widow].map(|role| Claim::new(i, role, 1 - i, CLAIM)));
    (
        members,
        ties.filter_map(|claim| rules.entitlement(&members, claim).unwrap())
            .collect(),
    )
}

fn assert_near(ours: f64, expected: f64) {
    assert!((ours - expected).abs() < 1e-9, "{ours} is not {expected}");
}

#[test]
fn a_couple_goes_from_spouses_to_a_widow_without_rounding() {
    let (law, mut indexes) = flat();
    indexes["cola"]["2039"] = json!(3.33);
    let rules = rules_of(law, indexes, Rounding::Off).unwrap();
    let (mut members, ties) = couple(&rules, Some(Month::new(2040, 3)));
    let mut at = |month| {
        let mut paid = [Benefit::default(); 2];
        rules
            .pay(&mut members, &ties, month, &mut paid, &mut ())
            .unwrap();
        paid
    };
    let [he, she] = at(Month::new(2040, 3));
    assert_eq!((he.total(), she.spouse), (0.0, 0.0));
    assert_near(she.retired, 576.0 * 1.0333);
    assert_near(she.survivor, (1798.5 - 576.0) * 1.0333);
    let [he, she] = at(Month::new(2039, 11));
    assert_near(he.total(), 1744.0);
    assert_near(she.spouse, 277.5);
}

#[test]
fn the_earnings_test_gives_a_years_average_in_one_step() {
    let (law, indexes) = flat();
    let rules = rules_of(law, indexes, Rounding::Off).unwrap();
    let (mut members, mut ties) = couple(&rules, None);
    let (january, mut paid) = (Month::new(2035, 1), [Benefit::default(); 2]);
    rules.report_earnings(&mut members[0], 2035, 30_000.0, None);
    rules
        .pay(&mut members, &ties, january, &mut paid, &mut ())
        .unwrap();
    rules.withhold(&mut members, &mut ties, january, 12, &mut paid, &mut ());
    assert_near(12.0 * (paid[0].withheld + paid[1].withheld), 5000.0);
    assert_near(paid[1].retired, 576.0);
    // 5,000 touches three months of 2,021.50.
    rules
        .pay(&mut members, &ties, Month::new(2037, 6), &mut paid, &mut ())
        .unwrap();
    assert_near(paid[0].retired, 2180.0 * (1.0 - 33.0 / 180.0));
    assert_near(paid[1].spouse, 370.0 * (1.0 - 33.0 / 144.0));
}

#[test]
fn current_law_gives_the_exact_constants_of_the_cohort_engine() {
    let expected = Adjustment {
        first_years: 3.0,
        first_rate: 1.0 / 15.0,
        later_rate: 0.05,
        credit_years: 3.0,
        credit_rate: 0.08,
    };
    let rules = current_rules();
    assert_eq!(rules.worker_adjustment(2025), expected);
    assert_eq!(rules.law().survivor_floor.at(2025) / 100.0, 0.825);
}
