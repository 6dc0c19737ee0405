//! Spelling help for error messages.

/// The choice that `word` most resembles, ignoring case; `None` only if there are no choices.
///
/// ```
/// assert_eq!(codecs::nearest("ordr", ["alpha", "order"]), Some("order"));
/// ```
pub fn nearest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Similarity costs the product of the lengths, and no valid name is this long.
    let word: String = word.to_lowercase().chars().take(64).collect();
    let unlikeness = |choice: &str| {
        let choice = choice.to_lowercase();
        let edits = strsim::normalized_damerau_levenshtein(&word, &choice);
        -(edits + strsim::jaro_winkler(&word, &choice))
    };
    choices.into_iter().min_by(|a, b| unlikeness(a).total_cmp(&unlikeness(b)))
}

/// A choice that is [`near`], or failing that the [`nearest`].
pub(crate) fn best<'a>(word: &str, choices: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let choices: Vec<&str> = choices.collect();
    near(word, choices.iter().copied()).or_else(|| nearest(word, choices))
}

/// As [`nearest`], among the choices that `word` may be a slip for: a few edits away, or a part of
/// the other.
///
/// ```
/// assert_eq!(codecs::near("ordr", ["alpha", "order"]), Some("order"));
/// assert_eq!(codecs::near("window", ["level", "window_log"]), Some("window_log"));
/// assert_eq!(codecs::near("speed", ["alpha", "order"]), None);
/// ```
pub fn near<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let is_near = |choice: &&str| {
        let choice: String = choice.to_lowercase();
        let (short, long) =
            if word.len() < choice.len() { (&word, &choice) } else { (&choice, &word) };
        let is_part: bool = short.len() >= 3 && (long.starts_with(short) || long.ends_with(short));
        is_part || 3 * strsim::damerau_levenshtein(short, long) <= long.len()
    };
    nearest(&word, choices.into_iter().filter(is_near))
}
