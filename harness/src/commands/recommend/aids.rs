//! Which filter or size of dictionary to try with every codec, as one quick codec shows.

use super::catalogue::{self, Aid};
use super::round::{Round, stored_bytes};
use crate::measuring::survey::Kind;
use crate::results::Setup;

/// In KiB, largest first. 110 is the default of `zstd --train`.
const DICTIONARY_SIZES: [u64; 7] = [256, 110, 64, 32, 16, 4, 1];
/// Training takes seconds, so only the largest sizes that the training data can fill are tried.
const MOST_DICTIONARIES: usize = 4;
/// The second best aid goes on too, if it is within this factor of the first.
const RIVAL: f64 = 1.1;
/// No codec makes up for the lack of an aid that leaves only this share of the size.
const DECISIVE: f64 = 0.6;

/// The quick codec alone, and with each aid that suits the data. No filter suits data of no `kind`.
pub(super) fn pilots(kind: Option<Kind>, training_bytes: u64) -> Vec<Setup> {
    let filters: Vec<String> = match kind {
        Some(Kind::Array { element_bytes: 1, .. }) => vec!["delta1".to_owned()],
        Some(Kind::Array { element_bytes: n, .. }) => {
            vec![format!("shuffle{n}"), format!("shuffle{n}+delta1"), format!("delta{n}")]
        }
        _ => Vec::new(),
    };
    let sizes =
        DICTIONARY_SIZES.into_iter().map(|kib| kib << 10).filter(|size| 4 * size <= training_bytes);
    let aids = filters
        .iter()
        .map(|it| Aid::Filter(it))
        .chain(sizes.take(MOST_DICTIONARIES).map(Aid::Dictionary));
    [Aid::None].into_iter().chain(aids).map(catalogue::pilot).collect()
}

/// The aids that did best in the round of [`pilots`], and whether one of them is decisive.
pub(super) fn best_of(pilot: &Round) -> (Vec<Aid<'_>>, bool) {
    let rows = || pilot.projected.rows.iter();
    // Smallest first.
    let near_best = |key: &str| -> Vec<&str> {
        let mut aided: Vec<(u64, &str)> =
            rows().filter_map(|it| Some((stored_bytes(it), it.param(key)?))).collect();
        aided.sort_unstable();
        aided
            .iter()
            .filter(|it| it.0 as f64 <= RIVAL * aided[0].0 as f64)
            .take(2)
            .map(|it| it.1)
            .collect()
    };
    let filters = near_best("filter").into_iter().map(Aid::Filter);
    let sizes = near_best("dictionary").into_iter().filter_map(|it| it.parse().ok());
    let unaided: Option<u64> = pilot.row(&catalogue::pilot(Aid::None)).map(stored_bytes);
    let is_decisive = unaided
        .is_some_and(|size| rows().any(|it| (stored_bytes(it) as f64) < DECISIVE * size as f64));
    (filters.chain(sizes.map(Aid::Dictionary)).collect(), is_decisive)
}
