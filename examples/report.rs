//! Reads an EBCDIC file of accounts, prints a report, and writes the file again with interest added.

use cobol_layout::prelude::*;
use std::fs::File;

copybook!(file = "examples/data/ACCOUNT.cpy");

const RATE: Decimal<4> = dec!(0.0125);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let input = File::open(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/accounts.dat"))?;
    let output = std::env::temp_dir().join("accounts-updated.dat");
    let (mut writer, mut total) = (AccountRecord::writer(File::create(&output)?), Decimal::ZERO);

    println!("ACCOUNT NAME                  BALANCE   INTEREST");
    for account in AccountRecord::reader(input) {
        let mut account = account?;
        let balance = account.acct_balance()?;
        if !account.is_closed() {
            let interest: Decimal<2> =
                balance.checked_mul(RATE, Rounding::ROUNDED).ok_or("the interest overflows")?;
            account.try_set_acct_balance(balance + interest)?;
            println!(
                "{:7} {:16} {balance:12} {interest:10}",
                account.acct_id()?,
                account.acct_name()
            );
            total += interest;
        }
        writer.write(&account)?;
    }
    writer.finish()?;
    println!("{total:48}\nwrote {}", output.display());
    Ok(())
}
