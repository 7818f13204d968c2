//! What a cubic gains when its end speeds are free, on Lu and Wang's quintic.

use bezier_qp::{Bezier, Options, TangentScale, reduce};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let quintic = Bezier::new(&[
        [0.5, 0.0],
        [0.0, 0.5],
        [2.0, 5.0],
        [5.0, 5.0],
        [8.0, 3.0],
        [5.0, 0.0],
    ])?;
    for (name, scale) in [
        ("C1", TangentScale::exactly(1.0)?),
        ("G1", TangentScale::default()),
    ] {
        let cubic = reduce(&quintic, &Options::new(3).with_tangent_scale(scale))?;
        println!(
            "{name}: L2 error {:.3}, speeds scaled by {:.3?}",
            cubic.l2_error(),
            cubic.tangent_scales()
        );
    }
    Ok(())
}
