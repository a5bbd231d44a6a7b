//! The command's own answers as JSON.

use cobol_layout_convert::internal::can_steer_a_terminal;
use serde::Serialize;
use std::io::{self, Write};

/// JSON need escape only some of the characters that a terminal obeys, so the others are escaped here.
pub fn print(value: &impl Serialize, output: &mut impl Write) -> io::Result<()> {
    let mut safe = String::new();
    for character in serde_json::to_string_pretty(value)?.chars() {
        if character != '\n' && can_steer_a_terminal(character) {
            safe += &format!("\\u{:04x}", u32::from(character));
        } else {
            safe.push(character);
        }
    }
    writeln!(output, "{safe}")
}
