//! The best of all the regressions that take the first few columns of each of some blocks.
//!
//! They are visited depth first, so that regressions share the elimination of their common columns,
//! and most of them cost a few operations.

use crate::linalg::Normal;
use crate::memory::{self, sized};
use crate::simd::{Lane, vectorized};

#[derive(Default)]
pub struct OrderSearch<L> {
    /// The blocks' columns and the response.
    size: usize,
    /// Their cross-products, as upper triangles in square matrices: with no column eliminated, and
    /// then one for each block to work in.
    cells: Vec<L>,
    /// What must be left of each column.
    least: Vec<L>,
    /// The factor on the sum of squares of a regression with so many columns.
    penalties: Vec<f64>,
    best: L,
    /// The best one's columns from each block, as the digits of a number.
    code: L,
}

/// A regression, as far as it has been chosen.
#[derive(Clone, Copy)]
struct Node {
    /// Where its cross-products start, and where the next block may work.
    source: usize,
    target: usize,
    /// The next block's first column.
    first: usize,
    columns: usize,
    code: u64,
}

impl<L: Lane> OrderSearch<L> {
    /// Sets how many columns to take from each block, for the least ln SSR + `penalty` × columns.
    ///
    /// The factor of the `largest` regression ends with blocks of these `widths` and the response.
    /// Every regression has the columns before those.
    pub fn choose(
        &mut self,
        largest: &Normal<L>,
        widths: &[usize],
        penalty: f64,
        taken: &mut [L],
        stopped: &dyn Fn() -> bool,
    ) {
        vectorized!(L, {
            let size = widths.iter().sum::<usize>() + 1;
            let common = largest.size() - size;
            let cells = sized(&mut self.cells, size * size * (widths.len() + 1));
            largest.write_trailing(common, &mut cells[..size * size]);
            for (column, least) in sized(&mut self.least, size).iter_mut().enumerate() {
                *least = largest.scale(common + column) * L::CANCELLATION.recip();
            }
            let (growth, mut factor) = (penalty.exp(), 1.0);
            self.penalties.clear();
            for _ in 0..size {
                memory::push(&mut self.penalties, factor);
                factor *= growth;
            }
            (self.size, self.best, self.code) = (size, L::splat(f64::MAX), L::zero());
            let root = Node { source: 0, target: size * size, first: 0, columns: 0, code: 0 };
            self.visit(root, widths, stopped);
            let mut codes = L::each(|lane| self.code.values()[lane] as u64);
            for (taken, &width) in taken.iter_mut().zip(widths).rev() {
                *taken = L::from_fn(|lane| (codes[lane] % (width as u64 + 1)) as f64);
                codes = L::each(|lane| codes[lane] / (width as u64 + 1));
            }
        });
    }

    /// Every way to go on, through two or more blocks.
    fn visit(&mut self, mut node: Node, widths: &[usize], stopped: &dyn Fn() -> bool) {
        vectorized!(L, {
            if self.size - node.first > 24 && stopped() {
                return;
            }
            for taken in 0..=widths[0] {
                let next = self.extend(&mut node, widths[0], taken);
                match widths[1..] {
                    [1] => self.finish::<2>(next),
                    [2] => self.finish::<3>(next),
                    [3] => self.finish::<4>(next),
                    [4] => self.finish::<5>(next),
                    [] => self.offer(self.cells[next.source + self.size * self.size - 1], next),
                    _ => self.visit(next, &widths[1..], stopped),
                }
            }
        });
    }

    /// Takes one more column of the next block, unless `taken` is 0, and leaves the rest of it out.
    #[inline(always)]
    fn extend(&mut self, node: &mut Node, width: usize, taken: usize) -> Node {
        let size = self.size;
        if taken > 0 {
            let pivot = node.first + taken - 1;
            let (before, target) = self.cells.split_at_mut(node.target);
            let (above, rows) = target[..size * size].split_at_mut((pivot + 1) * size);
            let source = before.get(node.source..).filter(|_| taken == 1);
            let row = &source.unwrap_or(above)[pivot * size..][..size];
            let weight = inverse(row[pivot], self.least[pivot]);
            for (i, cells) in (pivot + 1..).zip(rows.chunks_exact_mut(size)) {
                let (share, cells, row) = (row[i] * weight, &mut cells[i..], &row[i..]);
                if let Some(source) = source {
                    for ((cell, &own), &other) in
                        cells.iter_mut().zip(&source[i * size + i..]).zip(row)
                    {
                        *cell = share.neg_mul_add(other, own);
                    }
                } else {
                    for (cell, &other) in cells.iter_mut().zip(row) {
                        *cell = share.neg_mul_add(other, *cell);
                    }
                }
            }
            node.source = node.target;
        }
        Node {
            source: node.source,
            target: node.target + size * size,
            first: node.first + width,
            columns: node.columns + taken,
            code: node.code.wrapping_mul(width as u64 + 1).wrapping_add(taken as u64),
        }
    }

    /// The last block, where it and the response are `N` columns, which stay in registers.
    #[inline(always)]
    fn finish<const N: usize>(&mut self, mut node: Node) {
        let mut cells = [[L::zero(); N]; N];
        for i in 0..N {
            let row = &self.cells[node.source + (node.first + i) * self.size + node.first..][..N];
            cells[i].copy_from_slice(row);
        }
        node.code = node.code.wrapping_mul(N as u64);
        self.offer(cells[N - 1][N - 1], node);
        for pivot in 0..N - 1 {
            let weight = inverse(cells[pivot][pivot], self.least[node.first + pivot]);
            for i in pivot + 1..N {
                let share = cells[pivot][i] * weight;
                for j in i..N {
                    cells[i][j] = share.neg_mul_add(cells[pivot][j], cells[i][j]);
                }
            }
            (node.columns, node.code) = (node.columns + 1, node.code.wrapping_add(1));
            self.offer(cells[N - 1][N - 1], node);
        }
    }

    /// Exact fits tie, so that the smallest wins.
    #[inline(always)]
    fn offer(&mut self, ssr: L, node: Node) {
        let score = ssr.max(self.least[self.size - 1]) * self.penalties[node.columns];
        let better = self.best.gt(score);
        self.best = L::select(better, score, self.best);
        self.code = L::select(better, L::count(node.code as usize), self.code);
    }
}

/// Zero for a column that adds nothing.
#[inline(always)]
fn inverse<L: Lane>(pivot: L, least: L) -> L {
    L::select(pivot.gt(least), pivot.recip(), L::zero())
}
