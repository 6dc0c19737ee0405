//! The one loop that times every codec in memory. Reading, writing and checking are outside the timer.

use meter::blocks::{Shape, Source};
use meter::window::Window;
use meter::{checksum, heap};

use super::clock::Lap;
use super::sink::Sink;
use crate::results::{Failure, Fault};

/// What makes the calls.
pub(super) trait Engine {
    /// Codes every block of the window, `repeats` times over.
    fn lap(&mut self, window: &mut Window, repeats: u32) -> Result<Lap, Failure>;
}

pub(super) struct Passes {
    source: Source,
    sink: Sink,
    window: Window,
    /// The window holds the whole file, which is then read only once.
    is_whole: bool,
    /// The window's checksum, if the codec could write to it.
    input_sum: Option<u128>,
    /// The length of the longest result so far.
    pub(super) longest: usize,
    /// The most input that was in memory at once.
    pub(super) held: usize,
}

impl Passes {
    pub(super) fn new(
        (mut source, sink): (Source, Sink),
        shape: Shape,
        mut window: Window,
        guard_input: bool,
    ) -> Result<Self, Failure> {
        let is_whole = window.load(&mut source)? == shape.blocks;
        let input_sum = guard_input.then(|| checksum::of(window.data()));
        Ok(Self { source, sink, window, is_whole, input_sum, longest: 0, held: 0 })
    }

    /// Passes over the file `count` times.
    pub(super) fn run(&mut self, engine: &mut impl Engine, count: u32) -> Result<Lap, Failure> {
        if self.is_whole {
            let lap = self.lap(engine, count)?;
            return self.sink.end_pass().map(|()| lap);
        }
        let mut total = Lap::default();
        for _ in 0..count {
            self.source.rewind()?;
            while heap::uncounted(|| self.window.load(&mut self.source))? > 0 {
                self.input_sum = self.input_sum.map(|_| checksum::of(self.window.data()));
                total += self.lap(engine, 1)?;
            }
            self.sink.end_pass()?;
        }
        Ok(total)
    }

    fn lap(&mut self, engine: &mut impl Engine, repeats: u32) -> Result<Lap, Failure> {
        let lap = engine.lap(&mut self.window, repeats)?;
        if self.input_sum.is_some_and(|sum| sum != checksum::of(self.window.data())) {
            return Err(Fault::Error.because("the library changed its input"));
        }
        self.held = self.held.max(self.window.data().len());
        self.window.drain(&mut |output| {
            self.longest = self.longest.max(output.len());
            self.sink.put(output.len() as u64, output)
        })?;
        Ok(lap)
    }
}
