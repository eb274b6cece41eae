//! Orbits of linear maps on up to 2^32 points, by breadth-first search over a bitset.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use memmap2::MmapMut;
use zerocopy::FromBytes;

use crate::gf2::bits;
use crate::job::shares;
use crate::{Error, Job, Result};

/// For each byte of a point, the image of each of its values.
pub struct LinearMap([[u32; 256]; 4]);

impl LinearMap {
    /// `images` are those of the unit vectors.
    pub fn new(images: &[u32]) -> Self {
        let mut tables = [[0; 256]; 4];
        for (table, images) in tables.iter_mut().zip(images.chunks(8)) {
            for value in 1..1usize << images.len() {
                table[value] = table[value & (value - 1)] ^ images[value.trailing_zeros() as usize];
            }
        }
        Self(tables)
    }

    #[inline(always)]
    fn apply(&self, point: u32) -> u32 {
        let bytes = point.to_le_bytes();
        (0..4).fold(0, |image, i| image ^ self.0[i][usize::from(bytes[i])])
    }
}

/// Points are expanded in groups, so that their cache misses overlap.
const GROUP: usize = 256;
/// The points that one thread takes at a time.
const TASK: usize = 16 * GROUP;
const SEEN: u64 = 1;
/// Marks a point that is seen but not expanded, while the frontier is too long for a list.
const WAITING: u64 = 1 << 32;

struct Search<'a> {
    /// Both marks of 32 points share a word, so that a point costs one cache line.
    marks: &'a [AtomicU64],
    maps: &'a [LinearMap],
    /// The longest frontier that is expanded as a list.
    list_limit: usize,
    job: &'a Job,
}

impl Search<'_> {
    /// Gives the unseen images of `points` these marks, and passes them to `found`.
    #[inline(always)]
    fn expand(&self, points: &[u32], marks: u64, mut found: impl FnMut(u32)) -> Result<()> {
        let (mut images, mut words) = ([0; GROUP], [0; GROUP]);
        for group in points.chunks(GROUP) {
            self.job.check()?;
            for map in self.maps {
                // Separate loops, as a store whose place depends on a load would hold up the next.
                for (image, &point) in images.iter_mut().zip(group) {
                    *image = map.apply(point);
                }
                for (word, &image) in words.iter_mut().zip(&images[..group.len()]) {
                    *word = self.marks[image as usize / 32].load(Relaxed);
                }
                let mut unseen = [0; GROUP / 64];
                for (i, (word, image)) in words.iter().zip(&images[..group.len()]).enumerate() {
                    bits::flip_if(&mut unseen, i, word >> (image % 32) & SEEN == 0);
                }
                for image in bits::ones(&unseen).map(|i| images[i]) {
                    // If two threads race, the point may wait twice, which does no harm.
                    let before =
                        self.marks[image as usize / 32].fetch_or(marks << (image % 32), Relaxed);
                    if before >> (image % 32) & SEEN == 0 {
                        found(image);
                    }
                }
            }
        }
        Ok(())
    }

    /// Moves the waiting points of one word to a list.
    #[inline(always)]
    fn take_waiting(&self, word: usize, points: &mut Vec<u32>) {
        if self.marks[word].load(Relaxed) >= WAITING {
            let waiting = self.marks[word].fetch_and(WAITING - 1, Relaxed) >> 32;
            bits::ones(&[waiting]).for_each(|bit| points.push((32 * word + bit) as u32));
        }
    }

    /// Expands `points`, leaving their new images waiting, and returns how many those are.
    fn spill(&self, points: &[u32]) -> Result<usize> {
        let mut count = 0;
        self.expand(points, SEEN | WAITING, |_| count += 1)?;
        self.job.advance(count);
        Ok(count)
    }

    /// Expands all that waits, once over the bitset, and returns how many points are new.
    fn sweep(&self) -> Result<usize> {
        let counts = self.job.map(shares(self.marks.len()), |words| {
            let (mut points, mut count) = (Vec::new(), 0);
            for word in words {
                self.take_waiting(word, &mut points);
                if points.len() >= TASK {
                    count += self.spill(&points)?;
                    points.clear();
                }
            }
            Ok(count + self.spill(&points)?)
        })?;
        Ok(counts.iter().sum())
    }

    /// Fills the empty `next` with a frontier that follows this one.
    fn step(&self, frontier: &[u32], next: &mut Vec<u32>) -> Result<()> {
        if frontier.len() > self.list_limit {
            self.job.map(frontier.chunks(TASK), |points| self.spill(points))?;
            while self.sweep()? > self.list_limit {}
            (0..self.marks.len()).for_each(|word| self.take_waiting(word, next));
            return Ok(());
        }
        if frontier.len() <= TASK {
            self.expand(frontier, SEEN, |image| next.push(image))?;
        } else {
            let parts = self.job.map(frontier.chunks(TASK), |points| {
                let mut found = Vec::new();
                self.expand(points, SEEN, |image| found.push(image)).map(|()| found)
            })?;
            parts.iter().for_each(|part| next.extend_from_slice(part));
        }
        self.job.advance(next.len());
        Ok(())
    }
}

/// Gives `visit` the least point of each orbit on binary vectors of this dimension.
pub fn for_each_orbit(
    dimension: usize,
    maps: &[LinearMap],
    job: &Job,
    mut visit: impl FnMut(u32),
) -> Result<()> {
    let points = 1usize << dimension;
    let mut memory = MmapMut::map_anon(8 * points.div_ceil(32)).map_err(|_| Error::OutOfMemory)?;
    // With small pages, each random access would also miss in the page tables. It is only a hint.
    #[cfg(target_os = "linux")]
    let _ = memory.advise(memmap2::Advice::HugePage);
    let marks = &*<[AtomicU64]>::mut_from_bytes(&mut memory).expect("whole, aligned words");
    let list_limit = (points / 256).max(TASK) / maps.len().max(1);
    let search = Search { marks, maps, list_limit, job };
    let (mut frontier, mut next) = (Vec::new(), Vec::new());
    for (index, word) in search.marks.iter().enumerate() {
        while let bit @ ..32 = word.load(Relaxed).trailing_ones()
            && let point = 32 * index + bit as usize
            && point < points
        {
            word.fetch_or(SEEN << bit, Relaxed);
            job.advance(1);
            visit(point as u32);
            frontier.push(point as u32);
            while !frontier.is_empty() {
                search.step(&frontier, &mut next)?;
                frontier.clear();
                std::mem::swap(&mut frontier, &mut next);
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotation_has_as_many_orbits_as_there_are_necklaces() {
        let rotation =
            LinearMap::new(&(0..12).map(|bit| 1 << ((bit + 1) % 12)).collect::<Vec<_>>());
        let mut count = 0;
        for_each_orbit(12, &[rotation], &Job::default(), |_| count += 1).unwrap();
        assert_eq!(count, 352);
    }
}
