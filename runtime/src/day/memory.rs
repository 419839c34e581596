//! State of a size that is fixed at compile time.

/// `BYTES` of state inside a [`crate::Dispatcher`].
#[derive(Clone, Debug)]
pub struct Memory<const BYTES: usize>(heapless::Vec<u8, BYTES>);

impl<const BYTES: usize> Default for Memory<BYTES> {
    fn default() -> Self {
        Self(heapless::Vec::from_array([0; BYTES]))
    }
}

impl<const BYTES: usize> AsRef<[u8]> for Memory<BYTES> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl<const BYTES: usize> AsMut<[u8]> for Memory<BYTES> {
    fn as_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}
