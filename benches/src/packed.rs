//! A ledger row: a key and 40 packed amounts.

use crate::Workload;
use cobol_layout::prelude::*;
use cobol_layout::{Error, Field};

copybook!(file = "workloads/packed.cpy");

macro_rules! workload {
    ($($item:ident $getter:ident $setter:ident,)*) => {
        impl Workload for LedgerRecord {
            type Totals = Decimal<2>;
            type Values = (String, [Decimal<2>; 40]);

            #[inline]
            fn add_to(&self, total: &mut Decimal<2>) -> Result<(), Error> {
                *total += Decimal::ZERO $(+ self.$getter()?)*;
                Ok(())
            }

            fn add_columns(records: &[Self], total: &mut Decimal<2>) -> Result<(), Error> {
                for sum in Field::sum_each([$(Self::$item),*], records)? {
                    *total += sum;
                }
                Ok(())
            }

            fn grand_total(total: &Decimal<2>) -> Option<Decimal<6>> {
                total.rescale()
            }

            fn values(&self) -> Result<Self::Values, Error> {
                Ok((self.ledger_key().into(), [$(self.$getter()?),*]))
            }

            #[inline]
            fn store(&mut self, (key, [$($getter),*]): &Self::Values) {
                self.set_ledger_key(key);
                $(self.$setter($getter);)*
            }
        }
    };
}

workload! {
    AMOUNT_01 amount_01 set_amount_01, AMOUNT_02 amount_02 set_amount_02,
    AMOUNT_03 amount_03 set_amount_03, AMOUNT_04 amount_04 set_amount_04,
    AMOUNT_05 amount_05 set_amount_05, AMOUNT_06 amount_06 set_amount_06,
    AMOUNT_07 amount_07 set_amount_07, AMOUNT_08 amount_08 set_amount_08,
    AMOUNT_09 amount_09 set_amount_09, AMOUNT_10 amount_10 set_amount_10,
    AMOUNT_11 amount_11 set_amount_11, AMOUNT_12 amount_12 set_amount_12,
    AMOUNT_13 amount_13 set_amount_13, AMOUNT_14 amount_14 set_amount_14,
    AMOUNT_15 amount_15 set_amount_15, AMOUNT_16 amount_16 set_amount_16,
    AMOUNT_17 amount_17 set_amount_17, AMOUNT_18 amount_18 set_amount_18,
    AMOUNT_19 amount_19 set_amount_19, AMOUNT_20 amount_20 set_amount_20,
    AMOUNT_21 amount_21 set_amount_21, AMOUNT_22 amount_22 set_amount_22,
    AMOUNT_23 amount_23 set_amount_23, AMOUNT_24 amount_24 set_amount_24,
    AMOUNT_25 amount_25 set_amount_25, AMOUNT_26 amount_26 set_amount_26,
    AMOUNT_27 amount_27 set_amount_27, AMOUNT_28 amount_28 set_amount_28,
    AMOUNT_29 amount_29 set_amount_29, AMOUNT_30 amount_30 set_amount_30,
    AMOUNT_31 amount_31 set_amount_31, AMOUNT_32 amount_32 set_amount_32,
    AMOUNT_33 amount_33 set_amount_33, AMOUNT_34 amount_34 set_amount_34,
    AMOUNT_35 amount_35 set_amount_35, AMOUNT_36 amount_36 set_amount_36,
    AMOUNT_37 amount_37 set_amount_37, AMOUNT_38 amount_38 set_amount_38,
    AMOUNT_39 amount_39 set_amount_39, AMOUNT_40 amount_40 set_amount_40,
}
