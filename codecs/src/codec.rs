//! The one trait that every codec implements, and the checked handle that callers get.

use crate::error::Error;
use crate::instance::{Instance, Limited, Opened, Role};
use crate::param::{Settings, Value};
use crate::training::Samples;

/// A compression method with its parameters fixed. Dispatch is dynamic here, once per buffer.
pub(crate) trait Method: Send + Sync {
    /// See [`Codec::open`]. `dictionary` is empty unless the method takes one, and the instance gets no
    /// input longer than the spec's `max_input`. Whatever a stream holds, the time and memory to decode
    /// it must stay in proportion to its length and the limit.
    fn open<'a>(&'a self, role: Role, dictionary: &'a [u8]) -> Opened<'a>;

    /// See [`Codec::takes_dictionary`].
    fn takes_dictionary(&self) -> bool {
        false
    }

    /// The most of a dictionary that it can use. It is given only that much, from the end.
    fn reach(&self) -> usize {
        usize::MAX
    }

    /// See [`Codec::train`]. `limit` is within [`Self::reach`].
    fn train(&self, samples: Samples<'_>, limit: usize) -> Result<Vec<u8>, Error> {
        Ok(samples.excerpt(limit))
    }

    /// See [`Codec::bound`]. The default leaves room for nine bits a byte, and for a table of codes.
    fn bound(&self, input_bytes: usize) -> usize {
        input_bytes.saturating_add(input_bytes / 8).saturating_add(1024)
    }

    /// See [`Codec::estimate`].
    fn estimate(&self, input_bytes: u64) -> Estimate;

    /// See [`Codec::threads`].
    fn threads(&self, _role: Role) -> u32 {
        1
    }

    /// See [`Codec::costs`].
    fn costs(&self, _dictionary: &[u8], _input: &[u8]) -> Option<Vec<f64>> {
        None
    }

    /// See [`Codec::tokens`].
    fn tokens(&self, _input: &[u8]) -> Option<Vec<Token>> {
        None
    }

    /// See [`Codec::legend`].
    fn legend(&self) -> Option<String> {
        None
    }

    /// See [`Codec::code_table`].
    fn code_table<'a>(&self, _input: &'a [u8]) -> Option<Vec<CodeWord<'a>>> {
        None
    }
}

/// A forecast for one pass in the costlier direction. It schedules jobs and is never a result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// Rough time on text, in nanoseconds.
    pub nanos: u64,
    /// Working memory on unfavourable input, in bytes, without the input and output buffers.
    pub memory: u64,
}

impl Estimate {
    pub(crate) const fn new(input_bytes: u64, nanos_per_byte: u64, memory: u64) -> Self {
        Self { nanos: input_bytes.saturating_mul(nanos_per_byte), memory }
    }
}

/// One step of a parse.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// The bytes of input that it completes.
    pub covers: usize,
    /// The token as a textbook prints it, such as `(3,5,b)`, in printable ASCII.
    pub text: String,
}

/// One entry of a prefix code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeWord<'a> {
    /// A byte of the input, or a block of them.
    pub symbol: &'a [u8],
    /// How often it is sent.
    pub count: u32,
    /// The word is the low `length` bits of this, sent from the highest.
    pub bits: u64,
    /// The word's length in bits.
    pub length: u32,
}

/// A codec ready to run, from [`Spec::configure`](crate::Spec::configure).
pub struct Codec {
    pub(crate) method: Box<dyn Method>,
    pub(crate) settings: Settings,
    pub(crate) max_input: u64,
}

impl Codec {
    /// The whole stream for `input`, from an instance used once. It is the same on every machine.
    pub fn compress(&self, input: &[u8]) -> Result<Vec<u8>, Error> {
        let mut stream: Vec<u8> = Vec::new();
        self.open(Role::Compress, &[])?.compress(input, &mut stream).map(|()| stream)
    }

    /// Decodes a stream, or fails once it would pass `limit` bytes.
    ///
    /// A few bytes can stand for gigabytes, so `limit` is what makes untrusted streams safe. It is a
    /// cap and not a hint: streams carry their own end. A damaged stream gives an error or wrong bytes.
    pub fn decompress(&self, stream: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
        let mut output: Vec<u8> = Vec::new();
        self.open(Role::Decompress, &[])?.decompress(stream, limit, &mut output).map(|()| output)
    }

    /// Sets the codec up once for many blocks. Both sides need the same `dictionary`, which is empty
    /// or comes from [`Self::train`].
    pub fn open<'a>(
        &'a self,
        role: Role,
        dictionary: &'a [u8],
    ) -> Result<Box<dyn Instance + 'a>, Error> {
        if !dictionary.is_empty() && !self.takes_dictionary() {
            return Err(Error::NoDictionary);
        }
        let in_reach: &[u8] = &dictionary[dictionary.len().saturating_sub(self.method.reach())..];
        let inner: Box<dyn Instance> = self.method.open(role, in_reach)?;
        Ok(match usize::try_from(self.max_input) {
            Ok(usize::MAX) | Err(_) => inner,
            Ok(max_input) => Box::new(Limited { inner, max_input }),
        })
    }

    /// A capacity with which [`Instance::compress`] does not grow its output. This crate's own codecs
    /// may still do so on unfavourable input.
    pub fn bound(&self, input_bytes: usize) -> usize {
        self.method.bound(input_bytes)
    }

    /// Whether [`Self::open`] can use a dictionary.
    pub fn takes_dictionary(&self) -> bool {
        self.method.takes_dictionary()
    }

    /// A dictionary of at most `limit` bytes. It is the same on every machine.
    ///
    /// It holds only what the codec can reach. A limit of `usize::MAX` asks for the data as it is.
    pub fn train(&self, samples: Samples<'_>, limit: usize) -> Result<Vec<u8>, Error> {
        match limit {
            0 => Ok(Vec::new()),
            _ if !self.takes_dictionary() => Err(Error::NoDictionary),
            _ => self.method.train(samples.check()?, limit.min(self.method.reach())),
        }
    }

    /// Every parameter and its value, defaults included, in the spec's order.
    pub fn settings(&self) -> &[(&'static str, Value)] {
        &self.settings.0
    }

    /// Roughly what an input of this length costs.
    pub fn estimate(&self, input_bytes: u64) -> Estimate {
        self.method.estimate(input_bytes)
    }

    /// The most threads that it keeps busy in one direction. With 1, it runs on the caller's alone.
    pub fn threads(&self, role: Role) -> u32 {
        self.method.threads(role)
    }

    /// The bits that a context model spends on each byte; `None` from other codecs.
    ///
    /// They add up to the stream's size, less its length field and the coder's overhead.
    pub fn costs(&self, input: &[u8]) -> Option<Vec<f64>> {
        self.costs_after(&[], input)
    }

    /// As [`Self::costs`], for a model that is primed with `dictionary`.
    pub fn costs_after(&self, dictionary: &[u8], input: &[u8]) -> Option<Vec<f64>> {
        self.method.costs(dictionary, self.admit(input)?)
    }

    /// The parse that a dictionary or run-length codec sends; `None` from other codecs.
    pub fn tokens(&self, input: &[u8]) -> Option<Vec<Token>> {
        self.method.tokens(self.admit(input)?)
    }

    /// How to read its [`Self::tokens`], in a few sentences; `None` if it has none.
    pub fn legend(&self) -> Option<String> {
        self.method.legend()
    }

    /// The one prefix code that it sends all of `input` in, by symbol; `None` from other codecs.
    pub fn code_table<'a>(&self, input: &'a [u8]) -> Option<Vec<CodeWord<'a>>> {
        self.method.code_table(self.admit(input)?)
    }

    fn admit<'a>(&self, input: &'a [u8]) -> Option<&'a [u8]> {
        (input.len() as u64 <= self.max_input).then_some(input)
    }
}

impl std::fmt::Debug for Codec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Codec").field(&self.settings.0).finish()
    }
}
