//! One field of many records, to load into vectors.

use super::kernels::Kernels;
use super::lanes::Lanes;

/// Fields of one length, at equal distances. Their bounds are checked once, and not for each load.
#[derive(Clone, Copy)]
pub struct Strided<'a> {
    bytes: &'a [u8],
    stride: usize,
    len: usize,
    /// The first `count` fields each have `len` bytes, and at least 8, within `bytes`.
    count: usize,
    ahead: usize,
}

impl<'a> Strided<'a> {
    /// Up to `most` fields, of which the first starts `bytes`. One with under 8 bytes from its start
    /// to their end is left out.
    #[inline(always)]
    pub fn new(bytes: &'a [u8], stride: usize, len: usize, most: usize) -> Self {
        let count = match bytes.len().checked_sub(len.max(8)) {
            Some(room) if most.saturating_sub(1).saturating_mul(stride) <= room => most,
            Some(room) => room / stride + 1,
            None => 0,
        };
        Self { bytes, stride, len, count, ahead: 0 }
    }

    /// Loads will also ask for as many fields after these. A processor does not foresee a walk
    /// that comes back to the same records for each column.
    #[inline(always)]
    pub fn prefetching(self) -> Self {
        Self { ahead: self.count * self.stride, ..self }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn field_len(&self) -> usize {
        self.len
    }

    /// Hands `take` the fields, a vector's worth at a time, with the position of the first. Only the
    /// last can be short, and it has a call of its own, so that the loop need not ask.
    #[inline(always)]
    pub fn each_vector<K: Kernels>(self, mut take: impl FnMut(usize, FieldsInVector<'a>)) {
        let (whole, step) = (self.count - self.count % K::Lanes::COUNT, K::Lanes::COUNT);
        let (mut first, mut start) = (0, self.bytes.as_ptr());
        while first < whole {
            take(first, FieldsInVector { all: self, start, count: step });
            (first, start) = (first + step, start.wrapping_add(step * self.stride));
        }
        if first < self.count {
            take(first, FieldsInVector { all: self, start, count: self.count - first });
        }
    }

    /// Each field, of up to 8 bytes, as a big-endian number.
    #[inline(always)]
    pub fn words(self, kernels: impl Kernels) -> impl Iterator<Item = u64> {
        let unused = 64 - 8 * self.len.clamp(1, 8);
        (0..self.count).map(move |index| {
            let address = self.bytes.as_ptr().wrapping_add(index * self.stride);
            kernels.prefetch(address.wrapping_add(self.ahead));
            // SAFETY: `new` found 8 bytes from the start of each of `count` fields.
            u64::from_be(unsafe { address.cast::<u64>().read_unaligned() }) >> unused
        })
    }
}

/// One or more neighbours among [`Strided`] fields, which share a vector.
#[derive(Clone, Copy)]
pub struct FieldsInVector<'a> {
    all: Strided<'a>,
    start: *const u8,
    count: usize,
}

impl FieldsInVector<'_> {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn field_len(&self) -> usize {
        self.all.len
    }

    /// Each field's first `len` bytes, 1 to 8, as a big-endian number. Lanes beyond the last field repeat it.
    #[inline(always)]
    pub fn head<K: Kernels>(&self, kernels: K, len: usize) -> K::Lanes {
        self.load::<K, false>(kernels).big_endian(len)
    }

    /// Each field's last 8 bytes, or all of a shorter one.
    #[inline(always)]
    pub fn tail<K: Kernels>(&self, kernels: K) -> K::Lanes {
        self.load::<K, true>(kernels).big_endian(self.all.len.clamp(1, 8))
    }

    #[inline(always)]
    fn load<K: Kernels, const IS_TAIL: bool>(&self, kernels: K) -> K::Lanes {
        let skip = if IS_TAIL { self.all.len.saturating_sub(8) } else { 0 };
        let (start, ahead) =
            (self.start.wrapping_add(skip), self.start.wrapping_add(self.all.ahead));
        kernels.lanes(|lane| {
            let distance = lane.min(self.count - 1) * self.all.stride;
            kernels.prefetch(ahead.wrapping_add(distance));
            // SAFETY: this is one of the fields, and `Strided::new` found 8 bytes, and `len`, from the start of each.
            u64::from_le(unsafe { start.wrapping_add(distance).cast::<u64>().read_unaligned() })
        })
    }
}
