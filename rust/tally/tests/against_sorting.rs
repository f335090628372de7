use sstf_tally::{Question, Scratch, Tally};

const PATHS: usize = 6000;
const RANKS: [usize; 9] = [0, 128, 129, 171, 2924, 3000, 3076, 5400, 5999];

/// Columns that are smooth, skewed, full of ties, held at a bound and constant.
fn paths(seed: u64) -> Vec<[f64; 5]> {
    let mut state = seed;
    let draw = |_| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        let u = (state >> 11) as f64 / (1u64 << 53) as f64;
        [u - 0.5, -1.0 / u, (4.0 * u).floor(), u.min(0.51), 12.4]
    };
    (0..PATHS).map(draw).collect()
}

fn answers(paths: &[[f64; 5]], margin: f64, at_once: usize) -> Vec<f64> {
    let question = Question::new(PATHS, &RANKS, margin).unwrap();
    let mut tally = Tally::new(&question, 5, false);
    let (mut room, mut scratch) = (vec![0.0; 5 * question.room()], Scratch::default());
    let rows: Vec<&[f64]> = paths.iter().map(|path| &path[..]).collect();
    for rows in rows.chunks(at_once) {
        tally.add(&question, rows, &mut room, &mut scratch);
    }
    let mut out = vec![0.0; 5 * question.answers()];
    tally.answer(&question, &mut room, &mut out);
    out
}

/// How many ranks were missed. Any other must be right.
fn missed(paths: &[[f64; 5]], margin: f64) -> usize {
    let mut missed = 0;
    for (year, found) in answers(paths, margin, 500).chunks(11).enumerate() {
        let mut column: Vec<f64> = paths.iter().map(|path| path[year]).collect();
        column.sort_by(f64::total_cmp);
        for (rank, found) in RANKS.iter().zip(&found[2..]) {
            assert!(found.is_nan() || *found == column[*rank]);
            missed += usize::from(found.is_nan());
        }
    }
    missed
}

#[test]
fn independent_paths_give_every_rank_in_a_fraction_of_the_room() {
    assert!((0..50).all(|seed| missed(&paths(seed), 5.5) == 0));
    assert!(Question::new(PATHS, &RANKS, 5.5).unwrap().room() < PATHS / 5);
}

#[test]
fn a_rank_that_strays_is_missed_and_never_wrong() {
    assert!((0..50).map(|seed| missed(&paths(seed), 0.3)).sum::<usize>() > 0);
    let mut ordered = paths(1);
    ordered.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert!(missed(&ordered, 5.5) > 0);
    assert_eq!(missed(&ordered, PATHS as f64), 0);
}

#[test]
fn the_size_of_a_call_changes_no_bit() {
    let paths = paths(2);
    let whole = answers(&paths, 5.5, PATHS);
    assert!(
        [1, 7, 129]
            .iter()
            .all(|&size| answers(&paths, 5.5, size) == whole)
    );
    assert_eq!(whole[44..46], [12.4, 0.0]);
}

#[test]
fn ranks_must_rise_within_the_paths() {
    for ranks in [&[][..], &[3, 3], &[4, 2], &[10]] {
        assert!(Question::new(10, ranks, 5.5).is_none());
    }
}
