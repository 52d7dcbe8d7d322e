use biosim_core::Ecg;
use biosim_sensors::{Ads1292r, Ads1298, Max30003, Max30102};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::bus;

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_bytes_get_an_answer_and_no_more_is_lost_than_was_made(bytes in prop::collection::vec(any::<u8>(), 0..600)) {
        for play in [bus::max30102, bus::ads1292r, bus::ads1298, bus::max30003] {
            play(&bytes);
        }
    }
}

#[test]
fn a_chip_takes_at_most_a_kilobyte_beside_its_model() {
    let sizes = [
        size_of::<Max30102<Ecg>>(),
        size_of::<Ads1292r<Ecg>>(),
        size_of::<Ads1298<Ecg>>(),
        size_of::<Max30003<Ecg>>(),
    ];
    assert!(
        sizes.iter().all(|size| size - size_of::<Ecg>() <= 1024),
        "{sizes:?} with a model of {}",
        size_of::<Ecg>()
    );
}
