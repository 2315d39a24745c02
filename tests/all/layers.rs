//! Data flows one way: a module imports only from those before it, and no files import each other in a circle.
//!
//! A file imports whatever it names by a path, in a `use` or elsewhere. A re-export is followed to the file that
//! defines the name.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

const LAYERS: [&str; 22] = [
    "parallel",
    "number",
    "interval",
    "functions",
    "syntax",
    "tape",
    "sizes",
    "enclosure",
    "method",
    "error",
    "trial",
    "meter",
    "status",
    "formula",
    "search",
    "proof",
    "report",
    "certificate",
    "solver",
    "problems",
    "journal",
    "lib",
];

/// The names on the way to a module or an item, from `src/`.
type Names = Vec<String>;

/// For each file, those that it imports. A file goes by its module, as in `tape/graph`.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// What one file says of others. Each path is as it is written.
#[derive(Default)]
struct Mentions {
    /// What each name in a `use` stands for.
    aliases: BTreeMap<String, Names>,
    /// The modules before a `::*`.
    globs: Vec<Names>,
    /// All that the file needs for itself, which a mere re-export is not.
    needed: Vec<Names>,
    /// The names that follow a keyword such as `struct`.
    defined: BTreeSet<String>,
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The length of the comment, string or character at the start of `text`, if there is one.
fn prose_length(text: &str) -> Option<usize> {
    let through = |start: usize, end: &str| text[start..].find(end).map(|place| start + place + end.len());
    let mut characters = text.char_indices();
    match characters.next()?.1 {
        '/' if text.starts_with("//") => through(0, "\n").or(Some(text.len())),
        'r' if text.starts_with("r#\"") => through(3, "\"#"),
        'r' if text.starts_with("r\"") => through(2, "\""),
        '\'' if text.starts_with("'\\") => through(3, "'"),
        '\'' => characters.nth(1).filter(|(_, c)| *c == '\'').map(|(place, _)| place + 1),
        '"' => loop {
            match characters.next()? {
                (_, '\\') => _ = characters.next(),
                (place, '"') => return Some(place + 1),
                _ => {}
            }
        },
        _ => None,
    }
}

/// The names and signs of the code, without an inner module of tests.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(length) = prose_length(text) {
            text = &text[length..];
            continue;
        }
        let word = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        let token;
        (token, text) = text.split_at(if text.starts_with("::") { 2 } else { word.max(first.len_utf8()) });
        tokens.extend((!first.is_whitespace()).then_some(token));
    }
    if let Some(start) = tokens.windows(3).position(|three| three == ["mod", "tests", "{"]) {
        let mut depth = 0;
        let length = tokens[start..].iter().position(|&token| {
            depth += i32::from(token == "{") - i32::from(token == "}");
            token == "}" && depth == 0
        });
        tokens.drain(start..=start + length.expect("the module ends"));
    }
    tokens
}

/// Takes a path, or a tree of them in braces, from `rest`. Gives each whole path with the name that it gets.
fn take_paths(rest: &mut &[&str], mut path: Names) -> Vec<(Names, String)> {
    loop {
        match **rest {
            ["{", ..] => {
                let mut paths = Vec::new();
                while rest[0] != "}" {
                    *rest = &rest[1..];
                    if rest[0] != "}" {
                        paths.extend(take_paths(rest, path.clone()));
                    }
                }
                *rest = &rest[1..];
                return paths;
            }
            [name, "::", next, ..] if is_name(next) || next == "{" || next == "*" => {
                path.push(name.to_owned());
                *rest = &rest[2..];
            }
            [last, ..] => {
                path.extend((last != "self").then(|| last.to_owned()));
                let (name, length) = match rest[1..] {
                    ["as", name, ..] => (name.to_owned(), 3),
                    _ => (path[path.len() - 1].clone(), 1),
                };
                *rest = &rest[length..];
                return vec![(path, name)];
            }
            [] => return Vec::new(),
        }
    }
}

fn mentions(text: &str) -> Mentions {
    let (tokens, mut found) = (tokens(text), Mentions::default());
    let (mut rest, mut words, mut reexported) = (&tokens[..], BTreeSet::new(), Vec::new());
    while let [token, after @ ..] = rest {
        let before = tokens[..tokens.len() - rest.len()].last().copied();
        if *token == "use" && after[0] != "<" {
            rest = after;
            for (mut path, name) in take_paths(&mut rest, Vec::new()) {
                if name == "*" {
                    path.pop();
                    found.globs.push(path.clone());
                } else {
                    found.aliases.insert(name.clone(), path.clone());
                }
                if matches!(before, Some("pub" | ")")) && name != "*" {
                    reexported.push((path, name));
                } else {
                    found.needed.push(path);
                }
            }
        } else if is_name(token) && after.first() == Some(&"::") && before != Some(".") {
            found.needed.extend(take_paths(&mut rest, Vec::new()).into_iter().map(|(path, _)| path));
        } else {
            if matches!(before, Some("struct" | "enum" | "trait" | "type" | "fn" | "const" | "static")) {
                found.defined.insert((*token).to_owned());
            } else if !matches!(before, Some("mod" | ".")) {
                words.insert(*token);
            }
            rest = after;
        }
    }
    let used = reexported.into_iter().filter(|(_, name)| words.contains(name.as_str()));
    found.needed.extend(used.map(|(path, _)| path));
    found
}

/// The files of the library and of the binary, by their modules.
struct Tree(BTreeMap<Names, Mentions>);

impl Tree {
    fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let module = |file: &str| {
            let names = file.trim_end_matches(".rs").split('/');
            names.filter(|name| !["lib", "main", "mod"].contains(name)).map(str::to_owned).collect()
        };
        Self(files.into_iter().map(|(file, text)| (module(file), mentions(text))).collect())
    }

    /// The module that defines what `path` names in `module`. `None` if it is in another crate, or local.
    fn resolve(&self, module: &[String], path: &[String]) -> Option<Names> {
        let Some((first, rest)) = path.split_first() else { return Some(module.to_vec()) };
        let crate_depth = if module.first().is_some_and(|name| name == "bin") { 2 } else { 0 };
        let (own, child) = (&self.0[module], [module, &path[..1]].concat());
        let inside = |outer: &[String]| self.resolve(outer, rest).or(Some(outer.to_vec()));
        match (first.as_str(), own.aliases.get(first)) {
            ("crate", _) => inside(&module[..crate_depth]),
            ("super", _) => inside(&module[..module.len() - 1]),
            ("self", _) => inside(module),
            _ if self.0.contains_key(&child) => inside(&child),
            (_, Some(alias)) if alias[0] != *first => self.resolve(module, &[alias, rest].concat()),
            _ => None,
        }
    }

    fn imports(&self) -> Imports {
        let name = |module: &Names| if module.is_empty() { "lib".to_owned() } else { module.join("/") };
        let of_file = |(module, own): (&Names, &Mentions)| {
            let source = |path: &Names| {
                let (source, last) = (self.resolve(module, path)?, &path[path.len() - 1]);
                // A `use` of a module alone needs nothing from it yet.
                let is_bare_module = source.last() == Some(last) && !self.0[&source].defined.contains(last);
                (source != *module && (!is_bare_module || own.globs.contains(path))).then_some(source)
            };
            (name(module), own.needed.iter().filter_map(source).map(|source| name(&source)).collect())
        };
        self.0.iter().map(of_file).collect()
    }
}

/// Every file under `path` but those of tests, with its text.
fn read_files(root: &Path, path: &Path) -> Vec<(String, String)> {
    if path.ends_with("tests") || path.ends_with("tests.rs") {
        return Vec::new();
    }
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|entry| read_files(root, &entry.unwrap().path())).collect();
    }
    let name = path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
    vec![(name, std::fs::read_to_string(path).unwrap())]
}

fn imports_of_the_source() -> Imports {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = read_files(&root, &root);
    Tree::of(files.iter().map(|(name, text)| (name.as_str(), text.as_str()))).imports()
}

/// The shortest way from a file back to itself.
fn circle_through<'a>(start: &'a str, imports: &'a Imports) -> Option<Vec<&'a str>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for next in &imports[way[way.len() - 1]] {
            if next == start {
                return Some(way);
            }
            ways.extend(seen.insert(next).then(|| [&way[..], &[next.as_str()]].concat()));
        }
    }
    None
}

/// Each circle once, from its first file in the alphabet.
fn circles(imports: &Imports) -> BTreeSet<Vec<&str>> {
    let circles = imports.keys().filter_map(|file| circle_through(file, imports));
    circles
        .map(|mut circle| {
            let first = (0..circle.len()).min_by_key(|&place| circle[place]).unwrap();
            circle.rotate_left(first);
            circle
        })
        .collect()
}

fn folder(file: &str) -> &str {
    file.split('/').next().unwrap()
}

#[test]
fn no_module_imports_from_a_later_one() {
    let layer =
        |file| LAYERS.iter().position(|name| *name == folder(file)).unwrap_or_else(|| panic!("{file}?"));
    let imports = imports_of_the_source();
    for (file, sources) in imports.iter().filter(|(file, _)| folder(file) != "bin") {
        for source in sources {
            assert!(layer(source) <= layer(file), "{file} imports {source}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let imports = imports_of_the_source();
    let circles = circles(&imports);
    let lines: Vec<_> = circles.iter().map(|circle| circle.join(" -> ")).collect();
    assert!(lines.is_empty(), "these files import each other:\n{}", lines.join("\n"));
}

#[test]
fn a_planted_circle_is_found_however_it_is_written() {
    let has_circle = |second: &str| {
        let files = [
            ("lib.rs", "mod part; pub use part::First;"),
            ("part/mod.rs", "mod first; mod second; pub use self::first::First;"),
            ("part/first.rs", "use super::second::Second; pub struct First(Second);"),
            ("part/second.rs", second),
        ];
        !circles(&Tree::of(files).imports()).is_empty()
    };
    for planted in [
        "use super::first::First;",
        "use super::First;",
        "use crate::First as Other;",
        "use crate::{part::{self, first::{First}}};",
        "use super::first; fn f() { first::First::new(); }",
        "use super::first::*;",
        "fn f() { crate::part::First::new::<f64>(); }",
    ] {
        assert!(has_circle(planted), "{planted}");
    }
    for harmless in
        ["// super::First", "const A: &str = \"super::First\";", "mod tests { use crate::First; }"]
    {
        assert!(!has_circle(harmless), "{harmless}");
    }
}
