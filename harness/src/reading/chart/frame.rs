//! The plotting area: its two scales, grid, tick labels and axis titles.

use super::axis::{Axis, Scale};
use super::figure::{Figure, MARGIN, WIDTH};
use super::font::Font;
use super::look::{GRID, MUTED};
use super::mark::{Anchor, Area, Point, Text};

/// The left edge of every plot, so that stacked ones line up.
pub(super) const LEFT: f64 = 90.0;

/// The right edge of a plot with no labels beside it.
pub(super) const RIGHT: f64 = WIDTH - 2.0 * MARGIN;

const WIDEST_TICK: f64 = 150.0;

/// One plot's place in a figure.
pub(super) struct Frame {
    pub(super) area: Area,
    pub(super) x: Scale,
    y: Scale,
}

impl Frame {
    /// Draws an empty plot at the cursor, with axes that span their values, and moves below it.
    pub(super) fn draw(
        figure: &mut Figure,
        (x_axis, xs): (&Axis, &[f64]),
        (y_axis, ys): (&Axis, &[f64]),
        right: f64,
        height: f64,
    ) -> Self {
        let top = figure.cursor + 8.0;
        let area = Area { left: LEFT, top, right, bottom: top + height };
        let x_room = |label: &str| Font::SMALL.width(label).min(WIDEST_TICK) + 16.0;
        let x = x_axis.scale(xs, (area.left, area.right), x_room);
        let y = y_axis.scale(ys, (area.bottom, area.top), |_| 27.0);

        x.ticks.iter().for_each(|&(x, _)| figure.hairline((x, area.top), (x, area.bottom), GRID));
        y.ticks.iter().for_each(|&(y, _)| figure.hairline((area.left, y), (area.right, y), GRID));
        for (at, label) in &x.ticks {
            let label = Font::SMALL.fit(label, WIDEST_TICK.min(2.0 * (WIDTH - at - 1.0)));
            figure.text(Text::new(label, (*at, area.bottom + 14.0), Anchor::Middle, Font::SMALL));
        }
        for (at, label) in &y.ticks {
            let label = Font::SMALL.fit(label, LEFT - 32.0);
            figure.text(Text::new(label, (area.left - 6.0, *at), Anchor::End, Font::SMALL));
        }
        figure.hairline((area.left, area.top), (area.left, area.bottom), MUTED);
        figure.hairline((area.left, area.bottom), (area.right, area.bottom), MUTED);
        let breaks = [x.break_at().map(|x| (x, area.bottom)), y.break_at().map(|y| (area.left, y))];
        for (x, y) in breaks.into_iter().flatten() {
            for shift in [-1.5, 1.5] {
                let (x, y) = (x + shift, y + shift);
                figure.hairline((x - 3.0, y + 3.0), (x + 3.0, y - 3.0), MUTED);
            }
        }

        let title = Font::BODY.fit(&y_axis.title, height + 20.0);
        let at = (MARGIN + 4.0, area.centre().1);
        figure.text(Text::new(title, at, Anchor::Middle, Font::BODY).turned());
        figure.cursor = area.bottom + 24.0;
        Self { area, x, y }
    }

    /// Names the horizontal axis, at the cursor.
    pub(super) fn x_title(&self, figure: &mut Figure, axis: &Axis) {
        let title = Font::BODY.fit(&axis.title, self.area.right - self.area.left);
        let at = (self.area.centre().0, figure.cursor + 9.0);
        figure.text(Text::new(title, at, Anchor::Middle, Font::BODY));
        figure.cursor += 26.0;
    }

    pub(super) fn at(&self, (x, y): Point) -> Point {
        (self.x.at(x), self.y.at(y))
    }

    pub(super) fn level(&self, y: f64) -> [Point; 2] {
        [self.area.left, self.area.right].map(|x| (x, self.y.at(y)))
    }
}
