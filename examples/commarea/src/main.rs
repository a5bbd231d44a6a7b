//! A CICS program that adds interest, as a service: a line of JSON in, and a line out.
//!
//! The commarea and the account's own record COPY one member, so the logic is written once, for `Account`.

use cobol_layout::prelude::*;
use std::error::Error;
use std::io::{self, Write};

copybook!(file = "copybooks/ACCOUNT.cpy");
copybook!(file = "copybooks/COMMAREA.cpy", derive(Deserialize));

fn add_interest(account: &mut Account, months: u16) -> Result<(), cobol_layout::Error> {
    let grown = expr!(Account::BALANCE + Account::BALANCE * Account::YEARLY_RATE * months / 1200);
    account.compute(Account::BALANCE, grown, Rounding::ROUNDED)
}

/// What the program does between its LINK and its RETURN.
fn link(commarea: &mut Commarea) -> Result<(), cobol_layout::Error> {
    let before: Account = *commarea.account_data().view_as();
    commarea.try_set_reply_to(before.holder())?;
    if before.balance()? < 0 {
        commarea.set_overdrawn();
        return Ok(());
    }
    let months = commarea.months()?;
    add_interest(commarea.account_data_mut().view_as_mut(), months)
}

fn serve(request: &str) -> Result<String, Box<dyn Error>> {
    let mut commarea: Commarea = serde_json::from_str(request)?;
    link(&mut commarea)?;
    Ok(serde_json::to_string(&commarea)?)
}

fn main() -> io::Result<()> {
    for request in io::stdin().lines() {
        let reply = serve(&request?)
            .unwrap_or_else(|error| serde_json::json!({ "error": error.to_string() }).to_string());
        writeln!(io::stdout(), "{reply}")?;
    }
    Ok(())
}

#[test]
fn interest_is_added_unless_the_account_is_overdrawn() {
    let reply = |balance: &str| {
        let account = format!(r#"{{"HOLDER":"ADA","BALANCE":"{balance}","YEARLY-RATE":"7.25"}}"#);
        let reply = serve(&format!(r#"{{"MONTHS":6,"ACCOUNT-DATA":{account}}}"#))?;
        let reply: serde_json::Value = serde_json::from_str(&reply)?;
        Ok::<_, Box<dyn Error>>(format!(
            "{} {} {}",
            reply["ACCOUNT-DATA"]["BALANCE"], reply["REPLY-TO"], reply["REPLY-CODE"]
        ))
    };
    // Half a year at 7.25% of 2500 is 90.625.
    assert_eq!(reply("2500.00").unwrap(), r#""2590.63" "ADA" 0"#);
    assert_eq!(reply("-1.00").unwrap(), r#""-1.00" "ADA" 4"#);
    assert!(reply("999999999.99").unwrap_err().to_string().contains("BALANCE"));
}
