//! Recognises the function with which herd7's library lists coherence orders.
//!
//! Three definitions of its `cross.cat` end in `generate_orders(s, r)`. They cut `s` up by `partition`, list the
//! `linearisations` of each part under `r`, and give the union of each way to take one from every list. That is
//! what `orders-by-location` stands for, and run as written it is where a large test spends its life.
//!
//! The three are known by a digest of their tokens, so comments and layout do not matter, nor the file that they are
//! in. They use no other name from outside than those two, whose meanings are checked at each call. Any edit makes
//! them a function like any other, which is run.

use super::lexer::Token;
use super::parser::Parser;
use super::tree::Borrowed;
use crate::error::Span;
use sha2::{Digest, Sha256};

/// How many tokens the three definitions have.
const TOKENS: usize = 150;

/// The SHA-256 of those tokens, each with a space after it.
const DIGEST: &str = "62c88c4d320de7e367543fcd57265999177fd80ce3961f45fbd11d0f17fbb75e";

impl Parser<'_> {
    /// Whether the function that has just been read ends those definitions.
    pub(super) fn as_in_cross(&mut self) -> Option<Borrowed> {
        let is_known = digest_of_last(self.taken(), TOKENS)? == DIGEST;
        is_known.then(|| Borrowed {
            partition: self.tables.symbol("partition"),
            linearisations: self.tables.symbol("linearisations"),
        })
    }
}

/// The digest of the last `count` tokens, if they start with `let` and are all names, keywords and signs.
fn digest_of_last(tokens: &[(Token<'_>, Span)], count: usize) -> Option<String> {
    let last =
        Some(&tokens[tokens.len().checked_sub(count)?..]).filter(|last| last[0].0 == Token::Fixed("let"))?;
    let mut digest = Sha256::new();
    for (token, _) in last {
        let (Token::Name(text) | Token::Fixed(text)) = token else { return None };
        digest.update(text);
        digest.update(" ");
    }
    Some(format!("{:x}", digest.finalize()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::lexer::tokens;

    #[test]
    fn a_digest_is_of_the_last_tokens_and_of_nothing_else() {
        let digest = |text| {
            let tokens = tokens(text, 0).unwrap();
            digest_of_last(&tokens[..tokens.len() - 1], 6)
        };
        let known = digest("let a = po | rf").unwrap();
        assert_eq!(digest("empty 0\nlet a=po (* or *)\n|rf"), Some(known.clone()));
        assert!(digest("let a = po & rf").is_some_and(|other| other != known));
        assert_eq!(
            [digest("let a = po | 'rf"), digest("let a = po | rf | id"), digest("let a = po")],
            [None, None, None]
        );
    }
}
