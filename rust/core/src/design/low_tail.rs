//! Rows as plain copies, for the sparse moduli that are the default at most sizes.

use super::Row;
use super::windows::Shifts;
use crate::cpu::Multiplier;
use crate::field::Field;
use crate::gf2::bits;

/// A modulus x^m + tail whose tail has few terms, all of them low, as the default ones mostly do.
#[derive(Clone, Copy)]
pub(super) struct LowTail {
    tail: u64,
    /// Those above 0. Two that are equal cancel.
    exponents: [u32; 3],
    multiplier: Multiplier,
}

impl LowTail {
    pub fn of(field: &Field) -> Option<Self> {
        let (degree, top) = (field.degree(), bits::highest(field.tail())?);
        let tail = field.tail()[0];
        if top >= 64 || 2 * top > degree || tail & 1 == 0 || !matches!(tail.count_ones(), 2 | 4) {
            return None;
        }
        let mut exponents = [0; 3];
        exponents.iter_mut().zip(bits::word_ones(tail ^ 1)).for_each(|(e, bit)| *e = bit as u32);
        Some(Self { tail, exponents, multiplier: Multiplier::best() })
    }

    /// Turns rows that fall by powers of α into the steps of Horner's rule on the modulus.
    ///
    /// Its term x^e adds α^(e - j - 1) to each row j below e, and that is a row from the far end.
    #[inline(always)]
    pub fn add_horner_terms<const W: usize>(self, rows: &mut [Row<W>]) {
        let (low, high) = rows.split_at_mut(rows.len() / 2);
        for exponent in self.exponents {
            for (row, term) in low.iter_mut().zip(&high[high.len() - exponent as usize..]) {
                for i in 0..W {
                    row[i] =
                        (u64::from_le_bytes(row[i]) ^ u64::from_le_bytes(term[i])).to_le_bytes();
                }
            }
        }
    }

    /// Row j becomes `first` α^j, or with `FALLING`, the rows come in reverse.
    ///
    /// With q the quotient of `first` x^m by the modulus, that product is `first` x^j plus the
    /// top j bits of q times the tail. But for its lowest word it is a window onto q times the
    /// modulus.
    #[inline(always)]
    pub fn write_powers<const W: usize, const FALLING: bool>(
        self,
        first: &[u64; W],
        mask: &[u64; W],
        rows: &mut [Row<W>],
    ) {
        let (m, last) = (rows.len(), rows.len().wrapping_sub(1));
        let top = if W == 1 { first[0] << (64 - m) } else { bits::word_at(first, m - 64) };
        let mut quotient = *first;
        quotient[0] ^= (self.multiplier.product(top, self.tail) >> 64) as u64;
        if W == 1 {
            let (half, [e, f, g]) = (quotient[0] >> 1, self.exponents);
            for (j, row) in rows.iter_mut().enumerate() {
                let j = if FALLING { last - j } else { j };
                let q = half >> (m - 1 - j);
                row[0] = ((first[0] << j ^ q ^ q << e ^ q << f ^ q << g) & mask[0]).to_le_bytes();
            }
            return;
        }
        let mut sequence = [[0; W]; 2];
        let words = sequence.as_flattened_mut();
        for i in 0..W {
            let product = self.multiplier.product(quotient[i], self.tail);
            (words[i], words[i + 1]) = (words[i] ^ product as u64, (product >> 64) as u64);
        }
        bits::xor_shifted(words, first, m);
        // Row j is the window at m - j, and the shifts serve offsets below m.
        let mut windows = [[0; W]; 2];
        bits::xor_window(windows.as_flattened_mut(), words, 1);
        let (shifts, mut low, carries) =
            (Shifts::new(&windows), first[0], quotient.map(u64::to_le_bytes));
        let finish = |row: &mut Row<W>, byte: usize, bit: usize| {
            row[0] = low.to_le_bytes();
            let carry = carries.as_flattened()[byte % (8 * W)] >> bit;
            low = low << 1 ^ self.tail & bits::mask(carry.into());
        };
        if FALLING {
            shifts.write::<false>(mask, rows, finish)
        } else {
            shifts.write::<true>(mask, rows, finish)
        }
    }
}
