//! Reads three fields of a record into a struct of one's own, and prints it with serde.
//!
//! `cargo run --example derive --features serde`

use cobol_layout::prelude::*;

#[derive(Copybook, serde::Serialize)]
#[copybook(file = "examples/data/ACCOUNT.cpy")]
struct Account {
    acct_id: u32,
    #[copybook(name = "ACCT-BALANCE")]
    balance: Decimal<2>,
    closed: bool,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for account in Account::reader(&include_bytes!("data/accounts.dat")[..]) {
        println!("{}", serde_json::to_string(&account?)?);
    }
    Ok(())
}
