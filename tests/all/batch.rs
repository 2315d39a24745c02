//! `batch` on files as people save them.

use crate::program::{Ran, feed, real, scratch};

const CLEAN: &str = "id,formula,a,b,sense\ncafé,x²−x,-0.5,2.5,min\nb,\"min(x, 1 - x)\",0,1,max\n";

fn batch(input: impl AsRef<[u8]>) -> Ran {
    feed("batch - --json", input.as_ref())
}

#[test]
fn saved_files_give_the_results_of_a_clean_one() {
    let clean = batch(CLEAN);
    let values: Vec<f64> = clean.json_lines().iter().map(|row| real(&row["f"])).collect();
    assert_eq!((clean.code, &values[..]), (0, &[-0.25, 0.5][..]));

    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{CLEAN}").encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 9] = [
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")).into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        b"id,formula,a,b,sense\ncaf\xe9,x\xb2\x96x,-0.5,2.5,min\nb,\"min(x, 1 - x)\",0,1,max".into(),
        "id;formula;a;b;sense\ncafé;x^2-x;-0,5;2,5;\nb;min(x, 1 - x);0;1;max\n".into(),
        "B\tA\tFormula\tnote\tID\tSense\n2.5\t-0.5\tx^2-x\t\tcafé\tMin\n1\t0\tmin(x,1-x)\tok\tb\tMAX\n"
            .into(),
        format!("My problems,,,,\n\n{}", CLEAN.replace('\n', "\n,,,,\n\n")).into(),
        format!("sep=,\r{}", CLEAN.replace('\n', "\r")).into(),
        concat!(
            r#"{"id": "café", "formula": "x^2-x", "a": -0.5, "b": "5/2", "note": []}"#,
            "\n\n",
            r#"{"id": "b", "formula": "min(x, 1-x)", "a": 0, "b": 1, "sense": "max"}"#
        )
        .into(),
    ];
    for variant in variants {
        assert_eq!(batch(&variant).out, clean.out, "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn thousands_may_be_grouped_before_decimals() {
    for file in ["formula,a,b\nx,\"1,234.5\",2000\n", "formula;a;b\nx;1.234,5;2000\n"] {
        assert_eq!(real(&batch(file).json_lines()[0]["f"]), 1234.5, "{file}");
    }
}

#[test]
fn a_bad_row_gets_its_line_number_and_the_others_run() {
    let ran = batch("formula,a,b\nsinn(x),0,1\n\nx,2,1\nmin(x,1),0,1\n\"x,0,1\nx,0\nx,3,4\n");
    let rows = ran.json_lines();
    assert_eq!((ran.code, rows.len(), real(&rows[5]["f"])), (3, 6, 3.0));
    for (row, line) in rows.iter().zip([2, 4, 5, 6, 7]) {
        assert!(row["error"].as_str().unwrap().starts_with(&format!("line {line}: ")), "{row}");
    }
}

#[test]
fn ambiguous_and_unreadable_files_name_the_cause() {
    let files = [
        "formula;a;b\nmin(x,1,5);0,5;2\n",
        "formula;a;b\nx;0,5;1.000\n",
        "formula\ta\tb\nx\t0\t1,000\n",
        "formula,a,b\nx,(0.5),1\n",
        "formula,a,b,A\nx,0,1,2\n",
        "formula,a\nx,0\n",
        "[{\"formula\": \"x\"}]",
        "f(x),from here,to there\nx,0,1\n",
        "",
    ];
    let told = files.map(|file| {
        let ran = batch(file);
        format!("{file:?} exits with {}\n{}{}\n", ran.code, ran.out, ran.err)
    });
    insta::assert_snapshot!(told.concat());
}

#[test]
fn rows_come_out_in_the_order_in_which_they_went_in() {
    let rows: String = (0..1000).map(|k| format!("cos({}x) + {k},0,4\n", 1 + 30 * (k % 7))).collect();
    let values: Vec<f64> =
        batch(format!("formula,a,b\n{rows}")).json_lines().iter().map(|row| real(&row["f"])).collect();
    assert_eq!(values, (-1..999).map(f64::from).collect::<Vec<_>>());
}

#[test]
fn csv_output_stays_text_in_a_spreadsheet_and_reads_back() {
    let input = "id,formula,a,b\n=1+1,-x,-1,-pi/4\n@a,+x,0,1\n";
    let written = feed("batch --csv", input.as_bytes()).out;
    assert!(
        written.contains("\n'=1+1,'-x,-1,'-pi/4,min,") && written.contains("\n'@a,'+x,0,1,"),
        "{written}"
    );
    assert_eq!(batch(written).out, batch(input).out);
}

fn values(line: &str, input: &str) -> (Vec<f64>, String) {
    let ran = feed(line, input.as_bytes());
    (ran.json_lines().iter().map(|row| real(&row["f"])).collect(), ran.err)
}

#[test]
fn a_column_gives_a_parameter_for_its_row_unless_an_option_does() {
    let sweep = "function,lower,upper,k\n(x - 1)^2 + k,0,3,5\n(x - 1)^2 + k,0,3,7\n";
    assert_eq!(values("batch - --json", sweep), (vec![5.0, 7.0], String::new()));
    let (fixed, warning) = values("batch - --json --param k=2", sweep);
    assert!(fixed == [2.0, 2.0] && warning.contains("`k`"), "{warning}");
    assert_eq!(values("batch - --json", r#"[{"formula": "x + k", "a": 0, "b": 1, "k": 4}]"#).0, [4.0]);
}

#[test]
fn a_convention_is_judged_from_the_other_rows() {
    for row in ["x;1.000;2000", "min(x, 0,5);1;2"] {
        let rows = batch(format!("formula;a;b\n{row}\nx;0,5;2\n")).json_lines();
        assert!(rows[0]["error"].is_string() && real(&rows[1]["f"]) == 0.5, "{rows:?}");
    }
}

#[test]
fn what_could_be_misread_is_named() {
    let said = |input: &[u8]| Some(batch(input)).map(|ran| ran.out + &ran.err).unwrap();
    assert!(said(br#"{"formula": "x", "a": 0, "b": 1, "b": 2}"#).contains("twice"));
    assert!(said(b"formula,a,b\nx,0,1\nTotal,0,1\n").contains("summary"));
    assert!(!said(b"formula,a,b\n\"sum(k*x, k, 1, 3)\",0,1\n").contains("summary"));
    assert!(said(b"formula,a,b,wanted\nx,0,1,max\nx,0,1,min\n").contains("wanted"));
    assert_eq!(said(b"id,formula,a,b\n\xe9,x,0,1\n\xe8,x,0,1\n").matches("--encoding").count(), 1);
    assert!(feed("batch - --json --encoding iso-8859-7", b"id,formula,a,b\n\xe1,x,0,1\n").out.contains('α'));
}

#[test]
fn columns_that_change_the_problem_are_honoured_or_named() {
    let with = |names: &str, cells: &str| {
        values("batch - --json", &format!("formula,a,b,{names}\nx^2,0,3,{cells}\n"))
    };
    for name in ["subject to", "s.t.", "Constraints"] {
        assert_eq!(with(name, "x >= 2"), (vec![4.0], String::new()));
    }
    for (name, cell, best) in [
        ("maximize", "TRUE", 9.0),
        ("Maximise", "no", 0.0),
        ("minimize", "0", 9.0),
        ("max", "TRUE", 9.0),
        ("max", "3", 0.0),
    ] {
        assert_eq!(with(name, cell), (vec![best], String::new()));
    }
    for (names, cells, ignored) in [
        ("region", "x >= 2", "`region`"),
        ("where,constraint", "x >= 0,x >= 2", "`constraint`"),
        ("digits", "30", "`digits`"),
    ] {
        assert_eq!(with(names, cells).1.matches(ignored).count(), 1, "{names}");
    }
    assert_eq!(with("remark,sense,where", "<b>new</b>,NA,NA"), (vec![0.0], String::new()));
    assert_eq!(
        values("batch - --json", "formula,a,b,S_t,tol\nx + S_t + tol,0,1,2,3\n"),
        (vec![5.0], String::new())
    );
    assert!(batch("formula,a,b,sense,maximize\nx,0,1,min,yes\n").out.contains("disagree"));
}

#[test]
fn a_date_is_never_arithmetic() {
    for date in ["2024-01-05", "1/25/24", "25-01-2024", "2024-01", "2023-02-30"] {
        let rows =
            batch(format!("formula,a,b,k\nx + k,0,1,{date}\nx,{date},3000,\n{date},0,1,\n")).json_lines();
        assert!(
            rows.len() == 3 && rows.iter().all(|row| row["error"].to_string().contains("date")),
            "{rows:?}"
        );
    }
    let sums = "formula,a,b\nx,2024 - 1 - 5,3000\nx,10-3-2,9\nx,1/2/4,9\nx,1/2000,9\n";
    assert_eq!(values("batch - --json", sums).0, [2018.0, 5.0, 0.125, 0.0005]);
}

#[test]
fn a_batch_is_read_as_data_are() {
    let cases = [
        ("", "\"formula\" \"a\" \"b\"\n\"1\" \"x + 1\" 1 2\n"),
        ("", "Formula,Lower bound,Upper bound,k (1/s)\nx + k,1,2,1\n"),
        ("", "formula,a,b\n#x,0,1\n# a remark\nx,2,3\n"),
        ("--column formula=Funktion --column a=von --column b=bis", "Funktion;von;bis\nx;2;3\n"),
        ("--column formula=1 --column a=2 --column b=3", "abs(x) + 2,-pi,inf\n"),
        ("--skip-missing", "formula,a,b,k\nx + k,0,1,NA\nx,,1,\nx + k,0,1,2\n"),
    ];
    for (options, file) in cases {
        assert_eq!(values(&format!("batch - --json {options}"), file).0, [2.0], "{file}");
    }
    assert!(values("batch - --json --skip-missing", cases[5].1).1.contains("2 rows"));
    let written = feed("batch --csv", b"id,formula,a,b\n\"#1\",x,2,3\n").out;
    assert_eq!(batch(written).json_lines()[0]["id"], "#1");
}

#[test]
fn other_columns_are_carried_through_on_request() {
    let row = &feed("batch - --json --keep", b"formula,a,b,site\nx,0,1,\"a \"\"b\"\"\"\n").json_lines()[0];
    assert!(row.to_string().contains(r#""site":"a \"b\"""#), "{row}");
}

#[test]
fn kept_cells_stay_in_their_columns() {
    let tails = |input: &str| {
        let written = feed("batch - --csv --keep", input.as_bytes()).out;
        written.lines().skip(1).map(|line| line.rsplit_once(",,,").unwrap().1.to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(tails("formula,a,b,tag,tag\nx,0,1,p,q\n"), ["p,q"]);
    let objects = concat!(
        r#"{"formula": "x", "a": 0, "b": 1, "u": "p", "v": "q"}"#,
        r#"
        {"v": "s", "w": "t", "u": "r", "formula": "x", "a": 0, "b": 1}"#
    );
    assert_eq!(tails(objects), ["p,q", "r,s"]);
}

#[test]
fn a_table_shows_the_sense_ties_and_roots() {
    let input =
        "id,formula,a,b,sense,where\n名前,cos(x),0,7,max,\nb,x^2-2,-3,3,roots,\nc,x,-3,3,min,x^2<=4\n";
    insta::assert_snapshot!(feed("batch -", input.as_bytes()).out);
}

#[test]
fn data_files_are_read_as_people_save_them() {
    for (number, text) in
        ["y,note\n1.5,a\n3.5,b\n", "\u{feff}note;y\r\na;1,5\r\n\r\nb;3,5", "{\"y\": 1.5}\n{\"y\": 3.5}\n"]
            .iter()
            .enumerate()
    {
        std::fs::write(scratch(&format!("data-{number}.txt")), text).unwrap();
        assert_eq!(
            values(&format!("min sum((y-m)^2) 0 9 --json --data data-{number}.txt"), "").0,
            [2.0],
            "{text}"
        );
    }
    std::fs::write(scratch("bad-data.csv"), "y\n1\nNA\n").unwrap();
    let ran = feed("min sum((y-m)^2) 0 9 --data bad-data.csv", b"");
    assert!(ran.code == 2 && ran.err.contains("line 3"), "{}", ran.err);
}

#[test]
#[cfg(target_os = "linux")]
fn threads_that_do_not_fit_in_memory_are_done_without() {
    let rows: String = (0..500).map(|k| format!("x + {k},0,1\n")).collect();
    std::fs::write(scratch("many-threads.csv"), format!("formula,a,b\n{rows}")).unwrap();
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", r#"ulimit -v 1000000 && exec "$0" batch many-threads.csv --json"#]);
    shell.arg(env!("CARGO_BIN_EXE_minorant")).current_dir(scratch("")).env("RAYON_NUM_THREADS", "256");
    let ran = crate::program::finish(shell.stdout(std::process::Stdio::piped()).spawn().unwrap());
    let values: Vec<f64> = ran.json_lines().iter().map(|row| real(&row["f"])).collect();
    assert_eq!((ran.code, values), (0, (0..500).map(f64::from).collect()));
}

#[test]
fn spaces_between_tabs_do_not_move_a_parameter() {
    assert_eq!(values("batch - --json", "formula\ta\tb\tname\tk\tremark\nx+k\t0\t9\tRun 1\t5\n").0, [5.0]);
}

#[test]
fn rows_that_start_as_comments_are_counted() {
    let file = "id,formula,a,b,sense\n#1,x^2,1,2\n#a,x,-pi,pi\n2,x^2,1,2\n";
    assert!(values("batch - --json", file).1.contains("2 rows"));
}

#[test]
fn an_error_of_a_spreadsheet_is_no_empty_cell() {
    for column in ["sense", "where", "maximize"] {
        let rows = batch(format!("formula,a,b,{column}\nx,1,2,#N/A\nx,1,2,NA\n")).json_lines();
        assert!(rows[0]["error"].to_string().contains("#N/A") && real(&rows[1]["f"]) == 1.0, "{rows:?}");
    }
}

#[test]
fn numbers_in_other_notations_are_never_arithmetic() {
    for cell in ["(1.5E-03)", "( 2 )", "1.5(2)", "-1.5(2)e-3", "0.1234-100", "-0.1234+100"] {
        let rows = batch(format!("formula;a;b;k\nx + k;0;1;{cell}\n")).json_lines();
        assert!(rows[0]["error"].to_string().contains(cell), "{rows:?}");
    }
    let sums = "formula,a,b\nx,(-1),9\nx,1.5*(2),9\nx,0.5 - 100,9\nx,1e-100,9\nx,2(1 + 1),9\n";
    assert_eq!(values("batch - --json", sums).0, [-1.0, 3.0, -99.5, 1e-100, 4.0]);
}

#[test]
fn a_hint_at_a_maximum_is_not_passed_over() {
    let rows = batch("formula,a,b,direction\nx,1,2,Max.\n").json_lines();
    assert!(rows[0]["error"].to_string().contains("`direction` says max"), "{rows:?}");
    for (column, cell) in [("max", "1"), ("Ziel", "Maximieren"), ("goal", "max f")] {
        let (found, warnings) = values("batch - --json", &format!("formula,a,b,{column}\nx,1,2,{cell}\n"));
        assert!(found == [1.0] && warnings.contains(&format!("`{column}` does not choose")), "{warnings}");
    }
}

#[test]
fn a_column_with_a_unit_leaves_a_constant_its_meaning() {
    let (found, warnings) = values("batch - --json", "formula,a,b,e (mm)\ne^x,0,1,5\n");
    assert!(found == [1.0] && warnings.contains("`e (mm)`"), "{warnings}");
}

#[test]
fn a_row_is_solved_as_it_would_be_alone() {
    let header = "id,formula,a,b,sense,where,k,n\n";
    let cells = ["2", "0.1", "-1e-3", "n/4", "3", "", "pi", "\"[1, 2]\"", "1.5", "4"];
    let problems = [
        "(x - k)^2 + n,-9,9,min,",
        "(x - k)^2 + n,-9,k,max,",
        "(x - k)^2 + n,-9,9,min,x >= n",
        "x = k,-9,9,first,",
        "x = k,-9,9,min,",
        "\"x - sum(j, j, 1, k)\",-99,99,roots,",
        "x^2 >= k,2,3,prove,",
        "x^2,1,n,max,",
    ];
    let rows =
        cells.iter().zip(1..).flat_map(|(k, n)| problems.map(|problem| format!("r,{problem},{k},{n}\n")));
    assert_solved_as_if_alone(header, "", &rows.collect::<Vec<_>>());
}

#[test]
fn so_is_one_that_differs_from_the_row_before_only_in_numbers() {
    let cells = ["2", "0.1", "-3", "2.5", "pi", "4", "", "0", "1"];
    let problems = ["(x - k)^2,-9,9", "x,-9,k", "x/k,1,2", "\"x + sum(j, j, 1, k)\",0,1"];
    // The first rows go to the threads one by one.
    let lead = "r,x,0,1,1\n".repeat(5000);
    let rows = problems.iter().flat_map(|problem| cells.map(|k| format!("r{k},{problem},{k}\n")));
    assert_solved_as_if_alone("id,formula,a,b,k\n", &lead, &rows.collect::<Vec<_>>());
}

/// Checks the `rows` that follow the rows of `lead`.
fn assert_solved_as_if_alone(header: &str, lead: &str, rows: &[String]) {
    let (all, skipped) =
        (batch(format!("{header}{lead}{}", rows.concat())).json_lines(), lead.lines().count());
    assert_eq!(all.len(), skipped + rows.len());
    for ((place, row), result) in (skipped..).zip(rows).zip(all.into_iter().skip(skipped)) {
        assert_eq!(batch(format!("{header}{}{row}", "\n".repeat(place))).json_lines(), [result], "{row}");
    }
}
