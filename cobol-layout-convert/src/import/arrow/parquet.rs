//! Parquet files as input: opening one within bounds, and keeping its rejected rows.

use super::origin::WRITER_KEY;
use super::unread;
use crate::export::parquet::unwritten;
use crate::import::write::most_rows;
use crate::{Converter, Error};
use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::{DataType, FieldRef, Fields, Schema, SchemaRef, TimeUnit};
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::arrow::{ArrowWriter, add_encoded_arrow_schema_to_metadata};
use parquet::basic::Type;
use parquet::column::reader::get_typed_column_reader;
use parquet::data_type::Int96Type;
use parquet::errors::ParquetError;
use parquet::file::metadata::{FileMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{FileReader, SerializedFileReader};
use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::sync::Arc;

/// Any column of a row group may expand to this many bytes. A larger one must be at least a thousandth as large in
/// its file.
const FREE_EXPANSION: i64 = 256 << 20;
const MOST_EXPANSION: i64 = 1000;
/// The same for its number of values, beyond which its records must have room for them.
const FREE_VALUES: i64 = 16 << 20;
/// A row group of rejects is held in memory until it is written.
const ROW_GROUP_MEMORY: usize = 16 << 20;

pub(in crate::import) fn open(
    file: File,
    converter: &Converter,
) -> Result<impl RecordBatchReader + Send + use<>, Error> {
    let plain = read_footer(&file).map_err(unread)?;
    check_sizes(plain.metadata(), converter)?;
    let columns = plain.parquet_schema().columns();
    let is_int96: Vec<bool> =
        columns.iter().map(|column| column.physical_type() == Type::INT96).collect();
    for (position, column) in columns.iter().enumerate().filter(|&(position, _)| is_int96[position])
    {
        if has_nanoseconds(&file, position).map_err(unread)? {
            return Err(Error::Mismatch(format!(
                "the column {} has a time that is finer than microseconds",
                column.path()
            )));
        }
    }
    let mut leaves = is_int96.into_iter();
    let schema =
        with_leaf_types(plain.schema(), &mut |data_type| match (leaves.next(), data_type) {
            // In nanoseconds, which is how it would be read, a time after 2262 wraps round to another.
            (Some(true), DataType::Timestamp(_, zone)) => {
                DataType::Timestamp(TimeUnit::Microsecond, zone.clone())
            }
            // A view shares a dictionary's bytes, where a string array would have a copy for each row.
            (_, DataType::Utf8 | DataType::LargeUtf8) => DataType::Utf8View,
            (_, DataType::Binary | DataType::LargeBinary) => DataType::BinaryView,
            _ => data_type.clone(),
        });
    let options = ArrowReaderOptions::new().with_schema(Arc::new(schema));
    let metadata =
        ArrowReaderMetadata::try_new(Arc::clone(plain.metadata()), options).map_err(unread)?;
    let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(file, metadata);
    let batches = builder.with_batch_size(most_rows(converter)).build().map_err(unread)?;

    let footer = plain.metadata().file_metadata();
    let pairs = footer.key_value_metadata().into_iter().flatten();
    let pairs = pairs.map(|pair| (pair.key.clone(), pair.value.clone().unwrap_or_default()));
    let writer = (WRITER_KEY.to_owned(), footer.created_by().unwrap_or_default().to_owned());
    let about_file: HashMap<String, String> = pairs.chain([writer]).collect();
    let schema = Schema::new_with_metadata(batches.schema().fields().clone(), about_file);
    Ok(RecordBatchIterator::new(batches, Arc::new(schema)))
}

fn read_footer(file: &File) -> Result<ArrowReaderMetadata, ParquetError> {
    let stated = ParquetMetaDataReader::new().parse_and_finish(file)?;
    // Some writers leave the file's count of rows at zero, and the reader would stop there.
    let footer = stated.file_metadata();
    let counted = FileMetaData::new(
        footer.version(),
        stated.row_groups().iter().fold(0, |rows, group| group.num_rows().saturating_add(rows)),
        footer.created_by().map(str::to_owned),
        footer.key_value_metadata().cloned(),
        footer.schema_descr_ptr(),
        footer.column_orders().cloned(),
    );
    // polars stores types of its own in the Arrow schema, such as Int128.
    let is_polars = footer.created_by().is_some_and(|writer| writer.starts_with("Polars"));
    let metadata = Arc::new(ParquetMetaData::new(counted, stated.row_groups().to_vec()));
    ArrowReaderMetadata::try_new(Arc::clone(&metadata), ArrowReaderOptions::new()).or_else(
        |error| {
            let without_schema = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
            if is_polars {
                ArrowReaderMetadata::try_new(metadata, without_schema)
            } else {
                Err(error)
            }
        },
    )
}

fn check_sizes(metadata: &ParquetMetaData, converter: &Converter) -> Result<(), Error> {
    for group in metadata.row_groups() {
        let room = group.num_rows().saturating_mul(converter.layout.record_len() as i64);
        for column in group.columns() {
            let most_bytes =
                FREE_EXPANSION.max(column.compressed_size().saturating_mul(MOST_EXPANSION));
            let has_too_many =
                converter.form.nests.is_empty() && column.num_values() > FREE_VALUES.max(room);
            if column.uncompressed_size() > most_bytes || has_too_many {
                return Err(Error::Mismatch(format!(
                    "the column {} expands from {} bytes to {}, with {} values, which is past the limit; write \
                     the file with smaller row groups",
                    column.column_path(),
                    column.compressed_size(),
                    column.uncompressed_size(),
                    column.num_values()
                )));
            }
        }
    }
    Ok(())
}

/// Reading INT96 as microseconds would drop them without a word.
fn has_nanoseconds(file: &File, column: usize) -> Result<bool, ParquetError> {
    let reader = SerializedFileReader::new(file.try_clone()?)?;
    for group in 0..reader.num_row_groups() {
        let mut times = get_typed_column_reader::<Int96Type>(
            reader.get_row_group(group)?.get_column_reader(column)?,
        );
        loop {
            let (mut definitions, mut repetitions, mut values) =
                (Vec::new(), Vec::new(), Vec::new());
            let (rows, ..) = times.read_records(
                8192,
                Some(&mut definitions),
                Some(&mut repetitions),
                &mut values,
            )?;
            // Its first two words are the nanoseconds of its day.
            if values.iter().any(|time| {
                (u64::from(time.data()[1]) << 32 | u64::from(time.data()[0])) % 1000 != 0
            }) {
                return Ok(true);
            }
            if rows == 0 {
                break;
            }
        }
    }
    Ok(false)
}

type Retype<'a> = &'a mut dyn FnMut(&DataType) -> DataType;

/// `retype` is asked of each column of values, in the file's order.
fn with_leaf_types(schema: &Schema, retype: Retype<'_>) -> Schema {
    fn field(old: &FieldRef, retype: Retype<'_>) -> FieldRef {
        let data_type = match old.data_type() {
            DataType::Struct(members) => {
                DataType::Struct(members.iter().map(|member| field(member, retype)).collect())
            }
            DataType::List(element) => DataType::List(field(element, retype)),
            DataType::LargeList(element) => DataType::LargeList(field(element, retype)),
            DataType::ListView(element) => DataType::ListView(field(element, retype)),
            DataType::LargeListView(element) => DataType::LargeListView(field(element, retype)),
            DataType::FixedSizeList(element, len) => {
                DataType::FixedSizeList(field(element, retype), *len)
            }
            DataType::Map(entries, is_sorted) => DataType::Map(field(entries, retype), *is_sorted),
            leaf => retype(leaf),
        };
        Arc::new(old.as_ref().clone().with_data_type(data_type))
    }
    let fields: Fields = schema.fields().iter().map(|old| field(old, retype)).collect();
    Schema::new_with_metadata(fields, schema.metadata().clone())
}

pub(super) struct Rejects<W: Write + Send>(ArrowWriter<W>);

impl<W: Write + Send> Rejects<W> {
    pub fn new(output: W, schema: SchemaRef) -> Result<Self, Error> {
        // Views are only how the rows were read, and not every reader knows them.
        let stored = with_leaf_types(&schema, &mut |data_type| match data_type {
            DataType::Utf8View => DataType::Utf8,
            DataType::BinaryView => DataType::Binary,
            other => other.clone(),
        });
        let mut properties = WriterProperties::default();
        add_encoded_arrow_schema_to_metadata(&stored, &mut properties);
        let options =
            ArrowWriterOptions::new().with_properties(properties).with_skip_arrow_metadata(true);
        ArrowWriter::try_new_with_options(output, schema, options).map(Self).map_err(unwritten)
    }

    pub fn write(&mut self, rows: &RecordBatch) -> Result<(), Error> {
        self.0.write(rows).map_err(unwritten)?;
        if self.0.in_progress_size() > ROW_GROUP_MEMORY {
            self.0.flush().map_err(unwritten)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), Error> {
        self.0.into_inner().map_err(unwritten)?.flush().map_err(Error::Write)
    }
}
