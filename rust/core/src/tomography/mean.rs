//! A mean over shots, with an error bar that allows for outcomes that were too rare to be seen.
//!
//! On a good state nearly all shots agree, and their scatter says too little: a run that happens to
//! see few errors has both a high value and a small bar. So the variance is that of the shots, plus
//! what [`UNSEEN_SHOTS`] more would add if they lay far from the mean. They are counted once for an
//! observable and not in each basis, so that they matter only where few errors were seen in all.

/// With this many, two error bars cover the rate of a rare event in at least 92% of runs.
const UNSEEN_SHOTS: f64 = 2.0;

pub struct Mean {
    value: f64,
    variance: f64,
    /// How far one shot that lies far out would move the value.
    step: f64,
}

impl Mean {
    /// From each value with its count. A value is a sum of terms that reach these `sizes` at most.
    pub fn of(values: &[(f64, f64)], sizes: impl Iterator<Item = f64>) -> Self {
        let sum = |term: &dyn Fn(f64) -> f64| {
            values.iter().map(|&(value, count)| count * term(value)).sum::<f64>()
        };
        let shots = sum(&|_| 1.0);
        let mean = sum(&|value| value) / shots;
        let squares = sum(&|value| (value - mean).powi(2));
        // One shot shows no scatter, and its square is at least its variance in the mean.
        let variance = if shots > 1.0 { squares / (shots - 1.0) } else { mean * mean };

        let (largest, all) = sizes
            .fold((0.0, mean.abs()), |(most, all), size| (size.abs().max(most), all + size.abs()));
        let farthest = values.iter().fold(0.0, |most, (value, _)| (value - mean).abs().max(most));
        // The small term keeps rounding errors from counting as events.
        let events = squares / (farthest + 1e-9 * all + f64::MIN_POSITIVE.sqrt()).powi(2);
        // One term may always change its sign. All may at once only while no scatter shows otherwise.
        let distance = farthest.max(all.min(2.0 * largest)).max(all / (1.0 + events));
        Self { value: mean, variance: variance / shots, step: distance / shots }
    }
}

/// The sum of a constant and independent means, and its variance.
pub fn total(parts: Vec<Mean>, constant: f64) -> [f64; 2] {
    let step = parts.iter().fold(0.0, |most, part| part.step.max(most));
    let start = [constant, UNSEEN_SHOTS * step * step];
    parts.iter().fold(start, |sum, part| [sum[0] + part.value, sum[1] + part.variance])
}
