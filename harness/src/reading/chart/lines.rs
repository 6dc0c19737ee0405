//! Line charts: stacked panels over one horizontal axis, each line named at its end.

use super::axis::Axis;
use super::figure::{Anchor, Area, Figure, MARGIN, Mark, Point, Text, WIDTH};
use super::font::Font;
use super::frame::{self, Frame};
use super::labels::{Placer, spread};
use super::look::{Dash, GRID, INK, Look, RULE};

const WIDEST_LABEL: f64 = 245.0;
const LABEL_PITCH: f64 = 15.0;

/// From a plot's right edge to the labels beside it.
const GUTTER: f64 = 18.0;

/// One line. With an empty label it goes unnamed.
#[derive(Debug, Clone)]
pub(crate) struct Series {
    label: String,
    look: Look,
    points: Vec<Point>,
    level: Option<f64>,
    has_markers: bool,
    width: f64,
    dash: Option<Dash>,
    rings: Vec<Point>,
    breaks: Vec<f64>,
}

impl Series {
    /// Measured points, each with a marker.
    pub(crate) fn new(label: impl Into<String>, look: Look, points: Vec<Point>) -> Self {
        let (label, rings, breaks) = (label.into(), Vec::new(), Vec::new());
        Self {
            label,
            look,
            points,
            level: None,
            has_markers: true,
            width: 1.5,
            dash: None,
            rings,
            breaks,
        }
    }

    /// A line with no markers.
    pub(crate) fn curve(label: impl Into<String>, look: Look, points: Vec<Point>) -> Self {
        Self { has_markers: false, ..Self::new(label, look, points) }
    }

    /// A line across the whole plot.
    pub(crate) fn level(label: impl Into<String>, look: Look, y: f64) -> Self {
        Self { level: Some(y), ..Self::curve(label, look, Vec::new()) }
    }

    /// Fixes the pattern. Otherwise each line of a family takes the next.
    pub(crate) fn dashed(self, dash: Dash) -> Self {
        Self { dash: Some(dash), ..self }
    }

    /// Makes it stand out from the others.
    pub(crate) fn heavy(self) -> Self {
        Self { width: 3.0, ..self }
    }

    /// Does not join the points at these `x` to the ones before them.
    pub(crate) fn broken_before(self, breaks: Vec<f64>) -> Self {
        Self { breaks, ..self }
    }

    /// Singles out these points.
    pub(crate) fn ringed(self, rings: Vec<Point>) -> Self {
        Self { rings, ..self }
    }
}

/// One plot of a stack.
pub(crate) struct Panel {
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
}

/// A named stretch of the horizontal axis, drawn as a bar beneath it.
pub(crate) struct Span {
    pub(crate) label: String,
    pub(crate) look: Look,
    pub(crate) from: f64,
    pub(crate) to: f64,
}

/// A line chart.
pub(crate) struct Lines {
    title: String,
    subtitle: String,
    x: Axis,
    panels: Vec<Panel>,
    pub(crate) spans: Vec<Span>,
    pub(crate) notes: Vec<String>,
}

impl Lines {
    /// Series and panels with nothing to show are dropped.
    pub(crate) fn new(title: String, subtitle: String, x: Axis, mut panels: Vec<Panel>) -> Self {
        for panel in &mut panels {
            panel.series.retain(|series| series.level.is_some() || !series.points.is_empty());
        }
        panels.retain(|panel| panel.series.iter().any(|series| series.level.is_none()));
        Self { title, subtitle, x, panels, spans: Vec::new(), notes: Vec::new() }
    }

    /// `None` if there is no point to draw.
    pub(crate) fn draw(self) -> Option<Figure> {
        let mut figure = Figure::new(&self.title, &self.subtitle, WIDTH);
        let series = || self.panels.iter().flat_map(|panel| &panel.series);
        if Look::families(series().map(|series| series.look)).len() > 1 {
            figure.legend(series().map(|series| series.look));
        }
        let widest = series().map(|s| Font::SMALL.width(&Font::SMALL.fit(&s.label, WIDEST_LABEL)));
        let right = frame::RIGHT.min(WIDTH - MARGIN - GUTTER - widest.fold(0.0, f64::max));
        let xs: Vec<f64> =
            series().flat_map(|series| &series.points).map(|point| point.0).collect();

        let mut last = None;
        for panel in &self.panels {
            let heights =
                |s: &Series| s.points.iter().map(|p| p.1).chain(s.level).collect::<Vec<_>>();
            let ys: Vec<f64> = panel.series.iter().flat_map(heights).collect();
            let named = panel.series.iter().filter(|series| !series.label.is_empty()).count();
            let height = if self.panels.len() == 1 { 340.0 } else { 220.0_f64 };
            let height = height.max(LABEL_PITCH * named as f64);
            let frame = Frame::draw(&mut figure, (&self.x, &xs), (&panel.y, &ys), right, height);
            draw_series(&mut figure, &frame, &panel.series);
            last = Some(frame);
        }
        let frame = last?;
        frame.x_title(&mut figure, &self.x);
        self.spans.iter().for_each(|span| draw_span(&mut figure, &frame, span));
        figure.footnotes(&self.notes);
        Some(figure)
    }
}

fn draw_series(figure: &mut Figure, frame: &Frame, all: &[Series]) {
    let mut placer = Placer::new(frame.area.grown(-2.0));
    let names = Font::SMALL.fit_each(all.iter().map(|series| series.label.as_str()), WIDEST_LABEL);
    let mut labels = Vec::new();
    // The first series matter most, so they are drawn last.
    for (index, (series, name)) in all.iter().zip(names).enumerate().rev() {
        let path: Vec<Point> = match series.level {
            Some(y) => frame.level(y).into(),
            None => series.points.iter().map(|&point| frame.at(point)).collect(),
        };
        let kin = all[..index].iter().filter(|s| s.look == series.look && s.dash.is_none());
        let dash = series.dash.unwrap_or_else(|| Dash::nth(kin.count()));
        let is_joined =
            |_: &Point, to: &Point| series.breaks.iter().all(|&x| frame.x.at(x) != to.0);
        path.chunk_by(is_joined)
            .for_each(|part| figure.line(part, series.look.colour, series.width, dash));
        placer.avoid_line(&path);
        series.rings.iter().for_each(|&point| figure.ring(frame.at(point), INK));
        for &point in path.iter().filter(|_| series.has_markers) {
            figure.marker(point, series.look, 3.0);
            placer.avoid_marker(point, 4.0);
        }
        if let Some(&end) = path.last().filter(|_| !name.is_empty()) {
            let label = Text::new(name, end, Anchor::Start, Font::SMALL);
            labels.push(label.coloured(series.look.ink()));
        }
    }

    // A line that stops early is named where it stops. The rest are named in the margin.
    let ends = all.iter().filter_map(|series| series.points.last()).map(|end| frame.x.at(end.0));
    let finish = ends.fold(0.0, f64::max);
    let is_early = |label: &Text| label.at.0 < finish - 30.0;
    labels
        .retain(|label| !(is_early(label) && placer.place(figure, label.clone(), 50.0).is_some()));
    labels.reverse();
    labels.sort_by(|a, b| a.at.1.total_cmp(&b.at.1));
    let wanted: Vec<f64> = labels.iter().map(|label| label.at.1).collect();
    let heights = spread(&wanted, LABEL_PITCH, frame.area.top, frame.area.bottom);
    for (label, y) in labels.into_iter().zip(heights) {
        let ((end, level), right) = (label.at, frame.area.right);
        let leader = [
            ((end + 7.0).min(right + 2.0), level),
            (right + 3.0, level),
            (right + GUTTER - 3.0, y),
        ];
        figure.line(&leader, RULE, 0.5, Dash::SOLID);
        figure.text(Text { at: (right + GUTTER, y), ..label });
    }
}

fn draw_span(figure: &mut Figure, frame: &Frame, span: &Span) {
    let (left, right) = (frame.x.at(span.from), frame.x.at(span.to));
    let y = figure.cursor + 7.0;
    let label = Font::SMALL.fit(&span.label, frame.area.right - frame.area.left);
    let start = left.min(frame.area.right - Font::SMALL.width(&label));
    figure.text(Text::new(label, (start, y), Anchor::Start, Font::SMALL).coloured(span.look.ink()));
    figure.hairline((frame.area.left, y + 11.0), (frame.area.right, y + 11.0), GRID);
    let bar = Area { left, top: y + 8.0, right: right.max(left + 1.5), bottom: y + 14.0 };
    figure.marks.push(Mark::Fill(bar, span.look.colour));
    figure.cursor += 28.0;
}
