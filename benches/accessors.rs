//! Sums every numeric field through generated accessors, beside a `memcpy` of the same bytes.

use cobol_layout_benches::{Workload, mixed::TxnRecord, packed::LedgerRecord, sum_in_memory};
use criterion::{Criterion, Throughput};
use std::hint::black_box;
use std::process::Command;

/// `expected` is the sum that the generator's values come to at 200 MB.
fn measure<W: Workload>(criterion: &mut Criterion, name: &str, expected: &str) {
    let path = format!("{}/{name}.bin", env!("CARGO_TARGET_TMPDIR"));
    let made = Command::new("python3")
        .args([concat!(env!("CARGO_MANIFEST_DIR"), "/workloads/make-data"), name, "200", &path])
        .status();
    assert!(
        made.is_ok_and(|status| status.success()),
        "the workloads are made by a Python 3 script"
    );
    let file = std::fs::read(&path).expect("the script wrote it");
    assert_eq!(sum_in_memory::<W>(&file), expected.parse().map(Some));

    let mut copy = file.clone();
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::BytesDecimal(file.len() as u64)).sample_size(10);
    group.bench_function("sum", |bencher| bencher.iter(|| sum_in_memory::<W>(black_box(&file))));
    group.bench_function("memcpy", |bencher| {
        bencher.iter(|| black_box(&mut copy).copy_from_slice(&file))
    });
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    measure::<TxnRecord>(&mut criterion, "mixed", "17306282143397926089382.276880");
    measure::<LedgerRecord>(&mut criterion, "packed", "3825872639472904462.10");
    criterion.final_summary();
}
