//! The list of contexts. The most useful come first, as a lower level takes only those.

use super::Side;
use crate::context::mix::hash::combine;
use crate::cpu::Lanes;

/// Text is a table if so many of its last 64 bytes equalled the one a record back.
const MIN_MATCHES: u32 = 20;

impl Side {
    /// Fills up to two groups of contexts that are seldom seen, and up to four of those that are often
    /// seen. Returns the contexts for the selectors that the high orders leave free.
    #[inline(always)]
    pub(in crate::context::mix) fn contexts(
        &self,
        sparse: &mut [Lanes<u32>],
        dense: &mut [Lanes<u32>],
    ) -> Lanes<u32> {
        let [one, two] = [self.recent() & 0xff, self.recent() & 0xffff];
        if !self.is_on {
            dense.fill([one, two, 0, 0, 0, 0, 0, 0]);
            return [0, two >> 8, 0, one, 0, 0, 0, 0];
        }
        // A context that suits other data would only crowd the table.
        let is_text = self.text.controls == 0;
        let is_prose = is_text && self.records.matches.count_ones() < MIN_MATCHES;
        if let [first, rest @ ..] = sparse {
            *first = if dense.is_empty() { self.fewest(is_text) } else { self.words_and_skips() };
            if let [second] = rest {
                *second = if is_text { self.lines() } else { self.skips() };
            }
        }
        if let [first, rest @ ..] = dense {
            *first = self.orders_and_layout([one, two], is_prose);
            if let [second, third, fourth] = rest {
                *second = if is_prose { self.spelling() } else { self.tables() };
                *third = self.indirect();
                *fourth = if is_text { self.punctuation() } else { self.fields() };
            }
        }

        let (text, records) = (&self.text, &self.records);
        let is_table = records.are_regular() && records.stride <= 32;
        let situation = if is_table { 512 + records.field as u32 } else { text.shape % 512 };
        let situation = if text.line_ends() == Some(true) { 1023 } else { situation };
        let layout = if records.are_regular() {
            512 + records.matches as u32 % 8 * 32 + self.above(1) / 8
        } else {
            u32::from(text.mark) * 2 + u32::from(text.words[0] == 0)
        };
        [0, situation, 0, self.last(), 0, 0, text.shape % 64, layout]
    }

    #[inline(always)]
    fn last(&self) -> u32 {
        self.recent as u32 & 0xff
    }

    /// The byte so many records back.
    #[inline(always)]
    fn above(&self, rows: usize) -> u32 {
        self.records.back(rows * self.records.stride)
    }

    #[inline(always)]
    fn column(&self) -> u32 {
        self.text.column.min(80)
    }

    #[inline(always)]
    fn field(&self) -> u32 {
        (self.records.stride << 12 | self.records.field) as u32
    }

    /// What lies above and to the left, in a table or an image.
    #[inline(always)]
    fn neighbours(&self) -> u32 {
        let above_next = self.records.back(self.records.stride - 1);
        self.above(1) | self.above(2) << 8 | (self.last() & 3) << 16 | above_next >> 6 << 18
    }

    /// All that level 1 has.
    #[inline(always)]
    fn fewest(&self, is_text: bool) -> Lanes<u32> {
        let (last, [word, previous, earlier]) = (self.last(), self.text.words);
        let bigram = combine(combine(word, previous), last);
        let recent = self.recent as u32;
        if is_text {
            let layout = self.column() | last << 8;
            [
                combine(word, last),
                bigram,
                layout,
                self.text.shape & 0xff_ffff,
                combine(word, earlier),
                0,
                0,
                0,
            ]
        } else {
            [
                recent & 0xffff,
                recent & 0x00ff_ff00,
                recent & 0x0000_ff00,
                self.field(),
                self.neighbours(),
                0,
                0,
                0,
            ]
        }
    }

    #[inline(always)]
    fn words_and_skips(&self) -> Lanes<u32> {
        let (recent, last, text) = (self.recent as u32, self.last(), &self.text);
        let [word, previous, earlier] = text.words;
        [
            combine(word, last),
            combine(combine(word, previous), last),
            combine(word, earlier),
            recent & 0x00ff_ff00,
            last | (self.followers[last as usize] & 0xffff) << 8,
            recent & 0xffff_0000,
            recent & 0xf0f0_f0f0,
            last | (text.brackets as u32 & 0xff) << 8 | u32::from(text.mark) << 16,
        ]
    }

    #[inline(always)]
    fn orders_and_layout(&self, [one, two]: [u32; 2], is_prose: bool) -> Lanes<u32> {
        [
            one,
            two,
            self.text.words[0],
            self.recent as u32 & 0x0000_ff00,
            self.text.shape & 0xff_ffff,
            self.column() | u32::from(self.text.line_start) << 8,
            if is_prose {
                self.text.shape & 0xfff | u32::from(self.text.mark) << 12
            } else {
                self.field()
            },
            if is_prose { self.column() | self.last() << 8 } else { self.neighbours() },
        ]
    }

    fn lines(&self) -> Lanes<u32> {
        let (last, text) = (self.last(), &self.text);
        let indenting = combine(text.indents & 0xffff, (text.marks & 0xffff) << 8 | self.column());
        [
            combine(text.token, text.marks & 0xffff),
            text.above() | last << 8 | u32::from(text.line_start == 0) << 16,
            if text.line_start == 0 { indenting } else { text.marks },
            combine(text.words[0], text.ending & 0xffff),
            combine(text.outline & 0xff_ffff, last),
            text.squeezed,
            combine(text.words[0], text.outline & 0x7fff),
            combine(text.token, text.brackets as u32 & 0xffff),
        ]
    }

    fn skips(&self) -> Lanes<u32> {
        let (recent, last, older) = (self.recent as u32, self.last(), (self.recent >> 32) as u32);
        [
            recent & 0x00ff_00ff,
            recent & 0xff00_00ff,
            recent & 0xff00_ff00,
            recent & 0xffff_ff00,
            recent >> 24 | older & 0xff00_0000,
            self.above(1) | last << 8,
            u32::from(self.pair_followers[self.pair()]) | last << 16,
            self.followers[last as usize],
        ]
    }

    fn spelling(&self) -> Lanes<u32> {
        let (last, text) = (self.last(), &self.text);
        let letters = (text.shape & 0o666_6666).trailing_zeros().min(21) / 3;
        [
            text.squeezed & 0xffff | letters << 16,
            if letters < 2 { text.ending & 0xffff | last << 16 } else { letters },
            if letters < 2 {
                combine(text.words[1], last)
            } else {
                text.squeezed & 0xff | letters << 8
            },
            text.token,
            text.marks & 0xff_ffff | (text.shape & 7) << 24,
            u32::from(text.mark) | last << 8,
            text.above() | (text.shape & 7) << 8,
            (text.width.saturating_sub(text.column).min(20))
                | letters << 8
                | (text.shape & 7) << 12,
        ]
    }

    fn fields(&self) -> Lanes<u32> {
        let (recent, older) = (self.recent as u32, (self.recent >> 32) as u32);
        let place = (self.records.position % 4) as u32;
        [
            self.last() | place << 8,
            recent & 0xff00 | place,
            older & 0xff00 | (place % 2),
            older >> 24 | place << 8,
            recent & 0x00f0_ff00,
            recent & 0x0f0f_0f0f,
            self.text.shape & 0x3_ffff | place << 18,
            self.followers[self.last() as usize] & 0xffff,
        ]
    }

    fn tables(&self) -> Lanes<u32> {
        let (last, field, records) = (self.last(), self.field(), &self.records);
        let [above, above_that] = [self.above(1), self.above(2)];
        let [before, next, next_above] =
            [records.stride + 1, records.stride - 1, 2 * records.stride - 1]
                .map(|n| records.back(n));
        [
            above | field << 8,
            last | field << 8,
            above >> 4 | above_that >> 4 << 4 | field << 8,
            above | next << 8 | (last & 15) << 16 | (before & 3) << 20,
            above | above_that << 8 | self.above(3) << 16,
            // Straight lines through the neighbours.
            (above + last).wrapping_sub(before) & 0xff | (records.matches as u32 & 7) << 8,
            (2 * above).wrapping_sub(above_that) & 0xff | next_above >> 4 << 8 | next >> 4 << 12,
            above | (last & 1) << 8 | next >> 7 << 9 | (before & 1) << 10,
        ]
    }

    fn indirect(&self) -> Lanes<u32> {
        let (recent, older) = (self.recent as u32, (self.recent >> 32) as u32);
        [
            0,
            recent & 0x00ff_0000,
            recent & 0xff00_0000 | (self.records.position % 4) as u32,
            self.followers[self.last() as usize] & 0xff,
            recent & 0xe0e0_e0e0 | (older & 0xe0e0) >> 3,
            u32::from(self.pair_followers[self.pair()]) & 0xff,
            recent & 0x00f0_f0ff,
            self.text.shape & 0xfff | self.last() << 12,
        ]
    }

    fn punctuation(&self) -> Lanes<u32> {
        let (last, text) = (self.last(), &self.text);
        let (word, mark) = (text.words[0], u32::from(text.mark));
        [
            text.shape & 0x1ff | mark << 12 | self.column().min(4) << 20,
            text.outline & 0xfff | last << 12,
            combine(word, text.outline & 0x1ff),
            text.outline & 0x3_ffff,
            text.marks & 0xffff | (text.shape & 63) << 16,
            text.brackets as u32 & 0xffff | (text.shape & 63) << 16,
            text.squeezed & 0xff_ffff,
            u32::from(text.line_start) | (text.shape & 0x1ff) << 8,
        ]
    }
}
