//! Zero bytes with which a tape or a transfer has filled out a file's last block.

use super::Sample;
use crate::{FileFormat, Framing};
use cobol_layout_records::internal::FrameReader;
use cobol_layout_runtime::internal::Catalog;

/// The longest trailer that any framing puts after a record.
const LONGEST_TRAILER: usize = 4;

/// How many zero bytes the file ends with, as far as can be seen.
pub(super) fn zeros_at_end(sample: &Sample<'_>) -> usize {
    let end = if sample.is_whole() { sample.bytes } else { sample.end };
    let count = end.iter().rev().take_while(|&&byte| byte == 0).count();
    // Where they begin is then unknown.
    if count == end.len() { 0 } else { count }
}

/// How many of those follow the last record that has anything else in it. That record can end in zeros of its own.
pub(super) fn len(
    sample: &Sample<'_>,
    catalog: &'static Catalog,
    format: FileFormat,
) -> Option<usize> {
    let (zeros @ 1.., 0) = (zeros_at_end(sample), format.trailer_len()) else { return None };
    let fill = if format.framing() == Framing::Fixed {
        let len = sample.file_len?.checked_sub(format.header_len())?;
        let records_len =
            len.checked_sub(zeros as u64)?.next_multiple_of(format.stride(catalog) as u64);
        len.checked_sub(records_len)? as usize
    } else if sample.is_whole() {
        after_variable_records(sample.bytes, zeros, catalog, format)?
    } else {
        return None;
    };
    (fill > 0).then_some(fill)
}

fn after_variable_records(
    file: &[u8],
    zeros: usize,
    catalog: &'static Catalog,
    format: FileFormat,
) -> Option<usize> {
    let (data_end, mut frames) = (file.len() - zeros, FrameReader::new(file, catalog, format));
    let mut end = data_end;
    while !format.framing().is_lines()
        && let Ok(Some(frame)) = frames.next_frame()
        && frame.offset as usize <= data_end
    {
        let frame_end = frame.offset as usize + frame.bytes.len();
        if frame_end >= data_end {
            end = frame_end;
            break;
        }
    }
    let records_before = |end: usize| {
        let mut frames = FrameReader::new(&file[..end], catalog, format);
        std::iter::from_fn(|| frames.next_frame().map(|frame| frame.map(drop)).transpose())
            .try_fold(0, |count, frame| frame.ok().map(|()| count + 1))
    };
    let mut ends = end..=file.len().min(end + LONGEST_TRAILER);
    let (end, records) = ends.find_map(|end| Some((end, records_before(end)?)))?;
    // Zeros that the framing passes over are its own: the padding after a Micro Focus record, or empty slots.
    let are_its_own = !format.framing().is_lines() && records_before(file.len()) == Some(records);
    (!are_its_own).then(|| file.len() - end)
}
