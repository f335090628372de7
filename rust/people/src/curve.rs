//! The time of an event, from one uniform draw.

use crate::inputs::AGES;

/// The share to whom an event has not yet happened, at the start of each year. Time is in years,
/// and for a person runs from January of the year of birth.
#[derive(Clone)]
pub struct Curve([f32; AGES + 1]);

impl Curve {
    /// From the probability in each year, among those who are left.
    pub fn from_hazards(hazard: impl Fn(usize) -> f64) -> Self {
        let (mut curve, mut left) = ([1.0; AGES + 1], 1.0);
        for year in 0..AGES {
            left *= 1.0 - hazard(year);
            curve[year + 1] = left as f32;
        }
        Self(curve)
    }

    /// From the share of everyone in each year.
    pub fn from_shares(shares: &[f64]) -> Self {
        let (mut curve, mut left) = ([1.0; AGES + 1], 1.0);
        for year in 0..AGES {
            left -= shares.get(year).unwrap_or(&0.0);
            curve[year + 1] = if left < 1e-9 { 0.0 } else { left as f32 };
        }
        Self(curve)
    }

    /// Of an event that happens to everyone.
    pub fn from_weights(weights: &[f64]) -> Self {
        let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        Self::from_shares(&weights.iter().map(|w| w / total).collect::<Vec<_>>())
    }

    #[inline]
    pub fn left(&self, time: f32) -> f32 {
        let year = (time as usize).min(AGES - 1);
        self.0[year] + (time - year as f32) * (self.0[year + 1] - self.0[year])
    }

    /// When only `share` are left, if ever. Within a year events are spread evenly.
    #[inline]
    pub fn time(&self, share: f64) -> Option<f32> {
        let share = share as f32;
        if share <= self.0[AGES] {
            return None;
        }
        let year = self.0[1..].partition_point(|left| *left >= share);
        let (start, end) = (self.0[year], self.0[year + 1]);
        Some(year as f32 + ((start - share) / (start - end)).min(0.999))
    }

    /// The same for someone to whom it had not happened by `start`.
    #[inline]
    pub fn time_after(&self, start: f32, draw: f64) -> Option<f32> {
        let time = self.time(draw * f64::from(self.left(start)));
        time.map(|time| time.max(start))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_inverts_the_share_left() {
        let curve = Curve::from_hazards(|year| if year < 10 { 0.1 } else { 0.0 });
        assert!((curve.time(0.855).unwrap() - 1.5).abs() < 1e-5);
        assert!((curve.time_after(3.0, 0.9).unwrap() - 4.0).abs() < 2e-3);
        assert_eq!(curve.time(0.3), None);
    }
}
