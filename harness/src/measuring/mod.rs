//! The measuring half: from a config to stored results. It knows nothing of the reading half.

pub(crate) mod download;
pub(crate) mod measure;
pub(crate) mod plan;
pub(crate) mod provenance;
pub(crate) mod revision;
pub(crate) mod worker;
