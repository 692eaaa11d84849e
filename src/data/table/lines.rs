//! A stream's lines, whatever ends them, in UTF-8 or Windows-1252.

use std::io::{BufRead, BufReader, ErrorKind};

use encoding_rs::WINDOWS_1252;

use super::Origin;
use super::bytes::{Stream, read_error};
use crate::Result;

/// The longest line, or row of several lines.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;
/// The most empty lines together: twice the rows of a spreadsheet.
const MAX_EMPTY_LINES: usize = 1 << 21;

pub(super) struct Lines<'a> {
    reader: BufReader<Stream<'a>>,
    origin: Origin,
    bytes: Vec<u8>,
    number: u64,
    /// The last line ended in CR, so that an LF now belongs to it.
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(stream: Stream<'a>, origin: Origin) -> Self {
        let reader = BufReader::with_capacity(1 << 16, stream);
        Self { reader, origin, bytes: Vec::new(), number: 0, after_return: false }
    }

    /// Appends the next line that is not empty to `text`, and gives its number.
    pub(super) fn append(&mut self, text: &mut String) -> Result<Option<u64>> {
        for _ in 0..=MAX_EMPTY_LINES {
            if !self.read_bytes()? {
                return Ok(None);
            }
            // Joined files have a byte-order mark in the middle, and DOS ended files with Ctrl-Z.
            let mut line = self.bytes.strip_suffix(b"\x1a").unwrap_or(&self.bytes);
            while let Some(rest) = line.strip_prefix(b"\xef\xbb\xbf") {
                line = rest;
            }
            if line.trim_ascii_start().is_empty() {
                continue;
            }
            match std::str::from_utf8(line) {
                Ok(line) => text.push_str(line),
                // Byte by byte, so that one stray byte does not garble the UTF-8 around it.
                Err(_) => line.utf8_chunks().for_each(|chunk| {
                    text.push_str(chunk.valid());
                    text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
                }),
            }
            return Ok(Some(self.number));
        }
        let problem = format!("more than the limit of {MAX_EMPTY_LINES} empty lines in a row; delete them");
        Err(self.origin.line_error(self.number, problem))
    }

    fn read_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        self.number += 1;
        loop {
            let buffer = match self.reader.fill_buf() {
                Ok([]) => return Ok(!self.bytes.is_empty()),
                Ok(buffer) => buffer,
                Err(cause) if cause.kind() == ErrorKind::Interrupted => continue,
                Err(cause) => return Err(read_error(&self.origin, cause)),
            };
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let length = memchr::memchr3(b'\n', b'\r', 0, buffer).unwrap_or(buffer.len());
            let end = buffer.get(length).copied();
            self.bytes.extend_from_slice(&buffer[..length]);
            self.reader.consume(length + usize::from(end.is_some()));
            if self.bytes.len() > MAX_LINE_BYTES {
                let problem =
                    "the line is longer than the limit of 1 MiB; check that this is a table, with a row on each line";
                return Err(self.origin.line_error(self.number, problem));
            }
            match end {
                None => {}
                Some(0) => {
                    let problem =
                        "a zero byte shows that this is not text, or is damaged; save the table as CSV or .xlsx";
                    return Err(self.origin.line_error(self.number, problem));
                }
                Some(end) => {
                    self.after_return = end == b'\r';
                    return Ok(true);
                }
            }
        }
    }
}
