//! The one copy that is made of an array. Every formula that is built from a trace shares it.

use minorant::List;
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PySlice, PyType};

/// An array is read through a block of this many rows, which stays in the cache.
const BLOCK_ROWS: usize = 1 << 13;

/// A pass over the rows keeps this many partial results, so that no step waits for the one before it.
const STRANDS: usize = 8;

/// 2^64 over the golden ratio, for multiplicative hashing: Knuth, TAOCP 6.4.
const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;

#[pyclass(frozen, sequence, module = "minorant._native")]
pub struct Column {
    pub list: List,
    #[pyo3(get)]
    least: f64,
}

/// Shows `read` each block of rows in turn, with the place of its first.
fn in_blocks(values: &Bound<'_, PyAny>, mut read: impl FnMut(usize, &[f64])) -> PyResult<()> {
    let (py, count) = (values.py(), values.len()?);
    let mut block = vec![0.0; count.min(BLOCK_ROWS)];
    for first in (0..count).step_by(BLOCK_ROWS) {
        let end = count.min(first + BLOCK_ROWS);
        let rows = values.get_item(PySlice::new(py, first as isize, end as isize, 1))?;
        block.truncate(end - first);
        PyBuffer::get(&rows)?.copy_to_slice(py, &mut block)?;
        read(first, &block);
    }
    Ok(())
}

/// The folds of every `STRANDS`-th item.
fn strands<Item, T: Copy>(items: &[Item], start: T, step: impl Fn(T, &Item) -> T) -> [T; STRANDS] {
    let mut folds = [start; STRANDS];
    let mut take =
        |chunk: &[Item]| folds.iter_mut().zip(chunk).for_each(|(fold, item)| *fold = step(*fold, item));
    let mut chunks = items.chunks_exact(STRANDS);
    chunks.by_ref().for_each(&mut take);
    take(chunks.remainder());
    folds
}

fn mixed(hash: u64, word: u64) -> u64 {
    (hash ^ word).wrapping_mul(HASH_FACTOR).rotate_left(u64::BITS / 2)
}

impl Column {
    fn of(values: Vec<f64>) -> Self {
        let lesser = |least: f64, value: &f64| if *value < least { *value } else { least };
        let least = strands(&values, f64::INFINITY, lesser).iter().fold(f64::INFINITY, lesser);
        Self { list: values.into(), least }
    }

    fn values(&self) -> &[f64] {
        self.list.floats().unwrap_or_default()
    }
}

#[pymethods]
impl Column {
    #[new]
    fn new(values: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self::of(match values.cast::<PyBytes>() {
            Ok(bytes) => bytes.as_bytes().as_chunks().0.iter().copied().map(f64::from_le_bytes).collect(),
            Err(_) => PyBuffer::get(values)?.to_vec(values.py())?,
        }))
    }

    #[staticmethod]
    fn digest(values: &Bound<'_, PyAny>) -> PyResult<u64> {
        let mut digest = 0;
        in_blocks(values, |_, rows| {
            digest = strands(rows, 1, |hash, row| mixed(hash, row.to_bits())).into_iter().fold(digest, mixed);
        })?;
        Ok(digest)
    }

    fn holds(&self, values: &Bound<'_, PyAny>) -> PyResult<bool> {
        let mut is_same = values.len()? == self.values().len();
        in_blocks(values, |first, rows| {
            is_same = is_same && self.values().get(first..first + rows.len()) == Some(rows);
        })?;
        Ok(is_same)
    }

    fn __len__(&self) -> usize {
        self.values().len()
    }

    fn __getitem__(&self, row: usize) -> PyResult<f64> {
        self.values().get(row).copied().ok_or_else(|| PyIndexError::new_err("there is no such row"))
    }

    fn __bytes__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        PyBytes::new_with(py, size_of_val(self.values()), |bytes| {
            let words = bytes.as_chunks_mut().0.iter_mut();
            words.zip(self.values()).for_each(|(word, value)| *word = value.to_le_bytes());
            Ok(())
        })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Bound<'py, PyBytes>,))> {
        Ok((py.get_type::<Self>(), (self.__bytes__(py)?,)))
    }
}
