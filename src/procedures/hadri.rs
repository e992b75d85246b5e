//! The KPSS test, with what is needed to give all of a panel's series one variance.

use super::kpss::Kpss;
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::linalg::dot;
use crate::simd::Lane;

#[derive(Debug)]
pub struct Hadri(pub Kpss);

impl Kernel for Hadri {
    type Workspace<L: Lane> = <Kpss as Kernel>::Workspace<L>;

    fn describe(&self) -> Description {
        // The root of the statistic's numerator, in the data's units.
        Description { fields: vec![Field::number("size")], ..self.0.describe() }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        self.0.run(tile, workspace, out);
        // The test has left them there.
        let sums = workspace.1.partial_sums(tile.values.len());
        out.values[1] = dot(sums, sums).sqrt() / L::count(sums.len()) / tile.scale;
    }
}
