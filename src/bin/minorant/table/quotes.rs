//! Shows parts of a file in a message.

/// A text from a file, cut short enough for a message.
pub fn quoted(text: &str) -> String {
    const MOST_LETTERS: usize = 40;
    let shown: String = text.chars().take(MOST_LETTERS).collect();
    format!("`{}{}`", shown.replace(char::is_control, " "), if shown.len() < text.len() { "…" } else { "" })
}

pub fn shortened(mut items: impl Iterator<Item = String>) -> String {
    const MOST_ITEMS: usize = 20;
    let mut shown: Vec<String> = items.by_ref().take(MOST_ITEMS).collect();
    shown.extend(items.next().map(|_| "…".to_owned()));
    shown.join(", ")
}

/// A short list of names for a message.
pub fn listed(names: &[String]) -> String {
    shortened(names.iter().map(|name| quoted(name)))
}
