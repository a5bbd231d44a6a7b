//! A record as bytes that can wait in a temporary file.

use crate::sort::take;
use cobol_layout_runtime::internal::{Fitted, InFile};

#[derive(Clone, Copy)]
pub(crate) struct Spooled<'a> {
    pub number: u64,
    pub record: Fitted<'a>,
    /// Other bytes that go with it.
    pub rest: &'a [u8],
}

impl<'a> Spooled<'a> {
    #[inline]
    pub fn write(self, content: &mut Vec<u8>) {
        let Fitted { kind, bytes, in_file: InFile { len, is_first, is_last } } = self.record;
        content.extend_from_slice(&self.number.to_le_bytes());
        content.extend_from_slice(
            [kind as u32, len, bytes.len() as u32].map(u32::to_le_bytes).as_flattened(),
        );
        content.extend_from_slice(&[is_first.into(), is_last.into()]);
        content.extend_from_slice(bytes);
        content.extend_from_slice(self.rest);
    }

    #[inline]
    pub fn read(mut content: &'a [u8]) -> Self {
        let number = u64::from_le_bytes(take(&mut content));
        let [kind, len, own_len] = [(); 3].map(|()| u32::from_le_bytes(take(&mut content)));
        let [is_first, is_last] = take(&mut content).map(|byte| byte != 0);
        let (bytes, rest) = content.split_at(own_len as usize);
        Self {
            number,
            record: Fitted {
                kind: kind as usize,
                bytes,
                in_file: InFile { len, is_first, is_last },
            },
            rest,
        }
    }
}
