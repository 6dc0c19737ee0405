//! A chart after layout: marks at pixel positions, the same for every output format.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::element::{Circle, PathElement, Polygon};
use plotters::prelude::{Color, DrawingArea, IntoDrawingArea, RGBColor};

use super::backend::{NEVER_FAILS, Paths, Recorder};
use super::font::Font;
use super::mark::{Anchor, Area, Mark, Point, Text, ZOOM, device, length};
use super::marker::{Dash, INK, MUTED, Marker, PAPER, Tag};

/// Of every figure but bars and a wide heat map.
pub(super) const WIDTH: f64 = 800.0;
pub(super) const MARGIN: f64 = 14.0;

/// The width of a hollow marker's edge.
const EDGE: f64 = 1.5;

/// A run of marks that belong to one codec or show one tip.
#[derive(Debug, Clone)]
pub(super) struct Group {
    pub(super) marks: Range<usize>,
    pub(super) codec: Option<String>,
    pub(super) setup: Option<String>,
    /// What a pointer resting on it shows.
    pub(super) tip: Option<String>,
}

/// A chart, laid out from the top down.
#[derive(Clone)]
pub(crate) struct Figure {
    pub(super) title: String,
    pub(super) width: f64,
    pub(super) marks: Vec<Mark>,
    /// In order, and none within another.
    pub(super) groups: Vec<Group>,
    /// The bottom of what has been laid out.
    pub(super) cursor: f64,
    /// The number of marks and the cursor, after the title and before any footnotes.
    body: ((usize, f64), Option<(usize, f64)>),
}

/// The part of a figure that is drawn.
pub(super) struct View<'a> {
    pub(super) figure: &'a Figure,
    pub(super) marks: Range<usize>,
    /// In device units, as are the sizes.
    pub(super) top: i32,
    pub(super) width: u32,
    pub(super) height: u32,
}

/// Whether a chart carries its title and footnotes, or leaves them to a caption.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Words {
    Kept,
    Dropped,
}

impl Figure {
    pub(super) fn new(title: &str, subtitle: &str, width: f64) -> Self {
        let mut figure = Self {
            title: title.to_owned(),
            width,
            marks: Vec::new(),
            groups: Vec::new(),
            cursor: MARGIN,
            body: ((0, 0.0), None),
        };
        figure.paragraph(title, Font::TITLE, INK);
        figure.paragraph(subtitle, Font::BODY, MUTED);
        figure.cursor += 4.0;
        figure.body.0 = (figure.marks.len(), figure.cursor);
        figure
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    pub(super) fn view(&self, words: Words) -> View<'_> {
        let end = (self.marks.len(), self.cursor);
        let ((first, top), (last, bottom)) = match words {
            Words::Kept => ((0, MARGIN), end),
            Words::Dropped => (self.body.0, self.body.1.unwrap_or(end)),
        };
        let (top, bottom) = ((top - MARGIN).floor(), (bottom + MARGIN).ceil());
        let [width, height] = [self.width, bottom - top].map(|length| (length * ZOOM) as u32);
        View { figure: self, marks: first..last, top: (top * ZOOM) as i32, width, height }
    }

    fn paragraph(&mut self, text: &str, font: Font, colour: RGBColor) {
        for line in font.wrap(text, self.width - 2.0 * MARGIN) {
            let at = (MARGIN, self.cursor + font.height() / 2.0);
            self.text(Text::new(line, at, Anchor::Left, font).coloured(colour));
            self.cursor += font.height() + 3.0;
        }
    }

    pub(super) fn footnotes(&mut self, notes: &[String]) {
        self.body.1 = Some((self.marks.len(), self.cursor));
        self.paragraph(&notes.join(" "), Font::SMALL, MUTED);
    }

    /// What `draw` adds is a line or a label of the tag's codec.
    pub(super) fn of_codec<T>(
        &mut self,
        tag: Option<&Tag>,
        draw: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let first: usize = self.marks.len();
        let drawn: T = draw(self);
        if let Some(tag) = tag.filter(|_| self.marks.len() > first) {
            let (marks, codec) = (first..self.marks.len(), Some(tag.codec.clone()));
            self.groups.push(Group { marks, codec, setup: None, tip: None });
        }
        drawn
    }

    /// What `draw` adds stands for `figures`, which the pointer shows after the tag's setup.
    pub(super) fn of_setup(
        &mut self,
        tag: Option<&Tag>,
        figures: &str,
        draw: impl FnOnce(&mut Self),
    ) {
        let first: usize = self.marks.len();
        draw(self);
        if self.marks.len() > first {
            self.groups.push(Group {
                marks: first..self.marks.len(),
                codec: tag.map(|tag| tag.codec.clone()),
                setup: tag.map(|tag| tag.setup.clone()),
                tip: Some(tag.map_or(figures.to_owned(), |it| format!("{}: {figures}", it.setup))),
            });
        }
    }

    pub(super) fn text(&mut self, text: Text) {
        if !text.text.is_empty() {
            self.marks.push(Mark::Text(text));
        }
    }

    /// The whole figure, for plotters to draw on in device units.
    pub(super) fn sheet(&mut self, paths: Paths) -> DrawingArea<Recorder<'_>, Shift> {
        Recorder { marks: &mut self.marks, paths }.into_drawing_area()
    }

    pub(super) fn line(&mut self, points: &[Point], colour: RGBColor, width: f64, dash: Dash) {
        let points: Vec<_> = points.iter().copied().map(device).collect();
        let line = PathElement::new(points, colour.stroke_width(length(width)));
        self.sheet(Paths::Lines(dash)).draw(&line).expect(NEVER_FAILS);
    }

    pub(super) fn fill(&mut self, Area { left, top, right, bottom }: Area, colour: RGBColor) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour);
    }

    pub(super) fn polygon(&mut self, corners: &[Point], colour: RGBColor) {
        let corners: Vec<_> = corners.iter().copied().map(device).collect();
        self.sheet(Paths::Outlines).draw(&Polygon::new(corners, colour)).expect(NEVER_FAILS);
    }

    pub(super) fn hairline(&mut self, from: Point, to: Point, colour: RGBColor) {
        self.line(&[from, to], colour, 1.0, Dash::SOLID);
    }

    pub(super) fn marker(&mut self, at: Point, marker: Marker, radius: f64) {
        // Rounding the centre first gives every marker of a kind the same shape.
        let (centre, sheet) = (device(at), self.sheet(Paths::Outlines));
        let offsets = marker.outline.iter().map(|(x, y)| device((x * radius, y * radius)));
        let corners: Vec<_> = offsets.map(|(x, y)| (centre.0 + x, centre.1 + y)).collect();
        let edge = marker.colour.stroke_width(length(EDGE));
        let style = if marker.is_hollow { edge } else { edge.filled() };
        let drawn = match marker.outline {
            [] => sheet.draw(&Circle::new(centre, length(radius), style)),
            _ if marker.is_hollow => sheet.draw(&PathElement::new(corners, style)),
            _ => sheet.draw(&Polygon::new(corners, style)),
        };
        drawn.expect(NEVER_FAILS);
    }

    /// Singles out a point, whose marker goes on top.
    pub(super) fn ring(&mut self, at: Point, colour: RGBColor) {
        for (radius, colour) in [(8.0, colour), (7.0, PAPER)] {
            self.marker(at, Marker { colour, ..Marker::GUIDE }, radius);
        }
    }

    /// Panics if any text touches other text or leaves the picture, or a mark is nowhere.
    #[cfg(test)]
    pub(crate) fn assert_legible(&self) {
        use super::mark::{Shape, pixels};

        // plotters moves a point that is left of the picture, or above it, onto the edge.
        let all = Area { left: 0.25, top: 0.25, right: self.width, bottom: self.cursor + MARGIN };
        let mut texts: Vec<(Area, &str)> = Vec::new();
        for mark in &self.marks {
            let points = match mark {
                Mark::Shape(Shape::Line(points, _) | Shape::Polygon(points), _) => {
                    points.iter().copied().map(pixels).collect()
                }
                Mark::Shape(Shape::Circle(at, _), _) => vec![pixels(*at)],
                Mark::Text(text) => {
                    let area = text.area();
                    let hit = texts.iter().find(|(other, _)| other.overlaps(area));
                    assert!(hit.is_none(), "{}: {:?} touches {hit:?}", self.title, text.text);
                    texts.push((area, &text.text));
                    vec![(area.left, area.top), (area.right, area.bottom)]
                }
            };
            let inside = points.iter().all(|&point| all.contains(Area::around(point, 0.0, 0.0)));
            assert!(inside, "{}: a mark at {points:?} is outside", self.title);
        }
    }
}
