//! A search's outcome for people, and as JSON.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::catalogue::LARGEST_HELD;
use super::roles::{best, faster_than};
use super::round::{self, LEAST_SAVING, Round, stored_bytes};
use super::search::Outcome;
use super::subject::Subject;
use crate::measuring::plan::Unit;
use crate::measuring::survey::FAR_LOG;
use crate::reading::choose::{self, Choice, Rule};
use crate::reading::markup::Align;
use crate::reading::recipe::Recipe;
use crate::reading::table::{aligned, wrapped};
use crate::results::{Direction, Metric, Row};
use crate::text::{printable, shell_word};
use crate::units::{self, or_unknown};

/// Its name in the run's folder.
pub(super) const DICTIONARY_FILE: &str = "dictionary";
/// An alternative must be smaller by this share to be worth naming.
const CLEARLY_SMALLER: f64 = 0.01;
/// Distant repeats are worth a remark if they save this share.
const MANY_REPEATS: f64 = 0.2;

pub(super) struct Answer<'a> {
    subject: &'a Subject,
    round: &'a Round,
    choice: &'a Choice<'a, 'a>,
    best: Option<&'a Row>,
    faster: Option<&'a Row>,
    smaller: Option<&'a Row>,
    untried: usize,
}

impl<'a> Answer<'a> {
    pub(super) fn new(
        subject: &'a Subject,
        outcome: &'a Outcome,
        choice: &'a Choice<'a, 'a>,
        rule: &Rule,
    ) -> Self {
        let (round, row) = (&outcome.round, choice.best().map(|it| it.rows[0]));
        let faster = row.and_then(|it| round.row(&best(&faster_than(it, rule), round)?));
        let most = row.map(|it| stored_bytes(it) as f64 * (1.0 - CLEARLY_SMALLER));
        let smaller = outcome.smaller.as_ref().filter(|it| Some(stored_bytes(it) as f64) < most);
        Self {
            subject,
            round,
            choice,
            best: row,
            faster: faster.filter(|it| !is_store(it)),
            smaller,
            untried: outcome.untried,
        }
    }

    /// `choose`'s object, with the estimate and the recipe.
    pub(super) fn json(&self, seen: &[String]) -> Value {
        let mut object: Value = self.choice.to_json();
        let recipe = self.best.and_then(|it| Recipe::of(it, self.subject.inputs, DICTIONARY_FILE));
        object["block_bytes"] = json!(round::block_bytes(self.subject));
        object["input_bytes"] = json!(self.subject.bytes());
        object["estimated_bytes"] = object["compressed_bytes"].clone();
        object["estimated_range"] = json!(self.best.map(|it| self.round.range(it, self.subject)));
        object["gzip_bytes"] = json!(self.round.gzip_bytes);
        object["faster"] = json!(self.faster.map(choose::figures_of));
        object["smaller"] = json!(self.smaller.map(choose::figures_of));
        object["recipe"] = json!(recipe);
        object["notes"] = json!([seen, &self.notes()].concat());
        json!([object])
    }

    /// `file` is the user's one file, for the commands, and `out` the run's folder.
    pub(super) fn text(&self, file: Option<&Path>, out: &Path) -> String {
        let lines = |all: Vec<String>| all.iter().map(|it| wrapped(it, "")).collect::<String>();
        let Some(best) = self.best else {
            return lines(
                [vec!["No setup is within the limits.".to_owned()], self.choice.remarks()].concat(),
            );
        };
        let remarks: String = lines([self.choice.remarks(), self.notes()].concat());
        let recipe: String =
            if is_store(best) { String::new() } else { self.recipe(best, file, out) };
        format!("{}\n{}\n{remarks}{recipe}", wrapped(&self.verdict(best), ""), self.table(best))
    }

    fn verdict(&self, best: &Row) -> String {
        let (all, size) = (units::bytes(self.subject.bytes()), size_of(best));
        if is_store(best) {
            let why: String = match self.smaller {
                Some(_) => {
                    "no setup that shrinks it is within the limits and worth its time".into()
                }
                None => format!("no setup saves as much as {}%", 100.0 * LEAST_SAVING),
            };
            return format!("Do not compress this data: {why}.");
        }
        let [low, high] = self.round.range(best, self.subject).map(units::bytes);
        let dictionary = best.measured().and_then(|it| it.dictionary_bytes).map(units::bytes);
        let dictionary =
            dictionary.map_or(String::new(), |it| format!(" and a dictionary of {it}"));
        let gzip: String = self.round.gzip_bytes.map_or(String::new(), |gzip| {
            let change: f64 = stored_bytes(best) as f64 / gzip as f64 - 1.0;
            let word: &str = if change <= 0.0 { "less" } else { "more" };
            format!(", which is {} {word} than with gzip", units::percent(change))
        });
        let (setup, size) = (best.setup_name(), units::bytes(size));
        format!(
            "Use {setup}. {all} becomes about {size} (between {low} and {high}){dictionary}{gzip}."
        )
    }

    fn table(&self, best: &Row) -> String {
        let line = |(role, row): (&str, Option<&Row>)| {
            let (row, measured) = (row?, row?.measured()?);
            let speed = |way: Direction| or_unknown(row.mb_s(way), units::speed);
            Some(vec![
                role.to_owned(),
                row.setup_name(),
                units::bytes(size_of(row)),
                or_unknown(row.ratio(), units::number),
                speed(Direction::Compress),
                speed(Direction::Decompress),
                or_unknown(measured.peak(Metric::Resident), units::bytes),
            ])
        };
        let rows = [("choice", Some(best)), ("faster", self.faster), ("smaller", self.smaller)];
        let figures =
            ["size", "ratio", "compress", "decompress", "memory"].map(|it| (it, Align::Right));
        let columns = [&[("", Align::Left), ("setup", Align::Left)], &figures[..]].concat();
        aligned(&columns, &rows.into_iter().filter_map(line).collect::<Vec<_>>())
    }

    /// Where the figures come from, and what they could not show.
    fn notes(&self) -> Vec<String> {
        let (sample, subject) = (&self.round.sample, self.subject);
        let size: String = units::bytes(sample.bytes);
        let source: String =
            match (sample.is_whole && subject.unread_bytes() == 0, sample.is_held_out) {
                (true, _) if sample.bytes == subject.bytes() => "all of the data".to_owned(),
                (true, _) => format!("the {size} that no dictionary was trained on"),
                (_, true) => format!("a sample of {size} that the search did not choose on"),
                _ => format!("a sample of {size} that the search also chose on"),
            };
        let speeds: &str = match self.best.map(|it| it.id.setup.codec.as_str()) {
            Some("deflate") => "zlib-rs, in memory on one core; gzip and zlib are slower",
            _ => "the library, in memory on one core",
        };
        let mut notes: Vec<String> =
            vec![format!("These figures are from {source}. The speeds are those of {speeds}.")];
        if self.smaller.is_some_and(|it| self.round.row(&it.id.setup) != Some(it)) {
            notes.push(
                "The smaller alternative ran on less data, so its figures are rougher.".into(),
            );
        }
        if self.untried > 0 {
            let setups: String = units::count(self.untried, "slow setup");
            notes.push(format!(
                "The search ended before it had tried {setups}; a longer --time would."
            ));
        }
        let probed =
            subject.repeats.as_ref().map(|it| (it.costs.left_at(FAR_LOG), it.longest_read));
        let (left, read): (f64, u64) = probed.unwrap_or((1.0, 0));
        if 1.0 - left > MANY_REPEATS && !sample.is_whole {
            notes.push(format!(
                "Distant repeats save a fast codec about {} on this data. A sample cannot show them, \
                 so each size is corrected by what that codec saved.",
                units::percent(1.0 - left)
            ));
        }
        let seen: u64 = read.max(sample.longest_call / 16).min(1 << FAR_LOG);
        if !sample.is_whole && !subject.is_in_records && subject.inputs.longest_bytes > seen {
            notes
                .push(format!("Repeats that lie over {} apart were not seen.", units::bytes(seen)));
        }
        if self.best.is_some_and(|it| it.param("filter").is_some())
            && subject.inputs.longest_bytes > LARGEST_HELD
        {
            notes.push(
                "A filter holds a whole file in memory; `--block-size 16MiB` measures it in parts."
                    .into(),
            );
        }
        notes
    }

    fn recipe(&self, best: &Row, file: Option<&Path>, out: &Path) -> String {
        // A path that starts with a dash would be taken for a flag.
        let dictionary =
            Path::new(if out.to_string_lossy().starts_with('-') { "." } else { "" }).join(out);
        let dictionary = dictionary.join(DICTIONARY_FILE);
        let Some(recipe) = Recipe::of(best, self.subject.inputs, &dictionary.to_string_lossy())
        else {
            return String::new();
        };
        let each: &str = match self.subject.data.unit {
            Unit::File => "file",
            Unit::Line => "line",
            Unit::Block(_) => "block",
        };
        let mut text = String::new();
        if let Some((compress, decompress)) = recipe.compress.zip(recipe.decompress) {
            let is_as_stored: bool =
                self.subject.data.unit == Unit::File && self.subject.unpacked.files == 0;
            let is_typable = |name: &&str| is_as_stored && printable(name) == *name;
            let name: String = file
                .and_then(Path::to_str)
                .filter(is_typable)
                .map_or(each.to_uppercase(), Into::into);
            let [plain, packed, copy] =
                ["", recipe.suffix, ".copy"].map(|end| shell_word(&format!("{name}{end}")));
            let _ = writeln!(text, "\nIn a shell, for each {each}:");
            for command in [
                format!("{compress} < {plain} > {packed}"),
                format!("{decompress} < {packed} > {copy}"),
            ] {
                let _ = writeln!(text, "    {}", printable(&command));
            }
        }
        let _ = writeln!(text, "\nIn Python, for each {each}:");
        for line in recipe.python.iter().flat_map(|it| it.lines()) {
            let _ = writeln!(text, "{}", format!("    {}", printable(line)).trim_end());
        }
        text
    }
}

fn is_store(row: &Row) -> bool {
    row.id.setup.codec == "store"
}

fn size_of(row: &Row) -> u64 {
    row.measured().map_or(0, |it| it.compressed_bytes)
}
