//! Fits one quintic in each form.

use bezier_fit::{Bezier, Options, fit};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let quintic = Bezier::new(&[
        [0.0, 0.0],
        [0.0, 40.0],
        [30.0, 60.0],
        [60.0, -20.0],
        [90.0, 10.0],
        [90.0, 50.0],
    ])?;
    for (form, options) in [
        ("cubics", Options::new(3)),
        ("lines", Options::new(1)),
        ("arcs", Options::arcs()),
        ("spans of a spline", Options::spline(3)),
    ] {
        let result = fit(&quintic, &options.with_tolerance(0.01))?;
        println!(
            "{} {form}, within {:.2e}",
            result.path().segments().len(),
            result.error_bound()
        );
    }
    Ok(())
}
