//! Arrays of numbers, as NumPy and MATLAB save them.

pub mod array;
pub mod mat;
pub mod npy;
pub mod table;
