//! Arrow arrays as Python's own values, for a user who has no Arrow library.

use crate::errors;
use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date32Type, Decimal128Type, Float64Type, Int32Type, Int64Type, TimestampMicrosecondType,
};
use arrow_schema::DataType;
use cobol_layout_convert::{Date, Timestamp};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDate, PyDateTime, PyDict, PyList, PyString};

type Object<'py> = Bound<'py, PyAny>;

/// It knows the types that `cobol_layout_convert::arrow` gives.
pub fn values<'py>(py: Python<'py>, name: &str, array: &dyn Array) -> PyResult<Vec<Object<'py>>> {
    let each = |value: &dyn Fn(usize) -> PyResult<Object<'py>>| {
        (0..array.len())
            .map(|row| if array.is_null(row) { Ok(py.None().into_bound(py)) } else { value(row) })
            .collect()
    };
    match array.data_type() {
        DataType::Utf8 => each(&|row| array.as_string::<i32>().value(row).into_bound_py_any(py)),
        DataType::Binary => each(&|row| array.as_binary::<i32>().value(row).into_bound_py_any(py)),
        DataType::Int32 => {
            each(&|row| array.as_primitive::<Int32Type>().value(row).into_bound_py_any(py))
        }
        DataType::Int64 => {
            each(&|row| array.as_primitive::<Int64Type>().value(row).into_bound_py_any(py))
        }
        DataType::Float64 => {
            each(&|row| array.as_primitive::<Float64Type>().value(row).into_bound_py_any(py))
        }
        DataType::Decimal128(_, scale) => {
            // From a string, Decimal takes every digit, whatever the precision of its context.
            let (decimal, units) =
                (py.import("decimal")?.getattr("Decimal")?, array.as_primitive::<Decimal128Type>());
            each(&|row| decimal.call1((format!("{}e{}", units.value(row), -scale),)))
        }
        DataType::Date32 => each(&|row| {
            let date = Date::from_days_since_1970(array.as_primitive::<Date32Type>().value(row));
            let date = date.ok_or_else(|| errors::internal("a date is out of range"))?;
            PyDate::new(py, date.year().into(), date.month(), date.day()).map(Bound::into_any)
        }),
        DataType::Timestamp(..) => each(&|row| {
            let moment = Timestamp::from_microseconds_since_1970(
                array.as_primitive::<TimestampMicrosecondType>().value(row),
            );
            let moment = moment.ok_or_else(|| errors::internal("a time is out of range"))?;
            let (date, (hour, minute, second, microsecond)) = (moment.date(), moment.time());
            if hour == 24 {
                let reason = format!(
                    "{name}: {moment} is after the last time that Python's datetime has; amend the field with \
                     NULL WHEN, or use `to_arrow`"
                );
                return Err(errors::DataError::new_err((
                    reason,
                    None::<String>,
                    None::<u64>,
                    None::<u64>,
                    name.to_owned(),
                )));
            }
            PyDateTime::new(
                py,
                date.year().into(),
                date.month(),
                date.day(),
                hour,
                minute,
                second,
                microsecond,
                None,
            )
            .map(Bound::into_any)
        }),
        DataType::List(_) => {
            let (elements, ends) = (
                values(py, name, array.as_list::<i32>().values())?,
                array.as_list::<i32>().value_offsets(),
            );
            each(&|row| {
                PyList::new(py, &elements[ends[row] as usize..ends[row + 1] as usize])
                    .map(Bound::into_any)
            })
        }
        DataType::Struct(fields) => {
            let keys: Vec<_> =
                fields.iter().map(|field| PyString::intern(py, field.name())).collect();
            let members = fields
                .iter()
                .zip(array.as_struct().columns())
                .map(|(field, member)| values(py, field.name(), member));
            let members = members.collect::<PyResult<Vec<_>>>()?;
            each(&|row| {
                let dict = PyDict::new(py);
                for (key, member) in keys.iter().zip(&members) {
                    dict.set_item(key, &member[row])?;
                }
                Ok(dict.into_any())
            })
        }
        other => Err(errors::internal(format!("a column has the type {other}"))),
    }
}
