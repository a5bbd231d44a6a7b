//! The words of an error that a constant raises.

/// Text joined at compile time.
pub struct Message {
    bytes: [u8; 1024],
    len: usize,
}

impl Message {
    pub const fn join(mut parts: &[&str]) -> Self {
        let mut message = Self { bytes: [0; 1024], len: 0 };
        while let [part, rest @ ..] = parts {
            if let Some((room, _)) =
                message.bytes.split_at_mut(message.len).1.split_at_mut_checked(part.len())
            {
                room.copy_from_slice(part.as_bytes());
                message.len += part.len();
            }
            parts = rest;
        }
        message
    }

    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}
