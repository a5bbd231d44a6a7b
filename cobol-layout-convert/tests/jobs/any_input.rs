//! The fuzz targets' checks, on seeded mutations of valid input.

pub use crate::support::exercise;

fn mutate(target: &str, rounds: usize, check: fn(&[u8])) {
    let (seeds, mut random) = (exercise::seeds(target), fastrand::Rng::with_seed(8));
    for seed in seeds.iter() {
        check(seed);
    }
    for _ in 0..crate::support::random_rounds(rounds) {
        let mut input = seeds[random.usize(..seeds.len())].clone();
        for _ in 0..random.usize(1..4) {
            let (at, from) = (random.usize(..input.len()), random.usize(..input.len()));
            let (end, piece) = (
                (at + random.usize(..12)).min(input.len()),
                input[from..(from + random.usize(1..30)).min(input.len())].to_vec(),
            );
            match random.u8(..4) {
                0 => input[at] = random.u8(..),
                1 => input[at] = input[from],
                2 => drop(input.splice(at..end, piece)),
                _ => input[at] ^= 1 << random.u8(..8),
            }
        }
        check(&input);
    }
}

#[test]
fn copybooks() {
    mutate("copybook", 600, exercise::copybook);
}

#[test]
fn framings() {
    mutate("framing", 2000, exercise::framing);
}

#[test]
fn record_bytes() {
    mutate("codecs", 400, exercise::codecs);
}

#[test]
fn json() {
    mutate("encode", 1500, exercise::encode);
}

#[test]
fn conditions() {
    mutate("condition", 600, exercise::condition);
}

#[test]
fn csv() {
    mutate("csv", 600, exercise::csv);
}

#[test]
fn rewrite() {
    mutate("rewrite", 1500, exercise::rewrite);
}

#[test]
fn amendments() {
    mutate("amendments", 1500, exercise::amendments);
}
