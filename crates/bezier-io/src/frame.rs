/// The millimetres that a unit may have. The ratio of two leaves room to scale any drawing.
pub const UNITS: std::ops::Range<f64> = 1e-30..1e30;

/// Scales that differ by a smaller share are one, but for the rounding of the transforms that led to them.
pub(crate) const SAME_SCALE: f64 = 1e-12;

/// Units that differ by a smaller share are one, but for the rounding of their decimals.
const SAME_UNIT: f64 = 1e-14;

/// Whether a unit is that of this length.
pub(crate) fn is_unit_of(millimetres: f64, length: f64) -> bool {
    (millimetres / length - 1.0).abs() < SAME_UNIT
}

/// What a file's coordinates mean: their unit, and which way y points. By default neither is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    unit: Option<f64>,
    /// A unit along y as a multiple of one along x, unless that is 1.
    aspect: Option<f64>,
    nominal: bool,
    y_up: Option<bool>,
}

impl Frame {
    pub(crate) fn new(unit: Option<f64>, y_up: bool) -> Self {
        Self::default()
            .with_unit(unit.unwrap_or(0.0))
            .with_y_up(y_up)
    }

    /// The frame of a page whose units along x and y are this many millimetres, with y down.
    pub(crate) fn of_page([x, y]: [f64; 2], nominal: bool) -> Self {
        Self {
            aspect: Some(y / x)
                .filter(|ratio| ratio.is_normal() && (ratio - 1.0).abs() > SAME_SCALE),
            nominal,
            ..Self::new(Some(x), false)
        }
    }

    /// Sets the length of one unit in millimetres; anything but a positive number means unknown.
    #[must_use]
    pub fn with_unit(mut self, millimetres: f64) -> Self {
        self.unit = Some(millimetres).filter(|unit| UNITS.contains(unit));
        self.nominal = false;
        self
    }

    /// Sets whether y points up, as in CAD, or down, as in SVG.
    #[must_use]
    pub fn with_y_up(mut self, up: bool) -> Self {
        self.y_up = Some(up);
        self
    }

    /// The length of one unit along x in millimetres, if the file states or [implies](Self::is_nominal) it.
    pub fn unit(self) -> Option<f64> {
        self.unit
    }

    /// A unit along y as a multiple of one along x. It is 1 unless an SVG's root stretches its view box.
    pub fn aspect(self) -> f64 {
        self.aspect.unwrap_or(1.0)
    }

    /// Whether the unit rests on CSS's 96 pixels to the inch, as an SVG states no physical size.
    pub fn is_nominal(self) -> bool {
        self.nominal
    }

    /// Whether y points up, if the format states it.
    pub fn y_up(self) -> Option<bool> {
        self.y_up
    }

    /// The same frame in another unit, and the factors by which x and y get there.
    pub(crate) fn in_unit(self, millimetres: f64) -> Option<(Self, [f64; 2])> {
        let frame = Self {
            aspect: None,
            ..self.with_unit(millimetres)
        };
        let factor = self.unit? / frame.unit?;
        Some((frame, [factor, factor * self.aspect()]))
    }

    /// As [`in_unit`](Self::in_unit) for the unit along x, if that along y differs.
    pub(crate) fn made_uniform(self) -> Option<(Self, [f64; 2])> {
        let factors = [1.0, self.aspect?];
        Some((
            Self {
                aspect: None,
                ..self
            },
            factors,
        ))
    }
}
