//! Memory for models that visit hundreds of megabytes at random.

mod checkpoint;
mod journal;
mod lists;
mod pool;
mod slots;
mod table;

pub(crate) use checkpoint::{Checkpoint, State};
pub(crate) use journal::Journal;
pub(crate) use lists::Lists;
pub(crate) use pool::Pool;
pub(crate) use slots::Slots;
pub(crate) use table::Table;
