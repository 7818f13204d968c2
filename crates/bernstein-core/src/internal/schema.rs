//! What the members of a curve's JSON object mean. The serde form and bezier-io's reader each
//! have their own syntax, and both fill a [`Draft`].

use crate::{Bezier, Curve, CurveError, Nurbs, PathBuilder, RationalBezier};

/// A key that describes the shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the key of that name")]
pub enum Member {
    Points,
    Weights,
    Knots,
    Degree,
    Segments,
    Range,
    Bulge,
    Normal,
}

impl Member {
    /// The member that a key in lower case names. Only a segment has a range, bulge or normal, and only a whole
    /// curve has segments.
    #[inline]
    pub fn named(key: &[u8], in_segment: bool) -> Option<Self> {
        Some(match key {
            b"points" => Self::Points,
            b"weights" => Self::Weights,
            b"knots" => Self::Knots,
            b"degree" => Self::Degree,
            b"segments" if !in_segment => Self::Segments,
            b"range" if in_segment => Self::Range,
            b"bulge" if in_segment => Self::Bulge,
            b"normal" if in_segment => Self::Normal,
            _ => return None,
        })
    }
}

/// A key as it is compared: its case and padding do not count.
pub fn normalized_key(key: &str) -> String {
    key.trim().to_ascii_lowercase()
}

/// Why a [`Draft`] is no curve.
#[derive(Clone, Debug, thiserror::Error)]
pub enum SchemaError {
    /// The members do not fit together.
    #[error("{0}")]
    Members(String),
    /// The numbers do not make a curve.
    #[error(transparent)]
    Curve(#[from] CurveError),
}

/// Control points as they were listed.
#[derive(Debug, Default)]
pub struct PointList {
    /// Append a point's coordinates here, and then call [`end_point`](Self::end_point).
    pub coordinates: Vec<f64>,
    dimension: usize,
    count: usize,
    /// The index and length of the first point that is unlike point 0.
    ragged: Option<(usize, usize)>,
}

impl PointList {
    /// Counts the coordinates since the last call as one point.
    #[inline]
    pub fn end_point(&mut self) {
        if self.count == 0 {
            self.dimension = self.coordinates.len();
        } else if self.ragged.is_none() {
            let length = self.coordinates.len() - self.count * self.dimension;
            self.ragged = (length != self.dimension).then_some((self.count, length));
        }
        self.count += 1;
    }
}

/// The members of a curve or of one of its segments, not yet checked.
#[derive(Debug, Default)]
#[allow(missing_docs, reason = "each is the member of that name")]
pub struct Draft {
    pub points: Option<PointList>,
    pub weights: Option<Vec<f64>>,
    pub knots: Option<Vec<f64>>,
    pub degree: Option<f64>,
    pub range: Option<Vec<f64>>,
    pub bulge: Option<f64>,
    pub normal: Option<Vec<f64>>,
    pub segments: Option<Vec<Draft>>,
    /// The user's keys that look like attempts at one of ours.
    suspects: Vec<(Member, String)>,
}

impl Draft {
    /// Takes note of a list under a key that is no member. If it was meant as the weights or the
    /// knots, the curve would come out wrong without them.
    pub fn other_list(&mut self, key: &str) {
        if let Some(meant) = misspelling_of(key)
            && self.suspects.iter().all(|(known, _)| *known != meant)
        {
            self.suspects.push((meant, key.chars().take(40).collect()));
        }
    }

    /// Whether `segments` overrules points, weights or knots beside it, or knots inside it.
    pub fn has_overruled_members(&self) -> bool {
        self.segments.as_ref().is_some_and(|segments| {
            self.points.is_some()
                || self.weights.is_some()
                || self.knots.is_some()
                || segments.iter().any(|segment| segment.knots.is_some())
        })
    }

    /// The curve that the members describe.
    pub fn into_curve(mut self) -> Result<Curve, SchemaError> {
        self.check_spelling().map_err(SchemaError::Members)?;
        if let Some(segments) = self.segments {
            return path(segments);
        }
        let points = self.take_points().map_err(SchemaError::Members)?;
        let PointList {
            coordinates,
            dimension,
            count,
            ..
        } = points;
        let degree = self.degree.map(whole_degree).transpose()?;
        if let Some(knots) = self.knots {
            let degree = degree.or(knots.len().checked_sub(count + 1)).ok_or_else(|| {
                SchemaError::Members(format!(
                    "{} knots are too few for {count} points; give points + degree + 1 knots, and the \"degree\"",
                    knots.len()
                ))
            })?;
            return Ok(
                Nurbs::from_flat(degree, knots, dimension, coordinates, self.weights)?.into(),
            );
        }
        if let Some(degree) = degree.filter(|&degree| degree != count - 1) {
            return Err(SchemaError::Members(format!(
                "{count} points without knots make a Bézier of degree {}, not {degree}; give \"knots\" or correct the degree",
                count - 1
            )));
        }
        Ok(match self.weights {
            Some(weights) => RationalBezier::from_flat(dimension, coordinates, weights)?.into(),
            None => Bezier::from_flat(dimension, coordinates)?.into(),
        })
    }

    fn check_spelling(&self) -> Result<(), String> {
        for (meant, key) in &self.suspects {
            let (name, list) = match meant {
                Member::Weights => ("weights", &self.weights),
                _ => ("knots", &self.knots),
            };
            if list.is_none() {
                return Err(format!(
                    "the key {key:?} looks like a misspelling; write \"{name}\", or rename it if it is your own data"
                ));
            }
        }
        Ok(())
    }

    fn take_points(&mut self) -> Result<PointList, String> {
        let Some(points) = self.points.take() else {
            return Err("the record has no \"points\"; give them as [[x, y], ...]".into());
        };
        if let Some((index, length)) = points.ragged {
            return Err(format!(
                "ragged points: point {index} has {length} coordinates but point 0 has {}; give every point the same dimension",
                points.dimension
            ));
        }
        if points.dimension == 0 {
            return Err(
                "the curve has no points; give at least one, with at least one coordinate".into(),
            );
        }
        Ok(points)
    }
}

fn whole_degree(degree: f64) -> Result<usize, SchemaError> {
    if degree >= 0.0 && degree.fract() == 0.0 {
        Ok(degree as usize)
    } else {
        Err(SchemaError::Members(format!(
            "the degree is {degree}; give a whole number from 0"
        )))
    }
}

/// A segment without a range takes the next interval of length 1.
fn path(segments: Vec<Draft>) -> Result<Curve, SchemaError> {
    let first_points = segments.first().and_then(|first| first.points.as_ref());
    let dimension = first_points.map_or(1, |points| points.dimension);
    let mut builder = PathBuilder::new(dimension);
    let mut reached = 0.0;
    for (index, mut segment) in segments.into_iter().enumerate() {
        let refuse = |problem: &str| SchemaError::Members(format!("segment {index}: {problem}"));
        let points = segment
            .check_spelling()
            .and_then(|()| segment.take_points())
            .map_err(|problem| refuse(&problem))?;
        if points.dimension != dimension {
            return Err(refuse(
                "its dimension differs from the first segment's; use one dimension",
            ));
        }
        let range = match segment.range.as_deref() {
            None | Some([]) => reached..reached + 1.0,
            Some(&[start, end]) => start..end,
            _ => return Err(refuse("its range is not two numbers; write [start, end]")),
        };
        reached = range.end;
        let Some(bulge) = segment.bulge.filter(|&bulge| bulge != 0.0) else {
            builder.push(range, &points.coordinates, segment.weights.as_deref())?;
            continue;
        };
        if segment.weights.is_some() {
            return Err(refuse("it has both a bulge and weights; give one of them"));
        }
        let normal = segment.normal.map(<[f64; 3]>::try_from).transpose();
        let normal =
            normal.map_err(|_| refuse("its normal is not three numbers; write [x, y, z]"))?;
        builder
            .push_arc(range, &points.coordinates, bulge, normal)
            .map_err(|error| match error {
                CurveError::NoArc { reason } => refuse(reason),
                other => other.into(),
            })?;
    }
    Ok(builder.build()?.into())
}

/// The weights or the knots, if a key looks like an attempt at their name.
fn misspelling_of(key: &str) -> Option<Member> {
    let name: Vec<u8> = key
        .bytes()
        .filter(u8::is_ascii_alphabetic)
        .take(32)
        .map(|letter| letter.to_ascii_lowercase())
        .collect();
    let near = |word: &[u8], edits: usize| {
        let singular = &word[..word.len() - 1];
        // The first letter must agree, or `heights` would count.
        name.starts_with(singular)
            || name == word[1..]
            || name.first() == word.first()
                && (within(&name, word, edits) || within(&name, singular, 1))
    };
    if near(b"weights", 2) {
        Some(Member::Weights)
    } else {
        near(b"knots", 1).then_some(Member::Knots)
    }
}

/// Whether at most `edits` insertions, deletions, changes or swaps turn `a` into `b`.
fn within(a: &[u8], b: &[u8], edits: usize) -> bool {
    let same = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let a = &a[same..];
    let b = &b[same..];
    if a.is_empty() || b.is_empty() || edits == 0 {
        return a.len() + b.len() <= edits;
    }
    let swapped = a.len().min(b.len()) >= 2 && a[0] == b[1] && a[1] == b[0];
    let rest = |i: usize, j: usize| within(&a[i..], &b[j..], edits - 1);
    rest(1, 1) || rest(1, 0) || rest(0, 1) || swapped && rest(2, 2)
}
