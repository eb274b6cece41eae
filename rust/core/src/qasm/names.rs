//! What each name in scope stands for, and which qubits an operand names.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::constants::{Constant, Evaluator};
use super::tokens::{Class, Token, split, take_group};
use crate::Result;

#[derive(Clone)]
pub enum Qubits {
    One(u16),
    /// A register or a slice, over which a gate is repeated.
    Each(Rc<[u16]>),
    /// Some of these, which only running the program would tell.
    Among(Rc<[u16]>),
    /// Any at all.
    Unknown,
}

impl Qubits {
    /// The qubits that it may name, or `None` for all.
    pub fn possible(&self) -> Option<&[u16]> {
        match self {
            Self::One(qubit) => Some(std::slice::from_ref(qubit)),
            Self::Each(qubits) | Self::Among(qubits) => Some(qubits),
            Self::Unknown => None,
        }
    }
}

/// All the qubits that some operands may name, each once, or `None` for all.
pub fn union(operands: &[Qubits]) -> Option<Vec<u16>> {
    let mut all = Vec::new();
    for operand in operands {
        all.extend(operand.possible()?);
        if all.len() > 2 * crate::MAX_QUBITS {
            return None;
        }
    }
    all.sort_unstable();
    all.dedup();
    Some(all)
}

#[derive(Clone)]
pub enum Meaning {
    /// A subroutine is `Qubits::Unknown`, as it may touch any.
    Quantum(Qubits),
    Classical(Option<Constant>),
}

#[derive(Default)]
pub struct Names<'a> {
    pub version: u8,
    /// The global scope comes first.
    pub scopes: Vec<FxHashMap<&'a str, Meaning>>,
    /// Whether `$3` is qubit 3. In a file that declares qubits it may be any of them.
    pub is_physical: bool,
    /// Whether a name may come from elsewhere, such as an include file that we do not know.
    pub is_open: bool,
}

impl<'a> Names<'a> {
    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    pub fn declare(&mut self, name: &'a str, meaning: Meaning) {
        self.scopes.last_mut().expect("the global scope stays").insert(name, meaning);
    }

    pub fn constant(&self, name: &str) -> Option<Option<Constant>> {
        self.meaning(name).map(|meaning| match meaning {
            Meaning::Classical(value) => *value,
            Meaning::Quantum(_) => None,
        })
    }

    pub fn value(&self, tokens: &[Token]) -> Option<Constant> {
        Evaluator { version: self.version, lookup: &|name| self.constant(name) }.value(tokens)
    }

    /// The qubits that a token names; `None` if it is classical or not declared.
    fn whole(&self, token: &Token) -> Option<Qubits> {
        match (token.class, self.meaning(token.text)) {
            (Class::Physical, _) => {
                let number = token.text[1..].parse().ok().filter(|_| self.is_physical);
                Some(number.map_or(Qubits::Unknown, Qubits::One))
            }
            (Class::Name, Some(Meaning::Quantum(qubits))) => Some(qubits.clone()),
            _ => None,
        }
    }

    /// A name with any indices after it, which it takes off the tokens.
    fn take_indexed(&self, tokens: &mut &[Token]) -> Result<Option<Qubits>> {
        let name = tokens.split_off_first().expect("the caller has seen a token");
        let Some(mut qubits) = self.whole(name) else { return Ok(None) };
        while let Some(index) = take_group(tokens, "[") {
            qubits = match qubits {
                Qubits::Each(all) => self.indexed(name, &all, index)?.unwrap_or(Qubits::Among(all)),
                Qubits::One(qubit) => Qubits::Among([qubit].into()),
                unclear => unclear,
            };
        }
        Ok(Some(qubits))
    }

    /// `None` if the index is not constant.
    fn indexed(&self, name: &Token, all: &[u16], mut index: &[Token]) -> Result<Option<Qubits>> {
        let len = all.len() as i64;
        let number = |tokens: &[Token]| {
            self.value(tokens)
                .filter(|found| found.value.fract() == 0.0)
                .map(|found| found.value as i64)
        };
        let qubit = |index: i64| match index {
            _ if (-len..len).contains(&index) => Ok(all[index.rem_euclid(len) as usize]),
            _ => {
                Err(name.error(format!("{} has {len} qubits, and no index {index}", name.shown())))
            }
        };
        if let Some(index) = number(index) {
            return Ok(Some(Qubits::One(qubit(index)?)));
        }
        let indices: Option<Vec<i64>> = match take_group(&mut index, "{") {
            Some(set) => split(set, ",").into_iter().map(number).collect(),
            None => {
                // A range includes both ends. Tools differ on ends that are left out or negative.
                let ends: Option<Vec<i64>> = split(index, ":").into_iter().map(number).collect();
                let is_whole = index.last().is_some_and(|last| last.text != ":");
                match ends.as_deref().filter(|_| is_whole) {
                    Some(&[first, last]) => Some((first, 1, last)),
                    Some(&[first, step, last]) => Some((first, step, last)),
                    _ => None,
                }
                .filter(|&(first, step, last)| {
                    step != 0 && [first, last].iter().all(|end| (0..len).contains(end))
                })
                .map(|(first, step, last)| {
                    let count = if (last - first).signum() == -step.signum() {
                        0
                    } else {
                        (last - first) / step + 1
                    };
                    (0..count).map(|k| first + k * step).collect()
                })
            }
        };
        let qubits = indices.map(|indices| indices.into_iter().map(qubit).collect::<Result<_>>());
        Ok(qubits.transpose()?.map(Qubits::Each))
    }

    /// The qubits of each operand between the separators. Anything else there is an error.
    pub fn operands(&self, tokens: &[Token], separator: &str) -> Result<Vec<Qubits>> {
        let operand = |mut run: &[Token]| {
            let first = *run.first().ok_or_else(|| tokens[0].error("a qubit is missing"))?;
            let qubits = match self.take_indexed(&mut run)? {
                Some(qubits) => qubits,
                None if self.is_open && first.class == Class::Name => {
                    while take_group(&mut run, "[").is_some() {}
                    Qubits::Unknown
                }
                None => {
                    return Err(first.error(format!("{} is not a declared qubit", first.shown())));
                }
            };
            match run.first() {
                Some(next) => {
                    Err(first
                        .error(format!("a comma or semicolon is missing before {}", next.shown())))
                }
                None => Ok(qubits),
            }
        };
        split(tokens, separator).into_iter().map(operand).collect()
    }

    /// Whether they call a subroutine of the file's, or give qubits to one from elsewhere.
    pub fn may_call_subroutine(&self, tokens: &[Token]) -> bool {
        (1..tokens.len()).filter(|&at| tokens[at].text == "(").any(|at| {
            let (name, arguments) = (&tokens[at - 1], &tokens[at..at + tokens[at].reach]);
            match self.whole(name) {
                Some(qubits) => matches!(qubits, Qubits::Unknown),
                None => {
                    self.is_open
                        && name.text != "durationof"
                        && arguments.iter().any(|token| self.whole(token).is_some())
                }
            }
        })
    }

    /// Every qubit that a statement of any other form may touch, or `None` for all.
    pub fn named(&self, mut tokens: &[Token]) -> Result<Option<Vec<u16>>> {
        let mut operands = Vec::new();
        while !tokens.is_empty() {
            let before = tokens;
            if let Some(qubits) = self.take_indexed(&mut tokens)? {
                operands.push(qubits);
                // An index may itself call a subroutine.
                tokens = &before[1..];
            }
        }
        Ok(union(&operands))
    }
}
