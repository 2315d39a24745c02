//! `--data` on tables as other programs write them.

use crate::program::{Ran, feed, real};

/// Each row leaves its mark on this sum, and so does a mix-up of the columns.
const CHECKSUM: &str = "sum(y*(t + 1)) + x";

const SUM: &str = "sum(y) + x";

/// The checksum of the rows (0.5, 1.25), (1.5, 3.5) and (2.5, 6.75).
const OF_THREE_ROWS: f64 = 1.25 * 1.5 + 3.5 * 2.5 + 6.75 * 3.5;

fn evaluate(formula: &str, options: &str, file: &str) -> Ran {
    feed(&format!("eval \"{formula}\" 0 --json --data - {options}"), file.as_bytes())
}

/// Checks the value, and returns the notes.
#[track_caller]
fn gives(formula: &str, options: &str, file: &str, expected: f64) -> String {
    let ran = evaluate(formula, options, file);
    assert_eq!(ran.code, 0, "{file}\n{}", ran.err);
    let result = &ran.json_lines()[0];
    assert!((real(&result["f"]) - expected).abs() <= 1e-12 * expected.abs(), "{file}\n{result}");
    result.get("notes").map_or_else(String::new, ToString::to_string)
}

#[track_caller]
fn refuses(formula: &str, options: &str, file: &str, words: &[&str]) {
    let ran = evaluate(formula, options, file);
    assert!(
        ran.code == 2 && words.iter().all(|word| ran.err.contains(word)),
        "{file}\n{}{}",
        ran.out,
        ran.err
    );
}

#[test]
fn what_other_programs_write_is_read_without_options_or_notes() {
    let files = [
        // Units, and separators that also stand in the header.
        "t (s)\ty (m)\terr\n0.5\t1.25\t9\n1.5\t3.5\t9\n2.5\t6.75\t9\n",
        "t (s) y (m) err\n0.5 1.25 9\n1.5 3.5 9\n2.5 6.75 9\n",
        "t [s, raw];y [m, raw]\r\n0,5;1,25\r\n1,5;3,5\r\n2,5;6,75\r\n",
        "site, town;t;y\nA, B;0,5;1,25\nA, B;1,5;3,5\nA, B;2,5;6,75\n",
        "t (s, raw),y\n0.5,1.25\n1.5,3.5\n2.5,6.75\n",
        "t,t (ms),y\n0.5,500,1.25\n1.5,1500,3.5\n2.5,2500,6.75\n",
        // R's write.csv, write.csv2 and write.table.
        "\"\",\"t\",\"y\"\n\"1\",0.5,1.25\n\"2\",1.5,3.5\n\"3\",2.5,6.75\n",
        "\"\";\"t\";\"y\"\n\"1\";0,5;1,25\n\"2\";1,5;3,5\n\"3\";2,5;6,75\n",
        "\"t\" \"y\"\n\"Old mill 2\" 0.5 1.25\n\"\\\"b\\\" c\" 1.5 3.5\n\"c\" 2.5 6.75\n",
        "\"t\"\t\"y\"\n\"1\"\t0.5\t1.25\n\"2\"\t1.5\t3.5\n\"3\"\t2.5\t6.75\n",
        "t y\nash 0.5 1.25\nelm 1.5 3.5\noak 2.5 6.75\n",
        // NumPy's savetxt.
        "# y t\n# t y\n5.0e-01 1.25e+00\n1.5e+00 3.5e+00\n2.5e+00 6.75e+00\n# the end\n",
        "# t, y\n0.5 1.25\n1.5 3.5\n2.5 6.75\n",
        "# t y\n0.5,1.25\n1.5,3.5\n2.5,6.75\n",
        "#t,y\n#\n0.5,1.25\n1.5,3.5\n2.5,6.75\n",
        "# y, t\nt,y\n0.5,1.25\n1.5,3.5\n2.5,6.75\n",
        // pandas.
        ",t,y,remark\n0,0.5,1.25,\n1,1.5,3.5,NaN\n2,2.5,6.75,ok\n",
        // Spreadsheets.
        "\u{feff}sep=;\r\nt;y;;\r\n0,5;1,25;;\r\n1,5;3,5;;\r\n2,5;6,75;;\r\n;;;\r\n",
        "\"t\n(s)\",y,remark\n0.5,1.25,\"one\n# two\"\n1.5,3.5\n2.5,6.75,\n",
        "#\tt\ty\n1\t0.5\t1.25\n2\t1.5\t3.5\n3\t2.5\t6.75\n",
        "t,y\nmeasured in May,\n\ny,t\n1.25,0.5\n3.5,1.5\n6.75,2.5\n",
        "site,t,y\nSumatra,0.5,1.25\nTotara,1.5,3.5\nLump sum,2.5,6.75\n",
        // JSON.
        "{\"t (s)\": 0.5, \"y\": 1.25}\n{\"y\": 3.5, \"t (s)\": 1.5}\n# more\n{\"t (s)\": 2.5, \"y\": \"6.75\"}\n",
    ];
    for file in files {
        assert_eq!(gives(CHECKSUM, "", file, OF_THREE_ROWS), "", "{file}");
    }
}

#[test]
fn names_are_made_from_headers() {
    gives(
        "sum(Sepal_Length + body_mass + Rate) + x",
        "",
        "Sepal.Length,body mass (kg),Rate %\n1,20,300\n",
        321.0,
    );
    gives("sum(Depth) + x", "", "Depth (m),Fish\n10,3\n20,7\n", 30.0);
    gives("sum(body_mass) + x", "", "body mass\n1,5\n2\n", 3.5);
    assert!(gives("sum(y) + k", "", "y,k (1/s)\n3,4\n", 3.0).contains("`k` is the variable"));
    refuses(CHECKSUM, "", "t (s),t (ms),y\n1,1000,2\n", &["twice", "--column \"t=t (s)\""]);
    refuses(CHECKSUM, "", "t,y'\n1,2\n", &["`y'`", "--column"]);
    refuses(CHECKSUM, "", "Title\nT,Y\n1,2\n", &["line 2", "--column y=Y --column t=T"]);
    refuses("sum(E*y) + x", "", "E,y\n1,2\n", &["constant", "--column E1=E"]);
    assert!(gives("sum(y)*ln(E) + x", "", "E (J),y\n1,2\n", 2.0).contains("E1=E (J)"));
    gives("sum(E1*y)*ln(E) + x", "--column \"E1=E (J)\"", "E (J),y\n3,2\n", 6.0);
}

#[test]
fn columns_are_named_by_header_or_place() {
    let named = "run,When (s),height\n7,0.5,1.25\n8,1.5,3.5\n9,2.5,6.75\n";
    for options in [
        "--column t=When --column y=height",
        "--column \"t=When (s)\" --column y=3",
        "--column t=2 --column y=3",
    ] {
        gives(CHECKSUM, options, named, OF_THREE_ROWS);
    }
    gives(CHECKSUM, "--column t=y --column y=t", "y,t\n0.5,1.25\n1.5,3.5\n2.5,6.75\n", OF_THREE_ROWS);
    gives(CHECKSUM, "--column y=2024", "t,2023,2024\n0.5,0,1.25\n1.5,0,3.5\n2.5,0,6.75\n", OF_THREE_ROWS);
    assert_eq!(gives(CHECKSUM, "--column t=x", "x,y\n0.5,1.25\n1.5,3.5\n2.5,6.75\n", OF_THREE_ROWS), "");
    refuses(CHECKSUM, "--column t=When --column y=weight", named, &["`weight`", "`height`"]);
    refuses(CHECKSUM, "--column t=2 --column y=4", named, &["number 4"]);
    refuses(CHECKSUM, "--column t=2 --column t=3", named, &["twice"]);
}

#[test]
fn a_file_without_a_header_keeps_its_first_row() {
    let by_place = "--column t=2 --column y=3";
    let files = [
        "a,0.5,1.25\nb,1.5,3.5\nc,2.5,6.75\n",
        "1;0,5;1,25\n2;1,5;3,5\n3;2,5;6,75\n",
        "1 0,5 1,25\n2 1,5 3,5\n3 2,5 6,75\n",
        "Run 7\n\n1\t0.5\t1.25\n2\t1.5\t3.5\n3\t2.5\t6.75\n",
        ",0,1\n0,0.5,1.25\n1,1.5,3.5\n2,2.5,6.75\n",
        // Whether the first cell or the last lacks a name is not to be guessed.
        "t y\n1 0.5 1.25\n2 1.5 3.5\n3 2.5 6.75\n",
    ];
    for file in files {
        refuses(CHECKSUM, "", file, &["--column"]);
        gives(CHECKSUM, by_place, file, OF_THREE_ROWS);
    }
    refuses(CHECKSUM, by_place, "1,0.5,<1\n2,1.5,3.5\n", &["line 1", "`<1`"]);
    refuses(CHECKSUM, by_place, "id,2023,2024\n1,1.5,3.5\n", &["line 1", "header"]);
    assert!(gives(CHECKSUM, by_place, "0,1,2\n0,1,3\n", 10.0).contains("pandas"));
    refuses("sum(y) + x", "--column y=1", "1,5\n2,5\n", &["--decimal"]);
    gives("sum(y) + x", "--column y=1 --decimal comma", "1,5\n2,5\n", 4.0);
    gives("sum(y) + x", "--column y=1 --decimal point", "1,5\n2,5\n", 3.0);
}

#[test]
fn a_comment_that_mentions_the_names_is_not_always_the_header() {
    refuses(CHECKSUM, "", "# y against t\n# time height err\n1 2 3\n", &["line 2", "`height`"]);
    refuses("sum(y) + x", "", "# y: height\n1 2\n", &["--column"]);
    assert!(gives(CHECKSUM, "", "# t y\n# in metres and seconds\n1 2\n", 4.0).contains("line 1"));
}

#[test]
fn every_row_must_agree_with_the_header() {
    refuses(CHECKSUM, "", "t,y\n1,2.1\n2,3,9\n", &["line 3", "3 cells"]);
    refuses(CHECKSUM, "", "t,y\n1,2,1\n2,3,9\n", &["line 2", "`1`, `2`, `1`"]);
    refuses(CHECKSUM, "--accounting", "t;y\n1,2\n", &["line 2", "`1,2`"]);
    refuses("sum(y) + x", "--column y=2", "a,b\nc,d\n", &["no row with a number"]);
    refuses(CHECKSUM, "--skip-missing", "n t y\n7 1 2\n 3 4\n", &["line 3", "2 cells"]);
    refuses(CHECKSUM, "--accounting", "t y\n1 2\n 4\n", &["line 3"]);
    refuses("sum(t) + x", "", "t err remark\n1 0.1 ok\n 0.2 ok\n", &["line 3"]);
    gives(CHECKSUM, "", "t y remark\n1 2 ok\n3 4\n", 20.0);
    refuses("sum(t) + x", "", "run no t y\n1 0.5 2.1\n", &["line 2", "--column"]);
}

#[test]
fn missing_cells_are_refused_or_counted() {
    for mark in ["", "NA", "NaN", "nan", "#N/A"] {
        let file = format!("t,y\n0.5,1.25\n{mark},7\n1.5,3.5\n7,{mark}\n2.5,6.75\n");
        refuses(CHECKSUM, "", &file, &["line 3", "--skip-missing"]);
        assert!(gives(CHECKSUM, "--skip-missing", &file, OF_THREE_ROWS).contains("2 rows"));
    }
    refuses(CHECKSUM, "--skip-missing", "t,y\n1,2\n#DIV/0!,3\n", &["line 3"]);
    refuses(CHECKSUM, "--skip-missing", "t,y\n1,NA\n", &["no rows", "missing"]);
}

#[test]
fn comments_and_summaries_are_no_data() {
    let rows = "shop,t,y\nA,0.5,1.25\nB,1.5,3.5\nC,2.5,6.75\n";
    assert!(gives(CHECKSUM, "", &format!("{rows}#D,9,9\n# the end\n"), OF_THREE_ROWS).contains("line 5"));
    for summary in [
        "Total,4.5,11.5\n",
        ",,\nMEAN:,1.5,3.8\nMax,2.5,6.75\n",
        "Grand total,4.5,11.5\n",
        "Summe,4.5,11.5\n",
    ] {
        refuses(CHECKSUM, "", &format!("{rows}{summary}"), &["--totals skip"]);
        assert!(
            gives(CHECKSUM, "--totals skip", &format!("{rows}{summary}"), OF_THREE_ROWS).contains("summary")
        );
    }
    gives(CHECKSUM, "--totals keep", &format!("{rows}Total,1,5\n"), OF_THREE_ROWS + 10.0);
    assert!(gives(CHECKSUM, "", &format!("{rows},Total,11.5\n"), OF_THREE_ROWS).contains("summary"));
    assert!(gives(CHECKSUM, "", &format!("{rows}Max,1,5\n"), OF_THREE_ROWS + 10.0).contains("`Max`"));
    assert!(gives("sum(y) + x", "", &format!("{rows},4.5,11.5\n"), 23.0).contains("line 5"));
    assert!(
        gives("sum(y) + x", "--totals skip", "y,payee\n5,TOTAL\n7,Shell\n12,Total\n", 12.0)
            .contains("line 2")
    );
}

/// Checks the sum of a column of quoted cells, and returns the notes.
#[track_caller]
fn sums_to(cells: &[&str], options: &str, expected: f64) -> String {
    gives("sum(y) + x", options, &column(cells), expected)
}

fn column(cells: &[&str]) -> String {
    cells.iter().fold("id,y\n".to_owned(), |file, cell| format!("{file}a,\"{cell}\"\n"))
}

#[test]
fn amounts_are_read_as_they_are_shown() {
    sums_to(&["$1,234.50", "-$4", "$-30", " $(200.00)", " $-   ", "1,000"], "", 2000.5);
    sums_to(&["1.234,50 €", "4,25-", "−30 €", "1.000"], "", 2200.25);
    sums_to(&["1 234,5", "2\u{202f}000", "+1\u{a0}000\u{a0}000"], "", 1_003_234.5);
    sums_to(&["CHF 1'234.50", "12,34,567.25", "1,000,000"], "", 2_235_801.75);
    assert!(sums_to(&["5%", "12.5 %", "-1e1%", "0"], "", 0.075).contains("percent"));
    sums_to(&["(1,200.50)", "", "-", "200"], "--accounting", -1000.5);
    sums_to(&["1,000", "250"], "--decimal point", 1250.0);
    sums_to(&["1.000", "2,5"], "--decimal comma", 1002.5);
    assert!(gives("sum(y) + x", "", "t;y\n1;1.250\n2;750\n", 751.25).contains("--decimal comma"));
}

#[test]
fn amounts_that_could_mean_two_things_are_refused() {
    let cases: [(&[&str], &str); 11] = [
        (&["1,000", "250"], "--decimal"),
        (&["1.000", "2,5"], "--decimal"),
        (&["(200)"], "--accounting"),
        (&["$5", "5 €"], "not in $"),
        (&["5%", "5"], "not in %"),
        (&["12.50 CR"], "no number"),
        (&["-(5)"], "no number"),
        (&["--5"], "no number"),
        (&["CHF 5.-"], "no number"),
        (&["65+"], "no number"),
        (&["1 23"], "no number"),
    ];
    for (cells, cause) in cases {
        refuses("sum(y) + x", "", &column(cells), &[cause]);
    }
    let late_comma = format!("t;y\n1;1.000\n{}3;2,5\n", "2;7\n".repeat(2000));
    refuses("sum(y) + x", "", &late_comma, &["line 2", "--decimal"]);
}

#[test]
fn dates_are_days_since_the_earliest() {
    // From 25 December 2023 there are 7 + 31 + 29 days to 1 March 2024.
    let pairs = [
        ["2024-03-01", "2023-12-25"],
        ["2024/3/1", "2023/12/25"],
        ["01.03.2024", "25.12.2023"],
        ["3/1/24", "12/25/23"],
        ["1-Mar-24", "25-Dec-23"],
        ["March 1, 2024", "Dec 25, 2023"],
        ["2024-03-01 00:00:00", "2023-12-25T00:00:00.000"],
        ["2024-03-01T01:00:00+01:00", "2023-12-25T00:00:00Z"],
    ];
    for pair in pairs {
        assert!(sums_to(&pair, "", 67.0).contains("days since 2023-12-25"), "{pair:?}");
    }
    sums_to(&["1900-01-01", "2001-01-01"], "", 101.0 * 365.0 + 25.0);
    sums_to(&["1/13/2024 12:00 AM", "1/14/2024 6:00 PM"], "", 1.75);
    assert!(sums_to(&["2024-01-05 08:00", "2024-01-05 09:00"], "", 1.0 / 24.0).contains("decimal places"));
    assert!(sums_to(&["20240301", "20231225"], "", 40_471_526.0).contains("--dates ymd"));
    sums_to(&["20240301", "20231225"], "--dates ymd", 67.0);
    assert!(gives("sum(u - v) + x", "", "u,v\n2024-01-09,2024-01-01\n", 0.0).contains("different days"));
}

#[test]
fn dates_that_are_unclear_are_refused() {
    let open = ["01/01/2024", "03/02/2024"];
    sums_to(&open, "--dates dmy", 33.0);
    sums_to(&open, "--dates mdy", 61.0);
    let cases: [(&[&str], &str); 7] = [
        (&open, "--dates dmy for 2024-02-03, or --dates mdy for 2024-03-02"),
        (&["25.12.23", "01.03.24"], "--dates ymd"),
        (&["25/01/2024", "01/26/2024"], "line 3"),
        (&["2023-02-28", "2023-02-29"], "line 3"),
        (&["2023-02-28", "45000"], "line 3"),
        (&["2024-01-05 08:00Z", "2024-01-05 09:00"], "zone"),
        (&["1/25/68", "1/25/70"], "century"),
    ];
    for (cells, cause) in cases {
        refuses("sum(y) + x", "", &column(cells), &[cause]);
    }
}

#[test]
fn an_export_of_a_bank_gives_every_rate_of_return() {
    // With g = 1 + r, the flows make -1000 g^2 + 2300 g - 1320, whose roots are 1.1 and 1.2.
    let export = "Konto;DE02 1203\nBetrag;-20,00 €\nZeitraum;01.01.2021 - 31.12.2023\n\n\
        Buchung;Text;Betrag (EUR);Saldo\n15.03.2023;\"Abbau; Rest\";-1.320,00;-20,00\n\
        15.03.2022;Erlös;2.300,00;1.300,00\n15.03.2021;Kauf;-1.000,00;-1.000,00\nSumme;;-20,00;\n";
    let line =
        "roots sum(paid/(1+r)^(day/365)) -1 inf --json --data - --column day=Buchung --column paid=Betrag";
    let found = &feed(line, export.as_bytes()).json_lines()[0];
    let rates: Vec<f64> = found["roots"].as_array().unwrap().iter().map(|root| real(&root["x"])).collect();
    assert!(found["status"] == "proven" && rates.len() == 2, "{found}");
    assert!((rates[0] - 0.1).abs() < 1e-9 && (rates[1] - 0.2).abs() < 1e-9, "{found}");
    assert!(found["notes"].to_string().contains("days since 2021-03-15"), "{found}");
    gives("sum(Betrag) + x", "--totals skip", export, -20.0);
}

#[test]
fn spaces_between_tabs_stay_in_their_cells() {
    gives(SUM, "", "time\tT\ty\tremark\n2024-01-05 09:30\t20\t7\n2024-01-05 09:40\t21\t8\n", 15.0);
    gives(SUM, "", "name\tt\ty\tremark\nRun 1\t20\t7\nRun 2\t21\t8\tok\nRun 3\t22\t9\n", 24.0);
    gives(SUM, "--column y=3", "Run 1\t20\t7\t\nRun 2\t21\t8\nRun 3\t22\t9\n", 24.0);
    gives(CHECKSUM, "", "t y\terr\n1 2\t9\n", 4.0);
    gives(CHECKSUM, "", "t\ty\terr\n1 2\t9\n", 4.0);
    refuses(SUM, "", "id\ty\tremark\n12 34\t7\n", &["line 2", "quotes"]);
    refuses(SUM, "--column y=2", "12 34\t7\n", &["line 1", "quotes"]);
    gives(SUM, "", "id\ty\tremark\n\"12 34\"\t7\n", 7.0);
}

#[test]
fn a_header_of_years_is_no_row() {
    for file in [
        "Country,2023,2024\nFrance,5,6\nSpain,7,8\n",
        "Sales,,\nCountry,2020,2025\nFrance,5,6\nSpain,7,8\n",
        "Country,2023,2024\nFrance,2100,2200\n",
        ",10,20\n0,5,6\n1,7,8\n",
    ] {
        refuses(SUM, "--column y=2", file, &["could be a header", "put # before it"]);
    }
    gives(SUM, "--column y=2", "#Country,2023,2024\nFrance,5,6\nSpain,7,8\n", 12.0);
    assert!(gives(SUM, "--column y=2", "item,cost\nrent,2023\nfuel,7\n", 2030.0).contains("`rent`"));
    assert!(gives(SUM, "--column y=1", "2023;5\n2024;7\n", 4047.0).contains("`2023`, `5`"));
}

#[test]
fn semicolons_do_not_outweigh_points_or_a_currency() {
    let late_point = format!("rate;y\n2;1,200\n{}2.5;3,500\n", "2;0\n".repeat(2000));
    for file in ["rate;y\n2.5;1,200\n3.75;3,500\n", "id;y\na;$1,200\nb;3,500\n", &late_point] {
        refuses(SUM, "", file, &["line 2", "--decimal point"]);
        gives(SUM, "--decimal point", file, 4700.0);
    }
    gives(SUM, "", "rank;day;y\n1.;25.12.2023;1,200\n2.;26.12.2023;3,500\n", 4.7);
}

#[test]
fn a_long_label_marks_a_summary_too() {
    for label in ["Total for Office Expenses", "Mean of all samples", "Nord Ergebnis"] {
        let file = format!("item,y\nrent,5\n{label},5\nfuel,7\n");
        refuses(SUM, "", &file, &["line 3", "--totals skip"]);
        gives(SUM, "--totals skip", &file, 12.0);
    }
    for label in ["Total Wine and More", "Office, travel and other administrative expenses total"] {
        assert!(gives(SUM, "", &format!("item,y\nrent,5\n\"{label}\",7\n"), 12.0).contains("line 3"));
    }
    assert!(gives(SUM, "", "y,remark\n5,\n7,mean of two runs\n", 12.0).contains("line 3"));
}

#[test]
fn no_row_vanishes_for_its_first_sign() {
    for row in ["#2 pencil,8", "#2,NA,,", "#2,8,\"open"] {
        assert!(gives(SUM, "", &format!("name,y,remark\nA,7,\n{row}\n"), 7.0).contains("line 3"), "{row}");
    }
    assert!(gives(SUM, "--column y=2", "#2 pencil,8\nA,7\n", 7.0).contains("starting with #"));
    assert!(gives(SUM, "", "y\n7\n########\n", 7.0).contains("line 3"));
    for cell in ["#¡DIV/0!", "#¿NOMBRE?", "#ЗНАЧ!", "#Н/Д", "########"] {
        refuses(SUM, "", &format!("y;t\n5;1\n{cell};2\n"), &["line 3", cell]);
    }
    assert_eq!(gives(SUM, "", "y,t\n5,1\n########\n#why?\n# well, no\n", 5.0), "");
}

#[test]
fn a_first_block_is_not_passed_over() {
    for file in ["t,y\n1,<0.5\nt,y\n3,7\n", "t,y\n1,low\ny,t\n7,3\n", "y\nlow\ny\n7\n"] {
        refuses(SUM, "", file, &["line 2"]);
    }
}

#[test]
fn the_fix_for_a_file_without_a_header_has_every_name() {
    let options = ["--column c=PLACE", "--column t=PLACE", "--column y=PLACE", "leave out the variable's"];
    refuses("sum((c*t - y)^2)", "", "1,7\n2,8\n", &options);
}

#[test]
fn a_short_row_is_read_if_it_lacks_nothing_that_is_used() {
    for file in ["name,y,code\nA,7,12\nB,8\n", "name y code\nA 7 12\nB 8\n"] {
        assert!(gives(SUM, "", file, 15.0).contains("line 3"), "{file}");
    }
    assert_eq!(gives(SUM, "", "name,y,remark\nA,7,ok\nB,8\n", 15.0), "");
    assert!(gives(CHECKSUM, "", "t y remark\n1 2\n3 4\n", 20.0).contains("line 2"));
    refuses(SUM, "", "name,y,code\nA,7,12\n8,13\n", &["line 3", "2 cells"]);
}

#[test]
fn an_empty_cell_at_the_end_hides_no_shift() {
    gives(SUM, "", "\"t\",\"y\",\"note\"\n\"1\",0.5,7,\"\"\n\"2\",1.5,8,\"\"\n", 15.0);
    let unclear = "\"t\",\"y\",\"note\"\n\"1\",0.5,7,\n\"2\",1.5,8,\n";
    refuses(SUM, "", unclear, &["one cell more", "--column"]);
    gives(SUM, "--column y=3", unclear, 15.0);
    refuses(SUM, "", "item,y,note\na,950,\nb,1,200,\n", &["line 3", "quotes"]);
    refuses(SUM, "", "item,y,note,tag\na,950,,\nb,1,200,,\n", &["line 3", "quotes"]);
    for file in ["t,y,err\n1,7,1,\n2,8,1,\n", "t,y,err\n1,7,1\n2,8,1,\n", "t,y,note\n1,7,\n2,8,ok,\n"] {
        assert_eq!(gives(SUM, "", file, 15.0), "");
    }
}

#[test]
fn words_that_match_the_cells_by_accident_are_no_header() {
    let cases = [
        ("# y versus t\n1 7 0.1\n2 8 0.1\n", 2),
        ("# y = 3\n1 2 7\n2 3 8\n", 3),
        ("# columns: y t\n7 1 2\n8 2 3\n", 1),
        ("   y  body mass\n0  7        1.5\n1  8        2.5\n", 2),
        ("time T y wind speed\n2024-01-05 09:30 20 7 3\n2024-01-05 09:40 21 8 4\n", 4),
    ];
    for (file, place) in cases {
        refuses(SUM, "", file, &["--column y=PLACE"]);
        gives(SUM, &format!("--column y={place}"), file, 15.0);
    }
    gives(SUM, "", "date time y wind rain\n2024-01-05 09:30 7 3 0\n", 7.0);
    for file in ["# y measured today\n7 1 2\n", "name y body mass\nRun 7 1 2\n"] {
        assert!(gives(SUM, "", file, 7.0).contains("starts with `7`"), "{file}");
    }
}

#[test]
fn a_unit_after_a_comma_may_head_one_column() {
    let file = "y, mm\n1,5\n2,5\n";
    gives(SUM, "--decimal comma", file, 4.0);
    assert!(gives(SUM, "", file, 3.0).contains("--decimal comma"));
    assert_eq!(gives(SUM, "--decimal point", file, 3.0), "");
}

#[test]
fn a_column_that_is_named_like_a_function_or_the_imaginary_unit_is_pointed_out() {
    let file = "i,Re,y\n2,3,5\n4,6,7\n";
    assert!(gives("x + sum(Re(1 + y))", "", file, 14.0).contains("write Re*(...)"));
    assert!(evaluate("x + sum(abs(y + 1i))", "", file).err.contains("write 1j"));
    assert!(gives("x + sum(abs(y + 2i))", "", file, 24.0).contains("is the column"));
    assert_eq!(gives("x + sum(im(y + 1j*Re))", "", file, 9.0), "");
}
