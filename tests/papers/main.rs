//! The papers' models, fits and experiments against independent values.

mod fits;

#[track_caller]
fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    let miss = (actual / expected - 1.0).abs();
    assert!(
        miss <= tolerance,
        "{actual} misses {expected} by {miss:e}, over {tolerance:e}"
    );
}
