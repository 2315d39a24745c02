//! A file that keeps the trials of a run on a costly objective, so that none is lost.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::method::Sense;
use crate::number::Float;

/// The key of the first line that holds the version of the format.
const FORMAT: &str = "minorant_journal";
const VERSION: u64 = 1;

/// Why a [`Journal`] cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JournalError {
    /// The file is not a journal of this problem, or another run has it. It is left as it was.
    #[error("cannot use the journal {}: {}", .0.display(), .1)]
    Refused(PathBuf, String),
    /// The file cannot be opened, read or written.
    #[error("cannot write the journal {}: {}", .0.display(), .1)]
    Io(PathBuf, #[source] io::Error),
}

/// A finished trial.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// The point.
    pub x: f64,
    /// f and perhaps f' there, or why there is no value.
    pub outcome: Result<(f64, Option<f64>), String>,
}

/// JSON Lines: a first line that names the problem, then one line for each finished trial. The file is locked for
/// as long as this exists.
#[derive(Debug)]
pub struct Journal {
    file: File,
    path: PathBuf,
    header_bytes: u64,
    /// Where the last whole line ends.
    length: u64,
    /// The process that took the lock.
    owner: u32,
}

/// A forked process shares the lock, and would keep it after this one has closed the file.
impl Drop for Journal {
    fn drop(&mut self) {
        if self.owner == std::process::id() {
            let _ = self.file.unlock();
        }
    }
}

fn number(value: &Value) -> Option<f64> {
    value
        .as_str()
        .map_or_else(|| value.as_f64(), |text| text.parse().ok())
        .filter(|number| number.is_finite())
}

fn entry(line: &[u8]) -> Option<Entry> {
    let object: Value = serde_json::from_slice(line).ok()?;
    let outcome = match object.get("failed") {
        Some(cause) => Err(cause.as_str()?.to_owned()),
        None => {
            Ok((number(&object["f"])?, object.get("df").map(number).map_or(Some(None), |df| df.map(Some))?))
        }
    };
    Some(Entry { x: number(&object["x"])?, outcome })
}

/// Why a first line is not that of `wanted`.
fn mismatch(line: &[u8], wanted: &Value) -> Option<String> {
    let found: Value = serde_json::from_slice(line).unwrap_or_default();
    let differs = |key: &&str| {
        if matches!(*key, "a" | "b") {
            number(&found[key]) != number(&wanted[key])
        } else {
            found[key] != wanted[key]
        }
    };
    match found[FORMAT].as_u64() {
        None => Some("its first line is not that of a journal".to_owned()),
        Some(VERSION) => ["a", "b", "sense", "objective"]
            .into_iter()
            .find(differs)
            .map(|key| format!("it is of another problem: its {key} is {}, not {}", found[key], wanted[key])),
        Some(version) => Some(format!("it has version {version}, and this program reads version {VERSION}")),
    }
}

impl Journal {
    /// Opens or creates the journal of a problem, and gives the trials in it. A torn last line is dropped.
    /// `objective` is whatever identifies the function, such as a command line.
    ///
    /// # Errors
    /// If the file is of another problem, damaged, in use, or cannot be written.
    pub fn open(
        path: &Path,
        objective: &[String],
        [a, b]: [f64; 2],
        sense: Sense,
    ) -> Result<(Self, Vec<Entry>), JournalError> {
        let (failed, refused) = (
            |error| JournalError::Io(path.into(), error),
            |cause: String| JournalError::Refused(path.into(), cause),
        );
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(failed)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => return Err(refused("another run is using it".to_owned())),
            Err(TryLockError::Error(error)) => return Err(failed(error)),
            Ok(()) => {}
        }
        let mut journal =
            Self { file, path: path.into(), header_bytes: 0, length: 0, owner: std::process::id() };
        let (mut bytes, size) = (Vec::new(), journal.file.metadata().map_err(failed)?.len());
        (&journal.file).take(size).read_to_end(&mut bytes).map_err(failed)?;
        let header = json!({FORMAT: VERSION, "a": a.to_text(), "b": b.to_text(), "sense": if sense == Sense::Maximum { "max" } else { "min" }, "objective": objective});
        if header.to_string().as_bytes().starts_with(bytes.trim_ascii_end()) {
            journal.append(&header.to_string())?;
            journal.header_bytes = journal.length;
            // A new file is safe only once its folder is. Not every system can open one.
            let folder =
                path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let _ = File::open(folder).and_then(|folder| folder.sync_all());
            return Ok((journal, Vec::new()));
        }
        let (mut lines, mut entries) = (bytes.split_inclusive(|&byte| byte == b'\n'), Vec::new());
        let first = lines.next().unwrap_or_default();
        mismatch(first.strip_prefix("\u{feff}".as_bytes()).unwrap_or(first), &header)
            .map_or(Ok(()), |cause| Err(refused(cause)))?;
        (journal.header_bytes, journal.length) = (first.len() as u64, first.len() as u64);
        for (number, line) in (2..).zip(lines) {
            match entry(line).filter(|entry| (a..=b).contains(&entry.x)) {
                None if !line.ends_with(b"\n") => break,
                None if !line.trim_ascii().is_empty() => {
                    return Err(refused(format!("line {number} is no trial of this problem")));
                }
                found => entries.extend(found),
            }
            journal.length += line.len() as u64;
        }
        if bytes[journal.length as usize - 1] != b'\n' {
            journal.append("")?;
        }
        Ok((journal, entries))
    }

    /// Writes over whatever a crash or a full disk has left after the last whole line.
    fn append(&mut self, line: &str) -> Result<(), JournalError> {
        let mut write = || {
            self.file.set_len(self.length)?;
            self.file.seek(SeekFrom::Start(self.length))?;
            self.file.write_all(format!("{line}\n").as_bytes())?;
            self.file.sync_data()
        };
        write().map_err(|error| JournalError::Io(self.path.clone(), error))?;
        self.length += line.len() as u64 + 1;
        Ok(())
    }

    /// Adds a trial. It is on the disk when this returns.
    ///
    /// # Errors
    /// If it cannot be written, as on a full disk.
    pub fn record(&mut self, entry: &Entry) -> Result<(), JournalError> {
        let x = entry.x.to_text();
        let line = match &entry.outcome {
            Ok((f, Some(df))) if f.is_finite() && df.is_finite() => {
                json!({"x": x, "f": f.to_text(), "df": df.to_text()})
            }
            Ok((f, _)) if f.is_finite() => json!({"x": x, "f": f.to_text()}),
            Ok((f, _)) => json!({"x": x, "failed": format!("its value is {}", f.to_text())}),
            Err(cause) => json!({"x": x, "failed": cause}),
        };
        self.append(&line.to_string())
    }

    /// Drops every trial, as when all have failed and the objective is about to be mended.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn clear(&mut self) -> Result<(), JournalError> {
        self.length = self.header_bytes;
        self.file.set_len(self.length).map_err(|error| JournalError::Io(self.path.clone(), error))
    }
}
