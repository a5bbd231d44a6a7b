//! Sums the amounts of two public files, and rewrites each through its setter.

#![forbid(unsafe_code)]

use cobol_layout::prelude::*;

copybook!(file = "shared/corpus/carddemo-transactions/layout.cpy");
copybook!(file = "shared/corpus/carddemo-export/layout.cpy", when = "EXPORT-REC-TYPE=T:EXPORT-TRANSACTION-DATA");

/// `visit` adds up a file's amounts, wiping and setting each.
fn check(case: &str, visit: impl Fn(&mut [u8]) -> Result<Decimal<2>, cobol_layout::Error>) {
    let original = std::fs::read(format!("shared/corpus/{case}/data.bin")).unwrap();
    let mut file = original.clone();
    assert_eq!(visit(&mut file), Ok(dec!(104801.54)));
    assert!(file == original);
}

fn main() {
    check("carddemo-transactions", |file| {
        let mut total = Decimal::ZERO;
        for record in DalytranRecord::slice_from_bytes_mut(file)? {
            let amount = record.dalytran_amt()?;
            record.fill(DalytranRecord::DALYTRAN_AMT, Fill::HighValues);
            record.set_dalytran_amt(amount);
            total += amount;
        }
        Ok(total)
    });
    check("carddemo-export", |file| {
        let mut total = Decimal::ZERO;
        for record in ExportRecord::slice_from_bytes_mut(file)? {
            if let export_record::ByExportRecTypeMut::ExportTransactionData(data) = record.by_export_rec_type_mut() {
                let amount = data.exp_tran_amt()?;
                data.fill(export_record::ExportTransactionData::EXP_TRAN_AMT, Fill::HighValues);
                data.set_exp_tran_amt(amount);
                total += amount;
            }
        }
        Ok(total)
    });
}
