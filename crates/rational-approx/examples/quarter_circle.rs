//! Turns a quarter circle into polynomials of rising degree, and prints their radius halfway.

use rational_approx::{Continuity, Options, Parametric, RationalBezier, approximate};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arc = RationalBezier::new(
        &[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        &[1.0, 0.5_f64.sqrt(), 1.0],
    )?;
    for degree in [3, 5, 7, 9] {
        let polynomial = approximate(
            &arc,
            &Options::new(degree).with_continuity(Continuity::C(1)),
        )?;
        let [x, y] = polynomial.eval(0.5)?;
        println!("degree {degree}: {:.9}", x.hypot(y));
    }
    Ok(())
}
