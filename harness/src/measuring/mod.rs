//! The measuring half: from a config to stored results. It knows nothing of the reading half.
//!
//! Its words, from the smallest unit of work to the largest:
//!
//! | word | meaning |
//! | --- | --- |
//! | call | One block or record through the codec, in one direction |
//! | pass | The calls for the whole of one input, once |
//! | sample | One or more passes whose time is taken together |
//! | warm-up | A first pass whose time is not kept |
//! | worker | A process that takes the samples of one direction |
//! | job | One codec, with one value for each parameter, on one input |
//! | round | One fresh set of workers for a job: one that compresses, and one that decompresses |

pub(crate) mod download;
pub(crate) mod measure;
pub(crate) mod plan;
pub(crate) mod provenance;
pub(crate) mod revision;
pub(crate) mod side;
pub(crate) mod survey;
pub(crate) mod worker;
