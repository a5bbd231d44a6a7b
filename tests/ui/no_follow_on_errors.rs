use cobol_layout::prelude::*;

copybook!(
    text = "
       01 ACCOUNT.
          05 HOME.
             10 ZIP PIK 9(5).
          05 BALANCE PIC S9(5)V99."
);

fn main() {
    let mut account = Account::new();
    account.set_balance(dec!(1.50));
    let home: &account::Home = account.home();
    println!("{} {:?}", Account::LEN, home.zip());
}
