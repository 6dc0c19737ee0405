//! A quick look at a user's data, before any setup is tried on it. Nothing here is timed or stored.

mod kind;
mod proxy;

pub(crate) use kind::Kind;
pub(crate) use proxy::{Costs, FAR_LOG, Repeats, sampling_error};
