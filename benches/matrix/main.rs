//! Every storage format through every interface, with the worst cells first.
//!
//! usage: matrix [COMMAND [WORD]]
//! With the path of the command it times the jobs too, and with a word only the rows that have it in their names.

mod calls;
mod jobs;
mod plain;
mod shapes;

/// One row's speed through one interface, against its yardstick.
struct Cell {
    row: &'static str,
    interface: String,
    ratio: f64,
}

fn print(title: &str, mut cells: Vec<Cell>) {
    cells.sort_by(|first, second| first.ratio.total_cmp(&second.ratio));
    let mean = (cells.iter().map(|cell| cell.ratio.ln()).sum::<f64>() / cells.len() as f64).exp();
    println!("\n{title}; the geometric mean is {mean:.2}");
    for Cell { row, interface, ratio } in cells {
        println!("{ratio:6.2}  {row}, {interface}");
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let (command, word) = (arguments.next(), arguments.next().unwrap_or_default());
    print("Calls, against plain Rust", calls::measure(&word));
    if let Some(command) = command {
        print("Jobs, against the same job on `mixed`", jobs::measure(&command, &word)?);
    }
    Ok(())
}
