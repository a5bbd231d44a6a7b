//! Closes one account in a copy of a file, in place: only that record is written.

use cobol_layout::prelude::*;
use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};

copybook!(file = "examples/data/ACCOUNT.cpy");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::temp_dir().join("accounts-patched.dat");
    fs::write(&path, include_bytes!("data/accounts.dat"))?;

    // A memory map would serve as well: the records are views of whatever bytes they are given.
    let mut bytes = fs::read(&path)?;
    let accounts = AccountRecord::slice_from_bytes_mut(&mut bytes)?;
    let index = accounts
        .binary_search_by_key(&Some(100_205), |account| account.acct_id().ok())
        .map_err(|_| "no such account")?;
    let account = &mut accounts[index];
    println!("before: {account:?}");
    account.set_acct_balance(0);
    account.set_closed();
    println!("after:  {account:?}");

    let mut file = File::options().write(true).open(&path)?;
    file.seek(SeekFrom::Start((index * AccountRecord::LEN) as u64))?;
    file.write_all(account.as_bytes())?;
    println!("patched {}", path.display());
    Ok(())
}
