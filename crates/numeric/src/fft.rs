//! Planned Fourier transforms.

use std::sync::Arc;

use rustfft::Fft;

/// The forward and the inverse transform of one length. Neither is normalised.
///
/// rustfft is generic, so every crate that names its planner compiles all its algorithms again.
/// Planning only here compiles them once.
pub struct FftPair {
    pub forward: Arc<dyn Fft<f64>>,
    pub inverse: Arc<dyn Fft<f64>>,
}

impl FftPair {
    #[inline(never)]
    pub fn new(length: usize) -> Self {
        // The general planner would link the scalar algorithms into the download too.
        #[cfg(target_feature = "simd128")]
        let mut planner = rustfft::FftPlannerWasmSimd::new().expect("this build has SIMD");
        // Its AVX and SSE algorithms take longer to compile than they would save the tests.
        #[cfg(all(not(target_feature = "simd128"), debug_assertions))]
        let mut planner = rustfft::FftPlannerScalar::new();
        #[cfg(all(not(target_feature = "simd128"), not(debug_assertions)))]
        let mut planner = rustfft::FftPlanner::new();
        Self {
            forward: planner.plan_fft_forward(length),
            inverse: planner.plan_fft_inverse(length),
        }
    }
}
