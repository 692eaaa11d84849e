//! Tells from a file's first bytes how it is packed and encoded.

use std::fmt::Display;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use zip::result::ZipError;

use super::{Origin, foreign};
use crate::{Error, Result};

/// The most that a gzip file may unpack to.
const MAX_GZIP_BYTES: u64 = 4 << 30;
/// The largest workbook or .zip, packed or unpacked. Unlike text, it is held in memory.
const MAX_WORKBOOK_BYTES: u64 = 512 << 20;

pub(super) const XLS_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";
const ZIP_MAGICS: [&[u8]; 2] = [b"PK\x03\x04", b"PK\x05\x06"];
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// A .zip with one of these in it is a workbook.
const WORKBOOK_PARTS: [&str; 4] = ["[Content_Types].xml", "xl/workbook.xml", "mimetype", "content.xml"];

pub(super) type Zip<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;
pub(super) type Stream<'a> = Box<dyn Read + 'a>;

pub(super) enum Content<'a> {
    /// UTF-8 or Windows-1252.
    Text(Stream<'a>),
    Workbook(Vec<u8>),
    /// Any other .zip.
    Archive(Vec<u8>),
}

pub(super) fn open<'a>(stream: Stream<'a>, origin: &Origin) -> Result<Content<'a>> {
    let (mut start, mut stream) = peek(stream).map_err(|cause| read_error(origin, cause))?;
    if start.starts_with(GZIP_MAGIC) {
        let unpacked = Unpacked { decoder: MultiGzDecoder::new(stream), room: MAX_GZIP_BYTES };
        (start, stream) = peek(Box::new(unpacked)).map_err(|cause| read_error(origin, cause))?;
    }
    if let Some(advice) = foreign::advice(&start, &origin.name) {
        return Err(origin.error(advice));
    }
    if start.starts_with(XLS_MAGIC) || ZIP_MAGICS.iter().any(|magic| start.starts_with(magic)) {
        let mut bytes = Vec::new();
        stream.take(MAX_WORKBOOK_BYTES + 1).read_to_end(&mut bytes).map_err(|cause| read_error(origin, cause))?;
        check_size(bytes.len() as u64, origin)?;
        let is_workbook = start.starts_with(XLS_MAGIC) || {
            let mut zip = open_zip(&bytes, origin)?;
            check_unpacked_size(&mut zip, origin)?;
            WORKBOOK_PARTS.iter().any(|part| zip.index_for_name(part).is_some())
        };
        return Ok(if is_workbook { Content::Workbook(bytes) } else { Content::Archive(bytes) });
    }
    Ok(Content::Text(match utf_16(&start) {
        Some(encoding) => Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream)),
        None => stream,
    }))
}

pub(super) fn open_zip<'a>(bytes: &'a [u8], origin: &Origin) -> Result<Zip<'a>> {
    Zip::new(Cursor::new(bytes)).map_err(|cause| damaged(origin, cause))
}

/// Counts the unpacked bytes, as an archive's declared sizes may be false.
fn check_unpacked_size(zip: &mut Zip, origin: &Origin) -> Result<()> {
    let mut unpacked = 0;
    for index in 0..zip.len() {
        crate::cancel::check()?;
        let part = zip.by_index(index).map_err(|cause| match cause {
            ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
                origin.error(format!("this has a password, or is packed in an unusual way ({cause}); unpack it first"))
            }
            _ => damaged(origin, cause),
        })?;
        check_size(part.size(), origin)?;
        let size = io::copy(&mut part.take(MAX_WORKBOOK_BYTES + 1), &mut io::sink());
        unpacked += size.map_err(|cause| damaged(origin, cause))?;
        check_size(unpacked, origin)?;
    }
    Ok(())
}

fn check_size(bytes: u64, origin: &Origin) -> Result<()> {
    if bytes <= MAX_WORKBOOK_BYTES {
        return Ok(());
    }
    Err(origin.error(format!(
        "unpacked, this is over the limit of {} MiB for a workbook or a .zip; give the table as a CSV file, which has \
         no limit",
        MAX_WORKBOOK_BYTES >> 20
    )))
}

pub(super) fn damaged(origin: &Origin, cause: impl Display) -> Error {
    origin.error(format!("the file is cut short or damaged ({cause}); copy it again, or save the table as CSV"))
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
