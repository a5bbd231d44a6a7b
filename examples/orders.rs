//! Reads a variable-length file of three record types, and checks its trailer.

use cobol_layout::prelude::*;
use std::fs::File;

copybook!(
    file = "examples/data/ORDERS.cpy",
    when = ["KIND=H:DAY-HEADER", "KIND=O:SALES-ORDER", "KIND=T:DAY-TRAILER"]
);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = File::open(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/orders.dat"))?;
    let (mut reader, mut total) = (AnyRecord::reader(file).framing(Framing::Rdw), Decimal::ZERO);
    while let Some(record) = reader.next_record()? {
        match record {
            AnyRecord::DayHeader(header) => {
                println!("orders of {}", header.display(DayHeader::TRADING_DATE))
            }
            AnyRecord::SalesOrder(order) => {
                for line in order.order_line() {
                    let amount = line.unit_price()? * line.quantity();
                    println!(
                        "{} {:10} {:4} {amount:8}",
                        order.order_no()?,
                        line.product(),
                        line.quantity()
                    );
                    total += amount;
                }
            }
            AnyRecord::DayTrailer(trailer) if trailer.day_total()? == total => {
                println!("the trailer agrees: {total}")
            }
            AnyRecord::DayTrailer(trailer) => {
                return Err(
                    format!("the lines come to {total}, but the trailer is {trailer:?}").into()
                );
            }
        }
    }
    Ok(())
}
