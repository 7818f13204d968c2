//! The Rust side of `benches/python/batch.py`: for each line of input, one timed pass of the batch kernel
//! over a million plane curves from degree 7 to 3.
//!
//! A line is `c0` or `g1`, and then `new` to allocate the results or `reused` not to. The answer is in seconds.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

const CURVES: usize = 1_000_000;

fn main() -> Result<(), Box<dyn Error>> {
    let sources: Vec<f64> = bezred_benches::random_numbers(1)
        .take(CURVES * 16)
        .collect();
    let linear = degree_reduce::Reducer::new(7, &degree_reduce::Options::new(3))?;
    let geometric = bezier_qp::Reducer::new(7, &bezier_qp::Options::new(3))?;
    let mut reused = vec![1.0; CURVES * 8];
    let mut scales = vec![[1.0; 2]; CURVES];
    for line in std::io::stdin().lines() {
        let line = line?;
        let start = Instant::now();
        let mut new = line.ends_with("new").then(|| vec![0.0; CURVES * 8]);
        let results = new.as_mut().unwrap_or(&mut reused);
        if line.starts_with("g1") {
            geometric.reduce_batch(2, &sources, results, &mut scales)?;
        } else {
            linear.reduce_batch(2, &sources, results)?;
        }
        black_box(results);
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
