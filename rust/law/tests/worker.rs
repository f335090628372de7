//! A worker's own benefit, worked by hand in the flat economy of `common`.

mod common;

use common::*;
use serde_json::{Value, json};
use sstf_law::{Date, Month, Rounding, Step};

fn paid(more: Value, on: &str) -> f64 {
    ask(&flat_rules(), &worker(more), &[], on)
        .unwrap()
        .worker
        .unwrap()
}

fn computation_years(steps: &[Step]) -> Option<i32> {
    steps.iter().find_map(|step| match step {
        Step::Eligibility {
            computation_years, ..
        } => Some(*computation_years),
        _ => None,
    })
}

#[test]
fn only_those_born_on_the_second_can_claim_sixty_months_early() {
    // 59 months take 20% + 23 × 5/12%, and 60 take 30%.
    assert_eq!(paid(json!({"claims": "2032-07"}), "2032-07"), 1535.0);
    assert_eq!(
        paid(
            json!({"born": "1970-06-02", "claims": "2032-06"}),
            "2032-06"
        ),
        1526.0
    );
    assert_eq!(
        paid(
            json!({"born": "1970-06-01", "claims": "2032-06"}),
            "2032-06"
        ),
        1535.0
    );
}

#[test]
fn a_birthday_on_new_years_day_belongs_to_the_year_before() {
    let normal = |day| flat_rules().normal_month(Date::new(1960, 1, day));
    assert_eq!(
        [normal(1), normal(2)],
        [Month::new(2026, 10), Month::new(2027, 1)]
    );
}

#[test]
fn credits_for_delay_come_in_january_or_at_seventy() {
    // 7 months of credit by the end of 2037, and 15 in all.
    assert_eq!(paid(json!({"claims": "2038-09"}), "2038-12"), 2281.0);
    assert_eq!(paid(json!({"claims": "2038-09"}), "2039-01"), 2398.0);
    assert_eq!(paid(json!({"claims": "2040-06"}), "2040-06"), 2703.0);
    assert_eq!(paid(json!({"claims": "2042-03"}), "2042-03"), 2703.0);
}

#[test]
fn later_earnings_count_from_the_next_january() {
    // 144,000 replaces 60,000, which adds 200 to the AIME and 64 to the PIA.
    let earnings = with(earning(60_000.0, 1992, 2026), json!({"2038": 144_000}));
    let more = json!({"claims": "2037-06", "earnings": earnings});
    assert_eq!(
        [paid(more.clone(), "2038-12"), paid(more, "2039-01")],
        [2180.0, 2244.0]
    );
}

#[test]
fn a_disability_freezes_the_record_through_retirement_and_death() {
    let more = json!({"disabled": "2012-03-15", "claims": "2012-09", "earnings": earning(60_000.0, 1992, 2011)});
    let at = |more: &Value, on| ask(&flat_rules(), &worker(more.clone()), &[], on).unwrap();
    let (before, after) = (at(&more, "2037-05"), at(&more, "2037-06"));
    assert_eq!(
        (before.benefits[0].disabled, before.family_maximum),
        (2180.0, 3270.0)
    );
    assert_eq!(
        (after.benefits[0].retired, after.family_maximum),
        (2180.0, 3941.2)
    );
    // Of 20 years, 4 drop out in life and 5 at death.
    assert_eq!(computation_years(&after.steps[0]), Some(16));
    let dead = at(&with(more, json!({"died": "2020-01-15"})), "2020-01");
    assert_eq!(
        (computation_years(&dead.steps[0]), dead.family_maximum),
        (Some(15), 3941.2)
    );
}

#[test]
fn years_of_a_past_disability_are_left_out_of_a_retirement_benefit() {
    // 40 years less 10 frozen and 5 dropped: 20 years of earnings over 25 give an AIME of 4,000.
    let more = json!({"disabled": "2012-03-15", "recovered": "2022-01", "claims": "2037-06", "earnings": earning(60_000.0, 1992, 2011)});
    assert_eq!(paid(more, "2037-06"), 1860.0);
}

#[test]
fn the_freeze_is_disregarded_where_it_would_cost() {
    // Frozen, the AIME is 1,000. Thawed, 15 years at 120,000 and 20 at 12,000 give 4,857.
    let earnings = with(
        earning(12_000.0, 1992, 2011),
        earning(120_000.0, 2013, 2027),
    );
    let more = json!({"disabled": "2012-03-15", "claims": "2012-09", "earnings": earnings});
    assert_eq!(
        [paid(more.clone(), "2037-05"), paid(more, "2037-06")],
        [900.0, 2134.0]
    );
}

#[test]
fn a_disability_after_early_retirement_keeps_only_the_months_drawn() {
    // Retired for 12 months before the disability benefit starts in July 2033.
    let more = json!({"claims": "2032-07", "disabled": "2033-01-15", "earnings": earning(60_000.0, 1992, 2031)});
    assert_eq!(
        [paid(more.clone(), "2033-06"), paid(more, "2033-07")],
        [1535.0, 2034.0]
    );
}

#[test]
fn the_uninsured_get_a_plain_answer() {
    let earnings = with(earning(60_000.0, 1992, 2000), json!({"2001": 5_999}));
    let short = worker(json!({"claims": "2037-06", "earnings": earnings}));
    let answer = ask(
        &flat_rules(),
        &short,
        &[relative("spouse", "1970-06-15", "2037-06")],
        "2037-06",
    )
    .unwrap();
    assert_eq!(
        (answer.pia, answer.worker, answer.family),
        (0.0, Some(0.0), vec![0.0])
    );
    assert!(answer.notes[0].contains("39 quarters of coverage, of the 40 needed"));
}

#[test]
fn disability_needs_recent_work() {
    let insured = |disabled: &str, first, last| {
        let worker =
            worker(json!({"disabled": disabled, "earnings": earning(60_000.0, first, last)}));
        ask(&flat_rules(), &worker, &[], "2013-01")
            .unwrap()
            .insured
            .disability
    };
    // The 40 quarters start in January 2002, or in April.
    assert!(insured("2011-12-15", 1992, 2006));
    assert!(!insured("2012-01-15", 1992, 2006));
    // At 27, half of the 24 quarters since 21; at 22, 6 of the last 12.
    assert!(insured("1997-06-15", 1994, 1996));
    assert!(!insured("1997-06-15", 1995, 1996));
    assert!(insured("1992-06-15", 1990, 1991));
}

#[test]
fn the_special_minimum_is_the_published_one() {
    // SSA's table for December 2017 gives 848.80 for 30 years of coverage.
    let pia = |worker: &Value| ask(&current_rules(), worker, &[], "2017-12").unwrap().pia;
    let history = include_str!("../../../python/sstf/law/history.csv")
        .lines()
        .skip(1);
    let least: Value = history
        .map(|line| line.split(',').collect::<Vec<_>>())
        .filter(|row| ("1957".."1987").contains(&row[0]))
        .map(|row| (row[0], json!(row[5].parse::<f64>().unwrap())))
        .collect();
    assert_eq!(
        pia(&json!({"born": "1928-06-15", "earnings": least})),
        848.8
    );
}

#[test]
fn the_steps_add_up() {
    let earnings = with(earning(60_000.0, 1990, 2026), json!({"2027": 200_000}));
    let (law, mut indexes) = flat();
    indexes["cola"]["2033"] = json!(3.3);
    let rules = rules_of(law, indexes, Rounding::Statutory).unwrap();
    let answer = ask(
        &rules,
        &worker(json!({"claims": "2034-06", "earnings": earnings})),
        &[],
        "2034-06",
    )
    .unwrap();
    let steps = serde_json::to_value(&answer.steps[0]).unwrap();
    let named = |name: &str| -> Vec<&Value> {
        steps
            .as_array()
            .unwrap()
            .iter()
            .filter(|step| step["step"] == name)
            .collect()
    };
    let counted: Vec<f64> = named("earnings")
        .iter()
        .filter(|year| year["counts"] == true)
        .map(|year| year["indexed"].as_f64().unwrap())
        .collect();
    assert_eq!((counted.len(), counted.iter().sum()), (35, 2_190_000.0));
    assert_eq!(named("aime")[0]["aime"], 5214.0);
    assert_eq!(named("formula")[0]["pia"], 2248.4);
    assert_eq!(
        named("cola")
            .iter()
            .map(|step| &step["pia"])
            .collect::<Vec<_>>(),
        [2248.4, 2322.5]
    );
    assert_eq!(named("own")[0]["amount"], 1858.0);
}
