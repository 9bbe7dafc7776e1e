//! From the text of a model to its syntax tree. Includes and variants are settled here.

mod cross;
mod expression;
mod lexer;
mod parser;
mod statement;
pub(crate) mod tree;

pub(crate) use parser::{Includes, Tables};
pub(crate) use statement::parse_file;
