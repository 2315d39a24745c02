//! A file that keeps the trials of a run on a costly objective, so that none is lost.

mod format;

use std::collections::{BTreeMap, HashSet};
use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::method::Sense;
pub use format::Entry;
use format::Fingerprint;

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
    /// The objective's, while the file has another. It goes in with the next trial.
    unwritten: Fingerprint,
    fingerprint: Fingerprint,
}

/// A forked process shares the lock, and would keep it after this one has closed the file.
impl Drop for Journal {
    fn drop(&mut self) {
        if self.owner == std::process::id() {
            let _ = self.file.unlock();
        }
    }
}

/// What a file says of its objective, and its trials.
struct Content {
    objective: Vec<String>,
    fingerprint: Fingerprint,
    entries: Vec<Entry>,
}

/// A failed trial that was tried again counts by its later outcome.
fn without_retried(entries: Vec<Entry>) -> Vec<Entry> {
    let mut later = HashSet::new();
    let is_current = |entry: &Entry| later.insert(entry.x.to_bits()) || entry.outcome.is_ok();
    let mut current: Vec<Entry> = entries.into_iter().rev().filter(is_current).collect();
    current.reverse();
    current
}

impl Journal {
    /// Opens or creates the journal of a problem, and gives the trials in it. A torn last line is dropped, and so is a
    /// failure at a point that was tried again. `objective` is whatever identifies the function, such as a command line.
    ///
    /// # Errors
    /// If the file is of another problem, damaged, in use, or cannot be written.
    pub fn open(
        path: &Path,
        objective: &[String],
        ends: [f64; 2],
        sense: Sense,
    ) -> Result<(Self, Vec<Entry>), JournalError> {
        Self::open_if(path, objective, &Fingerprint::new(), ends, sense, |found, _, _| {
            if found == objective {
                return Ok(());
            }
            Err(format::another_problem("objective", &json!(found), &json!(objective)))
        })
    }

    /// As [`open`](Self::open), for an objective that also has a `fingerprint`: a digest of each of its named parts.
    ///
    /// `check` is shown the objective, the fingerprint and the trials of an existing file, and may give a reason to
    /// refuse it. If it gives none, the file takes on the new fingerprint with its next trial.
    ///
    /// # Errors
    /// As `open`, and if `check` refuses.
    pub fn open_if(
        path: &Path,
        objective: &[String],
        fingerprint: &BTreeMap<String, String>,
        ends: [f64; 2],
        sense: Sense,
        check: impl FnOnce(&[String], &BTreeMap<String, String>, &[Entry]) -> Result<(), String>,
    ) -> Result<(Self, Vec<Entry>), JournalError> {
        let mut journal = Self::locked(path, fingerprint)?;
        let bytes = journal.bytes().map_err(|error| JournalError::Io(path.into(), error))?;
        let header = format::header(objective, ends, sense);
        let first_line = format::with_fingerprint(header.clone(), fingerprint);
        if first_line.as_bytes().starts_with(bytes.trim_ascii_end()) {
            journal.start(&first_line)?;
            return Ok((journal, Vec::new()));
        }
        let refused = |cause| JournalError::Refused(path.into(), cause);
        let found = journal.read(&bytes, &header, ends).map_err(refused)?;
        check(&found.objective, &found.fingerprint, &found.entries).map_err(refused)?;
        if found.fingerprint != *fingerprint {
            journal.unwritten = fingerprint.clone();
        }
        if bytes[journal.length as usize - 1] != b'\n' {
            journal.append("")?;
        }
        Ok((journal, found.entries))
    }

    fn locked(path: &Path, fingerprint: &Fingerprint) -> Result<Self, JournalError> {
        let failed = |error| JournalError::Io(path.into(), error);
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(failed)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                JournalError::Refused(path.into(), "another run is using it".to_owned())
            }
            TryLockError::Error(error) => failed(error),
        })?;
        Ok(Self {
            file,
            path: path.into(),
            header_bytes: 0,
            length: 0,
            owner: std::process::id(),
            unwritten: Fingerprint::new(),
            fingerprint: fingerprint.clone(),
        })
    }

    /// A device may never end, so no more is read than the file's size.
    fn bytes(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        (&self.file).take(self.file.metadata()?.len()).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn start(&mut self, first_line: &str) -> Result<(), JournalError> {
        self.append(first_line)?;
        self.header_bytes = self.length;
        // A new file is safe only once its folder is. Not every system can open one.
        let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let _ = File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// Also finds where the last whole line ends.
    fn read(
        &mut self,
        bytes: &[u8],
        header: &serde_json::Value,
        [a, b]: [f64; 2],
    ) -> Result<Content, String> {
        let mut lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let first = lines.next().unwrap_or_default();
        let found = format::parsed(first);
        let objective = format::objective_in(&found, header)?;
        let (mut fingerprint, mut entries) = (format::fingerprint_in(&found).unwrap_or_default(), Vec::new());
        (self.header_bytes, self.length) = (first.len() as u64, first.len() as u64);
        for (number, text) in (2..).zip(lines) {
            let line = format::parsed(text);
            match format::entry_in(&line).filter(|entry| (a..=b).contains(&entry.x)) {
                None if !text.ends_with(b"\n") => break,
                None if !text.trim_ascii().is_empty() => {
                    return Err(format!("line {number} is no trial of this problem"));
                }
                entry => entries.extend(entry),
            }
            fingerprint = format::fingerprint_in(&line).unwrap_or(fingerprint);
            self.length += text.len() as u64;
        }
        Ok(Content { objective, fingerprint, entries: without_retried(entries) })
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
        self.append(&format::with_fingerprint(format::trial(entry), &self.unwritten))?;
        self.unwritten.clear();
        Ok(())
    }

    /// Drops every trial, as when all have failed and the objective is about to be mended.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn clear(&mut self) -> Result<(), JournalError> {
        self.length = self.header_bytes;
        self.unwritten = self.fingerprint.clone();
        self.file.set_len(self.length).map_err(|error| JournalError::Io(self.path.clone(), error))
    }
}
