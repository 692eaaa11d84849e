//! Tells from a file's first bytes how it is packed and encoded; its name plays no part.

use std::io::{self, Cursor, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::Origin;
use crate::{Error, Result};

/// The most that a gzip file may unpack to.
const MAX_GZIP_BYTES: u64 = 4 << 30;
/// The largest workbook, packed or unpacked. Unlike text, it is held in memory.
pub(super) const MAX_WORKBOOK_BYTES: u64 = 512 << 20;

pub(super) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const XLS_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// The first bytes of formats that cannot be read, each with a message that says what to do.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"BZh9", "this is packed with bzip2; unpack it first"),
    (b"\xfd7zXZ", "this is packed with xz; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "this is packed with zstd; unpack it first"),
    (b"PAR1\x15", "this is a Parquet file; export it as CSV"),
    (b"%PDF-", "this is a PDF file; export the table as CSV"),
    (b"\xff\xfe\0\0", "this is UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "this is UTF-32 text; save it as UTF-8"),
];

pub(super) type Stream<'a> = Box<dyn Read + 'a>;

pub(super) enum Content<'a> {
    /// UTF-8 or Windows-1252.
    Text(Stream<'a>),
    Workbook(Vec<u8>),
}

pub(super) fn open<'a>(stream: Stream<'a>, origin: &Origin) -> Result<Content<'a>> {
    let (mut start, mut stream) = peek(stream).map_err(|cause| read_error(origin, cause))?;
    if start.starts_with(GZIP_MAGIC) {
        let unpacked = Unpacked { decoder: MultiGzDecoder::new(stream), room: MAX_GZIP_BYTES };
        (start, stream) = peek(Box::new(unpacked)).map_err(|cause| read_error(origin, cause))?;
    }
    if let Some((_, problem)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(origin.error(problem));
    }
    if start.starts_with(ZIP_MAGIC) || start.starts_with(XLS_MAGIC) {
        let mut bytes = Vec::new();
        stream.take(MAX_WORKBOOK_BYTES + 1).read_to_end(&mut bytes).map_err(|cause| read_error(origin, cause))?;
        return Ok(Content::Workbook(bytes));
    }
    Ok(Content::Text(match utf_16(&start) {
        Some(encoding) => Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream)),
        None => stream,
    }))
}

pub(super) fn read_error(origin: &Origin, cause: io::Error) -> Error {
    match cause.kind() {
        ErrorKind::InvalidData => origin.error(cause),
        _ => Error::io("read", Path::new(&origin.name))(cause),
    }
}

/// The first bytes, and a stream that still begins with them.
fn peek(mut stream: Stream) -> io::Result<(Vec<u8>, Stream)> {
    let mut start = Vec::new();
    stream.by_ref().take(64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

/// Detects UTF-16 by its byte-order mark, or else by the zero byte in most of its characters.
fn utf_16(start: &[u8]) -> Option<&'static Encoding> {
    let mostly_zero = |half| start.iter().skip(half).step_by(2).filter(|byte| **byte == 0).count() * 4 > start.len();
    match (start, mostly_zero(0), mostly_zero(1)) {
        ([0xff, 0xfe, ..], ..) | (_, false, true) => Some(UTF_16LE),
        ([0xfe, 0xff, ..], ..) | (_, true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// A gzip stream that fails in plain words when it is damaged or too long.
struct Unpacked<'a> {
    decoder: MultiGzDecoder<Stream<'a>>,
    room: u64,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let invalid = |problem: String| io::Error::new(ErrorKind::InvalidData, problem);
        let count = self.decoder.read(buffer).map_err(|cause| match cause.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                invalid(format!("the gzip file is cut short or damaged ({cause}); copy or pack it again"))
            }
            _ => cause,
        })?;
        self.room = self.room.checked_sub(count as u64).ok_or_else(|| {
            invalid(format!("it unpacks to more than the limit of {} GiB; unpack it first", MAX_GZIP_BYTES >> 30))
        })?;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unpacking_stops_at_the_limit() {
        let unpack = |room| {
            let packed = flate2::read::GzEncoder::new(io::repeat(b'1').take(1000), flate2::Compression::fast());
            io::copy(&mut Unpacked { decoder: MultiGzDecoder::new(Box::new(packed)), room }, &mut io::sink())
        };
        assert_eq!(unpack(1000).unwrap(), 1000);
        assert!(unpack(999).unwrap_err().to_string().contains("limit of 4 GiB"));
    }
}
