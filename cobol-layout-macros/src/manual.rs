//! A page of the manual, as rustdoc needs it.

use std::path::Path;
use syn::LitStr;

pub(crate) fn page(name: &LitStr) -> syn::Result<LitStr> {
    let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let path = Path::new(&root).join("docs").join(name.value()).with_extension("md");
    let text =
        std::fs::read_to_string(path).map_err(|error| syn::Error::new(name.span(), error))?;
    Ok(LitStr::new(&with_rustdoc_links(&text), name.span()))
}

/// `[rules](options.md#when)` becomes `[rules](crate::manual::options#when)`.
fn with_rustdoc_links(text: &str) -> String {
    let links = text.split("](").map(|rest| match rest.split_once(".md") {
        Some(("../README", after)) => {
            format!("crate{}", after.trim_start_matches(|character| character != ')'))
        }
        Some((page, after)) if page.bytes().all(|byte| byte.is_ascii_lowercase()) => {
            format!("crate::manual::{page}{after}")
        }
        _ => rest.to_owned(),
    });
    links.collect::<Vec<_>>().join("](")
}

#[test]
fn links_between_pages_become_paths() {
    assert_eq!(
        with_rustdoc_links("[a](files.md#splits), [b](#here), [c](../README.md#use) and x.md"),
        "[a](crate::manual::files#splits), [b](#here), [c](crate) and x.md"
    );
}
