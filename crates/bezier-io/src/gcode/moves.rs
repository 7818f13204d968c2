//! The moves along one curve.

use bernstein_core::internal::{UP, half_bulge};
use bernstein_core::{Path, Segment};

use super::arcs::Arcs;
use super::grid::{FLATNESS, Grid, Steps, offset};
use super::splines::Polygon;
use super::tool::Tool;
use crate::IoError;
use crate::geometry::{Piece, Point, middle_of_arc};

/// The limit on the moves that one curve gains where its segments are cut up.
const MOST_ADDED: usize = 1_000_000;

/// What became of a curve's segments.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    /// Those that cut.
    pub(super) moves: usize,
    /// How many of them there are because segments were cut up.
    pub(super) added: usize,
    pub(super) straightened_arcs: usize,
    pub(super) split_beziers: usize,
    pub(super) has_splines: bool,
}

pub(super) struct Moves<'a> {
    grid: Grid,
    arcs: Arcs,
    tool: &'a Tool,
    pub(super) text: String,
    position: Option<Steps>,
    /// Whether the tool has moved since it was started.
    has_cut: bool,
    pub(super) counts: Counts,
}

impl<'a> Moves<'a> {
    pub(super) fn new(grid: Grid, arcs: Arcs, tool: &'a Tool) -> Self {
        Self {
            grid,
            arcs,
            tool,
            text: String::new(),
            position: None,
            has_cut: false,
            counts: Counts::default(),
        }
    }

    /// Starts and ends with the tool off.
    pub(super) fn follow(&mut self, path: &Path) -> Result<(), IoError> {
        path.segments()
            .try_for_each(|segment| self.segment(&segment))?;
        self.stop();
        Ok(())
    }

    fn segment(&mut self, segment: &Segment<'_>) -> Result<(), IoError> {
        let is_polynomial = segment
            .weights()
            .is_none_or(|weights| weights.iter().all(|&w| w == weights[0]));
        self.go_to(segment.ends()[0])?;
        match Piece::of(segment) {
            Some(piece) => self.piece(piece.ends, piece.bulge_about(UP)),
            None if is_polynomial && segment.degree() <= 3 => {
                let before = self.counts.added;
                self.bezier(Polygon::new(segment.points().map(|point| [point[0], point[1]])))?;
                self.counts.split_beziers += usize::from(self.counts.added > before);
                Ok(())
            }
            None => Err(IoError::Unsupported(
                "G-code holds only lines, circular arcs and polynomials up to degree 3; reduce the curve instead of converting it".into(),
            )),
        }
    }

    /// Travels to a point with the tool off, unless it is there.
    fn go_to(&mut self, point: &[f64]) -> Result<(), IoError> {
        let target = self.grid.snap(point)?;
        if self.position != Some(target) {
            self.stop();
            self.words("G0", target, &[]);
            self.text.extend(["\n", &self.tool.on]);
            self.has_cut = false;
        }
        Ok(())
    }

    /// A line, or an arc of up to a half circle.
    fn piece(&mut self, ends: [Point; 2], bulge: f64) -> Result<(), IoError> {
        let start = self.grid.snap(&ends[0])?;
        let end = self.grid.snap(&ends[1])?;
        if bulge == 0.0 || start == end {
            self.line(end);
        } else if let Some(centre) = self.arcs.centre([start, end], bulge) {
            self.cut(if bulge < 0.0 { "G2" } else { "G3" }, end, &[centre]);
        } else {
            self.counts.straightened_arcs += 1;
            self.chords(ends, bulge)?;
        }
        Ok(())
    }

    /// Halves an arc until its chords are as near to it as a printed arc would be.
    fn chords(&mut self, [start, end]: [Point; 2], bulge: f64) -> Result<(), IoError> {
        let sagitta = 0.5 * bulge.abs() * (end[0] - start[0]).hypot(end[1] - start[1]);
        if sagitta <= self.grid.flatness() {
            self.line(self.grid.snap(&end)?);
            return Ok(());
        }
        self.add_move()?;
        let middle = middle_of_arc([start, end], bulge);
        self.chords([start, middle], half_bulge(bulge))?;
        self.chords([middle, end], half_bulge(bulge))
    }

    /// Halves a quadratic or a cubic until each part is a line, or one that the controller follows.
    fn bezier(&mut self, curve: Polygon) -> Result<(), IoError> {
        let points = curve.points().iter().map(|point| self.grid.snap(point));
        let points = points.collect::<Result<Vec<_>, _>>()?;
        let start = points[0];
        let end = points[points.len() - 1];
        let printed = Polygon::new(points.iter().map(|point| point.map(|steps| steps as f64)));
        if curve.is_within(self.grid.flatness()) || printed.is_within(FLATNESS) {
            self.line(end);
        } else if printed.is_followed(self.grid) {
            self.counts.has_splines = true;
            // Its legs are given from its ends.
            let legs = [offset(points[1], start), offset(points[2], end)];
            match points.len() {
                3 => self.cut("G5.1", end, &legs[..1]),
                _ => self.cut("G5", end, &legs),
            }
        } else {
            self.add_move()?;
            curve
                .halves()
                .into_iter()
                .try_for_each(|half| self.bezier(half))?;
        }
        Ok(())
    }

    fn add_move(&mut self) -> Result<(), IoError> {
        self.counts.added += 1;
        if self.counts.added > MOST_ADDED {
            return Err(IoError::Limit(format!(
                "cutting up what a controller cannot take passes the limit of {MOST_ADDED} more moves for a curve; check the unit, or reduce to arcs with a tolerance"
            )));
        }
        Ok(())
    }

    fn line(&mut self, end: Steps) {
        if self.position != Some(end) {
            self.cut("G1", end, &[]);
        }
    }

    /// The user's commands for the tool may change the feed, so it is given again after them.
    fn cut(&mut self, command: &str, end: Steps, offsets: &[Steps]) {
        self.counts.moves += 1;
        self.words(command, end, offsets);
        if !std::mem::replace(&mut self.has_cut, true) {
            self.text.push_str(&format!(" F{}", self.tool.feed));
        }
        self.text.push('\n');
    }

    fn words(&mut self, command: &str, end: Steps, offsets: &[Steps]) {
        self.text.push_str(command);
        let numbers = end.iter().chain(offsets.as_flattened());
        for (letter, &steps) in [" X", " Y", " I", " J", " P", " Q"]
            .into_iter()
            .zip(numbers)
        {
            self.text.extend([letter, &self.grid.print(steps)]);
        }
        self.position = Some(end);
    }

    fn stop(&mut self) {
        if let Some(position) = self.position {
            // A curve that rounds to a point is a dot.
            if !self.has_cut {
                self.cut("G1", position, &[]);
            }
            self.text.push_str(&self.tool.off);
        }
    }
}
