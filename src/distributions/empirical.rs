//! P-values and critical values from the same simulated draws, so that they never disagree.

use super::{LEVELS, Tail};

/// Sorted draws (magnitudes, for [`Tail::Both`]) at two lengths, for a length between them.
pub struct Empirical<'a> {
    pub shorter: &'a [f64],
    pub longer: &'a [f64],
    /// The share of each quantile that comes from `longer`.
    pub weight: f64,
    pub tail: Tail,
}

impl Empirical<'_> {
    /// The draw that has `rank` more extreme ones.
    fn draw(&self, rank: usize) -> f64 {
        let count = self.shorter.len();
        let place = if self.tail == Tail::Left { rank } else { count - 1 - rank };
        if self.weight == 0.0 || self.longer.is_empty() {
            return self.shorter[place];
        }
        // A few singular draws can make the two differ in number.
        let other = self.longer[place * self.longer.len() / count];
        self.shorter[place] * (1.0 - self.weight) + other * self.weight
    }

    fn pvalue_of(&self, as_extreme: usize) -> f64 {
        (1 + as_extreme) as f64 / (1 + self.shorter.len()) as f64
    }

    /// How many ranks pass a test that holds up to some rank.
    fn count(&self, holds: impl Fn(usize) -> bool) -> usize {
        let (mut low, mut high) = (0, self.shorter.len());
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if holds(middle) { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    pub fn pvalue(&self, statistic: f64) -> f64 {
        if statistic.is_nan() {
            return f64::NAN;
        }
        self.pvalue_of(match self.tail {
            Tail::Left => self.count(|rank| self.draw(rank) <= statistic),
            Tail::Right => self.count(|rank| self.draw(rank) >= statistic),
            Tail::Both => self.count(|rank| self.draw(rank) >= statistic.abs()),
        })
    }

    /// A statistic is strictly beyond one of these exactly when its p-value is below that level.
    pub fn critical_values(&self) -> [f64; 3] {
        LEVELS.map(|level| match self.count(|rank| self.pvalue_of(rank) < level) {
            0 if self.tail == Tail::Left => f64::NEG_INFINITY,
            0 => f64::INFINITY,
            rejected => self.draw(rejected - 1),
        })
    }
}

/// How many draws, taken in their order, it needs until some number are as extreme as a statistic.
pub struct Stops {
    /// Each new level that so many draws have reached, with the draws made by then.
    records: Vec<(f64, usize)>,
    tail: Tail,
}

impl Stops {
    /// Failed draws are NaN, and do not count.
    pub fn new(extremes: usize, draws: &[f64], tail: Tail) -> Self {
        let (mut stops, mut highest) = (Self { records: Vec::new(), tail }, Vec::new());
        for (made, &draw) in (1..).zip(draws.iter().filter(|draw| !draw.is_nan())) {
            let level = stops.level(draw);
            let place = highest.partition_point(|&other| other >= level);
            if place < extremes {
                highest.truncate(extremes - 1);
                highest.insert(place, level);
                stops.records.extend(highest.get(extremes - 1).map(|&reached| (reached, made)));
            }
        }
        stops
    }

    fn level(&self, value: f64) -> f64 {
        match self.tail {
            Tail::Left => -value,
            Tail::Right => value,
            Tail::Both => value.abs(),
        }
    }

    /// Zero if the draws run out first.
    pub fn draws_for(&self, statistic: f64) -> usize {
        let level = self.level(statistic);
        let first = self.records.partition_point(|&(reached, _)| reached < level || level.is_nan());
        self.records.get(first).map_or(0, |&(_, made)| made)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn critical_values_agree_with_pvalues() {
        let draws: Vec<f64> = (0..999).map(f64::from).collect();
        for (tail, outward) in [(Tail::Left, -0.5), (Tail::Right, 0.5)] {
            let law = Empirical { shorter: &draws, longer: &[], weight: 0.0, tail };
            for (value, level) in law.critical_values().into_iter().zip(LEVELS) {
                assert!(law.pvalue(value + outward) < level && law.pvalue(value) >= level);
            }
        }
    }
}
