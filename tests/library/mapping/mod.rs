//! The derive and serde.

mod derive;
mod derive_nested;
#[cfg(feature = "serde")]
mod one_store;
mod services;
