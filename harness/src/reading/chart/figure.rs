//! A chart after layout: marks at pixel positions, the same for every output format.

use plotters::style::RGBColor;

use super::font::Font;
use super::look::{Dash, INK, Look, MUTED, PAPER};

/// Of every figure but a wide heat map.
pub(super) const WIDTH: f64 = 800.0;
pub(super) const MARGIN: f64 = 14.0;

/// Device units to a pixel. plotters takes whole numbers, and a PNG should be sharp in print.
pub(super) const ZOOM: f64 = 2.0;

/// Pixels from the top left.
pub(super) type Point = (f64, f64);

pub(super) fn device((x, y): Point) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

/// An upright rectangle.
#[derive(Debug, Clone, Copy)]
pub(super) struct Area {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) right: f64,
    pub(super) bottom: f64,
}

impl Area {
    pub(super) fn around((x, y): Point, width: f64, height: f64) -> Self {
        let (dx, dy) = (width / 2.0, height / 2.0);
        Self { left: x - dx, top: y - dy, right: x + dx, bottom: y + dy }
    }

    pub(super) fn centre(self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub(super) fn grown(self, by: f64) -> Self {
        let (width, height) = (self.right - self.left, self.bottom - self.top);
        Self::around(self.centre(), width + 2.0 * by, height + 2.0 * by)
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        let across = self.left < other.right && other.left < self.right;
        across && self.top < other.bottom && other.top < self.bottom
    }

    pub(super) fn contains(self, other: Self) -> bool {
        let across = self.left <= other.left && other.right <= self.right;
        across && self.top <= other.top && other.bottom <= self.bottom
    }
}

/// The part of a line of text that is at its position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// One line of printable text. Its position is half way up the line.
#[derive(Debug, Clone)]
pub(super) struct Text {
    pub(super) text: String,
    pub(super) at: Point,
    pub(super) anchor: Anchor,
    pub(super) font: Font,
    pub(super) colour: RGBColor,
    /// Reads from the bottom up.
    pub(super) turned: bool,
}

impl Text {
    pub(super) fn new(text: impl Into<String>, at: Point, anchor: Anchor, font: Font) -> Self {
        Self { text: text.into(), at, anchor, font, colour: INK, turned: false }
    }

    pub(super) fn coloured(self, colour: RGBColor) -> Self {
        Self { colour, ..self }
    }

    pub(super) fn turned(self) -> Self {
        Self { turned: true, ..self }
    }

    pub(super) fn area(&self) -> Area {
        let ((x, y), length) = (self.at, self.font.width(&self.text));
        let shift = match self.anchor {
            Anchor::Start => length / 2.0,
            Anchor::Middle => 0.0,
            Anchor::End => -length / 2.0,
        };
        if self.turned {
            Area::around((x, y - shift), self.font.height(), length)
        } else {
            Area::around((x + shift, y), length, self.font.height())
        }
    }
}

/// What a painter draws. Later marks cover earlier ones.
#[derive(Debug, Clone)]
pub(super) enum Mark {
    Line { points: Vec<Point>, colour: RGBColor, width: f64, dash: Dash },
    Fill(Area, RGBColor),
    Polygon(Vec<Point>, RGBColor),
    Disc(Point, f64, RGBColor),
    Text(Text),
}

/// A chart, laid out from the top down.
#[derive(Debug, Clone)]
pub(crate) struct Figure {
    pub(super) title: String,
    width: f64,
    pub(super) marks: Vec<Mark>,
    /// What a pointer resting on each point shows.
    pub(super) tips: Vec<(Point, String)>,
    /// The bottom of what has been laid out.
    pub(super) cursor: f64,
}

impl Figure {
    pub(super) fn new(title: &str, subtitle: &str, width: f64) -> Self {
        let mut figure = Self {
            title: title.to_owned(),
            width,
            marks: Vec::new(),
            tips: Vec::new(),
            cursor: MARGIN,
        };
        figure.paragraph(title, Font::TITLE, INK);
        figure.paragraph(subtitle, Font::BODY, MUTED);
        figure.cursor += 4.0;
        figure
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    pub(super) fn device_size(&self) -> (u32, u32) {
        ((self.width * ZOOM) as u32, ((self.cursor + MARGIN).ceil() * ZOOM) as u32)
    }

    fn paragraph(&mut self, text: &str, font: Font, colour: RGBColor) {
        for line in font.wrap(text, self.width - 2.0 * MARGIN) {
            let at = (MARGIN, self.cursor + font.height() / 2.0);
            self.text(Text::new(line, at, Anchor::Start, font).coloured(colour));
            self.cursor += font.height() + 3.0;
        }
    }

    pub(super) fn footnotes(&mut self, notes: &[String]) {
        self.paragraph(&notes.join(" "), Font::SMALL, MUTED);
    }

    /// A row of the families among `looks`. Returns the position after its last entry.
    pub(super) fn legend(&mut self, looks: impl Iterator<Item = Look> + Clone) -> Point {
        let (mut x, y) = (MARGIN, self.cursor + 8.0);
        for look in Look::families(looks) {
            self.marker((x + 6.0, y), look, 4.5);
            self.text(Text::new(look.name, (x + 15.0, y), Anchor::Start, Font::SMALL));
            x += 26.0 + Font::SMALL.width(look.name);
        }
        self.cursor += 20.0;
        (x, y)
    }

    pub(super) fn text(&mut self, text: Text) {
        if !text.text.is_empty() {
            self.marks.push(Mark::Text(text));
        }
    }

    pub(super) fn line(&mut self, points: &[Point], colour: RGBColor, width: f64, dash: Dash) {
        if points.len() > 1 {
            self.marks.push(Mark::Line { points: points.to_vec(), colour, width, dash });
        }
    }

    pub(super) fn hairline(&mut self, from: Point, to: Point, colour: RGBColor) {
        self.line(&[from, to], colour, 1.0, Dash::SOLID);
    }

    pub(super) fn marker(&mut self, at: Point, look: Look, radius: f64) {
        // Snapping the centre first gives every marker of a kind the same shape.
        let snap = |length: f64| (length * ZOOM).round() / ZOOM;
        let corner =
            |(dx, dy): &Point| (snap(at.0) + snap(dx * radius), snap(at.1) + snap(dy * radius));
        self.marks.push(match look.outline {
            [] => Mark::Disc(at, radius, look.colour),
            outline => Mark::Polygon(outline.iter().map(corner).collect(), look.colour),
        });
    }

    /// Singles out a point, whose marker goes on top.
    pub(super) fn ring(&mut self, at: Point, colour: RGBColor) {
        self.marks.extend([Mark::Disc(at, 8.0, colour), Mark::Disc(at, 7.0, PAPER)]);
    }

    /// Panics if any text touches other text or leaves the picture, or a mark is nowhere.
    #[cfg(test)]
    pub(crate) fn assert_legible(&self) {
        let all = Area { left: 0.0, top: 0.0, right: self.width, bottom: self.cursor + MARGIN };
        let mut texts: Vec<(Area, &str)> = Vec::new();
        for mark in &self.marks {
            let points = match mark {
                Mark::Line { points, .. } | Mark::Polygon(points, _) => points.clone(),
                Mark::Fill(area, _) => vec![area.centre()],
                Mark::Disc(at, ..) => vec![*at],
                Mark::Text(text) => {
                    let area = text.area();
                    let hit = texts.iter().find(|(other, _)| other.overlaps(area));
                    assert!(hit.is_none(), "{}: {:?} touches {hit:?}", self.title, text.text);
                    texts.push((area, &text.text));
                    vec![(area.left, area.top), (area.right, area.bottom)]
                }
            };
            let inside =
                points.into_iter().all(|point| all.contains(Area::around(point, 0.0, 0.0)));
            assert!(inside, "{}: {mark:?} is outside", self.title);
        }
    }
}
