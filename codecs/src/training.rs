//! Training data, and the plainest dictionary that can be made of it.

/// Records to make a dictionary from.
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    /// The records, end to end.
    pub data: &'a [u8],
    /// Each one's length. They add up to that of `data`.
    pub lengths: &'a [usize],
}

impl Samples<'_> {
    /// At most `limit` bytes of the records.
    pub fn excerpt(&self, limit: usize) -> Vec<u8> {
        self.data[self.data.len().saturating_sub(limit)..].to_vec()
    }
}
