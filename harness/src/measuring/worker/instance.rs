//! Measures a codec inside the worker: a built-in one or a user's library, behind any filter.

use codecs::{Instance, Role};
use meter::blocks::{Layout, Shape, Source};
use meter::calls::{Loaded, Opener, harness_measured_call};
use meter::heap;
use meter::window::{Buffer, Window};

use super::children::Children;
use super::clock::{Clock, Elapsed};
use super::footprint;
use super::request::{Reply, Request, parse_filter};
use super::sampler::SHORTEST_SAMPLE;
use super::sink::Sink;
use super::timing_loop::{Caller, TimingLoop};
use crate::platform;
use crate::results::{Failure, Fault, Figures};

/// A codec that is loaded and not yet opened.
pub(super) struct Subject<'a> {
    pub(super) codec: Loaded<'a>,
    pub(super) dictionary: &'a [u8],
    /// The capacity that a result needs.
    pub(super) room: usize,
    /// The resident memory that loading it and its dictionary took.
    pub(super) loaded: u64,
    /// Whether it has huge pages in the first pass too, as our models do.
    pub(super) asks_for_huge_pages: bool,
}

pub(super) fn resident() -> u64 {
    platform::resident(std::process::id()).map_or(0, |memory| memory.total)
}

pub(super) fn measure(
    request: &Request,
    subject: &Subject<'_>,
    files: (Source, Sink),
    shape: Shape,
) -> Reply {
    let filter = parse_filter(&request.filter)?;
    let Subject { codec, dictionary, .. } = *subject;
    let opener = Opener { codec, role: request.role(), filter: &filter, dictionary };
    let is_built_in = matches!(codec, Loaded::BuiltIn(_));
    let (width, buffer) = if request.reuse {
        let width = Window::width(shape, subject.room, request.spare_memory);
        let touched = subject.room.min(request.room).min(request.spare_memory);
        (width, Buffer { capacity: subject.room, touched })
    } else {
        (1, Buffer::default())
    };
    let window = Window::new(shape, width, buffer)?;
    let host: Option<u32> = (!is_built_in).then(std::process::id);
    let mut timing_loop = TimingLoop::new(files, shape, window, host)?;
    let clock = Clock::new();
    if !request.counted {
        rehearse(request, &clock, host)?;
    }
    let level = resident().saturating_sub(subject.loaded);

    // Memory is measured in the first pass alone, before the allocator has kept anything.
    let (first, peak_heap) = heap::peak_of(|| {
        let mut calls = Calls::open(request, &opener, &clock)?;
        Ok::<_, Failure>((timing_loop.run(&mut calls, 1)?, calls))
    });
    let (first, mut calls) = first?;
    // The buffers were there before, but one result counts as the codec's.
    let with_output = |bytes: u64, ready: usize| bytes + timing_loop.longest.min(ready) as u64;
    let with_children =
        |host: u32| Children::of(host).memory().max(platform::children_peak_resident());
    let peak_rss_bytes = platform::own_peak_resident()
        .map(|own| own.max(host.map_or(0, with_children)))
        .map(|peak| with_output(peak.saturating_sub(level), buffer.touched));
    let peak_heap_bytes =
        is_built_in.then(|| with_output(peak_heap + dictionary.len() as u64, buffer.capacity));
    let restarts: Option<u64> = calls.instance.restarts().and(calls.restarts);
    let setup_ns = request.reuse.then_some(calls.setup.wall.as_nanos() as u64);

    heap::offer_huge_pages();
    if request.reuse {
        platform::keep_freed_memory();
    }
    // Tables get huge pages only when they are made.
    let is_large = peak_heap >= heap::LARGE_BLOCK as u64;
    let mut reopen = request.reuse && is_large;
    let first =
        Elapsed { small_pages: is_large && is_built_in && !subject.asks_for_huge_pages, ..first };
    let times = request.sample(SHORTEST_SAMPLE, first, |count| {
        if std::mem::take(&mut reopen) {
            calls.instance = opener.one_shot();
            calls = Calls::open(request, &opener, &clock)?;
        }
        timing_loop.run(&mut calls, count)
    })?;
    // The instance is still open, and so is any library that it opened.
    if let Some(to) = request.footprint {
        footprint::record(to, platform::loaded_libraries(std::process::id()))?;
    }
    // The allocator counts for each thread, and only this one's count is read.
    let peak_heap_bytes: Option<u64> = peak_heap_bytes.filter(|_| !times.is_threaded());
    Ok(Figures { peak_rss_bytes, peak_heap_bytes, setup_ns, restarts, ..times })
}

/// Stores one byte, so that the pages of the worker's own code are resident before the codec runs,
/// and count in neither its memory nor its first time.
fn rehearse(request: &Request, clock: &Clock, host: Option<u32>) -> Result<(), Failure> {
    let (file, layout) =
        (tempfile::tempfile()?, Layout::Plain { start: 0, length: 1, block: None });
    file.set_len(1)?;
    let mut source = Source::new(file.try_clone()?, layout)?;
    let store = codecs::find("store").and_then(|spec| spec.configure(&[]));
    let (shape, store) = (source.shape()?, store.map_err(|error| Fault::Error.because(error))?);
    let (codec, filter) = (Loaded::BuiltIn(&store), &parse_filter("none")?);
    let opener = Opener { codec, role: Role::Compress, filter, dictionary: &[] };
    let window = Window::new(shape, 1, Buffer::default())?;
    let mut timing_loop = TimingLoop::new((source, Sink::new(file, request)), shape, window, host)?;
    timing_loop.run(&mut Calls::open(request, &opener, clock)?, 1)?;
    platform::own_peak_resident();
    Ok(())
}

/// An open codec, and how it is called.
struct Calls<'a> {
    instance: Box<dyn Instance + 'a>,
    role: Role,
    room: usize,
    clock: &'a Clock,
    setup: Elapsed,
    is_cold: bool,
    /// Of all calls so far.
    restarts: Option<u64>,
}

impl<'a> Calls<'a> {
    fn open(request: &Request, opener: &Opener<'a>, clock: &'a Clock) -> Result<Self, Failure> {
        let (instance, setup) = clock.time(|| match request.reuse {
            true => opener.open(),
            false => Ok(opener.one_shot()),
        });
        let (role, room) = (opener.role, request.room);
        Ok(Self { instance: instance?, role, room, clock, setup, is_cold: true, restarts: Some(0) })
    }
}

impl Caller for Calls<'_> {
    fn time(&mut self, window: &mut Window, repeats: u32) -> Result<Elapsed, Failure> {
        let (instance, role, room) = (&mut *self.instance, self.role, self.room);
        let (result, elapsed) =
            self.clock.time(|| harness_measured_call(instance, role, room, window, repeats));
        self.restarts = result?.zip(self.restarts).map(|(more, so_far)| so_far + more);
        Ok(Elapsed { cold: std::mem::take(&mut self.is_cold), ..elapsed })
    }
}
