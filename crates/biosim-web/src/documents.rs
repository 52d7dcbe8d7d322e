//! What the server holds, for a program that runs [sessions](crate::Session) without it.

/// The page, as one HTML file with its script and its style inside.
pub static PAGE: &str = include_str!(concat!(env!("OUT_DIR"), "/page.html"));

/// The JSON that the page gets from `/api/catalogue`.
pub static CATALOGUE: &str = include_str!(concat!(env!("OUT_DIR"), "/catalogue.json"));
