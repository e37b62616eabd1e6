//! Running a loop with the widest SIMD registers that the processor has.
//!
//! Fused multiply-adds are not used, as WebAssembly has none and they would change the last digits.

/// A computation that is compiled once for each width of register.
pub(crate) trait Kernel {
    type Output;

    /// `ROWS` numbers fill two registers. Only code that is inlined here gets the wider ones, so
    /// this and the loops that it calls must be `#[inline(always)]`.
    fn run<const ROWS: usize>(self) -> Self::Output;
}

pub(crate) fn run_widest<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn with_512_bits<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<16>()
        }

        #[target_feature(enable = "avx2")]
        fn with_256_bits<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<8>()
        }

        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has the one feature that the function needs.
            return unsafe { with_512_bits(kernel) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: as above.
            return unsafe { with_256_bits(kernel) };
        }
    }
    kernel.run::<4>()
}
