//! `batch` on files as people save them.

use crate::program::{Ran, feed, real};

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
    let rows: String = (0..1000).map(|k| format!("cos({}x) + {k},0,4\n", 1 + 200 * (k % 7))).collect();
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
