//! Reads a text file line by line, whatever its encoding and line endings.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use minorant::syntax::MAX_FORMULA_BYTES;

/// The rest of a longer line is dropped, which keeps memory bounded.
pub const MAX_LINE_BYTES: usize = 8 * MAX_FORMULA_BYTES;

pub struct Line {
    pub number: u64,
    pub text: String,
}

pub struct Lines {
    source: Box<dyn BufRead + Send>,
    /// Lines that were read ahead and handed back.
    pub returned: VecDeque<Line>,
    count: u64,
    follows_carriage_return: bool,
}

impl Lines {
    pub fn new(mut source: impl Read + Send + 'static) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(4).read_to_end(&mut start)?;
        let refuse = |cause| Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        // Without a byte-order mark, UTF-16 shows by the zero half of its first letter.
        let encoding = match start[..] {
            [b'P', b'K', 3, 4] | [0xd0, 0xcf, 0x11, 0xe0] => {
                return refuse("it is a workbook or an archive; save the sheet as CSV");
            }
            [0x1f, 0x8b, ..] => return refuse("it is compressed with gzip; unpack it first"),
            [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => return refuse("it is in UTF-32; save it as UTF-8"),
            [1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let decoder = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .utf8_passthru(true)
            .build(Cursor::new(start).chain(source));
        Ok(Self {
            source: Box::new(BufReader::new(decoder)),
            returned: VecDeque::new(),
            count: 0,
            follows_carriage_return: false,
        })
    }

    pub fn next(&mut self) -> io::Result<Option<Line>> {
        if let Some(line) = self.returned.pop_front() {
            return Ok(Some(line));
        }
        let mut bytes = Vec::new();
        loop {
            let buffer = self.source.fill_buf()?;
            let Some(&first) = buffer.first() else {
                return Ok((!bytes.is_empty()).then(|| self.decode(bytes)));
            };
            if std::mem::take(&mut self.follows_carriage_return) && first == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..length.min(MAX_LINE_BYTES - bytes.len())]);
            self.follows_carriage_return = buffer.get(length) == Some(&b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(self.decode(bytes)));
            }
        }
    }

    /// Text that is not UTF-8 is taken for Windows-1252, in which spreadsheets save it.
    fn decode(&mut self, bytes: Vec<u8>) -> Line {
        self.count += 1;
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        });
        Line { number: self.count, text: text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text) }
    }
}
