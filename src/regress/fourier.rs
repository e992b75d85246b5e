//! Sums of lagged products at many lags, by a Fourier transform.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::memory::{self, sized};
use crate::simd::Lane;

/// While it is made, a plan takes 16 bytes a value for rustfft's twiddles and 4 for realfft's.
const PLAN_BYTES_PER_VALUE: usize = 20;
const PLAN_BYTES_BESIDES: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Fourier {
    planner: RealFftPlanner<f64>,
    /// The lengths that have a forward plan and an inverse one. Each is a power of two, so a bit.
    planned: [usize; 2],
}

impl Fourier {
    /// Sets `products[lag]` to Σ `values[t] * values[t - lag]`.
    pub fn products<L: Lane>(
        &mut self,
        values: &[L],
        products: &mut [L],
        stopped: &dyn Fn() -> bool,
    ) {
        let length = (values.len() + products.len()).next_power_of_two();
        let forward = self.plan(0, length, RealFftPlanner::plan_fft_forward);
        let (mut signal, mut bins, mut scratch) = (memory::zeroed(length), Vec::new(), Vec::new());
        let spectrum: &mut [Complex<f64>] = sized(&mut bins, length / 2 + 1);
        for lane in (0..L::LANES).take_while(|_| !stopped()) {
            signal.fill(0.0);
            for (place, value) in signal.iter_mut().zip(values) {
                *place = value.values()[lane];
            }
            let room = sized(&mut scratch, forward.get_scratch_len());
            let transformed = forward.process_with_scratch(&mut signal, spectrum, room);
            spectrum.iter_mut().for_each(|bin| *bin = (bin.norm_sqr() / length as f64).into());
            if stopped() {
                return;
            }
            let inverse = self.plan(1, length, RealFftPlanner::plan_fft_inverse);
            let room = sized(&mut scratch, inverse.get_scratch_len());
            if transformed.and(inverse.process_with_scratch(spectrum, &mut signal, room)).is_err() {
                signal.fill(f64::NAN);
            }
            for (product, &value) in products.iter_mut().zip(&signal) {
                let mut lanes = product.values();
                lanes[lane] = value;
                *product = L::load(lanes.as_ref());
            }
        }
    }

    fn plan<P>(
        &mut self,
        direction: usize,
        length: usize,
        make: fn(&mut RealFftPlanner<f64>, usize) -> P,
    ) -> P {
        if self.planned[direction] & length != 0 {
            return make(&mut self.planner, length);
        }
        self.planned[direction] |= length;
        let bytes = length.saturating_mul(PLAN_BYTES_PER_VALUE).saturating_add(PLAN_BYTES_BESIDES);
        memory::with_room(bytes, || make(&mut self.planner, length))
    }
}
