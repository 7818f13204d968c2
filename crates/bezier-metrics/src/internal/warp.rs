/// The degree of a [`Warp`].
pub const WARP_DEGREE: usize = 5;

/// Where [`Warp::through`] interpolates: nearly the Chebyshev–Lobatto points.
pub const WARP_NODES: [f64; WARP_DEGREE + 1] = [0.0, 0.1, 0.35, 0.65, 0.9, 1.0];

/// Row j holds the Bernstein coefficients of the polynomial that is 1 at node j and 0 at the others.
const CARDINALS: [[f64; WARP_DEGREE + 1]; WARP_DEGREE + 1] = {
    const BINOMIALS: [f64; WARP_DEGREE + 1] = [1.0, 5.0, 10.0, 10.0, 5.0, 1.0];
    let mut rows = [[0.0; WARP_DEGREE + 1]; WARP_DEGREE + 1];
    let mut j = 0;
    while j <= WARP_DEGREE {
        rows[j][0] = 1.0;
        let mut k = 0;
        while k <= WARP_DEGREE {
            let mut i = WARP_DEGREE + 1;
            while k != j && i > 0 {
                i -= 1;
                let before = if i > 0 { rows[j][i - 1] } else { 0.0 };
                rows[j][i] = (before * (1.0 - WARP_NODES[k]) - rows[j][i] * WARP_NODES[k])
                    / (WARP_NODES[j] - WARP_NODES[k]);
            }
            k += 1;
        }
        let mut i = 0;
        while i <= WARP_DEGREE {
            rows[j][i] /= BINOMIALS[i];
            i += 1;
        }
        j += 1;
    }
    rows
};

/// A polynomial change of parameter from [0, 1] into [0, 1], by its Bernstein coefficients.
/// Any warp makes a valid proof; a good one makes a tight proof.
#[derive(Clone, Copy, Debug)]
pub struct Warp([f64; WARP_DEGREE + 1]);

impl Warp {
    /// The warp through `values` in [0, 1] at [`WARP_NODES`], as nearly as staying in [0, 1]
    /// allows. The two end values are met exactly.
    #[inline(always)]
    pub fn through(values: [f64; WARP_DEGREE + 1]) -> Self {
        let mut coefficients = [0.0; WARP_DEGREE + 1];
        for (value, cardinal) in values.iter().zip(&CARDINALS) {
            for i in 0..=WARP_DEGREE {
                coefficients[i] += (value - values[0]) * cardinal[i];
            }
        }
        for coefficient in &mut coefficients {
            *coefficient = (*coefficient + values[0]).clamp(0.0, 1.0);
        }
        (coefficients[0], coefficients[WARP_DEGREE]) = (values[0], values[WARP_DEGREE]);
        Self(coefficients)
    }

    /// A nearby warp with the same ends, which must be in order, that never decreases.
    #[inline(always)]
    pub fn monotone(mut self) -> Self {
        for i in 1..WARP_DEGREE {
            self.0[i] = self.0[i].max(self.0[i - 1]).min(self.0[WARP_DEGREE]);
        }
        self
    }

    #[inline(always)]
    pub(super) fn coefficients(&self) -> [f64; WARP_DEGREE + 1] {
        self.0
    }
}
