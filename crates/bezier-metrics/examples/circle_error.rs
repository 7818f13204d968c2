//! How far the usual cubic for a quarter circle is from it, by shape and at equal parameters.

use bezier_metrics::{Bezier, Gap, RationalBezier, hausdorff_distance, max_distance};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arc = RationalBezier::new(
        &[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        &[1.0, 0.5_f64.sqrt(), 1.0],
    )?;
    let handle = 4.0 / 3.0 * (2_f64.sqrt() - 1.0);
    let cubic = Bezier::new(&[[1.0, 0.0], [1.0, handle], [handle, 1.0], [0.0, 1.0]])?;
    let gap = Gap::relative(0.001);
    for (name, bracket) in [
        ("by shape", hausdorff_distance(&arc, &cubic, gap)?),
        ("at equal parameters", max_distance(&arc, &cubic, gap)?),
    ] {
        println!(
            "{name}: from {:.4e} to {:.4e}",
            bracket.lower(),
            bracket.upper()
        );
    }
    Ok(())
}
