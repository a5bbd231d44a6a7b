//! Seeing bytes as generated types.

#![allow(unsafe_code)]

use crate::schema::{Place, Schema};

/// A generated type, transparent over the bytes it *holds*.
///
/// These are functions rather than methods, so that no field's name can hide one.
pub trait Overlay {
    const SCHEMA: &'static Schema;
    const INDEX: u32;

    /// `bytes` must have been measured for this type.
    fn wrap(bytes: &[u8]) -> &Self;
    fn wrap_mut(bytes: &mut [u8]) -> &mut Self;
    fn backing(this: &Self) -> &[u8];
    fn backing_mut(this: &mut Self) -> &mut [u8];

    fn place(this: &Self) -> Place {
        Place::of_view(Self::SCHEMA, Self::INDEX, Self::backing(this))
    }
}

/// # Safety
/// The type must be `#[repr(transparent)]` over `[u8; N]`, with N above zero.
pub unsafe trait ByteArray: Overlay + Sized {
    fn zeroed() -> Self;
}

/// As many whole values as `bytes` holds.
#[inline(always)]
pub fn cast_slice<T: ByteArray>(bytes: &[u8]) -> &[T] {
    // SAFETY: `T` is a byte array, so its alignment is 1 and any bytes are valid, and the values
    // lie within `bytes`.
    unsafe { core::slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len() / size_of::<T>()) }
}

#[inline(always)]
pub fn cast_slice_mut<T: ByteArray>(bytes: &mut [u8]) -> &mut [T] {
    // SAFETY: as in `cast_slice`, and the exclusive borrow passes to the result.
    unsafe {
        core::slice::from_raw_parts_mut(bytes.as_mut_ptr().cast(), bytes.len() / size_of::<T>())
    }
}

#[inline(always)]
pub fn slice_bytes<T: ByteArray>(values: &[T]) -> &[u8] {
    // SAFETY: `T` is a byte array, so it has no padding.
    unsafe { core::slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) }
}

#[cfg(feature = "std")]
pub fn boxed_copy<T: ByteArray>(value: &T) -> std::boxed::Box<T> {
    let mut copy = zeroed_box::<T>();
    T::backing_mut(&mut copy).copy_from_slice(T::backing(value));
    copy
}

#[cfg(feature = "std")]
pub fn zeroed_box<T: ByteArray>() -> std::boxed::Box<T> {
    let bytes = std::vec![0u8; size_of::<T>()].into_boxed_slice();
    // SAFETY: `T` is a byte array of this length, so the allocation has its size and alignment.
    unsafe { std::boxed::Box::from_raw(std::boxed::Box::into_raw(bytes).cast()) }
}
