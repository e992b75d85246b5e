//! Sums of lagged products at many lags, by a Fourier transform.

use crate::panel::{Bin, RealTransform};
use crate::simd::Lane;

#[derive(Default)]
pub(super) struct Fourier {
    /// The last length's.
    transform: Option<(usize, RealTransform)>,
    bins: Vec<Bin>,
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
        self.transform.take_if(|(planned, _)| *planned != length);
        let (_, transform) =
            self.transform.get_or_insert_with(|| (length, RealTransform::new(length)));
        for lane in (0..L::LANES).take_while(|_| !stopped()) {
            let own = values.iter().map(|value| value.values()[lane]);
            let spectrum = transform.forward(own, &mut self.bins);
            spectrum.iter_mut().for_each(|bin| *bin = bin.norm_sqr().into());
            if stopped() {
                return;
            }
            for (product, value) in products.iter_mut().zip(transform.inverse(spectrum)) {
                let mut lanes = product.values();
                lanes[lane] = value;
                *product = L::load(lanes.as_ref());
            }
        }
    }
}
