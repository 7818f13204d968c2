//! The curves that edges lie on, and their parts between two points or parameters.

use std::collections::HashMap;
use std::rc::Rc;

use bernstein_core::internal::{Nearest, in_space};
use bernstein_core::{Curve, Parametric, Path};

use super::placement::{coordinate_system, point, vector};
use super::syntax::{Exchange, attributes, entities, items, reference, untyped};
use super::{b_spline, incomplete};
use crate::budget::{self, Budget};
use crate::geometry::{Affine, Outline, Point, chain, dot, length, minus, reversed, trim};
use crate::text::{excerpt, parse_number};
use crate::{IoError, MAX_NESTING};

/// Points nearer than this share of a curve's size are one point. Exporters print about this well.
const COINCIDENT: f64 = 1e-7;

/// A curve with the parameter of ISO 10303-42, but with angles in degrees.
enum Carrier {
    Line {
        origin: Point,
        step: Point,
    },
    /// The image of (cos t, sin t).
    Ellipse(Affine),
    /// The image of (t², 2t).
    Parabola(Affine),
    /// The image of (cosh t, sinh t).
    Hyperbola(Affine),
    Bounded {
        curve: Curve,
        path: Path,
    },
}

/// Where a part of a curve ends.
#[derive(Clone, Copy)]
pub(super) enum End {
    At(Point),
    Parameter(f64),
}

/// A curve entity: its carrier, and what a trimmed curve keeps of it.
#[derive(Clone)]
struct Resolved {
    carrier: Rc<Carrier>,
    forwards: bool,
    ends: Option<[End; 2]>,
}

/// Reads curve entities, each once.
pub(super) struct Curves<'a> {
    exchange: &'a Exchange,
    budget: &'a Budget,
    /// The size of the unit of angles.
    degrees: f64,
    known: HashMap<(u64, u64), Result<Resolved, IoError>>,
}

impl<'a> Curves<'a> {
    pub(super) fn new(exchange: &'a Exchange, budget: &'a Budget) -> Self {
        Self {
            exchange,
            budget,
            degrees: 1f64.to_degrees(),
            known: HashMap::new(),
        }
    }

    /// Sets the unit of the angles that trim conics; without one they are radians.
    pub(super) fn set_angle_unit(&mut self, radians: Option<f64>) {
        let degrees = radians.unwrap_or(1.0).to_degrees();
        // Exporters give the degree's size in as few as nine digits.
        self.degrees = if (degrees - 1.0).abs() < 1e-6 {
            1.0
        } else {
            degrees
        };
    }

    /// From one point to another, along the curve's direction or against it.
    pub(super) fn between(
        &mut self,
        curve: &[u8],
        ends: [Point; 2],
        forwards: bool,
    ) -> Result<Curve, IoError> {
        let curve = self.resolve(curve, 0)?;
        self.part(
            &curve.carrier,
            ends.map(End::At),
            forwards == curve.forwards,
        )
    }

    /// All of a curve, unless it has no ends.
    pub(super) fn whole(&mut self, curve: &[u8], depth: usize) -> Result<Option<Curve>, IoError> {
        let curve = self.resolve(curve, depth)?;
        Ok(Some(match (curve.ends, &*curve.carrier) {
            (Some(ends), carrier) => self.part(carrier, ends, curve.forwards)?,
            (None, Carrier::Ellipse(frame)) => Outline::unit_arc(3, frame, 0.0, 360.0)?,
            (None, Carrier::Bounded { curve, path }) => {
                self.spend_on_a_pass(path)?;
                curve.clone()
            }
            (None, _) => return Ok(None),
        }))
    }

    /// Many edges may lie on one long spline.
    fn spend_on_a_pass(&self, path: &Path) -> Result<(), IoError> {
        let size = path.segments().len() * (path.degree() + 1);
        self.budget.spend(size, "the edges")
    }

    fn resolve(&mut self, curve: &[u8], depth: usize) -> Result<Resolved, IoError> {
        let body = self.exchange.follow(curve)?;
        let key = (reference(curve).unwrap_or(0), self.degrees.to_bits());
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        if depth >= MAX_NESTING {
            return Err(IoError::Limit(format!(
                "curves are built on curves more than {MAX_NESTING} deep; look for one that names itself"
            )));
        }
        self.budget.spend(256 + body.len(), "the edges")?;
        let resolved = self.read(body, depth + 1);
        self.known.insert(key, resolved.clone());
        resolved
    }

    fn read(&mut self, body: &[u8], depth: usize) -> Result<Resolved, IoError> {
        let of = |name| attributes(body, name);
        let on_surfaces = [
            "SURFACE_CURVE",
            "SEAM_CURVE",
            "INTERSECTION_CURVE",
            "BOUNDED_SURFACE_CURVE",
        ];
        if let Some(values) = on_surfaces.into_iter().find_map(of) {
            let in_space = values
                .first()
                .ok_or_else(|| incomplete("a surface curve"))?;
            return self.resolve(in_space, depth);
        }
        if let Some(values) = of("TRIMMED_CURVE") {
            return self.trimmed(&values, depth);
        }
        let carrier = if entities(body).any(|(name, _)| b_spline::is_spline(name)) {
            self.bounded(b_spline::read(self.exchange, body, self.budget)?)?
        } else if let Some([points, ..]) = of("POLYLINE").as_deref() {
            self.bounded(self.polyline(points)?)?
        } else if let Some([segments, ..]) = COMPOSITES.into_iter().find_map(of).as_deref() {
            let composite = self.composite(segments, depth)?;
            self.bounded(composite)?
        } else {
            self.line_or_conic(body)?
        };
        Ok(Resolved {
            carrier: Rc::new(carrier),
            forwards: true,
            ends: None,
        })
    }

    fn line_or_conic(&self, body: &[u8]) -> Result<Carrier, IoError> {
        let known = ["LINE", "CIRCLE", "ELLIPSE", "PARABOLA", "HYPERBOLA"]
            .into_iter()
            .find_map(|name| Some((name, attributes(body, name)?)));
        let Some((name, values)) = known else {
            let name = entities(body).next().map_or(body, |(name, _)| name);
            return Err(IoError::Unsupported(format!(
                "we do not read a curve of type {}; export the model with B-spline curves",
                excerpt(name)
            )));
        };
        let frame = |position: &[u8], a: &[u8], b: &[u8]| -> Result<Affine, IoError> {
            let size = Affine::scaling([parse_number(a)?, parse_number(b)?, 1.0]);
            Ok(coordinate_system(self.exchange, position)?.after(&size))
        };
        Ok(match (name, &values[..]) {
            ("LINE", [origin, step]) => Carrier::Line {
                origin: point(self.exchange, origin)?,
                step: vector(self.exchange, step)?,
            },
            ("CIRCLE", [at, radius]) => Carrier::Ellipse(frame(at, radius, radius)?),
            ("ELLIPSE", [at, a, b]) => Carrier::Ellipse(frame(at, a, b)?),
            ("PARABOLA", [at, focus]) => Carrier::Parabola(frame(at, focus, focus)?),
            ("HYPERBOLA", [at, a, b]) => Carrier::Hyperbola(frame(at, a, b)?),
            _ => return Err(incomplete(name)),
        })
    }

    fn bounded(&self, mut curve: Curve) -> Result<Carrier, IoError> {
        if curve.dimension() != 3 {
            curve = curve.map_points(3, |point, image| image.copy_from_slice(&in_space(point)))?;
        }
        self.budget.spend(budget::of_curve(&curve), "the edges")?;
        let path = curve.to_path()?;
        Ok(Carrier::Bounded { curve, path })
    }

    fn polyline(&self, points: &[u8]) -> Result<Curve, IoError> {
        self.budget.check(64 * points.len(), "the edges")?;
        let mut points = items(points).map(|reference| point(self.exchange, reference));
        let first = points.next().ok_or_else(|| incomplete("a polyline"))??;
        let mut outline = Outline::new(3, &Affine::IDENTITY, first);
        for next in points {
            outline.curve_to(&[next?]);
        }
        outline.finish()
    }

    fn composite(&mut self, segments: &[u8], depth: usize) -> Result<Curve, IoError> {
        let mut parts = Vec::new();
        for segment in items(segments) {
            let body = self.exchange.follow(segment)?;
            self.budget.spend(body.len(), "the edges")?;
            let mut values = entities(body).flat_map(|(_, parameters)| items(parameters));
            let (Some(sense), Some(parent)) = (values.nth(1), values.next()) else {
                return Err(incomplete("a composite curve's segment"));
            };
            let part = self.whole(parent, depth)?;
            let part = part.ok_or_else(|| incomplete("a composite curve's segment"))?;
            self.budget.spend(budget::of_curve(&part), "the edges")?;
            parts.push(if sense == b".F." {
                reversed(&part)?
            } else {
                part
            });
        }
        chain(&parts)
    }

    fn trimmed(&mut self, values: &[&[u8]], depth: usize) -> Result<Resolved, IoError> {
        let &[basis, first, last, sense, preference] = values else {
            return Err(incomplete("a trimmed curve"));
        };
        let basis = self.resolve(basis, depth)?;
        // The standard counts a trimmed curve's parameter from its first trim, and Open CASCADE does not.
        let has_clear_parameter =
            matches!(basis.ends, None | Some([End::Parameter(0.0), _])) && basis.forwards;
        let is_angle = matches!(*basis.carrier, Carrier::Ellipse(_));
        // Exporters disagree on the parameters of lines and conics, so there a point counts for more.
        let prefers_parameter =
            preference == b".PARAMETER." && matches!(*basis.carrier, Carrier::Bounded { .. });
        let end = |choices: &[u8]| {
            let at = items(choices).find(|choice| reference(choice).is_some());
            let parameter = items(choices).find(|choice| reference(choice).is_none());
            match (at, parameter) {
                (None, Some(_)) if !has_clear_parameter => Err(IoError::Unsupported(
                    "programs disagree on the parameters of a curve that is trimmed twice; export it with B-spline curves".into(),
                )),
                (_, Some(number)) if prefers_parameter && has_clear_parameter || at.is_none() => {
                    let unit = if is_angle { self.degrees } else { 1.0 };
                    Ok(End::Parameter(parse_number(untyped(number))? * unit))
                }
                (Some(at), _) => point(self.exchange, at).map(End::At),
                _ => Err(incomplete("a trimmed curve")),
            }
        };
        Ok(Resolved {
            ends: Some([end(first)?, end(last)?]),
            forwards: (sense != b".F.") == basis.forwards,
            carrier: basis.carrier,
        })
    }

    fn part(&self, carrier: &Carrier, ends: [End; 2], forwards: bool) -> Result<Curve, IoError> {
        let parameters = |frame: &Affine, of_point: fn(Point) -> f64| {
            ends.map(|end| match end {
                End::At(at) => of_point(in_frame(frame, at)),
                End::Parameter(t) => t,
            })
        };
        match carrier {
            Carrier::Line { origin, step } => {
                let [from, to] = ends.map(|end| match end {
                    End::At(at) => at,
                    End::Parameter(t) => std::array::from_fn(|i| origin[i] + t * step[i]),
                });
                Outline::line(from, to)
            }
            Carrier::Ellipse(frame) => {
                let angles = parameters(frame, |[x, y, _]| y.atan2(x).to_degrees());
                elliptic_arc(frame, angles, forwards)
            }
            Carrier::Parabola(frame) => {
                let [s, t] = parameters(frame, |[_, y, _]| y / 2.0);
                let mut outline = Outline::new(3, frame, [s * s, 2.0 * s, 0.0]);
                outline.curve_to(&[[s * t, s + t, 0.0], [t * t, 2.0 * t, 0.0]]);
                outline.finish()
            }
            Carrier::Hyperbola(frame) => {
                let [s, t] = parameters(frame, |[_, y, _]| y.asinh());
                let at = |t: f64| [t.cosh(), t.sinh(), 0.0];
                let weight = ((t - s) / 2.0).cosh();
                let mut outline = Outline::new(3, frame, at(s));
                outline.conic_to(at(s.midpoint(t)).map(|x| x / weight), at(t), weight);
                outline.finish()
            }
            Carrier::Bounded { curve, path } => {
                self.spend_on_a_pass(path)?;
                let [first, last] = ends;
                if forwards {
                    forward_part(curve, path, [first, last], self.budget)
                } else {
                    reversed(&forward_part(curve, path, [last, first], self.budget)?)
                }
            }
        }
    }
}

const COMPOSITES: [&str; 4] = [
    "COMPOSITE_CURVE",
    "COMPOSITE_CURVE_ON_SURFACE",
    "BOUNDARY_CURVE",
    "OUTER_BOUNDARY_CURVE",
];

/// A point's coordinates along axes that are square to each other.
fn in_frame(frame: &Affine, at: Point) -> Point {
    let offset = minus(at, frame.origin);
    frame.axes.map(|axis| dot(offset, axis) / dot(axis, axis))
}

/// Ends that coincide make a whole turn. A short arc of a huge circle must not, so they must be very near.
fn elliptic_arc(frame: &Affine, [from, to]: [f64; 2], forwards: bool) -> Result<Curve, IoError> {
    let sign = if forwards { 1.0 } else { -1.0 };
    let sweep = (sign * (to - from)).rem_euclid(360.0);
    let is_whole = sweep.to_radians() < 1e-3 * COINCIDENT
        || (360.0 - sweep).to_radians() < COINCIDENT
        || ((to - from).abs() - 360.0).abs() < 1e-3 && sweep < 1.0;
    let frame = frame.after(&Affine::scaling([1.0, sign, 1.0]));
    Outline::unit_arc(3, &frame, sign * from, if is_whole { 360.0 } else { sweep })
}

/// From `first` to `last` with a rising parameter, across the seam of a closed curve if need be.
fn forward_part(
    curve: &Curve,
    path: &Path,
    [first, last]: [End; 2],
    budget: &Budget,
) -> Result<Curve, IoError> {
    let domain = path.domain();
    let size = path.extent();
    let distance = |t: f64, at: Point| Ok::<_, IoError>(length(minus(path.eval(t)?, at)));
    let gap = distance(domain.start, path.eval(domain.end)?)?;
    let is_closed = gap <= 1e-4 * size;
    // A closed curve passes its seam twice, so each end tries its own side first.
    let parameter = |end: End, own_side: f64, other_side: f64| match end {
        End::Parameter(t) if is_closed && !(domain.start..=domain.end).contains(&t) => {
            Ok(domain.start + (t - domain.start).rem_euclid(domain.end - domain.start))
        }
        End::Parameter(t) => Ok(t.clamp(domain.start, domain.end)),
        End::At(at) if distance(own_side, at)? <= COINCIDENT * size => Ok::<_, IoError>(own_side),
        End::At(at) => {
            // A search takes a few evaluations per degree, in each of several segments.
            let work = (path.degree() + 3).pow(2) * path.segments().len().min(64);
            budget.spend(2 * work, "the edges")?;
            let (t, off) = path.nearest(&at)?;
            let slack = off + COINCIDENT * size;
            Ok(match () {
                () if distance(own_side, at)? <= slack + off => own_side,
                () if distance(other_side, at)? <= slack && is_closed => own_side,
                () => t,
            })
        }
    };
    let from = parameter(first, domain.start, domain.end)?;
    let to = parameter(last, domain.end, domain.start)?;
    let are_one = distance(from, path.eval(to)?)? <= COINCIDENT * size;
    let noise = 1e-9 * (domain.end - domain.start);
    let is_empty = (to - from).abs() <= noise || are_one && (to - from).abs() < 1e3 * noise;
    match (from, to) {
        _ if from < to && !is_empty => trim(curve, from..to),
        _ if is_closed => {
            let ranges = [from..domain.end, domain.start..to];
            let kept = ranges
                .into_iter()
                .filter(|range| range.end - range.start > noise);
            let parts: Result<Vec<_>, _> = kept.map(|range| trim(curve, range)).collect();
            chain(&parts?)
        }
        // One vertex at both ends of a curve that closes badly.
        _ if matches!((first, last), (End::At(a), End::At(b)) if a == b) => Ok(curve.clone()),
        _ if is_empty => Outline::line(path.eval(from)?, path.eval(to)?),
        // The sense is wrong, and an open curve has only one way between two points.
        _ => reversed(&trim(curve, to..from)?),
    }
}
