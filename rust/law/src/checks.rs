//! What a law and its indexes must satisfy. Each parameter's own range is its declaration's job.

use std::ops::RangeInclusive;

use crate::error::ensure;
use crate::rules::INDEXING_LAG;
use crate::{ByYear, Indexes, Law, Result};

fn covers<T>(name: &str, series: &ByYear<T>, years: &RangeInclusive<i32>) -> Result<()> {
    let (first, last) = (years.start(), years.end());
    let missing = years.clone().find(|year| !series.stated().contains(year));
    ensure!(
        missing.is_none(),
        name,
        "{} has no entry; give every year from {first} to {last}",
        missing.unwrap_or(*first)
    );
    Ok(())
}

fn positive(name: &str, series: &ByYear<f64>) -> Result<()> {
    for (year, value) in series.iter() {
        ensure!(
            *value > 0.0 && value.is_finite(),
            format!("{name}.{year}"),
            "{value} should be above zero"
        );
    }
    Ok(())
}

pub(crate) fn check(law: &Law, indexes: &Indexes) -> Result<()> {
    let wages = indexes.wage_index.stated();
    let last = indexes
        .wage_index
        .iter()
        .last()
        .map_or(*wages.end(), |(year, _)| year);
    let first = *law.bend_points.stated().start();
    let years = first..=last.max(first);
    covers(
        "wage_index",
        &indexes.wage_index,
        &((first - INDEXING_LAG).min(*wages.start())..=*years.end()),
    )?;
    covers("cola", &indexes.cola, &years)?;
    covers("bend_points", &law.bend_points, &years)?;
    covers(
        "family_maximum_bend_points",
        &law.family_maximum_bend_points,
        &years,
    )?;
    covers("earnings_test", &law.earnings_test, &years)?;
    covers("taxable_maximum", &law.taxable_maximum, &wages)?;
    for (name, series) in [
        ("wage_index", &indexes.wage_index),
        ("current_taxable_maximum", &law.current_taxable_maximum),
        ("quarter_of_coverage", &law.quarter_of_coverage),
        ("year_of_coverage", &law.year_of_coverage),
    ] {
        covers(name, series, &wages)?;
        positive(name, series)?;
    }
    if let Some(prices) = &indexes.prices {
        positive("prices", prices)?;
    }
    for year in years {
        for (bends, factors, formula) in [
            ("bend_points", "formula_factors", law.formula(year)),
            (
                "family_maximum_bend_points",
                "family_maximum_factors",
                law.family_formula(year),
            ),
        ] {
            let (points, given) = (formula.bend_points, formula.factors);
            ensure!(
                points.is_sorted(),
                format!("{bends}.{year}"),
                "{points:?} should be rising"
            );
            ensure!(
                given.len() == points.len() + 1,
                format!("{factors}.{year}"),
                "{given:?} should be one more in number than the bend points, {points:?}"
            );
        }
        let normal = law.normal_retirement_age.at(year);
        for (name, age) in [
            (
                "earliest_retirement_age",
                law.earliest_retirement_age.at(year),
            ),
            ("earliest_widow_age", law.earliest_widow_age.at(year)),
        ] {
            ensure!(
                age <= normal,
                format!("{name}.{year}"),
                "{age} should not be above the normal retirement age, {normal}"
            );
        }
        if let Some(minimum) = law.special_minimum.at(year) {
            ensure!(
                minimum.year >= first,
                format!("special_minimum.{year}"),
                "its year, {}, is before the first COLA, of {first}",
                minimum.year
            );
        }
    }
    Ok(())
}
