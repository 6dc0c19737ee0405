//! Measures a codec inside the worker: a built-in one or a user's library, behind any filter.

use std::hint::black_box;

use codecs::{Error, Instance, Role};

use super::blocks::{Shape, Sink, Source};
use super::clock::{Clock, Lap};
use super::library::{GUARD_BYTES, Library};
use super::passes::{Engine, Passes, SHORTEST_SAMPLE};
use super::window::{Buffer, Window};
use super::{Reply, Request, heap};
use crate::config::Assignment;
use crate::platform;
use crate::results::{Direction, Failure, Pass};

/// The symbol inside which valgrind counts instructions.
pub(crate) const MEASURED_FUNCTION: &str = "harness_measured_call";

type Opened<'a> = Result<Box<dyn Instance + 'a>, Error>;
type Open<'a> = &'a dyn Fn() -> Opened<'a>;

/// A codec that is loaded and not yet opened.
struct Subject<'a> {
    open: Open<'a>,
    /// The capacity that a result needs.
    room: usize,
    is_built_in: bool,
    /// The resident memory that loading it and its dictionary took.
    loaded: u64,
    dictionary_bytes: usize,
}

pub(super) fn measure_built_in(
    request: &Request,
    name: &str,
    params: &Assignment,
    (mut source, sink): (Source, Sink),
) -> Reply {
    let (codec, shape) = (super::built_in(name, params)?, source.shape()?);
    let dictionary = request.read_dictionary()?;
    let (role, room) = match request.direction {
        Direction::Compress => (Role::Compress, codec.bound(shape.longest)),
        Direction::Decompress => (Role::Decompress, request.room),
    };
    let subject = Subject {
        open: &|| codec.open(role, &dictionary),
        room,
        is_built_in: true,
        loaded: dictionary.len() as u64,
        dictionary_bytes: dictionary.len(),
    };
    measure(request, &subject, (source, sink), shape)
}

pub(super) fn measure_library(
    request: &Request,
    path: &str,
    params: &str,
    (mut source, sink): (Source, Sink),
) -> Reply {
    let shape = source.shape()?;
    let before = resident();
    let (library, dictionary) = (Library::load(path)?, request.read_dictionary()?);
    let capacity = match request.direction {
        Direction::Compress => library.bound(shape.longest),
        Direction::Decompress => request.room,
    };
    let subject = Subject {
        open: &|| Ok(Box::new(library.open(params, &dictionary, capacity, request.counted)?)),
        room: capacity.saturating_add(GUARD_BYTES),
        is_built_in: false,
        loaded: resident().saturating_sub(before),
        dictionary_bytes: dictionary.len(),
    };
    measure(request, &subject, (source, sink), shape)
}

fn resident() -> u64 {
    platform::resident(std::process::id()).map_or(0, |memory| memory.total)
}

fn measure(request: &Request, subject: &Subject<'_>, files: (Source, Sink), shape: Shape) -> Reply {
    let filter = super::parse_filter(&request.filter)?;
    let open = || -> Opened<'_> { Ok(filter.wrap((subject.open)()?)) };
    let (width, buffer) = if request.reuse {
        let width = Window::width(shape, subject.room, request.spare_memory);
        let touched = subject.room.min(request.room).min(request.spare_memory);
        (width, Buffer { capacity: subject.room, touched })
    } else {
        (1, Buffer::default())
    };
    let window = Window::new(shape, width, buffer)?;
    let mut passes = Passes::new(files, shape, window, !subject.is_built_in)?;
    let (clock, level) = (Clock::new(), resident().saturating_sub(subject.loaded));

    // Memory is measured in the first pass alone, before the allocator has kept anything.
    let (first, peak_heap) = heap::peak_of(|| {
        let mut calls = Calls::open(request, &open, &clock)?;
        Ok::<_, Failure>((passes.run(&mut calls, 1)?, calls))
    });
    let (first, mut calls) = first?;
    // The buffers were there before, but one result counts as the codec's.
    let with_output = |bytes: u64, ready: usize| bytes + passes.longest.min(ready) as u64;
    let peak_rss_bytes = platform::own_peak_resident()
        .map(|peak| with_output(peak.saturating_sub(level), buffer.touched));
    let peak_heap_bytes = (subject.is_built_in)
        .then(|| with_output(peak_heap + subject.dictionary_bytes as u64, buffer.capacity));
    let setup_ns = request.reuse.then_some(calls.setup.wall.as_nanos() as u64);

    heap::offer_huge_pages();
    if request.reuse {
        platform::keep_freed_memory();
    }
    // Tables get huge pages only when they are made.
    let mut reopen = request.reuse && peak_heap >= heap::LARGE_BLOCK as u64;
    let times = request.sample(SHORTEST_SAMPLE, first, |count| {
        if std::mem::take(&mut reopen) {
            calls.instance = Box::new(OneShot(&open));
            calls = Calls::open(request, &open, &clock)?;
        }
        passes.run(&mut calls, count)
    })?;
    Ok(Pass { peak_rss_bytes, peak_heap_bytes, setup_ns, ..times })
}

/// An open codec, and how it is called.
struct Calls<'a> {
    instance: Box<dyn Instance + 'a>,
    direction: Direction,
    room: usize,
    clock: &'a Clock,
    setup: Lap,
    is_cold: bool,
}

impl<'a> Calls<'a> {
    fn open(request: &Request, open: Open<'a>, clock: &'a Clock) -> Result<Self, Failure> {
        let (instance, setup) = clock.time(|| match request.reuse {
            true => open(),
            false => Ok(heap::uncounted(|| Box::new(OneShot(open))) as Box<dyn Instance>),
        });
        let Request { direction, room, .. } = *request;
        Ok(Self { instance: instance?, direction, room, clock, setup, is_cold: true })
    }
}

impl Engine for Calls<'_> {
    fn lap(&mut self, window: &mut Window, repeats: u32) -> Result<Lap, Failure> {
        let (result, lap) = self.clock.time(|| harness_measured_call(self, window, repeats));
        result?;
        Ok(Lap { cold: std::mem::take(&mut self.is_cold), ..lap })
    }
}

// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
#[inline(never)]
fn harness_measured_call(
    calls: &mut Calls<'_>,
    window: &mut Window,
    repeats: u32,
) -> Result<(), Error> {
    let (instance, direction, room) = (&mut *calls.instance, calls.direction, calls.room);
    for _ in 0..repeats {
        for (input, output) in window.pairs() {
            match direction {
                Direction::Compress => instance.compress(input, output)?,
                Direction::Decompress => instance.decompress(input, room, output)?,
            }
        }
    }
    // It keeps the last call from becoming a jump, which valgrind would lose track of.
    black_box(Ok(()))
}

/// Makes the instance and the buffer afresh in every call.
struct OneShot<'a>(Open<'a>);

impl Instance for OneShot<'_> {
    fn compress(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        *output = Vec::new();
        (self.0)()?.compress(input, output)
    }

    fn decompress(
        &mut self,
        stream: &[u8],
        limit: usize,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        *output = Vec::new();
        (self.0)()?.decompress(stream, limit, output)
    }
}
