//! MOVE, COMPUTE and DISPLAY, which every record has.

// Each module uses only those above it.
#[allow(missing_docs, reason = "internal")]
mod item;

#[allow(missing_docs, reason = "internal")]
mod plain;

#[allow(missing_docs, reason = "internal")]
mod value;

#[allow(missing_docs, reason = "internal")]
mod term;

#[allow(missing_docs, reason = "internal")]
mod compute;

#[allow(missing_docs, reason = "internal")]
mod located;

#[allow(missing_docs, reason = "internal")]
mod names;

#[allow(missing_docs, reason = "internal")]
mod evaluate;

#[allow(missing_docs, reason = "internal")]
mod saved;

#[allow(missing_docs, reason = "internal")]
mod receivers;

#[allow(missing_docs, reason = "internal")]
mod receiver;

#[allow(missing_docs, reason = "internal")]
mod record_moves;

#[allow(missing_docs, reason = "internal")]
mod sender;

#[allow(missing_docs, reason = "internal")]
mod display;

mod group;

#[allow(missing_docs, reason = "internal")]
mod source;

mod tables;

pub use compute::{Compute, Computes, OnSizeError};
pub use display::Displayed;
pub use evaluate::{Evaluates, Resolves, quick_value};
pub use group::{Fill, Group, displayed};
pub use item::{Item, Sending};
pub use located::{Effect, Home, Located};
pub use names::{Certain, Certainty, Checked, Names};
pub use plain::{PlainItem, QuickCodec, QuickTerm, number_in, store_in};
pub use receiver::Receiver;
pub use receivers::{Many, One, Receivers, Several, store_each};
pub use record_moves::{corresponding, corresponding_within, namesakes};
pub use saved::Saved;
pub use sender::{
    Category, MovesExactly, MovesToComputational, MovesToText, Sender, Sends, SendsIn, Takes,
    category,
};
pub use source::{IsOperand, LetterCase, Origin, Source};
pub use tables::{TableOperands, TableStatements};
pub use term::ArithmeticTerm;
