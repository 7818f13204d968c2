//! Line charts as SVG: linear or logarithmic axes, a legend, and panels side by side.

use std::fmt::{self, Write};

const PANEL_WIDTH: f64 = 440.0;
/// The plotting area's left, top, width and height within a panel.
const AREA: [f64; 4] = [64.0, 36.0, 356.0, 270.0];
const LEGEND_TOP: f64 = 362.0;
const LEGEND_ROW: f64 = 18.0;
/// Black, then Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] = [
    "#222222", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
];

/// An axis's label and scale.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    label: String,
    logarithmic: bool,
}

impl Axis {
    pub(crate) fn linear(label: &str) -> Self {
        Self {
            label: label.to_owned(),
            logarithmic: false,
        }
    }

    pub(crate) fn log(label: &str) -> Self {
        Self {
            label: label.to_owned(),
            logarithmic: true,
        }
    }

    fn position(&self, value: f64) -> f64 {
        if self.logarithmic {
            value.log10()
        } else {
            value
        }
    }

    /// About five round positions in a range, with their text.
    fn ticks(&self, [low, high]: [f64; 2]) -> Vec<(f64, String)> {
        let rough = (high - low) / 7.0;
        let decade = 10_f64.powf(rough.log10().floor());
        let round = [1.0, 2.0, 5.0]
            .map(|x| x * decade)
            .into_iter()
            .find(|&step| step >= rough);
        let step = round.unwrap_or(10.0 * decade);
        let step = if self.logarithmic {
            step.max(1.0)
        } else {
            step
        };
        let multiples =
            ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|i| i as f64 * step);
        if !self.logarithmic {
            let digits = (-step.log10().floor()).max(0.0) as usize;
            return multiples.map(|at| (at, format!("{at:.digits$}"))).collect();
        }
        let factors: &[i32] = if high - low < 2.0 { &[1, 2, 5] } else { &[1] };
        let powers = multiples.chain((factors.len() > 1).then_some(low.ceil() - 1.0));
        let tick = |power: f64, factor: i32| {
            let text = match power as i32 {
                power @ 0..=3 => (factor * 10_i32.pow(power.unsigned_abs())).to_string(),
                power => format!("{factor}e{power}"),
            };
            (power + f64::from(factor).log10(), text)
        };
        let all = powers.flat_map(|power| factors.iter().map(move |&factor| tick(power, factor)));
        all.filter(|(at, _)| (low..=high).contains(at)).collect()
    }
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Solid,
    Dashed,
    /// A line with a dot at each point, for measurements.
    Dotted,
    /// A faint line with a ring at each point, for control polygons.
    Polygon,
    /// Dots alone.
    Marks,
}

#[derive(Clone, Debug)]
struct Series {
    label: String,
    style: Style,
    colour: &'static str,
    /// Positions on the axes' scales.
    points: Vec<[f64; 2]>,
}

/// One panel.
#[derive(Clone, Debug)]
pub(crate) struct Chart {
    title: String,
    axes: [Axis; 2],
    true_to_shape: bool,
    series: Vec<Series>,
}

impl Chart {
    pub(crate) fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self {
            title: title.to_owned(),
            axes: [x, y],
            true_to_shape: false,
            series: Vec::new(),
        }
    }

    /// A chart of shapes, with one scale on both axes.
    pub(crate) fn plane(title: &str) -> Self {
        Self {
            true_to_shape: true,
            ..Self::new(title, Axis::linear(""), Axis::linear(""))
        }
    }

    /// Adds a series in a new colour, with a row in the legend. With an empty label it belongs to
    /// the series before it instead. Points that the axes cannot show are left out.
    pub(crate) fn with(
        mut self,
        label: &str,
        style: Style,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let index = self
            .labelled()
            .count()
            .saturating_sub(usize::from(label.is_empty()));
        let points = points
            .into_iter()
            .map(|point| [0, 1].map(|i| self.axes[i].position(point[i])));
        let points = points
            .filter(|point| point.iter().all(|x| x.is_finite()))
            .collect();
        self.series.push(Series {
            label: label.to_owned(),
            style,
            colour: COLOURS[index % COLOURS.len()],
            points,
        });
        self
    }

    fn labelled(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| !series.label.is_empty())
    }

    /// The visible range of each axis.
    fn ranges(&self) -> [[f64; 2]; 2] {
        let spans = [0, 1].map(|axis| {
            let values = || {
                self.series
                    .iter()
                    .flat_map(|series| &series.points)
                    .map(|point| point[axis])
            };
            let low = values().reduce(f64::min).unwrap_or(0.0);
            let high = values().reduce(f64::max).unwrap_or(0.0);
            let length = if high > low { 1.1 * (high - low) } else { 2.0 };
            (low.midpoint(high), length / AREA[2 + axis])
        });
        [0, 1].map(|axis| {
            let (centre, own) = spans[axis];
            let per_pixel = if self.true_to_shape {
                own.max(spans[1 - axis].1)
            } else {
                own
            };
            [-0.5, 0.5].map(|side| centre + side * per_pixel * AREA[2 + axis])
        })
    }

    fn draw(&self, svg: &mut String) -> fmt::Result {
        let ([left, top, width, height], [across, up]) = (AREA, self.ranges());
        let (centre, bottom) = (left + 0.5 * width, top + height);
        let x = |at: f64| pixel(AREA, [across, up], [at, 0.0])[0];
        let y = |at: f64| pixel(AREA, [across, up], [0.0, at])[1];
        for (at, tick) in self.axes[0].ticks(across) {
            writeln!(
                svg,
                r##"<path d="M{:.1} {top}V{bottom}" stroke="#ececec"/>"##,
                x(at)
            )?;
            text(
                svg,
                [x(at), bottom + 16.0],
                r#"text-anchor="middle""#,
                &tick,
            )?;
        }
        for (at, tick) in self.axes[1].ticks(up) {
            writeln!(
                svg,
                r##"<path d="M{left} {:.1}h{width}" stroke="#ececec"/>"##,
                y(at)
            )?;
            text(
                svg,
                [left - 6.0, y(at) + 4.0],
                r#"text-anchor="end""#,
                &tick,
            )?;
        }
        writeln!(
            svg,
            r##"<path d="M{left} {top}h{width}v{height}H{left}z" fill="none" stroke="#999"/>"##
        )?;
        text(
            svg,
            [centre, 24.0],
            r#"text-anchor="middle" font-size="13" font-weight="bold""#,
            &self.title,
        )?;
        text(
            svg,
            [centre, bottom + 34.0],
            r#"text-anchor="middle""#,
            &self.axes[0].label,
        )?;
        let upright = r#"text-anchor="middle" transform="rotate(-90)""#;
        text(
            svg,
            [-top - 0.5 * height, 16.0],
            upright,
            &self.axes[1].label,
        )?;
        self.draw_series(svg, AREA, [across, up])?;
        for (row, series) in self.labelled().enumerate() {
            let level = LEGEND_TOP + LEGEND_ROW * row as f64;
            series.draw(svg, &[[left, level - 4.0], [left + 26.0, level - 4.0]])?;
            text(
                svg,
                [left + 34.0, level],
                r#"text-anchor="start""#,
                &series.label,
            )?;
        }
        Ok(())
    }

    fn draw_series(&self, svg: &mut String, area: [f64; 4], ranges: [[f64; 2]; 2]) -> fmt::Result {
        self.series.iter().try_for_each(|series| {
            let pixels: Vec<[f64; 2]> = series
                .points
                .iter()
                .map(|&point| pixel(area, ranges, point))
                .collect();
            series.draw(svg, &pixels)
        })
    }
}

fn pixel(
    [left, top, width, height]: [f64; 4],
    [across, up]: [[f64; 2]; 2],
    [x, y]: [f64; 2],
) -> [f64; 2] {
    [
        left + width * (x - across[0]) / (across[1] - across[0]),
        top + height - height * (y - up[0]) / (up[1] - up[0]),
    ]
}

impl Series {
    fn draw(&self, svg: &mut String, pixels: &[[f64; 2]]) -> fmt::Result {
        let colour = self.colour;
        let (stroke, dot_fill) = match self.style {
            Style::Solid => (r#"stroke-width="2""#, None),
            Style::Dashed => (r#"stroke-width="2" stroke-dasharray="6 4""#, None),
            Style::Dotted => (r#"stroke-width="1.5""#, Some(colour)),
            Style::Polygon => (r#"stroke-opacity="0.35""#, Some("white")),
            Style::Marks => (r#"stroke-width="0""#, Some(colour)),
        };
        let points: Vec<String> = pixels
            .iter()
            .map(|[x, y]| format!("{x:.1},{y:.1}"))
            .collect();
        writeln!(
            svg,
            r#"<polyline points="{}" fill="none" stroke="{colour}" {stroke}/>"#,
            points.join(" ")
        )?;
        if let Some(fill) = dot_fill {
            for [x, y] in pixels {
                writeln!(
                    svg,
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" fill="{fill}" stroke="{colour}"/>"#
                )?;
            }
        }
        Ok(())
    }
}

fn text(svg: &mut String, [x, y]: [f64; 2], attributes: &str, content: &str) -> fmt::Result {
    if content.is_empty() {
        return Ok(());
    }
    let content = content
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    writeln!(
        svg,
        r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{content}</text>"#
    )
}

/// A whole SVG document with the charts side by side.
pub(crate) fn document(charts: &[Chart]) -> Result<String, fmt::Error> {
    let rows = charts
        .iter()
        .map(|chart| chart.labelled().count())
        .max()
        .unwrap_or(0);
    side_by_side(
        charts,
        [PANEL_WIDTH, LEGEND_TOP + LEGEND_ROW * rows as f64],
        Chart::draw,
    )
}

/// The same with small shapes and their titles alone, all on the axes of the last.
pub(crate) fn strip(charts: &[Chart]) -> Result<String, fmt::Error> {
    let [width, height] = [AREA[2], AREA[3]].map(|side| (0.618 * side).round());
    let ranges = charts.last().map(Chart::ranges).unwrap_or_default();
    side_by_side(charts, [width, height + 28.0], |chart, svg| {
        text(
            svg,
            [0.5 * width, 20.0],
            r#"text-anchor="middle" font-size="14""#,
            &chart.title,
        )?;
        chart.draw_series(svg, [0.0, 24.0, width, height], ranges)
    })
}

fn side_by_side(
    charts: &[Chart],
    [each, height]: [f64; 2],
    draw: impl Fn(&Chart, &mut String) -> fmt::Result,
) -> Result<String, fmt::Error> {
    let width = each * charts.len() as f64;
    let mut svg = String::new();
    writeln!(
        svg,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#222">"##
    )?;
    writeln!(
        svg,
        r#"<rect width="{width}" height="{height}" fill="white"/>"#
    )?;
    for (index, chart) in charts.iter().enumerate() {
        writeln!(svg, r#"<g transform="translate({})">"#, each * index as f64)?;
        draw(chart, &mut svg)?;
        writeln!(svg, "</g>")?;
    }
    writeln!(svg, "</svg>")?;
    Ok(svg)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        let texts = |axis: Axis, range| {
            axis.ticks(range)
                .into_iter()
                .map(|tick| tick.1)
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(
            texts(Axis::linear(""), [-0.05, 1.05]),
            "0.0 0.2 0.4 0.6 0.8 1.0"
        );
        assert_eq!(
            texts(Axis::log(""), [-8.5, 2.1]),
            "1e-8 1e-6 1e-4 1e-2 1 100"
        );
        assert_eq!(texts(Axis::log(""), [0.2, 1.5]), "10 20 2 5");
    }

    #[test]
    fn labels_stay_text_and_unplottable_points_are_left_out() {
        let chart = Chart::new("a < b", Axis::log("x"), Axis::log("y")).with(
            "&",
            Style::Dotted,
            [[0.0, 1.0], [1.0, f64::NAN]],
        );
        let svg = document(&[chart]).unwrap();
        assert!(
            svg.contains(">a &lt; b<")
                && svg.contains(">&amp;<")
                && !svg.contains("NaN")
                && !svg.contains("inf")
        );
    }
}
