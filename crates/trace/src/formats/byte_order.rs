//! Numbers in binary files.

#[derive(Clone, Copy)]
pub struct ByteOrder {
    pub big_endian: bool,
}

impl ByteOrder {
    /// The number in the `N` bytes at `offset`, which the caller has checked are there.
    #[inline]
    pub fn read<const N: usize>(self, data: &[u8], offset: usize) -> u64 {
        let mut bytes = [0; 8];
        bytes[..N].copy_from_slice(&data[offset..offset + N]);
        match self.big_endian {
            true => u64::from_be_bytes(bytes) >> (64 - 8 * N),
            false => u64::from_le_bytes(bytes),
        }
    }
}
