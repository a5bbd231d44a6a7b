//! `interest.cbl`, line for line: posts sorted transactions to a master file, adds a month's
//! interest, and prints a report.
//!
//! Run it in a folder with `master.dat` and `postings.dat`. `scripts/compare-interest.py` makes
//! those, and runs both programs.

use cobol_layout::prelude::*;
use cobol_layout::{Error, Rounding::Truncation};
use std::fs::File;

copybook!(file = "examples/data/INTEREST.cpy", dialect = "gnucobol");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut postings = Posting::reader(File::open("postings.dat")?);
    let old_masters = Master::reader(File::open("master.dat")?);
    let mut new_masters = Master::writer(File::create("new-master.dat")?);
    let mut report = DetailLine::writer(File::create("report.txt")?).framing(Framing::Lines);
    let (mut totals, mut line) = (Totals::new(), DetailLine::new());

    let mut next = postings.next().transpose()?;
    for master in old_masters {
        let mut master = master?;
        while let Some(posting) = &next {
            if posting.posted_to()? != master.account_id()? {
                break;
            }
            post(&mut master, posting)?;
            next = postings.next().transpose()?;
        }
        add_interest(&mut master, &mut totals)?;
        new_masters.write(&master)?;
        fill_detail(&mut line, &master, &totals)?;
        report.write(&line)?;
    }
    new_masters.finish()?;

    let mut total_line = TotalLine::new();
    total_line.assign(TotalLine::SHOWN_TOTAL, totals.source(Totals::ALL_INTEREST))?;
    line.assign_all(&total_line)?;
    report.write(&line)?;
    report.finish()?;
    match next {
        Some(posting) => Err(format!("no account {}", posting.posted_to()?).into()),
        None => Ok(()),
    }
}

fn post(master: &mut Master, posting: &Posting) -> Result<(), Error> {
    let (balance, amount) = (master.value(Master::BALANCE), posting.value(Posting::AMOUNT));
    if posting.is_credit() {
        master.compute_truncating(Master::BALANCE, balance + amount, Truncation)?;
    } else {
        master.compute_truncating(Master::BALANCE, balance - amount, Truncation)?;
    }
    master.compute_truncating(Master::POSTINGS, master.value(Master::POSTINGS) + 1, Truncation)?;
    master.assign(Master::LAST_POSTED, posting.source(Posting::POSTED_ON))
}

fn add_interest(master: &mut Master, totals: &mut Totals) -> Result<(), Error> {
    let (balance, rate) = (master.value(Master::BALANCE), master.value(Master::YEARLY_RATE));
    totals.compute_truncating(Totals::INTEREST, balance * rate / 1200, Rounding::ROUNDED)?;
    let (interest, so_far) = (totals.value(Totals::INTEREST), totals.value(Totals::ALL_INTEREST));
    master.compute_truncating(Master::BALANCE, balance + interest, Truncation)?;
    totals.compute_truncating(Totals::ALL_INTEREST, so_far + interest, Truncation)
}

fn fill_detail(line: &mut DetailLine, master: &Master, totals: &Totals) -> Result<(), Error> {
    line.assign(DetailLine::SHOWN_ID, master.source(Master::ACCOUNT_ID))?;
    line.assign(DetailLine::SHOWN_HOLDER, master.holder())?;
    line.assign(DetailLine::SHOWN_DAY, master.source(Master::LAST_POSTED))?;
    line.assign(DetailLine::SHOWN_INTEREST, totals.source(Totals::INTEREST))?;
    line.assign(DetailLine::SHOWN_BALANCE, master.source(Master::BALANCE))
}
