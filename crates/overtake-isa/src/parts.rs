//! Accesses that are issued in parts, one for each cell that they cover.
//!
//! An access is of one word, or of a pair of words that lie side by side. The layout says where else it is cut. Nearly every
//! access is one word with no cut, and so one operation.

use crate::assembler::Assembler;
use crate::micro_op::{Access, MicroOp, NOTHING, Register, Source, ZERO};
use overtake_program::operation::{Annotations, Kind, Part};
use overtake_program::term::Operator;

/// One part of an access.
#[derive(Clone, Copy)]
struct Piece {
    part: Part,
    /// The word that it is in.
    word: usize,
    /// Its bytes in that word.
    first: u8,
    count: u8,
}

impl Assembler<'_, '_> {
    /// The parts of this instruction's access to some words of a size, unless it is whole.
    #[inline]
    fn pieces(&self, words: usize, bytes: u8) -> Option<Vec<Piece>> {
        let whole = bytes * words as u8;
        let cuts =
            self.setup.layout.cuts().of_access(self.site, whole) | if words > 1 { 1 << bytes } else { 0 };
        (cuts != 0).then(|| {
            let starts = || (0..whole).filter(move |&byte| byte == 0 || cuts >> byte & 1 == 1);
            let piece = |(start, end): (u8, u8)| Piece {
                part: Part::new(start, whole),
                word: (start / bytes).into(),
                first: start % bytes,
                count: end - start,
            };
            starts().zip(starts().skip(1).chain([whole])).map(piece).collect()
        })
    }

    /// How many operations that access is.
    pub(crate) fn operations_of(&self, words: usize, bytes: u8) -> u8 {
        self.pieces(words, bytes).map_or(1, |pieces| pieces.len() as u8)
    }

    /// Sets each target to a word of what the next access will read.
    pub(crate) fn identify_words<const WORDS: usize>(&mut self, targets: [Register; WORDS], bytes: u8) {
        let Some(pieces) = self.pieces(WORDS, bytes) else { return self.identify_one(targets[0], bytes) };
        let scratch = self.temporary();
        for (ahead, Piece { word, first, .. }) in (0..).zip(pieces) {
            let target = targets[word];
            self.emit(MicroOp::Identify(if first == 0 { target } else { scratch }, ahead));
            if first > 0 {
                let shift = self.int(8 * i64::from(first));
                let moved = self.compute_into(scratch, Operator::ShiftLeft, Source::Register(scratch), shift);
                self.compute_into(target, Operator::Or, Source::Register(target), moved);
            }
            self.widths[usize::from(target)] = bytes;
        }
    }

    /// Issues an access to as many words as there are values. `access` has the size of one.
    pub(crate) fn issue_words<const WORDS: usize>(
        &mut self,
        kind: Kind,
        access: Access,
        address: Source,
        values: [Source; WORDS],
    ) {
        self.traits.sizes |= access.bytes;
        let Some(pieces) = self.pieces(WORDS, access.bytes) else {
            return self.issue_one(kind, access, address, values[0]);
        };
        self.traits.first_in_parts.get_or_insert(self.site);
        // `LDXP` reads two doublewords one by one. They are sure to belong together only if its `STXP` succeeds.
        let reads_words_apart =
            kind == Kind::Reserve && access.bytes == 8 && !access.annotations.has(Annotations::ATOMIC);
        let [own_address, own_value] = [self.temporary(), self.temporary()];
        for Piece { part, word, first, count } in pieces {
            let address = match part.offset() {
                0 => address,
                offset => self.compute_into(own_address, Operator::Add, address, self.int(offset.into())),
            };
            let value = match values[word] {
                value if value == NOTHING || count == access.bytes => value,
                value => self.compute_into(own_value, Operator::Bytes { first, count }, value, ZERO),
            };
            // A pair that is written at once waits for both its words.
            let value = match values.get(1 - word).filter(|_| kind == Kind::WriteIf) {
                Some(&other) => self.compute_into(own_value, Operator::After, value, other),
                None => value,
            };
            let part = if reads_words_apart && word > 0 && first == 0 { part.apart() } else { part };
            self.issue_one(kind, Access { bytes: count, part, ..access }, address, value);
        }
    }
}
