//! `batch`: one problem a row, solved on all cores and printed in order.

mod lookalikes;
mod memory;
mod pattern;
mod report;
mod roles;
mod rows;
mod strays;
mod workers;

use std::cell::RefCell;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use minorant::{Bindings, Claim, Formula, Method, Number, Sense};

use crate::args::{Batch, Choice, Format};
use crate::fault::{self, Fault};
use crate::note::{Note, Tally};
use crate::output::{self, Outcome, as_text};
use crate::solve::{self, Assertion, Kind, Problem};
use crate::table::{self, Table};
use crate::watch::{self, Progress};
use memory::Memory;
use pattern::Pattern;
use report::{Aligned, CSV_HEADER, Report, Solved};
use roles::{Header, Roles};
use rows::{Compiled, Context, Goal, Row, Task};
use workers::Workers;

/// Rows go to the threads in chunks that take about this long, of at most this many rows or bytes.
const CHUNK_TIME: Duration = Duration::from_millis(2);
const MOST_CHUNK_ROWS: u64 = 128;
const MOST_CHUNK_BYTES: usize = 1 << 18;

/// How many chunks for each thread may be read ahead of the one being printed. This bounds the memory.
const CHUNKS_AHEAD: usize = 32;

/// What is written is shown once the next rows have taken this long.
const FLUSH_AFTER: Duration = Duration::from_millis(50);

/// A table is aligned in blocks of at most this many rows.
const BLOCK_ROWS: usize = 2000;

thread_local! {
    static FORMULAS: RefCell<Memory<Formula>> = RefCell::default();
    static CLAIMS: RefCell<Memory<Claim>> = RefCell::default();
}

/// The output of a chunk.
#[derive(Default)]
struct Finished {
    text: Vec<u8>,
    table: Vec<Vec<String>>,
    rows: u64,
    has_failure: bool,
    incomplete: Tally,
    /// The rows themselves. They are freed after printing, which spares the worker that time.
    spent: Vec<Row>,
}

struct Shared {
    context: Context,
    kept: Option<Vec<String>>,
    /// The time that the last chunk took for each row.
    row_nanoseconds: AtomicU64,
    read: AtomicU64,
    printed: AtomicU64,
    has_read_all: AtomicBool,
}

/// A formula or an equation. An inequality is pointed to its own sense.
fn compile(text: &str, bindings: &Bindings, kind: Kind) -> Result<Formula, Fault> {
    solve::compile(text, bindings, kind).map_err(|fault| match Claim::parse_in(text, bindings) {
        Ok(_) => {
            Fault::Advised(Box::new(fault), "to prove this inequality, give it the sense prove".to_owned())
        }
        Err(_) => fault,
    })
}

/// The result, and the notes on its data.
type Noted = Result<(Solved, Vec<Note>), Fault>;

/// A search for an optimum leaves its problem in `pattern`.
fn solve<'r>(row: &'r Row, task: &Task<'r>, context: &Context, pattern: &mut Option<Pattern<'r>>) -> Noted {
    let own = row.own_settings(&context.args.settings);
    let settings = own.as_ref().unwrap_or(&context.args.settings);
    let (method, ends) = (context.args.method, task.ends.each_ref());
    let problem = |kind, sense| {
        let compile = |text: &str, bindings: &Bindings| compile(text, bindings, kind);
        let Compiled { subject, notes, places } =
            FORMULAS.with_borrow_mut(|known| known.compiled(row, task, settings, context, compile))?;
        Ok::<_, Fault>((Problem::new((subject, notes), ends, sense), places))
    };
    Ok(match task.goal {
        Goal::Optimum(sense) => {
            let (problem, places) = problem(Kind::Function, sense)?;
            let bits = solve::first_bits(method, settings, problem.range())?;
            let (answer, notes) =
                (solve::solve_from(bits, &problem, method, settings)?, problem.notes.clone());
            *pattern = Pattern::new(row, task, problem, bits, places);
            (Solved::Optimum(answer), notes)
        }
        Goal::Roots(wanted) => {
            let (problem, _) = problem(Kind::Equation, Sense::Minimum)?;
            if method != Method::Prove {
                return Err(minorant::Error::RootsNeedProof(method).into());
            }
            (Solved::Roots(solve::roots(&problem, wanted, settings, None)?), problem.notes)
        }
        Goal::Claim => {
            let Compiled { subject, notes, .. } = CLAIMS.with_borrow_mut(|known| {
                known.compiled(row, task, settings, context, solve::compile_claim)
            })?;
            let assertion = Assertion::new((subject, notes), ends);
            // The accuracy is for the other rows. A claim is decided exactly.
            let mut settings = settings.clone();
            (settings.eps, settings.precision.digits) = (None, None);
            (Solved::Claim(assertion.decide(method, &settings, None)?), assertion.notes)
        }
    })
}

fn solve_again(Pattern { problem, bits, .. }: &Pattern<'_>, args: &Batch) -> Noted {
    let answer = solve::solve_from(*bits, problem, args.method, &args.settings)?;
    Ok((Solved::Optimum(answer), problem.notes.clone()))
}

fn finish(rows: &[Row], shared: &Shared) -> Result<Finished, Fault> {
    let (start, mut finished, context) = (Instant::now(), Finished::default(), &shared.context);
    let mut pattern: Option<Pattern<'_>> = None;
    for row in rows.iter().take_while(|_| !watch::is_interrupted()) {
        finished.rows += 1;
        let is_alike = pattern.as_mut().is_some_and(|pattern| pattern.adapt_to(row, context));
        let own_task;
        let (result, task) = match pattern.as_ref().filter(|_| is_alike) {
            Some(pattern) => (solve_again(pattern, &context.args), Some(&pattern.task)),
            None => match row.task(context) {
                Ok(task) => {
                    own_task = task;
                    (solve(row, &own_task, context, &mut pattern), Some(&own_task))
                }
                Err(fault) => (Err(fault), None),
            },
        };
        let (result, notes) = match result {
            Ok((solved, notes)) => (Ok(solved), notes),
            Err(Fault::Missing(_)) if shared.context.args.parameters.tables.skip_missing => {
                finished.incomplete.add(row.record.line);
                continue;
            }
            Err(fault) => (Err(format!("line {}: {fault}", row.record.line)), Vec::new()),
        };
        finished.has_failure |= !result.as_ref().is_ok_and(Solved::is_success);
        let report = Report { row, task, result, notes, kept: shared.kept.as_deref() };
        match shared.context.args.layout.format() {
            Format::Json => report.write_json(&mut finished.text)?,
            Format::Csv => report.write_csv(&mut finished.text)?,
            Format::Table => finished.table.push(report.table_cells()),
        }
        if finished.rows == 1 {
            // The other rows will most likely be about as long.
            finished.text.reserve((finished.text.len() * rows.len()).min(MOST_CHUNK_BYTES));
        }
    }
    shared.row_nanoseconds.store(start.elapsed().as_nanos() as u64 / finished.rows.max(1) + 1, Relaxed);
    Ok(finished)
}

struct Reader {
    table: Table,
    choices: Vec<Choice>,
    last: Option<Arc<Header>>,
    count: u64,
}

impl Reader {
    fn open(args: &Batch) -> Result<Self, Fault> {
        let tables = &args.parameters.tables;
        table::names::check_choices(&tables.choices).map_err(Fault::Input)?;
        let choices = args.parameters.data.is_none().then_some(&tables.choices[..]);
        let table = Table::open(&args.file, tables, &Roles { choices })?;
        Ok(Self { table, choices: choices.unwrap_or_default().to_vec(), last: None, count: 0 })
    }

    fn next(&mut self) -> io::Result<Option<Row>> {
        let Some(record) = self.table.next()? else { return Ok(None) };
        let known = self.last.take().filter(|header| Arc::ptr_eq(&header.cells, &record.names));
        let header = known.unwrap_or_else(|| Arc::new(Header::of(record.names.clone(), &self.choices)));
        self.last = Some(Arc::clone(&header));
        self.count += 1;
        Ok(Some(Row { record, header, number: self.count }))
    }
}

type Pending = Receiver<Result<Finished, Fault>>;

/// Hands each chunk to the workers, and the channel for its result to `queue`. After Ctrl-C it only counts.
fn dispatch(
    reader: &mut Reader,
    first: Option<Row>,
    shared: &Arc<Shared>,
    workers: &Workers,
    queue: &SyncSender<Pending>,
) -> io::Result<()> {
    let (mut chunk, mut bytes, mut next) = (Vec::new(), 0, Ok(first));
    loop {
        let is_last = !matches!(next, Ok(Some(_)));
        if let Ok(row) = &mut next
            && let Some(row) = row.take()
        {
            shared.read.store(row.number, Relaxed);
            bytes += row.record.cells.iter().map(|cell| cell.text.len()).sum::<usize>();
            chunk.extend((!watch::is_interrupted()).then_some(row));
        }
        let wanted =
            (CHUNK_TIME.as_nanos() as u64 / shared.row_nanoseconds.load(Relaxed)).min(MOST_CHUNK_ROWS);
        if !chunk.is_empty()
            && (is_last
                || chunk.len() as u64 >= wanted
                || bytes >= MOST_CHUNK_BYTES
                || reader.table.may_wait())
        {
            let ((sender, receiver), shared, rows) =
                (sync_channel(1), Arc::clone(shared), std::mem::take(&mut chunk));
            if queue.send(receiver).is_err() {
                return Ok(());
            }
            workers.give(move || {
                let finished = finish(&rows, &shared);
                drop(sender.send(finished.map(|finished| Finished { spent: rows, ..finished })));
            });
            bytes = 0;
        }
        if is_last {
            shared.has_read_all.store(next.is_ok(), Relaxed);
            return next.map(drop);
        }
        next = reader.next();
    }
}

/// Takes the next item, after showing what is already done if that means waiting.
fn receive<T>(channel: &Receiver<T>, table: &mut Aligned, out: &mut dyn Write) -> io::Result<Option<T>> {
    match channel.recv_timeout(FLUSH_AFTER) {
        Err(RecvTimeoutError::Timeout) => {}
        received => return Ok(received.ok()),
    }
    if !table.pending.is_empty() {
        table.write(out)?;
    }
    out.flush()?;
    Ok(channel.recv().ok())
}

fn say_what_is_left(shared: &Shared) {
    let left = shared.read.load(Relaxed) - shared.printed.load(Relaxed);
    let least = if shared.has_read_all.load(Relaxed) { "" } else { "at least " };
    fault::warn(&format!(
        "stopped: {least}{left} {} not run",
        if left == 1 { "row was" } else { "rows were" }
    ));
}

pub fn run(args: Batch, out: &mut dyn Write) -> Result<Outcome, Fault> {
    let format = args.layout.format();
    if args.settings.trace && format != Format::Json {
        return Err(Fault::Input("a batch has room for --trace only with --json".to_owned()));
    }
    // Options that no row could use are bad input, not a fault of each row. A parameter may name a column.
    let is_constant = |(_, value): &&(String, String)| {
        minorant::syntax::Names::of(value, &[]).map_or(true, |names| names.free.is_empty())
    };
    let constants = args.parameters.bindings.iter().filter(is_constant);
    solve::compile(
        "0",
        &constants.fold(Bindings::new(), |all, (name, value)| all.number(name, value)),
        Kind::Function,
    )?;
    solve::first_bits(args.method, &args.settings, &Number::from(0)..=&Number::from(1))?;
    let mut reader = Reader::open(&args)?;
    let name = reader.table.name.clone();
    let first = reader.next().map_err(|error| table::unreadable(&name, &error))?;
    let kept: Vec<String> =
        first.iter().filter(|_| args.keep).flat_map(Row::others).map(|(name, _)| name.clone()).collect();
    if format == Format::Csv {
        // A column that the output has too is told apart by its name.
        let renamed = |name: &String| {
            if CSV_HEADER.contains(&name.to_lowercase().as_str()) {
                format!("input_{name}")
            } else {
                as_text(name)
            }
        };
        output::csv_row(
            out,
            &CSV_HEADER.map(String::from).into_iter().chain(kept.iter().map(renamed)).collect::<Vec<_>>(),
        )?;
    }
    let (mut aligned, progress, mut has_failure) = (Aligned::new(&kept), Progress::of("rows"), false);
    let shared = Arc::new(Shared {
        kept: args.keep.then_some(kept),
        context: Context::new(args),
        row_nanoseconds: AtomicU64::new(u64::MAX),
        read: AtomicU64::new(0),
        printed: AtomicU64::new(0),
        has_read_all: AtomicBool::new(false),
    });
    let (for_reader, for_last_word) = (Arc::clone(&shared), Arc::clone(&shared));
    watch::leave_last_word(move |_| {
        say_what_is_left(&for_last_word);
        Ok(Outcome::FellShort)
    });
    let threads = workers::affordable();
    let (queue, pending) = sync_channel(CHUNKS_AHEAD * threads);
    // The reader starts first, since the workers take every thread that is left.
    let read = move || {
        let workers = Workers::start(threads).map_err(Fault::no_thread)?;
        dispatch(&mut reader, first, &for_reader, &workers, &queue)
            .map_err(|error| table::unreadable(&name, &error))?;
        Ok::<_, Fault>(reader.table.into_notes())
    };
    let reading = std::thread::Builder::new().spawn(read).map_err(Fault::no_thread)?;
    let mut incomplete = Tally::default();
    while let Some(chunk) = receive(&pending, &mut aligned, out)? {
        let finished =
            receive(&chunk, &mut aligned, out)?.expect("only a panic leaves a chunk unfinished")?;
        out.write_all(&finished.text)?;
        aligned.pending.extend(finished.table);
        if aligned.pending.len() >= BLOCK_ROWS {
            aligned.write(out)?;
        }
        shared.printed.fetch_add(finished.rows, Relaxed);
        progress.count(finished.rows);
        has_failure |= finished.has_failure;
        incomplete.merge(finished.incomplete);
        drop(finished.spent);
    }
    if format == Format::Table {
        aligned.write(out)?;
    }
    let mut notes = reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
    notes.extend(incomplete.left_out("for a missing cell").map(Note::Fact));
    out.flush()?;
    notes.iter().for_each(Note::print);
    if watch::is_interrupted() {
        say_what_is_left(&shared);
    }
    Ok(Outcome::reached_if(!has_failure && !watch::is_interrupted()))
}
