//! Passes a C² cubic through four points, and prints its Bézier segments.

use bernstein_core::{Interpolation, Parametric};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points = [[0.0, 0.0], [1.0, 2.0], [3.0, 3.0], [4.0, 0.0]];
    let spline = Interpolation::new([0.0, 1.0, 2.0, 3.0]).through(2, points.as_flattened())?;
    println!("halfway: {:.3?}", spline.eval::<2>(1.5)?);
    for segment in spline.to_path()?.segments() {
        println!(
            "{:?}: {:.3?}",
            segment.range(),
            segment.points().collect::<Vec<_>>()
        );
    }
    Ok(())
}
