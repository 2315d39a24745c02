//! Reads a text file line by line, whatever its encoding and line endings.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use minorant::syntax::MAX_FORMULA_BYTES;

/// The rest of a longer line is dropped, which keeps memory bounded.
pub const MAX_LINE_BYTES: usize = 8 * MAX_FORMULA_BYTES;

const MOST_LEAD_BYTES: usize = 256;
const BUFFER_BYTES: usize = 1 << 16;

pub struct Line {
    pub number: u64,
    pub text: String,
}

pub struct Lines {
    source: BufReader<Box<dyn Read + Send>>,
    /// Whether the text is a JSON array. It may be one long line, so it then comes in pieces that end at each `}`.
    pub is_array: bool,
    pub is_stream: bool,
    has_warned: bool,
    /// Lines that were read ahead and handed back.
    pub returned: VecDeque<Line>,
    count: u64,
    follows_carriage_return: bool,
}

impl Lines {
    pub fn new(
        mut source: impl Read + Send + 'static,
        chosen: Option<&'static Encoding>,
    ) -> io::Result<Self> {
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
            .encoding(chosen.or(encoding))
            .utf8_passthru(true)
            .build(Cursor::new(start).chain(source));
        let (mut decoder, mut lead) = (BufReader::new(decoder), Vec::new());
        // The first two characters that are not white space tell an array of objects from a title in brackets.
        let marks = |lead: &[u8]| lead.iter().copied().filter(u8::is_ascii_graphic).collect::<Vec<_>>();
        while lead.len() < MOST_LEAD_BYTES
            && matches!(marks(&lead)[..], [] | [b'['])
            && decoder.by_ref().take(1).read_to_end(&mut lead)? > 0
        {}
        Ok(Self {
            is_array: matches!(marks(&lead)[..], [b'[', b'{' | b']']),
            is_stream: false,
            has_warned: false,
            source: BufReader::with_capacity(BUFFER_BYTES, Box::new(Cursor::new(lead).chain(decoder))),
            returned: VecDeque::new(),
            count: 0,
            follows_carriage_return: false,
        })
    }

    pub fn may_wait(&self) -> bool {
        self.is_stream && self.returned.is_empty() && !self.source.buffer().contains(&b'\n')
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
            let end = buffer
                .iter()
                .position(|&byte| matches!(byte, b'\n' | b'\r') || (self.is_array && byte == b'}'));
            let is_piece = end.is_some_and(|end| buffer[end] == b'}');
            let length = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..length.min(MAX_LINE_BYTES - bytes.len())]);
            self.follows_carriage_return = buffer.get(length) == Some(&b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                bytes.extend(is_piece.then_some(b'}'));
                let line = self.decode(bytes);
                self.count -= u64::from(is_piece);
                return Ok(Some(line));
            }
        }
    }

    /// Text that is not UTF-8 is taken for Windows-1252, in which spreadsheets save it.
    fn decode(&mut self, bytes: Vec<u8>) -> Line {
        self.count += 1;
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            if !std::mem::replace(&mut self.has_warned, true) {
                crate::fault::warn(&format!(
                    "line {} is not UTF-8, so such lines are read as Windows-1252; --encoding names another",
                    self.count
                ));
            }
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        });
        Line { number: self.count, text: text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text) }
    }
}
