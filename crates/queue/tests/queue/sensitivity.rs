//! The adjoint gradients of a coarse solution.

use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_queue::{QueueSpec, Sensitivity, Service, solve_coarsely};
use nalgebra::DMatrix;

use crate::common::*;

#[test]
fn gradients_match_finite_differences() {
    let gaps = [
        DistributionSpec::Exponential { mean: 0.4 },
        DistributionSpec::Gamma {
            shape: 2.0,
            mean: 2.0,
        },
    ];
    let ssmp = Ssmp::two_state(0.6, 0.95, gaps, None).unwrap();
    let (transitions, model) = (ssmp.transitions().clone(), Model::from(ssmp));
    let change = DMatrix::from_row_slice(2, 2, &[-1e-6, 1e-6, 3e-6, -3e-6]);
    let unlimited = QueueSpec::from(Service::Constant(0.7));
    for queue in [unlimited.clone(), unlimited.with_capacity(12)] {
        let expected = solve_coarsely(&model, &queue).unwrap();
        let sensitivity = Sensitivity::new(&model, &queue, &expected).unwrap();
        let (middle, gradients) = sensitivity.solve_with_gradients(&transitions).unwrap();
        let [before, after] = [-0.5, 0.5].map(|way| {
            sensitivity
                .solve_coarsely(&(&transitions + &change * way))
                .unwrap()
        });
        assert_close(middle.mean, expected.mean, 0.02);
        if queue.capacity.is_some() {
            assert_close(gradients[0].dot(&change), after.loss - before.loss, 1e-3);
        } else {
            assert_close(gradients[0].dot(&change), after.mean - before.mean, 1e-3);
            assert_close(gradients[2].dot(&change), after.p99() - before.p99(), 0.15);
        }
    }
}
