use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{list, procedure, run};
use crate::driver::{Blocks, Control, Outcome, share};

fn adf(series: &[Vec<f64>], lags: &str, threads: usize) -> Outcome {
    run(&procedure(&format!("adf lags={lags}")), &list(series), &[], threads)
}

#[test]
fn a_regression_worked_by_hand() {
    // Steps 1, -1, 2, 1 on levels 0, 1, 0, 2: slope -5/11, SSR 46/11, level's sum of squares 11/4.
    let outcome = adf(&[vec![0.0, 1.0, 0.0, 2.0, 3.0]], "0", 1);
    let expected = -5.0 / 11.0 / (46.0f64 / 11.0 / 2.0 / 2.75).sqrt();
    assert!((outcome.statistic[0] - expected).abs() < 1e-14);
}

#[test]
fn bad_series_get_their_statuses() {
    let line = (0..131).map(|t| 0.1 * f64::from(t)).collect();
    let with = |odd| vec![1.0, 3.0, odd, 2.0, 5.0, 4.0];
    let panel = [with(0.0), vec![], vec![2.0; 30], with(f64::NAN), with(f64::INFINITY), line];
    assert_eq!(adf(&panel, "aic", 1).status, [0, 1, 2, 3, 4, 5]);
}

#[test]
fn a_poll_that_says_no_stops_every_thread() {
    let mut control = Control { threads: Some(2), poll: &mut |_| false };
    let endless = |_: Blocks, stopped: &dyn Fn() -> bool| while !stopped() {};
    assert!(share(1000, 1000, &mut control, &endless).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_series_has_the_same_bits_alone_and_among_others(
        panel in prop::collection::vec(prop::collection::vec(-10.0..10.0f64, 28..32), 1..20),
    ) {
        let together = adf(&panel, "aic", 2);
        for (series, statistic) in panel.chunks(1).zip(&together.statistic) {
            prop_assert_eq!(adf(series, "aic", 1).statistic[0].to_bits(), statistic.to_bits());
        }
    }
}
