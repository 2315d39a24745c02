//! Runs the console examples of the README and the docs, and compares what they print.

use crate::program::{run, scratch};

/// The commands in a page's `console` blocks, each with the output under it.
fn examples(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .map(|example| example.split_once('\n').unwrap())
        .collect()
}

/// The pages show a build with `mp`. One without it may reach the same answer at another cost.
fn comparable(output: &str) -> Vec<&str> {
    output.trim_end().lines().filter(|line| cfg!(feature = "mp") || !line.starts_with("cost ")).collect()
}

#[test]
fn examples_print_what_the_pages_show() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut compared = 0;
    for path in
        docs.chain([root.join("README.md")]).filter(|path| path.extension().is_some_and(|it| it == "md"))
    {
        for (line, shown) in examples(&std::fs::read_to_string(&path).unwrap()) {
            let (program, arguments) = line.split_once(' ').unwrap();
            if program == "cat" {
                std::fs::write(scratch(arguments), shown).unwrap();
                continue;
            }
            assert!(["minorant", "scripts/run"].contains(&program), "{line}");
            let ran = run(arguments);
            let needs_mp = ran.err.contains("--features mp") || ran.out.contains("feature mp");
            if cfg!(feature = "mp") || !needs_mp {
                assert_eq!(
                    comparable(&(ran.out + &ran.err)),
                    comparable(shown),
                    "{}: {line}",
                    path.display()
                );
                compared += 1;
            }
        }
    }
    assert!(compared >= 10);
}

#[test]
fn the_picture_in_the_readme_is_current() {
    assert_eq!(run("min \"sin(x) + sin(10*x/3)\" 2.7 7.5 --plot proof.svg").code, 0);
    assert!(std::fs::read_to_string(scratch("proof.svg")).unwrap() == include_str!("../../docs/proof.svg"));
}

/// The lines of the source files at or below `path`, without tests.
fn source_lines(path: &std::path::Path) -> usize {
    if path.file_stem().is_some_and(|name| name == "tests" || name == "__pycache__") {
        return 0;
    }
    if path.is_dir() {
        return std::fs::read_dir(path).unwrap().map(|entry| source_lines(&entry.unwrap().path())).sum();
    }
    std::fs::read_to_string(path).unwrap().lines().take_while(|line| *line != "mod tests {").count()
}

#[test]
fn the_trusted_core_is_as_large_as_the_manual_says() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = include_str!("../../docs/proof.md");
    let section = page.split("## The trusted core").nth(1).unwrap().split("###").next().unwrap();
    let rows: Vec<Vec<&str>> = section
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|line| line.split('|').collect())
        .collect();
    assert!(rows.len() >= 10);
    for row in rows {
        let stated: usize = row[2].trim().replace(',', "").parse().unwrap();
        let paths = row[1].split('`').skip(1).step_by(2);
        let counted: usize = paths.map(|path| source_lines(&root.join(path))).sum();
        assert!(counted.abs_diff(stated) <= 100 + stated / 20, "{} has {counted} lines", row[1]);
    }
}
