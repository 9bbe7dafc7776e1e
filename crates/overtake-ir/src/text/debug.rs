//! The debug information: places in the source, and the names and types of variables.
//!
//! It serves only messages. So what is missing or odd gives no error, but a plainer message.

use super::lexer::{Token, unescape};
use ahash::AHashMap;

/// The most links that are followed from one node, in case they go round.
const LONGEST_CHAIN: usize = 64;

#[derive(Default)]
pub struct Debug<'t> {
    pub nodes: AHashMap<&'t str, Vec<Token<'t>>>,
}

/// A node, such as `!DILocation(line: 9, column: 26, scope: !39)`.
#[derive(Clone, Copy)]
pub struct Node<'d, 't> {
    debug: &'d Debug<'t>,
    tokens: &'d [Token<'t>],
}

impl<'t> Debug<'t> {
    pub fn node(&self, name: &str) -> Option<Node<'_, 't>> {
        self.nodes.get(name).map(|tokens| Node { debug: self, tokens })
    }
}

impl<'d, 't> Node<'d, 't> {
    fn field(self, name: &str) -> Option<Token<'t>> {
        self.tokens
            .windows(3)
            .find(|three| three[..2] == [Token::Word(name), Token::Mark(b':')])
            .map(|three| three[2])
    }

    pub fn link(self, name: &str) -> Option<Self> {
        if let Token::Metadata(node) = self.field(name)? { self.debug.node(node) } else { None }
    }

    pub fn word(self, name: &str) -> Option<&'t str> {
        if let Token::Word(word) = self.field(name)? { Some(word) } else { None }
    }

    pub fn number(self, name: &str) -> Option<u64> {
        self.word(name)?.parse().ok()
    }

    pub fn text(self, name: &str) -> Option<String> {
        let Token::Text(text) = self.field(name)? else { return None };
        Some(String::from_utf8_lossy(&unescape(text)).into_owned())
    }

    /// It, and the nodes that the field `name` leads to in turn.
    pub fn chain(self, name: &'static str) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |node| node.link(name)).take(LONGEST_CHAIN)
    }

    /// The members of a structure, or the dimensions of an array.
    pub fn elements(self) -> impl Iterator<Item = Self> {
        let tokens = self.link("elements").map_or(&[][..], |list| list.tokens);
        tokens.iter().filter_map(
            move |token| if let Token::Metadata(name) = token { self.debug.node(name) } else { None },
        )
    }

    /// The type that it is, under any typedefs and qualifiers.
    pub fn bare_type(self) -> Option<Self> {
        const WRAPPERS: [&str; 5] = [
            "DW_TAG_typedef",
            "DW_TAG_const_type",
            "DW_TAG_volatile_type",
            "DW_TAG_atomic_type",
            "DW_TAG_restrict_type",
        ];
        self.chain("baseType").find(|node| node.word("tag").is_none_or(|tag| !WRAPPERS.contains(&tag)))
    }
}
