use bernstein_core::{Parametric, Path, Segment};

use super::{Bounds, Point, length, minus};

/// A parameter at which a path in space comes nearest to `target`. This is a search from samples,
/// meant for a point that lies on the path or close to it.
pub(crate) fn nearest_parameter(path: &Path, target: Point) -> f64 {
    let distance = |t: f64| {
        path.eval(t)
            .map_or(f64::INFINITY, |at| length(minus(at, target)))
    };
    let mut candidates: Vec<(f64, Segment<'_>)> = path
        .segments()
        .map(|segment| (distance_to_box(&segment, target), segment))
        .collect();
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best = path.domain().start;
    // A curve may pass one place many times, and then any of those passes will do.
    for (least, segment) in candidates.into_iter().take(64) {
        if least >= distance(best) {
            break;
        }
        let t = least_of(distance, segment.range(), 8 + 4 * segment.degree());
        if distance(t) < distance(best) {
            best = t;
        }
    }
    best
}

fn distance_to_box(segment: &Segment<'_>, target: Point) -> f64 {
    let (points, _) = segment.coordinates().as_chunks();
    let Bounds { low, high } = points.iter().copied().collect();
    length(std::array::from_fn(|i| {
        (low[i] - target[i]).max(target[i] - high[i]).max(0.0)
    }))
}

/// Where `value` is least on `range`: a golden-section search around each dip among `steps` samples.
pub(crate) fn least_of(
    value: impl Fn(f64) -> f64,
    range: std::ops::Range<f64>,
    steps: usize,
) -> f64 {
    let at = |step: usize| {
        let share = step.min(steps) as f64 / steps as f64;
        (range.start + share * (range.end - range.start)).min(range.end)
    };
    let samples: Vec<f64> = (0..=steps).map(|step| value(at(step))).collect();
    let is_dip = |&step: &usize| {
        (step == 0 || samples[step] < samples[step - 1])
            && samples[step] <= samples[steps.min(step + 1)]
    };
    let refine = |step: usize| {
        const GOLDEN: f64 = 0.618_033_988_749_894_9;
        let mut low = at(step.saturating_sub(1));
        let mut high = at(step + 1);
        for _ in 0..72 {
            let reach = GOLDEN * (high - low);
            if value(high - reach) < value(low + reach) {
                high = low + reach;
            } else {
                low = high - reach;
            }
        }
        [at(step), low]
    };
    let found = (0..=steps).filter(is_dip).flat_map(refine);
    found
        .min_by(|&a, &b| value(a).total_cmp(&value(b)))
        .unwrap_or(range.start)
}
