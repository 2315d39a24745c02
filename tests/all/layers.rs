//! Data flows one way: a module imports only from those before it.

use std::path::Path;

const LAYERS: [&str; 17] = [
    "number",
    "interval",
    "syntax",
    "tape",
    "enclosure",
    "method",
    "error",
    "trial",
    "meter",
    "formula",
    "search",
    "proof",
    "report",
    "solver",
    "problems",
    "journal",
    "lib",
];

/// The text of every file under `path`, without tests and documentation.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let is_test = path.ends_with("tests.rs") || path.ends_with("itf1788.rs");
    let text = if is_test { String::new() } else { std::fs::read_to_string(path).unwrap() };
    text.lines().filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| [line, "\n"]).collect()
}

#[test]
fn no_module_imports_from_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let layer =
        |name: &str| LAYERS.iter().position(|known| *known == name).unwrap_or_else(|| panic!("{name}?"));
    for path in
        source.read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("bin"))
    {
        let own = path.file_stem().unwrap().to_str().unwrap();
        for rest in code(&path).split("crate::").skip(1) {
            let ends = |c: char| if rest.starts_with('{') { c == '}' } else { !c.is_alphanumeric() };
            for imported in rest[..rest.find(ends).unwrap()].trim_start_matches('{').split(", ") {
                assert!(layer(imported) <= layer(own), "{own} imports {imported}");
            }
        }
    }
}
