//! Charts, with no knowledge of results.
//!
//! A [`Scatter`], [`Lines`], [`Heat`] or [`Waterfall`] says what to show. Drawing it lays out a
//! [`Figure`], a list of marks in which no two pieces of text touch, and plotters paints that as SVG
//! and as PNG.

mod automaton;
mod axis;
mod figure;
mod folder;
mod font;
mod frame;
mod heat;
mod labels;
mod lines;
mod look;
mod png;
mod scatter;
mod svg;
mod waterfall;

pub(crate) use automaton::{Automaton, State};
pub(crate) use axis::Axis;
pub(crate) use figure::Figure;
pub(crate) use folder::{Chart, file_stem, save_all};
pub(crate) use heat::{Cell, Heat, HeatRow};
pub(crate) use lines::{Lines, Panel, Series, Span};
pub(crate) use look::{Dash, Look};
pub(crate) use scatter::{Dot, Interest, Scatter};
pub(crate) use waterfall::{Cascade, Stage, Waterfall};
