//! Batches: evenly spaced positions in a source that makes its operations on demand.
//!
//! OwnedOperand i of a batch is the operation at position `start` + i `step` of its source. Python's
//! `batch[10::2]` therefore adds ten steps to `start`, doubles `step`, and samples nothing.

mod arrays;
mod conjugate;
mod listing;

use std::ops::Range;
use std::sync::Arc;

pub use listing::Listing;

use crate::clifford::{Tableau, random_clifford};
use crate::design::{Design, Operand, Tables};
use crate::gf2::Words;
use crate::job::{runs, shares};
use crate::{Job, Result, bigint, invalid};

/// An `Operand` that owns its data.
pub enum OwnedOperand {
    Element(Arc<Design>, Words),
    Clifford(Tableau),
}

pub enum Records {
    /// The seeded stream with this key.
    Stream([u8; 32]),
    /// The whole group in order.
    Group {
        paulis: bool,
    },
    Stored(Vec<u64>),
}

impl Records {
    /// Stores records from outside, if each names an element of `design`.
    pub fn checked(design: &Design, words: &[u64], job: &Job) -> Result<Self> {
        for (index, record) in words.chunks(design.record_len()).enumerate() {
            job.check()?;
            design.check(record).map_err(|cause| invalid!("element {index}: {cause}"))?;
        }
        let mut stored = Vec::new();
        stored.try_reserve_exact(words.len())?;
        stored.extend_from_slice(words);
        Ok(Self::Stored(stored))
    }
}

pub enum Source {
    Design(Arc<Design>, Records),
    RandomCliffords([u8; 32]),
    List(Vec<OwnedOperand>),
}

pub struct Batch {
    pub source: Arc<Source>,
    pub qubits: usize,
    /// `start` and `step` have as many words as the source's largest position needs.
    pub start: Words,
    pub step: Words,
    pub len: usize,
}

impl Batch {
    pub fn position(&self, index: usize) -> Words {
        let mut position = self.start.clone();
        bigint::add_multiple(&mut position, &self.step, index as u64);
        position
    }

    /// Whether it is drawn from a design.
    pub fn has_elements(&self) -> bool {
        matches!(*self.source, Source::Design(..))
    }

    /// For a batch from a design or of Cliffords, its operations as owned values.
    pub fn items(&self, job: &Job) -> Result<Vec<OwnedOperand>> {
        self.map(job, |operation| {
            Ok(match (&*self.source, operation) {
                (Source::Design(design, _), Operand::Element(element)) => {
                    OwnedOperand::Element(design.clone(), element.record.into())
                }
                _ => OwnedOperand::Clifford(operation.tableau().into_owned()),
            })
        })
    }

    /// Writes the elements' records end to end: those at `places`, or else all.
    pub fn write_records(&self, places: Option<&[u64]>, out: &mut [u64], job: &Job) -> Result<()> {
        const RUN: usize = 1024;
        let Source::Design(design, records) = &*self.source else {
            return Err(invalid!("only design elements have parameters"));
        };
        let (count, len) = (places.map_or(self.len, <[u64]>::len), design.record_len());
        job.map(runs(count, RUN).zip(out.chunks_mut(RUN * len)), |(span, part)| {
            let Some(places) = places else {
                self.fill_records(design, records, span, part);
                return Ok(());
            };
            for (&place, record) in places[span].iter().zip(part.chunks_mut(len)) {
                self.fill_records(design, records, place as usize..place as usize + 1, record);
            }
            Ok(())
        })?;
        Ok(())
    }

    fn fill_records(
        &self,
        design: &Design,
        records: &Records,
        span: Range<usize>,
        out: &mut [u64],
    ) {
        let len = design.record_len();
        if let (Records::Stream(key), [1]) = (records, &self.step[..]) {
            let first = self.position(span.start)[0];
            return design.sample(key, first..first + span.len() as u64, out);
        }
        for (index, record) in span.zip(out.chunks_exact_mut(len)) {
            let position = self.position(index);
            match records {
                Records::Stream(key) => design.sample(key, position[0]..position[0] + 1, record),
                Records::Group { paulis } => design.enumerate(&position, *paulis, record),
                Records::Stored(all) => {
                    record.copy_from_slice(&all[position[0] as usize * len..][..len]);
                }
            }
        }
    }

    /// Cuts a span into runs whose records stay in the nearest cache, and whose rows are soon made.
    fn short_runs(&self, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let len = ((1 << 26) / self.qubits.pow(2).max(1)).min(256);
        runs(span.len(), len).map(move |run| span.start + run.start..span.start + run.end)
    }

    /// Makes `buffer` hold the records of `run`, if the batch is drawn from a design.
    fn buffer_records(&self, run: Range<usize>, buffer: &mut Vec<u64>) {
        if let Source::Design(design, records) = &*self.source {
            buffer.resize(run.len() * design.record_len(), 0);
            self.fill_records(design, records, run, buffer);
        }
    }

    /// The design, if the batch is drawn from one whose quadrants are in tables.
    fn small_design(&self) -> Option<&Design> {
        match &*self.source {
            Source::Design(design, _) if self.qubits <= Tables::MAX_PACKED_QUBITS => Some(design),
            _ => None,
        }
    }

    /// Gives `visit` the records of each short run of `span`, with the run's place in the span.
    #[inline(always)]
    fn for_each_run(
        &self,
        span: Range<usize>,
        job: &Job,
        mut visit: impl FnMut(usize, &[u64]),
    ) -> Result<()> {
        let mut records = Vec::new();
        for run in self.short_runs(span.clone()) {
            job.check()?;
            let slot = run.start - span.start;
            self.buffer_records(run, &mut records);
            visit(slot, &records);
        }
        Ok(())
    }

    /// Gives `visit` each operation of `span` with its index, in order, on this thread.
    #[inline(always)]
    pub fn for_each(
        &self,
        span: Range<usize>,
        job: &Job,
        mut visit: impl FnMut(usize, Operand<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = Vec::new();
        for run in self.short_runs(span) {
            self.buffer_records(run.clone(), &mut buffer);
            for index in run.clone() {
                job.check()?;
                let sampled;
                let operation = match &*self.source {
                    Source::Design(design, _) => {
                        let len = design.record_len();
                        Operand::Element(
                            design.element(&buffer[(index - run.start) * len..][..len]),
                        )
                    }
                    Source::RandomCliffords(key) => {
                        sampled = random_clifford(self.qubits, key, self.position(index)[0], job)?;
                        Operand::Clifford(&sampled)
                    }
                    Source::List(items) => match &items[self.position(index)[0] as usize] {
                        OwnedOperand::Element(design, record) => {
                            Operand::Element(design.element(record))
                        }
                        OwnedOperand::Clifford(tableau) => Operand::Clifford(tableau),
                    },
                };
                visit(index, operation)?;
            }
        }
        Ok(())
    }

    /// Folds runs of the batch in parallel, and returns the runs' results in order.
    pub fn fold<T: Default + Send>(
        &self,
        job: &Job,
        add: impl Fn(&mut T, usize, Operand<'_>) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        job.map(shares(self.len), |span| {
            let mut total = T::default();
            self.for_each(span, job, |index, operation| add(&mut total, index, operation))?;
            Ok(total)
        })
    }

    /// Gives `work` each operation with its index and its equal part of `out`, in parallel.
    pub fn fill<E: Send>(
        &self,
        mut out: &mut [E],
        job: &Job,
        work: impl Fn(usize, Operand<'_>, &mut [E]) -> Result<()> + Sync,
    ) -> Result<()> {
        let size = out.len() / self.len.max(1);
        let parts = shares(self.len).map(|span| (out.split_off_mut(..span.len() * size), span));
        job.map(parts, |(part, span)| {
            let (part, first) = (part.expect("the shares add up"), span.start);
            self.for_each(span, job, |index, operation| {
                work(index, operation, &mut part[(index - first) * size..][..size])?;
                job.advance(1);
                Ok(())
            })
        })?;
        Ok(())
    }

    /// One result for each operation, made in parallel.
    pub fn map<T: Send>(
        &self,
        job: &Job,
        work: impl Fn(Operand<'_>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        all.try_reserve_exact(self.len)?;
        let parts = self.fold(job, |part: &mut Vec<T>, _, operation| {
            part.try_reserve(1)?;
            part.push(work(operation)?);
            job.advance(1);
            Ok(())
        })?;
        all.extend(parts.into_iter().flatten());
        Ok(all)
    }
}
