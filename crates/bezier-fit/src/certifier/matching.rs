/// A strategy's hint of which point of its segment is nearest to each point of the source.
/// A poor one can make a proof fail, but never makes a bound false.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matching<'a> {
    /// Ascending shares of the segment's range.
    pub(crate) shares: &'a [f64],
    /// The segment's own parameter at each, ascending too.
    pub(crate) feet: &'a [f64],
}

impl Matching<'_> {
    /// Each share is its own foot.
    pub(crate) const EVEN: Self = Self {
        shares: &[],
        feet: &[],
    };

    /// The piecewise linear function through (0, 0), the known feet and (1, 1).
    #[inline(always)]
    pub(crate) fn foot(&self, share: f64) -> f64 {
        let next = self.shares.iter().filter(|&&known| known < share).count();
        let known = |index: usize| [self.shares[index], self.feet[index]];
        let [x0, y0] = if next == 0 { [0.0; 2] } else { known(next - 1) };
        let [x1, y1] = if next == self.shares.len() {
            [1.0; 2]
        } else {
            known(next)
        };
        if x1 > x0 {
            y0 + (y1 - y0) * ((share - x0) / (x1 - x0))
        } else {
            y0
        }
    }

    /// The share that has this foot.
    #[inline(always)]
    pub(crate) fn share(&self, foot: f64) -> f64 {
        Matching {
            shares: self.feet,
            feet: self.shares,
        }
        .foot(foot)
    }
}
