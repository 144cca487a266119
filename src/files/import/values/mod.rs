//! What one cell can say: a header, a number, a time, a date, a mark, a list of machines. Nothing here knows of tables.

pub(super) mod headers;
pub(super) mod hints;
pub(super) mod lists;
pub(super) mod marks;
pub(super) mod moments;
pub(super) mod numbers;
pub(super) mod times;
pub(super) mod words;
