//! On which data unbounded context pays: each file's gain against its repetitiveness.
//!
//! Repetitiveness is a file's length over its `delta`. Up to a logarithmic factor, `delta` is the
//! number of phrases in the file's LZ77 parse, and it depends on no model.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::shared::cut_note;
use crate::reading::chart::{Axis, Dash, Figure, Lines, Marker, Panel, Series};
use crate::reading::page::{Block, Page, Table};
use crate::reading::report::comparison::Comparison;
use crate::reading::report::rival::{Contest, Rival};
use crate::reading::report::study::{Corpus, Study};
use crate::reading::report::tuning::Data;
use crate::results::{FileStats, Row, Setup};
use crate::text::clip;
use crate::units::{self, count, or_unknown};

const MOST_POINTS: usize = 400;
const MOST_NAMES: usize = 10;

/// A file whose statistics are of the bytes that were measured.
struct File<'s, 'a> {
    corpus: &'s Corpus<'a>,
    stats: &'a FileStats,
    /// The share of the control's size that unbounded context saves.
    gain: Option<f64>,
}

pub(in crate::reading::report) fn repetitiveness(page: &mut Page, study: &Study<'_>) {
    let mut files: Vec<File<'_, '_>> = evaluated(study);
    if files.is_empty() {
        return;
    }
    page.push(Block::Section("Repetitiveness".into()));
    match widest_pair(&files) {
        Some(pair) => {
            let gains: HashMap<[&str; 3], f64> =
                study.corpora.iter().filter_map(|corpus| gains(corpus, pair)).flatten().collect();
            files.iter_mut().for_each(|file| file.gain = gains.get(&file.stats.key()).copied());
            page.text(format!(
                "A file's gain is the share of its size that {} saves over {}. Its repetitiveness \
                 is its length over its delta, which `harness corpus stats` gives for any file.",
                pair.ours.label(),
                pair.theirs.label()
            ));
            page.chart(&["repetitiveness"], chart(&files, pair));
        }
        None => page.text(
            "To chart the gain from unbounded context, run dawg-ppm or dawg-mix on these files, \
             whole and with no filter or dictionary, both with and without a max_order, and \
             with so much memory that neither restarts.",
        ),
    }
    let title = format!("Statistics of each file ({})", count(files.len(), "file"));
    page.fold(title, false, |page| {
        tables(&files).into_iter().for_each(|it| page.push(Block::Table(it)))
    });
}

fn evaluated<'s, 'a>(study: &'s Study<'a>) -> Vec<File<'s, 'a>> {
    let stored = study.run.info.iter().flat_map(|info| &info.corpus_stats);
    let mut stored: HashMap<[&str; 3], &FileStats> = stored.map(|it| (it.key(), it)).collect();
    let rows = study.corpora.iter().flat_map(|corpus| corpus.rows().map(move |row| (corpus, row)));
    let file = |(corpus, row): (_, &'a Row)| {
        Some(File { corpus, stats: stored.remove(&row.input_key())?, gain: None })
    };
    rows.filter_map(file).collect()
}

/// One pair serves the whole chart: that which ran on the most files, and then the smallest in the
/// leading corpus. The statistics say nothing of blocks, or of filtered or primed input.
fn widest_pair<'s, 'a>(files: &[File<'s, 'a>]) -> Option<Comparison<'s, 'a>> {
    let mut pairs: Vec<Comparison<'s, 'a>> = Vec::new();
    let mut reach: HashMap<[&Setup; 2], usize> = HashMap::new();
    for own in files.chunk_by(|a, b| a.corpus.name == b.corpus.name) {
        let corpus: &'s Corpus<'a> = own[0].corpus;
        let unaided = corpus.ranked.iter().filter(|it| it.is_unbounded_dawg() && it.is_unaided());
        for Contest { pair, .. } in unaided.filter_map(|it| Contest::of(corpus, it, Rival::Control))
        {
            pairs.push(pair);
            for control in corpus.ranked.iter().filter(|it| Rival::Control.admits(pair.ours, it)) {
                *reach.entry([pair.ours.setup, control.setup]).or_default() += own.len();
            }
        }
    }
    pairs.into_iter().min_by_key(|pair| Reverse(reach[&[pair.ours.setup, pair.theirs.setup]]))
}

/// By input. `None` unless both setups were verified on all of the corpus.
fn gains<'a>(corpus: &Corpus<'a>, pair: Comparison<'_, '_>) -> Option<Vec<([&'a str; 3], f64)>> {
    let ours = corpus.best(|entry| entry.setup == pair.ours.setup)?;
    let theirs =
        corpus.best(|it| it.setup == pair.theirs.setup && Rival::Control.admits(ours, it))?;
    let gain = |(&ours, theirs): (&&'a Row, &&Row)| {
        let gain: f64 = 1.0 - ours.bits_per_byte()? / theirs.bits_per_byte()?;
        gain.is_finite().then(|| (ours.input_key(), gain))
    };
    Some(ours.rows.iter().zip(&theirs.rows).filter_map(gain).collect())
}

impl File<'_, '_> {
    fn repetitiveness(&self) -> Option<f64> {
        self.stats.delta.filter(|&delta| delta >= 1.0).map(|delta| self.stats.bytes as f64 / delta)
    }

    fn point(&self) -> Option<(f64, f64)> {
        Some((self.repetitiveness()?, 100.0 * self.gain?))
    }

    fn is_tuned_on(&self) -> bool {
        self.corpus.data == Data::TunedOn || self.corpus.tuned_files.contains_key(&*self.stats.file)
    }
}

fn chart(files: &[File<'_, '_>], pair: Comparison<'_, '_>) -> Option<Figure> {
    let mut points: Vec<(&File<'_, '_>, (f64, f64))> =
        files.iter().filter_map(|file| Some((file, file.point()?))).collect();
    let lacking: usize = files.len() - points.len();
    let cut = cut_note(MOST_POINTS, points.len(), "files, the longest");
    points.sort_by_key(|(file, _)| Reverse(file.stats.bytes));
    points.truncate(MOST_POINTS);
    points.sort_by(|(_, a), (_, b)| b.1.abs().total_cmp(&a.1.abs()));
    // A file that repeats much and gains little is as telling as one that gains much.
    let most_repetitive: f64 = points.iter().map(|(_, at)| at.0).fold(0.0, f64::max);
    let rightmost: Option<usize> = points.iter().position(|(_, at)| at.0 == most_repetitive);

    let dot = |(rank, &(file, at)): (usize, &(&File<'_, '_>, (f64, f64)))| {
        let marker: Marker = match file.corpus.data {
            Data::Generated => Marker::GUIDE,
            _ if file.is_tuned_on() => pair.ours.tag.marker.faded(),
            _ => pair.ours.tag.marker,
        };
        // The crowd along zero has no room for names.
        let stands_out = points.len() <= MOST_NAMES || at.1.abs() >= points[0].1.1.abs() / 50.0;
        let is_named = rank < MOST_NAMES && stands_out || Some(rank) == rightmost;
        let name: String = clip(&format!("{}/{}", file.corpus.name, file.stats.file));
        Series::new(if is_named { &name } else { "" }, marker, vec![at])
            .tagged(Some(pair.ours.tag.clone()))
            .remarking(name)
    };
    let mut series: Vec<Series> = points.iter().enumerate().map(dot).collect();
    series.push(Series::level("", Marker::GUIDE, 0.0).dashed(Dash::DOTTED));
    let mut chart = Lines::new(
        "Gain from unbounded context against repetitiveness".into(),
        format!("{} against {}", pair.ours.label(), pair.theirs.label()),
        Axis::log("Repetitiveness: bytes ÷ delta (higher repeats more)"),
        vec![Panel { y: Axis::linear("Size saved, % (higher is better)"), series }],
    );
    let any = |is_so: fn(&File<'_, '_>) -> bool| points.iter().any(|(file, _)| is_so(file));
    let unpaired = format!("Not shown, as empty or without this pair: {}.", count(lacking, "file"));
    let notes = [
        (true, "Each point is a file."),
        (any(|file| file.is_tuned_on()), "Pale ones were tuned on."),
        (any(|file| file.corpus.data == Data::Generated), "Grey ones are generated."),
        (lacking > 0, &unpaired),
    ];
    chart.notes.extend(notes.iter().filter(|note| note.0).map(|note| note.1.to_owned()).chain(cut));
    chart.draw()
}

/// How predictable each file is, and how large its graphs are. One table would be too wide for a page.
fn tables(files: &[File<'_, '_>]) -> [Table; 2] {
    let cells = |file: &File<'_, '_>| {
        let own = [
            ("Gain", or_unknown(file.gain, |gain| units::change(gain).replace('+', ""))),
            ("Repetitiveness", or_unknown(file.repetitiveness(), units::number)),
        ];
        own.into_iter().chain(file.stats.figures().map(|(name, figure)| (name, figure.shown())))
    };
    [false, true].map(|of_graphs| {
        let is_here = |(name, _): &(&str, String)| {
            (name.contains("dawg") || matches!(*name, "distinct_substrings" | "lz76_phrases"))
                == of_graphs
        };
        let columns: Vec<String> =
            cells(&files[0]).filter(is_here).map(|it| format!(">{}", it.0)).collect();
        let headings: Vec<&str> =
            ["Corpus", "File"].into_iter().chain(columns.iter().map(|it| &**it)).collect();
        let row = |file: &File<'_, '_>| {
            let names = [file.corpus.label(), file.stats.file.clone()];
            names.into_iter().chain(cells(file).filter(is_here).map(|it| it.1)).collect()
        };
        Table::new(&headings, files.iter().map(row)).with_menus(&["Corpus"])
    })
}
