//! The little arithmetic that positions in a huge group need, on little-endian words.

use crate::gf2::{Words, bits};

/// Adds `factor · term`, wrapping around, so that `term` may be a two's complement.
pub fn add_multiple(sum: &mut [u64], term: &[u64], factor: u64) {
    let mut carry = 0;
    for (word, &digit) in sum.iter_mut().zip(term) {
        carry += u128::from(*word) + u128::from(digit) * u128::from(factor);
        *word = carry as u64;
        carry >>= 64;
    }
}

/// Divides in place and returns the remainder.
pub fn divide(value: &mut [u64], divisor: u64) -> u64 {
    value.iter_mut().rev().fold(0, |remainder, word| {
        let dividend = u128::from(remainder) << 64 | u128::from(*word);
        *word = (dividend / u128::from(divisor)) as u64;
        (dividend % u128::from(divisor)) as u64
    })
}

pub fn write_decimal(value: &[u64], out: &mut Vec<u8>) {
    const DIGITS: usize = 19;
    let (mut rest, mut groups) = (Words::from(value), Words::new());
    while !bits::is_zero(&rest[1..]) {
        groups.push(divide(&mut rest, 10u64.pow(DIGITS as u32)));
    }
    let mut buffer = itoa::Buffer::new();
    out.extend_from_slice(buffer.format(rest[0]).as_bytes());
    for &group in groups.iter().rev() {
        let digits = buffer.format(group);
        out.resize(out.len() + DIGITS - digits.len(), b'0');
        out.extend_from_slice(digits.as_bytes());
    }
}
