//! A card transaction: text, and zoned, packed and binary numbers.

use crate::{CHUNK, Workload};
use cobol_layout::Error;
use cobol_layout::prelude::*;

copybook!(file = "workloads/mixed.cpy");

/// Every field of a [`TxnRecord`].
pub struct Values {
    ids: [u64; 2],
    category: u16,
    posted: u32,
    amounts: [Decimal<2>; 4],
    rate: Decimal<6>,
    binaries: (i16, i32, i64),
    texts: [String; 8],
}

impl Workload for TxnRecord {
    type Totals = (i128, Decimal<2>, Decimal<6>);
    type Values = Values;

    #[inline]
    fn add_to(&self, (whole, cents, rates): &mut Self::Totals) -> Result<(), Error> {
        *whole += i128::from(
            self.txn_id()?
                + self.account_id()?
                + u64::from(self.category_code()?)
                + u64::from(self.posted_date()?),
        );
        *whole += i128::from(self.branch_id())
            + i128::from(self.merchant_id())
            + i128::from(self.trace_number());
        *cents += self.txn_amount()?
            + self.account_balance()?
            + self.credit_limit()?
            + self.fee_amount()?;
        *rates += self.exchange_rate()?;
        Ok(())
    }

    fn add_columns(
        records: &[Self],
        (whole, cents, rates): &mut Self::Totals,
    ) -> Result<(), Error> {
        for records in records.chunks(CHUNK) {
            macro_rules! sum {
                ($($item:ident)*) => { Decimal::ZERO $(+ Self::$item.sum(records)?)* };
            }
            *whole += Decimal::<0>::scaled(
                sum!(TXN_ID ACCOUNT_ID CATEGORY_CODE POSTED_DATE BRANCH_ID MERCHANT_ID TRACE_NUMBER),
            );
            *cents += sum!(TXN_AMOUNT ACCOUNT_BALANCE CREDIT_LIMIT FEE_AMOUNT);
            *rates += Self::EXCHANGE_RATE.sum(records)?;
        }
        Ok(())
    }

    fn grand_total(&(whole, cents, rates): &Self::Totals) -> Option<Decimal<6>> {
        Some(Decimal::<0>::from_scaled(whole).rescale()? + cents.rescale()? + rates)
    }

    fn values(&self) -> Result<Values, Error> {
        let texts = [
            self.txn_type(),
            self.currency_code(),
            self.merchant_name(),
            self.merchant_city(),
            self.merchant_zip(),
            self.txn_description(),
            self.auth_code(),
            self.txn_status(),
        ];
        Ok(Values {
            ids: [self.txn_id()?, self.account_id()?],
            category: self.category_code()?,
            posted: self.posted_date()?,
            amounts: [
                self.txn_amount()?,
                self.account_balance()?,
                self.credit_limit()?,
                self.fee_amount()?,
            ],
            rate: self.exchange_rate()?,
            binaries: (self.branch_id(), self.merchant_id(), self.trace_number()),
            texts: texts.map(String::from),
        })
    }

    #[inline]
    fn store(&mut self, values: &Values) {
        self.set_txn_id(values.ids[0]);
        self.set_account_id(values.ids[1]);
        self.set_txn_type(&values.texts[0]);
        self.set_category_code(values.category);
        self.set_posted_date(values.posted);
        self.set_txn_amount(values.amounts[0]);
        self.set_currency_code(&values.texts[1]);
        self.set_account_balance(values.amounts[1]);
        self.set_credit_limit(values.amounts[2]);
        self.set_fee_amount(values.amounts[3]);
        self.set_exchange_rate(values.rate);
        self.set_branch_id(values.binaries.0);
        self.set_merchant_id(values.binaries.1);
        self.set_trace_number(values.binaries.2);
        self.set_merchant_name(&values.texts[2]);
        self.set_merchant_city(&values.texts[3]);
        self.set_merchant_zip(&values.texts[4]);
        self.set_txn_description(&values.texts[5]);
        self.set_auth_code(&values.texts[6]);
        self.set_txn_status(&values.texts[7]);
    }
}
