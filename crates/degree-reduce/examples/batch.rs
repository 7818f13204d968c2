//! Reduces a flat buffer of plane quintics to cubics that keep their end points.

use degree_reduce::{Continuity, Options, Reducer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count = 10_000;
    let quintics: Vec<f64> = (0..count * 6)
        .flat_map(|i| [(i % 6) as f64, (i as f64).sin()])
        .collect();
    let mut cubics = vec![0.0; count * 4 * 2];
    let reducer = Reducer::new(5, &Options::new(3).with_continuity(Continuity::C(0)))?;
    reducer.reduce_batch(2, &quintics, &mut cubics)?;
    println!("{:.3?}\nbecame {:.3?}", &quintics[..12], &cubics[..8]);
    Ok(())
}
