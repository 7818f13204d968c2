//! Points to options that would make the output fit for a cutter.

use std::collections::HashSet;

use bernstein_core::internal::{Spans, in_space};
use bezier_io::{Form, Format, Message, Parametric, Path, Record};

use crate::fitter::Fitter;
use crate::{Request, Summary};

/// So many ends are enough to tell, and keep memory bounded.
const MOST_ENDS: usize = 10_000;

#[derive(Default)]
pub(crate) struct Hints {
    /// The ends of open curves, in single precision so that rounding does not part them.
    ends: HashSet<[u32; 3]>,
    has_loose_curves: bool,
    /// Whether a DXF would hold some result as a `SPLINE`.
    has_splines: bool,
    has_arcs: bool,
}

impl Hints {
    /// Looks for ends that touch.
    pub(crate) fn see(&mut self, records: &[Record]) {
        for curve in records.iter().filter_map(|record| record.curve().ok()) {
            if self.has_loose_curves || self.ends.len() >= MOST_ENDS {
                return;
            }
            let coordinates = curve.control_coordinates();
            let ends = [
                &coordinates[..curve.dimension()],
                &coordinates[coordinates.len() - curve.dimension()..],
            ];
            let [start, end] = ends.map(|end| in_space(end).map(|x| (x as f32 + 0.0).to_bits()));
            if start != end {
                self.has_loose_curves = !(self.ends.insert(start) && self.ends.insert(end));
            }
        }
    }

    pub(crate) fn see_result(&mut self, record: &Record, path: &Path) {
        self.has_splines = self.has_splines || !record.written().is_polyline() || path.degree() > 1;
        self.has_arcs = self.has_arcs || path.segments().any(|segment| segment.bulge().is_some());
    }

    pub(crate) fn give(
        &self,
        request: &Request,
        format: Format,
        fitter: Option<&Fitter>,
        summary: &mut Summary,
    ) {
        let keeps_ellipses =
            summary.replaced.is_some() && summary.skipped.iter().any(|(kind, _)| kind == "ELLIPSE");
        let mut hint = |template| summary.remark(Message::new(template));
        match fitter
            .filter(|_| format == Format::Dxf)
            .map(|fitter| (fitter.form, &fitter.options))
        {
            Some((Form::Beziers, options)) if self.has_splines || keeps_ellipses => {
                hint(match options.degree() {
                    1 => {
                        "[degree=1] writes SPLINEs, which OpenSCAD and many cutters drop; [form=lines] writes polylines"
                    }
                    _ => {
                        "for a receiver that drops splines or ellipses, [form=lines] or [form=arcs] writes polylines"
                    }
                })
            }
            Some((Form::Arcs, _)) if self.has_arcs => {
                hint("OpenSCAD reads a DXF's bulges as straight lines; give it [form=lines]")
            }
            _ => {}
        }
        let is_for_cutting =
            format.is_planar() || fitter.is_some_and(|fitter| fitter.form.is_polyline());
        if self.has_loose_curves && request.join.is_none() && format.is_drawing() && is_for_cutting
        {
            hint(
                "some curves touch but stay apart; [join] chains them into contours, which can be filled, offset, and cut from the inside out",
            );
        }
    }
}
