//! The cases that the criterion benchmarks and `cargo xtask` share.

pub mod compare;
pub mod kernel;
#[cfg(doctest)]
mod manual;

use std::time::{Duration, Instant};

/// The same numbers from −1 to 1 for the same seed, by SplitMix64.
pub fn random_numbers(seed: u64) -> impl Iterator<Item = f64> {
    (1_u64..).map(move |index| {
        let mut bits = seed.wrapping_add(index.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    })
}

/// Runs `work` with rayon held to one thread.
pub fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.expect("one thread can be started").install(work)
}

/// The least time that `run` takes for each contender. They take turns of `passes` timed runs, for
/// at least five rounds and `budget` of time, so that a busy machine slows all alike.
pub fn least_times<C: Copy, const N: usize>(
    contenders: [C; N],
    passes: usize,
    budget: Duration,
    mut run: impl FnMut(C),
) -> [Duration; N] {
    let (began, mut least) = (Instant::now(), [Duration::MAX; N]);
    for _ in (0..).take_while(|&round| round < 5 || began.elapsed() < budget) {
        for (&contender, least) in contenders.iter().zip(&mut least) {
            for _ in 0..passes {
                let start = Instant::now();
                run(contender);
                *least = start.elapsed().min(*least);
            }
        }
    }
    least
}
