//! Markup that several parts of the page use.

use maud::{Markup, html};

/// A paragraph that tells the reader what the page leaves out, if there is such a `text`.
pub fn note(text: Option<String>) -> Markup {
    html! { @if let Some(text) = text { p.note { (text) } } }
}
