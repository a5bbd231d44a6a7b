//! `interest.cbl`, line for line: posts sorted transactions to a master file, adds a month's
//! interest, and prints a report.
//!
//! Run it with the feature `statements`, in a folder with `master.dat` and `postings.dat`.
//! `scripts/compare-interest.py` makes those, and runs both programs.

use cobol_layout::{Error, Reader, Writer, prelude::*, statements::*};
use std::fs::File;
use work::items::*;

copybook!(file = "examples/interest.cbl", storage = "Work", dialect = "gnucobol");

type PostingFile = Reader<File, work::PostingRecord>;
type ReportFile = Writer<File, work::ReportRecord>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let w = &mut Work::new();
    let mut old_file = work::OldRecord::reader(File::open("master.dat")?);
    let mut posting_file = work::PostingRecord::reader(File::open("postings.dat")?);
    let mut new_file = work::NewRecord::writer(File::create("new-master.dat")?);
    let mut report_file =
        work::ReportRecord::writer(File::create("report.txt")?).framing(Framing::Lines);

    read_posting(w, &mut posting_file)?;
    while w.read_into(OLD_RECORD, MASTER, &mut old_file)? {
        while !w.is(NO_MORE_POSTINGS) && w.compare(POSTED_TO, ACCOUNT_ID)?.is_eq() {
            post(w, &mut posting_file)?;
        }
        add_interest(w)?;
        w.write_from(NEW_RECORD, MASTER, &mut new_file)?;
        print_detail(w, &mut report_file)?;
    }
    w.assign(SHOWN_TOTAL, ALL_INTEREST)?;
    w.write_from(REPORT_RECORD, TOTAL_LINE, &mut report_file)?;
    new_file.finish()?;
    report_file.finish()?;
    if !w.is(NO_MORE_POSTINGS) {
        return Err(format!("no account {}", w.display(POSTED_TO)).into());
    }
    Ok(())
}

fn read_posting(w: &mut Work, posting_file: &mut PostingFile) -> Result<(), Error> {
    if !w.read_into(POSTING_RECORD, POSTING, posting_file)? {
        w.set(NO_MORE_POSTINGS)?;
    }
    Ok(())
}

fn post(w: &mut Work, posting_file: &mut PostingFile) -> Result<(), Error> {
    if w.is(CREDIT) {
        w.add(BALANCE, AMOUNT)?;
    } else {
        w.subtract(BALANCE, AMOUNT)?;
    }
    w.add(POSTINGS, 1)?;
    w.assign(LAST_POSTED, POSTED_ON)?;
    read_posting(w, posting_file)
}

fn add_interest(w: &mut Work) -> Result<(), Error> {
    w.compute(INTEREST, expr!(BALANCE * YEARLY_RATE / 1200), Rounding::ROUNDED)?;
    w.add(BALANCE, INTEREST)?;
    w.add(ALL_INTEREST, INTEREST)
}

fn print_detail(w: &mut Work, report_file: &mut ReportFile) -> Result<(), Error> {
    w.assign(SHOWN_ID, ACCOUNT_ID)?;
    w.assign(SHOWN_HOLDER, HOLDER)?;
    w.assign(SHOWN_DAY, LAST_POSTED)?;
    w.assign(SHOWN_INTEREST, INTEREST)?;
    w.assign(SHOWN_BALANCE, BALANCE)?;
    w.write_from(REPORT_RECORD, DETAIL_LINE, report_file)
}
