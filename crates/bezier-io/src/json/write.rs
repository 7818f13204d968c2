use std::io::{self, Write};

use bernstein_core::internal::UP;
use bernstein_core::{Curve, Nurbs, Parametric, Path};

use crate::codec::{Body, Encoder, Fragment, Settings};
use crate::entry::Content;
use crate::text::push_number;
use crate::{Entry, IoError};

impl Encoder for super::Lines {
    fn encode(&self, entry: &Entry<'_>, _: &Settings, out: &mut Fragment) -> Result<(), IoError> {
        let result = Json(&mut out.bytes).entry(entry);
        out.bytes.push(b'\n');
        result
    }

    fn finish(&self, _: &mut Body, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

impl Encoder for super::Whole {
    fn encode(&self, entry: &Entry<'_>, _: &Settings, out: &mut Fragment) -> Result<(), IoError> {
        out.bytes.extend_from_slice(b",\n");
        Json(&mut out.bytes).entry(entry)
    }

    fn begin(&self, first: &mut Fragment) {
        first.bytes[0] = b'['; // In place of the comma before every element.
    }

    fn finish(&self, body: &mut Body, output: &mut dyn Write) -> io::Result<()> {
        output.write_all(if body.begun { b"\n]\n" } else { b"[]\n" })
    }
}

/// Writes every item with a comma after it; closing a list takes the last one back.
struct Json<'a>(&'a mut Vec<u8>);

impl Json<'_> {
    /// Always writes a record: a curve that cannot be written becomes a failure.
    fn entry(&mut self, entry: &Entry<'_>) -> Result<(), IoError> {
        let labels = &entry.record.labels;
        self.raw("{");
        if let Some(raw) = &labels.raw_id {
            self.raw("\"id\":").raw(raw).raw(",");
        } else if let Some(id) = &labels.id {
            self.raw("\"id\":").string(id);
        }
        if let Some(layer) = labels.pen.layer.as_ref().filter(|_| !labels.from_json) {
            self.raw("\"layer\":").string(layer);
        }
        if !labels.from_json && !labels.pen.colour.is_black() {
            self.raw("\"colour\":")
                .string(&labels.pen.colour.to_string());
        }
        self.raw(&labels.carried);
        let mut result = Ok(());
        match &entry.content {
            Content::Source(curve) => {
                result = self
                    .curve(curve, labels.from_json)
                    .inspect_err(|error| self.failure(labels.line, error))
            }
            Content::Approximation { path, error_bound } => {
                match entry.spline {
                    Some(spline) => self.spline(spline),
                    None => self.segments(path, &entry.tangent_scales),
                }
                self.raw("\"error_bound\":").finite(*error_bound);
                if let Some(angle_bound) = entry.angle_bound {
                    self.raw("\"angle_bound\":").finite(angle_bound);
                }
                if let Some((velocity, acceleration)) = entry.derivative_bounds {
                    self.raw("\"derivative_bounds\":[").finite(velocity);
                    acceleration
                        .into_iter()
                        .for_each(|bound| self.finite(bound));
                    self.close(b']');
                }
                if let Some(l2_error) = entry.l2_error {
                    self.raw("\"l2_error\":").finite(l2_error);
                }
            }
            Content::Failure(cause) => self.failure(labels.line, cause),
        }
        self.close(b'}');
        self.0.pop();
        result
    }

    fn failure(&mut self, line: Option<usize>, cause: impl std::fmt::Display) {
        let place = line.map_or(String::new(), |line| format!("line {line}: "));
        self.raw("\"failed\":").string(&format!("{place}{cause}"));
    }

    fn curve(&mut self, curve: &Curve, keep_segments: bool) -> Result<(), IoError> {
        match curve {
            Curve::Bezier(bezier) => self.polygon(bezier.points(), None),
            Curve::Rational(rational) => self.polygon(rational.points(), Some(rational.weights())),
            Curve::Nurbs(spline) => self.spline(spline),
            Curve::Path(path) if keep_segments => self.segments(path, &[]),
            other => self.spline(&other.to_path()?.to_nurbs(1)?),
        }
        Ok(())
    }

    fn spline(&mut self, spline: &Nurbs) {
        self.raw("\"degree\":").raw(&spline.degree().to_string());
        self.raw(",\"knots\":").numbers(spline.knots());
        self.polygon(spline.points(), spline.weights());
    }

    fn segments(&mut self, path: &Path, tangent_scales: &[Option<[f64; 2]>]) {
        self.raw("\"segments\":[");
        for (index, segment) in path.segments().enumerate() {
            self.raw("{\"range\":")
                .numbers(&[segment.range().start, segment.range().end]);
            match segment.bulge() {
                None => self.polygon(segment.points(), segment.weights()),
                Some(bulge) => {
                    self.polygon(segment.ends().into_iter(), None);
                    self.raw("\"bulge\":").finite(bulge);
                }
            }
            if let Some(normal) = segment.normal().filter(|&normal| normal != UP) {
                self.raw("\"normal\":").numbers(&normal);
            }
            if let Some(Some(scales)) = tangent_scales.get(index) {
                self.raw("\"tangent_scales\":[");
                scales.iter().for_each(|&scale| self.finite(scale));
                self.close(b']');
            }
            self.close(b'}');
        }
        self.close(b']');
    }

    fn polygon<'p>(&mut self, points: impl Iterator<Item = &'p [f64]>, weights: Option<&[f64]>) {
        self.raw("\"points\":[");
        points.for_each(|point| self.numbers(point));
        self.close(b']');
        if let Some(weights) = weights {
            self.raw("\"weights\":").numbers(weights);
        }
    }

    #[inline]
    fn numbers(&mut self, values: &[f64]) {
        self.0.push(b'[');
        for &value in values {
            push_number(self.0, value);
            self.0.push(b',');
        }
        self.close(b']');
    }

    /// JSON has no infinity, and `null` is the usual stand-in.
    fn finite(&mut self, value: f64) {
        if value.is_finite() {
            push_number(self.0, value)
        } else {
            self.0.extend_from_slice(b"null")
        }
        self.0.push(b',');
    }

    fn string(&mut self, text: &str) {
        serde_json::to_writer(&mut *self.0, text).expect("a string can be written to memory");
        self.0.push(b',');
    }

    #[inline]
    fn raw(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    /// Ends a list or object that holds at least one item.
    #[inline]
    fn close(&mut self, bracket: u8) {
        self.0.pop();
        self.0.extend_from_slice(&[bracket, b',']);
    }
}
