//! Charts, with no knowledge of results.
//!
//! A [`Scatter`], [`Lines`], [`Heat`], [`Bars`] or [`Waterfall`] says what to show. Drawing it lays
//! out a [`Figure`], in which no two pieces of text touch. plotters draws its axes and shapes on a
//! backend that keeps them as marks, which are then written as SVG and painted as PNG.

mod automaton;
mod axis;
mod backend;
mod bars;
mod figure;
mod folder;
mod font;
mod frame;
mod heat;
mod labels;
mod legend;
mod lines;
mod mark;
mod marker;
mod png;
mod scatter;
mod series;
mod svg;
mod waterfall;

pub(crate) use automaton::{Automaton, State};
pub(crate) use axis::Axis;
pub(crate) use bars::{Bar, Bars};
pub(crate) use figure::{Figure, Words};
pub(crate) use folder::{Chart, file_stem, save_all};
pub(crate) use heat::{Cell, Heat, HeatRow};
pub(crate) use lines::{Lines, Panel, Span};
pub(crate) use marker::{Dash, Marker, Tag};
pub(crate) use scatter::{Dot, Interest, Scatter};
pub(crate) use series::Series;
pub(crate) use waterfall::{Cascade, Stage, Waterfall};
