//! The classic entropy, dictionary and Lempel-Ziv coders.
//!
//! Each codec's file opens with its idea, its stream, and whatever the sources leave to choice.

mod digram;
mod entropy;
mod grl;
mod parts;
mod phrase;
mod pointer;

use crate::spec::Spec;

pub(crate) const SPECS: &[Spec] = &[
    grl::SPEC,
    entropy::rle::SPEC,
    entropy::huffman::SPEC,
    entropy::huffman_adaptive::SPEC,
    entropy::sfe::SPEC,
    digram::SPEC,
    pointer::lz76::SPEC,
    pointer::lz77::SPEC,
    pointer::lzr::SPEC,
    pointer::lz1::SPEC,
    pointer::lz2::SPEC,
    pointer::lzss::SPEC,
    pointer::lzb::SPEC,
    pointer::lzh::SPEC,
    pointer::recurrence::SPEC,
    phrase::lz78::SPEC,
    phrase::lzw::SPEC,
    phrase::lzw_binary::SPEC,
    phrase::lzc::SPEC,
    phrase::lzt::SPEC,
    phrase::lzmw::SPEC,
    phrase::lzj::SPEC,
    phrase::lzfg::SPEC,
];
