//! The report's charts: which rows each one shows. Drawing them is the job of [`crate::reading::chart`].

mod answer;
mod caps;
mod convergence;
mod files;
mod growth;
mod levels;
mod link;
mod order;
mod repetitiveness;
mod shared;
mod sources;
mod steps;
mod sweep;
mod trade_off;

pub(super) use answer::answer;
pub(super) use caps::caps;
pub(super) use convergence::convergence;
pub(super) use files::files;
pub(super) use growth::growth;
pub(super) use link::link;
pub(super) use order::order;
pub(super) use repetitiveness::repetitiveness;
pub(super) use shared::Charts;
pub(super) use steps::steps;
pub(super) use sweep::sweeps;
pub(super) use trade_off::{memory, speed};
