//! What a chart is made of: lines, fills, markers and text, at pixel positions.

use plotters::style::RGBColor;

use super::font::Font;
use super::look::{Dash, INK, Look};

/// Device units to a pixel. Whole numbers keep an SVG short, and a PNG should be sharp in print.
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

    /// Where the baseline passes the position.
    pub(super) fn baseline(&self) -> Point {
        let ((x, y), drop) = (self.at, 0.36 * f64::from(self.font.size));
        if self.turned { (x + drop, y) } else { (x, y + drop) }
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
    Line {
        points: Vec<Point>,
        colour: RGBColor,
        width: f64,
        dash: Dash,
    },
    Fill(Area, RGBColor),
    Polygon(Vec<Point>, RGBColor),
    /// A look's shape, and its radius.
    Marker(Point, f64, Look),
    Text(Text),
}

/// The width of a hollow marker's edge.
pub(super) const EDGE: f64 = 1.5;

impl Mark {
    pub(super) fn colour(&self) -> RGBColor {
        match self {
            Self::Line { colour, .. } | Self::Fill(_, colour) | Self::Polygon(_, colour) => *colour,
            Self::Marker(.., look) => look.colour,
            Self::Text(text) => text.colour,
        }
    }
}
