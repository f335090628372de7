//! Against the answers of SSA's own calculator, AnyPIA.

mod common;

use serde_json::Value;

#[test]
fn every_household_matches_to_the_cent() {
    let rules = common::current_rules();
    let cases = include_str!("../../../tests/cases/benefits.jsonl");
    let mut misses = Vec::new();
    for (line, case) in (1..).zip(cases.lines()) {
        let case: Value = serde_json::from_str(case).unwrap();
        let (household, on) = (&case["household"], case["on"].as_str().unwrap());
        let answer = common::ask(
            &rules,
            &household["worker"],
            household["family"].as_array().unwrap(),
            on,
        );
        let answer = match answer {
 Ok(answer) => serde_json::to_value(answer).unwrap(),
 Err(error) => { misses.push(format!("line {line}: {error}")); continue; } };
        for (name, expected) in case["expected"].as_object().unwrap() {
            if answer[name] != *expected {
                misses.push(format!(
                    "line {line}, {}: {name} is {}, not {expected}",
                    case["kind"], answer[name]
                ));
            }
        }
    }
    assert_eq!(cases.lines().count(), 199);
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
