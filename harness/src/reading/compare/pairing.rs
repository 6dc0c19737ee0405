//! Which job of a run answers which of a baseline.
//!
//! Names come first. But a file's name depends on the paths beside it, and `params` on which defaults
//! were spelt out, so what is left over is matched by content and by full parameters.

use std::collections::{HashMap, VecDeque};

use crate::results::{Row, Run};

/// Rows match if they have equal keys. `None` matches nothing.
type Key<'a> = Option<([&'a str; 5], Option<u64>)>;

/// What tells one input from another, and one setup from another.
#[derive(Clone, Copy)]
enum By {
    NameAndContent,
    Content,
    Name,
}

fn key(row: &Row, by: By, full_params: bool) -> Key<'_> {
    let (id, sum) = (&row.id, row.input_sha256.as_str());
    let params = if full_params { &row.all_params } else { &id.setup.params };
    // A file that was edited by hand may lack either column.
    if full_params && params.is_empty() && !id.setup.params.is_empty() {
        return None;
    }
    let [corpus, file, sum] = match by {
        By::NameAndContent => [&id.corpus, &id.file, sum],
        By::Content if sum.is_empty() => return None,
        By::Content => ["", "", sum],
        By::Name => [&id.corpus, &id.file, ""],
    };
    Some(([corpus, file, sum, &id.setup.codec, params], id.setup.block_bytes))
}

/// Every row of either run, once, beside its match.
pub(super) fn pairs<'a>(
    baseline: &'a Run,
    run: &'a Run,
) -> Vec<(Option<&'a Row>, Option<&'a Row>)> {
    let mut before: Vec<Option<&Row>> = baseline.rows.iter().map(Some).collect();
    let (mut after, mut pairs): (Vec<&Row>, Vec<_>) = (run.rows.iter().collect(), Vec::new());
    for by in [By::NameAndContent, By::Content, By::Name] {
        for full_params in [false, true] {
            let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
            for (at, row) in before.iter().enumerate() {
                if let Some(key) = row.and_then(|row| key(row, by, full_params)) {
                    waiting.entry(key).or_default().push_back(at);
                }
            }
            after.retain(|&row| {
                let found =
                    key(row, by, full_params).and_then(|key| waiting.get_mut(&key)?.pop_front());
                pairs.extend(found.map(|at| (before[at].take(), Some(row))));
                found.is_none()
            });
        }
    }
    pairs.extend(before.into_iter().flatten().map(|row| (Some(row), None)));
    pairs.extend(after.into_iter().map(|row| (None, Some(row))));
    pairs.sort_by_key(|(before, after)| after.or(*before).map(|row| &row.id));
    pairs
}
