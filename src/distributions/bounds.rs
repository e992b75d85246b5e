//! Pesaran, Shin and Smith's (2001) bounds, from their Tables CI and CII.
//!
//! The paper has critical values only. A p-value is a normal tail, whose deviate is interpolated
//! between those in t, or in the cube root of F. Above 10% and below 1% it is a rough guide.

use super::Law;
use super::classical::normal_cdf;
use super::doornik::Case;

/// The normal deviates of [`super::LEVELS`].
const DEVIATES: [f64; 3] = [2.326_347_874_040_841, 1.644_853_626_951_472, 1.281_551_565_544_601];

// In hundredths: by case, by level, and then by the number of regressors.

/// From one regressor.
#[rustfmt::skip]
const F_STATIONARY: [[[u16; 10]; 3]; 5] = [
    [[481, 388, 342, 307, 282, 266, 254, 245, 234, 226],
     [315, 272, 245, 226, 214, 204, 197, 191, 186, 182],
     [244, 217, 201, 190, 181, 175, 170, 166, 163, 160]],
    [[494, 413, 365, 329, 306, 288, 273, 262, 250, 241],
     [362, 310, 279, 256, 239, 227, 217, 211, 204, 198],
     [302, 263, 237, 220, 208, 199, 192, 185, 180, 176]],
    [[684, 515, 429, 374, 341, 315, 296, 279, 265, 254],
     [494, 379, 323, 286, 262, 245, 232, 222, 214, 206],
     [404, 317, 272, 245, 226, 212, 203, 195, 188, 183]],
    [[610, 499, 430, 381, 350, 327, 307, 293, 279, 268],
     [468, 388, 338, 305, 281, 263, 250, 238, 230, 221],
     [405, 338, 297, 268, 249, 233, 222, 213, 205, 198]],
    [[874, 634, 517, 440, 393, 360, 334, 315, 297, 284],
     [656, 487, 401, 347, 312, 287, 269, 255, 243, 233],
     [559, 419, 347, 303, 275, 253, 238, 226, 216, 207]],
];

/// From one regressor.
#[rustfmt::skip]
const F_INTEGRATED: [[[u16; 10]; 3]; 5] = [
    [[602, 530, 484, 444, 421, 405, 391, 379, 368, 360],
     [411, 383, 363, 348, 334, 324, 318, 311, 305, 299],
     [328, 319, 310, 301, 293, 287, 283, 279, 275, 272]],
    [[558, 500, 466, 437, 415, 399, 390, 377, 368, 361],
     [416, 387, 367, 349, 338, 328, 321, 315, 308, 304],
     [351, 335, 320, 309, 300, 294, 289, 285, 280, 277]],
    [[784, 636, 561, 506, 468, 443, 426, 410, 397, 386],
     [573, 485, 435, 401, 379, 361, 350, 339, 330, 324],
     [478, 414, 377, 352, 335, 323, 313, 306, 299, 294]],
    [[673, 585, 523, 492, 463, 439, 423, 406, 393, 384],
     [515, 461, 423, 397, 376, 362, 350, 341, 333, 325],
     [449, 402, 374, 353, 338, 325, 317, 309, 302, 297]],
    [[963, 752, 636, 572, 523, 490, 463, 443, 424, 410],
     [730, 585, 507, 457, 425, 400, 383, 368, 356, 346],
     [626, 506, 445, 406, 379, 359, 345, 334, 324, 316]],
];

/// With no terms, a constant and a trend, from no regressor. Stationary ones count for none.
#[rustfmt::skip]
const T_MAGNITUDES: [[[u16; 11]; 3]; 3] = [
    [[258, 322, 366, 397, 423, 444, 467, 488, 507, 525, 544],
     [195, 260, 302, 333, 360, 383, 404, 423, 443, 461, 476],
     [162, 228, 268, 300, 326, 349, 370, 390, 409, 426, 442]],
    [[343, 382, 410, 437, 460, 479, 499, 519, 537, 554, 568],
     [286, 322, 353, 378, 399, 419, 438, 457, 472, 488, 503],
     [257, 291, 321, 346, 366, 386, 404, 423, 440, 456, 469]],
    [[396, 426, 453, 473, 496, 513, 531, 549, 565, 579, 594],
     [341, 369, 395, 416, 436, 452, 469, 485, 501, 515, 529],
     [313, 340, 363, 384, 404, 421, 437, 453, 468, 482, 496]],
];

pub struct Bound {
    critical: [f64; 3],
    /// Makes the statistic roughly normal, and large where it rejects.
    transform: fn(f64) -> f64,
}

impl Bound {
    /// Those of F for integrated regressors and for stationary ones, as far as the table goes.
    pub fn of_f(case: Case, regressors: usize) -> Option<[Self; 2]> {
        let place = Some(regressors - 1).filter(|&place| place < 10)?;
        Some([F_INTEGRATED, F_STATIONARY].map(|table| Self {
            critical: table[case as usize].map(|row| f64::from(row[place]) / 100.0),
            transform: f64::cbrt,
        }))
    }

    /// The same for t, which does not depend on whether a term is restricted.
    pub fn of_t(case: Case, regressors: usize) -> Option<[Self; 2]> {
        let table = T_MAGNITUDES[(case as usize).div_ceil(2)];
        (regressors <= 10).then(|| {
            [regressors, 0].map(|place| Self {
                critical: table.map(|row| f64::from(row[place]) / -100.0),
                transform: |t| -t,
            })
        })
    }
}

impl Law for Bound {
    fn tail_probability(&self, statistic: f64) -> f64 {
        let (own, known) = ((self.transform)(statistic), self.critical.map(self.transform));
        let (far, near) = match own {
            _ if own > known[0] || own < known[2] => (0, 2),
            _ if own > known[1] => (0, 1),
            _ => (1, 2),
        };
        let share = (own - known[near]) / (known[far] - known[near]);
        normal_cdf(-(DEVIATES[near] + share * (DEVIATES[far] - DEVIATES[near])))
    }

    fn critical_values(&self, _: f64) -> [f64; 3] {
        self.critical
    }
}
