//! Lin's quarterly recursion for the combined fund (equation 4.9).
//!
//! ```text
//! F' = F exp(return) - benefit x beneficiaries + contribution x workers x (2 - exp(unemployment))
//! ```
//!
//! The benefit and the contribution each grow with one series of the economy, in the same quarter.

use crate::inputs::{Inputs, Result, ensure};
use crate::math::exp;

/// What an amount grows with, as a place in the economy.
#[derive(Clone, Copy, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
enum Indexing {
    Prices = 0,
    Wages = 2,
}

const RETURN: usize = 1;
const UNEMPLOYMENT: usize = 3;

/// Fills `out[path, quarter]` with contributions, benefits, interest and closing reserves.
///
/// `economy[path, quarter]` holds inflation, the log return, wage growth and ln(1 + unemployment),
/// all times 100. The inputs are the opening `reserves`; `workers` and `beneficiaries` by quarter;
/// `amounts`, the yearly contribution and benefit per head in the quarter before the first; and
/// `indexing`, what each of those two grows with.
pub fn quarterly_fund(inputs: &Inputs, economy: &[[f64; 4]], out: &mut [[f64; 4]]) -> Result<()> {
    let workers: Vec<f64> = inputs.list("workers")?;
    let quarters = workers.len();
    let beneficiaries: Vec<f64> = inputs.rows("beneficiaries", quarters)?;
    let opening: f64 = inputs.get("reserves")?;
    let amounts: [f64; 2] = inputs.get("amounts")?;
    let indexing: [Indexing; 2] = inputs.typed("indexing")?;
    inputs.all_read()?;
    ensure!(
        quarters > 0 && economy.len() == out.len() && out.len().is_multiple_of(quarters),
        "the economy must hold whole paths of {quarters} quarters"
    );
    for (economy, out) in economy.chunks(quarters).zip(out.chunks_mut(quarters)) {
        // Thousands of people times dollars a year, to billions a quarter.
        let mut amounts = amounts.map(|amount| amount * 0.25e-6);
        let mut reserves = opening;
        for (t, (rates, row)) in economy.iter().zip(out).enumerate() {
            for (amount, series) in amounts.iter_mut().zip(indexing) {
                *amount *= 1.0 + rates[series as usize] / 100.0;
            }
            let contributions = amounts[0] * workers[t] * (2.0 - exp(rates[UNEMPLOYMENT] / 100.0));
            let benefits = amounts[1] * beneficiaries[t];
            let interest = reserves * (exp(rates[RETURN] / 100.0) - 1.0);
            reserves += contributions - benefits + interest;
            *row = [contributions, benefits, interest, reserves];
        }
    }
    Ok(())
}
