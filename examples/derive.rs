//! Reads three fields of a record into a struct of one's own, and prints it.
//!
//! `cargo run --example derive `

use cobol_layout::prelude::*;

#[derive(Copybook)]
#[copybook(file = "examples/data/ACCOUNT.cpy")]
struct Account {
    acct_id: u32,
    #[copybook(name = "ACCT-BALANCE")]
    balance: Decimal<2>,
    closed: bool,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for account in Account::reader(&include_bytes!("data/accounts.dat")[..]) {
        let Account { acct_id, balance, closed } = account?;
        println!("{acct_id} {balance:>12}{}", if closed { " closed" } else { "" });
    }
    Ok(())
}
