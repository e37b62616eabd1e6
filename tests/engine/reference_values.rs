//! A published model against values found independently, by matrix-analytic methods.

use burstlab_export::model_file;
use burstlab_queue::{ExtraMetrics, QueueSpec, Service, Solver};

use crate::common::*;

#[burstlab_test_macros::needs_data]
#[test]
fn the_published_map_of_the_bellcore_trace_meets_its_losses() {
    let path = public_traces().join("bellcore-kpc-map16.json");
    let file = std::fs::read(path).unwrap();
    let model = model_file::read(&file).unwrap();
    for (load, capacity, loss) in [
        (0.5, 20, 0.0493),
        (0.5, 100, 0.00296),
        (0.8, 20, 0.157),
        (0.8, 100, 0.0520),
    ] {
        let queue = QueueSpec::from(Service::Load(load)).with_capacity(capacity);
        let result = solved(&model, queue, &ExtraMetrics::default(), Solver::Auto);
        assert_close(result.loss, loss, 0.004);
        assert!(result.loss_estimate().margin() < 0.01 * loss);
    }
}
