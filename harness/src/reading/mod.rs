//! The reading half: from stored results, or one file, to what people read. It times nothing.

mod chart;
pub(crate) mod choose;
pub(crate) mod compare;
pub(crate) mod explain;
mod gzip;
pub(crate) mod history;
mod markers;
pub(crate) mod markup;
pub(crate) mod merge;
mod page;
pub(crate) mod recipe;
pub(crate) mod report;
pub(crate) mod table;
