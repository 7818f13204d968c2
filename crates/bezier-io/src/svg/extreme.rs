use bernstein_core::Segment;

use crate::geometry::Bounds;

/// Widens `bounds` to hold a planar segment of degree 3 at most, with y multiplied by `flip`.
///
/// Control points would overstate the box, so the places where a coordinate turns are bisected.
pub(super) fn include(bounds: &mut Bounds, segment: &Segment<'_>, flip: f64) {
    const STEPS: u32 = 8;
    let place = |point: &[f64]| [point[0], flip * point[1], 0.0];
    for end in segment.ends() {
        bounds.include(place(end));
    }
    let has_hull = segment
        .weights()
        .is_none_or(|weights| weights.iter().all(|&w| w > 0.0));
    if has_hull && segment.points().all(|point| bounds.contains(place(point))) {
        return;
    }
    let range = segment.range();
    let mut value = vec![0.0; segment.dimension()];
    let mut at = |share: f64, order: usize| {
        let t = (range.start + share * (range.end - range.start)).min(range.end);
        segment
            .derivative_into(t, order, &mut value)
            .map_or([0.0; 3], |()| place(&value))
    };
    let slopes: [_; STEPS as usize + 1] =
        std::array::from_fn(|step| at(step as f64 / f64::from(STEPS), 1));
    for (step, pair) in (0..STEPS).zip(slopes.windows(2)) {
        for axis in (0..2).filter(|&axis| (pair[0][axis] > 0.0) != (pair[1][axis] > 0.0)) {
            let mut share = f64::from(step) / f64::from(STEPS);
            // The value at a turn is off by the square of what the parameter is.
            for halving in 1..=24 {
                let middle = share + 0.5f64.powi(halving) / f64::from(STEPS);
                if (at(middle, 1)[axis] > 0.0) == (pair[0][axis] > 0.0) {
                    share = middle;
                }
            }
            bounds.include(at(share, 0));
        }
    }
}
