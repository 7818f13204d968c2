use crate::guards::HUGE;

/// Estimates the largest value of a smooth, non-negative function from samples, by a parabola
/// through each peak. It is infinite if a sample is not finite.
#[inline(always)]
pub(super) fn peak(values: &[f64]) -> f64 {
    let mut largest = values[0].max(values[values.len() - 1]);
    let mut total = values[0] + values[values.len() - 1];
    for &[left, middle, right] in values.array_windows() {
        total += middle;
        // Where the peaks are is unpredictable, so a branch would cost more than the division.
        let top = middle + (right - left) * (right - left) / (8.0 * (2.0 * middle - left - right));
        let top = if (middle >= left) & (middle > right) {
            top
        } else {
            0.0
        };
        largest = if top > largest { top } else { largest };
    }
    if total < HUGE { largest } else { f64::INFINITY }
}

#[cfg(test)]
mod tests {
    use super::peak;

    #[test]
    fn the_peak_of_a_parabola_is_found_between_samples() {
        let samples = [0.0, 1.0, 2.0, 3.0].map(|x: f64| 9.0 - (x - 1.25).powi(2));
        assert_eq!(peak(&samples), 9.0);
        assert_eq!(peak(&[1.0, f64::NAN, 1.0]), f64::INFINITY);
    }
}
