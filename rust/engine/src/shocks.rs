//! Standard normal shocks as a pure function of (seed, process name, path, step, component).
//!
//! The generator is Philox4x32-10 (Salmon and others, 2011), keyed by the seed. Its counter holds
//! the path, the component, half the step and a hash of the name. Box and Muller's transform turns
//! each output into the shocks of an even step and of the odd step after it.

use std::hint::black_box;

use crate::lanes::Lanes;
use crate::math;
use crate::vectors::{Aligned, Simd, stage};

pub const MAX_PATHS: u64 = 1 << 32;
pub const MAX_COMPONENTS: usize = 1 << 12;
pub const MAX_STEPS: usize = 1 << 21;

const LOW: u64 = 0xffff_ffff;
const MULTIPLIERS: [u32; 2] = [0xd251_1f53, 0xcd9e_8d57];

/// The 64-bit FNV-1a hash of a process's name: the high half of the counter.
pub fn stream(name: &str) -> u64 {
    name.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

/// The low half of the counter. Its three parts do not overlap, so places can be added.
#[inline(always)]
pub fn place(path: u64, step: usize, component: usize) -> u64 {
    path | (component as u64) << 32 | (step as u64 / 2) << 44
}

/// The outputs of two counters, each given as its low and high half.
///
/// A round must wait for the one before, so the two take turns and fill each other's pauses.
/// Words travel in the low halves of `u64`s, where a vector unit multiplies them.
#[inline(always)]
fn philox(multipliers: [u32; 2], key: u64, counters: [[u64; 2]; 2]) -> [[u64; 2]; 2] {
    let mut both = [[0; 4]; 2];
    for (words, [low, high]) in both.iter_mut().zip(counters) {
        *words = [low, low >> 32, high, high >> 32];
    }
    let (mut key0, mut key1) = (key & LOW, key >> 32);
    for _ in 0..10 {
        for words in &mut both {
            let first = (words[0] & LOW) * u64::from(multipliers[0]);
            let second = (words[2] & LOW) * u64::from(multipliers[1]);
            *words = [
                (second >> 32) ^ words[1] ^ key0,
                second,
                (first >> 32) ^ words[3] ^ key1,
                first,
            ];
        }
        key0 += 0x9e37_79b9;
        key1 += 0xbb67_ae85;
    }
    [joined(both[0]), joined(both[1])]
}

#[inline(always)]
fn joined(words: [u64; 4]) -> [u64; 2] {
    [
        words[0] & LOW | words[1] << 32,
        words[2] & LOW | words[3] << 32,
    ]
}

/// The top 52 bits as a number from 1 up to 2.
#[inline(always)]
fn one_to_two(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | bits >> 12)
}

/// Counters for which shocks are wanted again and again, at different offsets.
pub struct Counters {
    places: Aligned<u64>,
    streams: Aligned<u64>,
    /// Each counter's shock of the even step and of the odd step, from the last `draw`.
    pub drawn: [Aligned<f64>; 2],
}

impl Counters {
    /// From pairs of a stream and a place. Spare counters make up two halves of whole vectors.
    pub fn new(pairs: &[(u64, u64)]) -> Self {
        let count = pairs.len().next_multiple_of(16);
        let (mut streams, mut places) = (Aligned::new(count), Aligned::new(count));
        for (i, pair) in pairs.iter().enumerate() {
            (streams[i], places[i]) = *pair;
        }
        Self {
            places,
            streams,
            drawn: [Aligned::new(count), Aligned::new(count)],
        }
    }

    /// Draws at each place plus `offset`.
    ///
    /// The compiler vectorises these flat loops. Three short ones overlap better in the processor
    /// than one long one, and the divider's work is spread over two of them.
    #[inline(always)]
    pub fn draw(&mut self, seed: u64, offset: u64) {
        let [even, odd] = &mut self.drawn;
        let (half, count) = (self.places.len() / 2, self.places.len() / 2 * 2);
        let (even, odd) = (&mut even[..count], &mut odd[..count]);
        let (places, streams) = (halves(&self.places, half), halves(&self.streams, half));
        let (radii, angles) = (halves_mut(even, half), halves_mut(odd, half));
        // Known to the compiler, they are merged with a shift into a slow 64-bit multiplication.
        let multipliers = black_box(MULTIPLIERS);
        for i in 0..half {
            let counters = [
                [places[0][i].wrapping_add(offset), streams[0][i]],
                [places[1][i].wrapping_add(offset), streams[1][i]],
            ];
            for (j, [first, second]) in philox(multipliers, seed, counters).into_iter().enumerate()
            {
                radii[j][i] = 2.0 - one_to_two(first);
                angles[j][i] = one_to_two(second) - 1.5;
            }
        }
        for value in even.iter_mut() {
            *value = -2.0 * math::ln(*value);
        }
        for i in 0..count {
            let (radius, (cos, sin)) = (even[i].sqrt(), math::cos_sin(odd[i]));
            (even[i], odd[i]) = (radius * cos, radius * sin);
        }
    }
}

#[inline(always)]
fn halves<T>(values: &[T], half: usize) -> [&[T]; 2] {
    [&values[..half], &values[half..][..half]]
}

#[inline(always)]
fn halves_mut<T>(values: &mut [T], half: usize) -> [&mut [T]; 2] {
    let (first, second) = values.split_at_mut(half);
    [first, &mut second[..half]]
}

/// The shocks of one block of paths, a step at a time.
pub struct Shocks<S: Simd> {
    simd: S,
    counters: Counters,
    pub current: Vec<Lanes<S>>,
}

impl<S: Simd> Shocks<S> {
    /// `streams` gives each process's stream and its number of components.
    #[inline(always)]
    pub fn new(zero: Lanes<S>, streams: &[(u64, usize)]) -> Self {
        let mut counters = Vec::new();
        for &(stream, components) in streams {
            for component in 0..components {
                for lane in 0..S::F64_LANES {
                    counters.push((stream, place(lane as u64, 0, component)));
                }
            }
        }
        Self {
            simd: zero.simd,
            counters: Counters::new(&counters),
            current: vec![zero; counters.len() / S::F64_LANES],
        }
    }

    /// Steps must come in order from zero. Without a seed the shocks stay zero.
    #[inline(always)]
    pub fn step(&mut self, seed: Option<u64>, first_path: u64, step: usize) {
        let Some(seed) = seed else { return };
        if step.is_multiple_of(2) {
            let offset = place(first_path, step, 0);
            stage!(self.simd, self.counters.draw(seed, offset));
        }
        let drawn = self.counters.drawn[step % 2].chunks_exact(S::F64_LANES);
        for (shock, values) in self.current.iter_mut().zip(drawn) {
            shock.values_mut().copy_from_slice(values);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn philox_gives_its_published_test_vectors() {
        let pi = [0x85a3_08d3_243f_6a88, 0x0370_7344_1319_8a2e];
        for (key, counter, output) in [
            (0, [0; 2], [0xe169_c58d_6627_e8d5, 0x9b00_dbd8_bc57_ac4c]),
            (
                u64::MAX,
                [u64::MAX; 2],
                [0x41c8_3b0e_408f_276d, 0x6d54_51fd_a20b_c7c6],
            ),
            (
                0x299f_31d0_a409_3822,
                pi,
                [0x94fd_cceb_d16c_fe09, 0x2412_6ea1_5001_e420],
            ),
        ] {
            assert_eq!(philox(MULTIPLIERS, key, [counter, [1, 2]])[0], output);
            assert_eq!(philox(MULTIPLIERS, key, [[1, 2], counter])[1], output);
        }
    }

    #[test]
    fn names_hash_as_fnv_1a() {
        assert_eq!(stream("a"), 0xaf63_dc4c_8601_ec8c);
    }
}
