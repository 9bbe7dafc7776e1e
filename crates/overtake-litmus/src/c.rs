//! The C of litmus tests as written, and the macros of a `.def` file.
//!
//! The reader gives no name a meaning. `READ_ONCE`, `atomic_load` and `__load{once}` are all calls.

use crate::{Name, Position};

/// One thread: `P0(int *x) { ... }`.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// Each names a location, and holds its address.
    pub parameters: Vec<Variable>,
    /// What is between its braces.
    pub body: Vec<Statement>,
    /// Where those are.
    pub braces: [Position; 2],
}

/// A name with its type.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// The words of the type with a space between each two, and then its stars, as in `volatile int*`.
    pub ty: Name,
    /// Its name.
    pub name: Name,
    /// Where the name is.
    pub at: Position,
}

/// A statement, and where it starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// What it is.
    pub kind: StatementKind,
    /// Where it starts.
    pub at: Position,
}

/// The kinds of statement.
#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// `int r0;` or `int r0 = e;`. A declaration of several names is several of these.
    Declare(Variable, Option<Expr>),
    /// `e;`
    Evaluate(Expr),
    /// `{ ... }`
    Block(Vec<Statement>),
    /// `if (e) ... else ...`. With no `else`, the second list is empty.
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// `while`, `do` or `for`. The first clause of a `for` is the statement before this one.
    Loop(Loop),
    /// `break;`
    Break,
    /// `continue;`
    Continue,
    /// `return;`
    Return,
}

/// A loop of any of the three kinds.
#[derive(Clone, Debug, PartialEq)]
pub struct Loop {
    /// It goes on while this holds.
    pub test: Expr,
    /// Whether the test comes before the first pass too, as in all but `do`.
    pub tests_first: bool,
    /// One pass.
    pub body: Vec<Statement>,
    /// The last clause of a `for`.
    pub step: Option<Box<Expr>>,
}

/// An expression, and where it is. One with an operator in its middle is where that is.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Where it is.
    pub at: Position,
}

/// The kinds of expression.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// An integer that is not negative.
    Int(i64),
    /// A variable, or a constant such as `memory_order_relaxed`.
    Name(Name),
    /// `*e` and the like.
    Unary(Unary, Box<Expr>),
    /// `e + e` and the like. `a[i]` is read as `*(a + i)`.
    Binary(Binary, Box<[Expr; 2]>),
    /// `e = e`, or with an operator `e += e`. `++e` is read as `e += 1`.
    Assign(Option<Binary>, Box<[Expr; 2]>),
    /// `e++` or `e--`
    AfterUse(Binary, Box<Expr>),
    /// `e ? e : e`
    Conditional(Box<[Expr; 3]>),
    /// `(int *)e`
    Cast(Name, Box<Expr>),
    /// A function, a macro or a primitive.
    Call(Box<Call>),
    /// The `+` of `__atomic_op(X,+,V)`.
    Operator(Binary),
}

/// `name(arguments)`, or for a primitive `name{tags}(arguments)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    /// What is called.
    pub name: Name,
    /// What is between the braces.
    pub tags: Vec<Name>,
    /// What is between the parentheses.
    pub arguments: Vec<Expr>,
}

/// The operators that stand before one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// `*`
    Dereference,
    /// `&`
    Address,
    /// `-`
    Negate,
    /// `!`
    Not,
    /// `~`
    Complement,
}

impl Unary {
    pub(crate) const ALL: [Self; 5] =
        [Self::Dereference, Self::Address, Self::Negate, Self::Not, Self::Complement];

    /// How it is written.
    pub fn symbol(self) -> &'static str {
        ["*", "&", "-", "!", "~"][self as usize]
    }
}

/// The operators that stand between two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the operator of its name")]
pub enum Binary {
    Either,
    Both,
    Equal,
    NotEqual,
    LessOrEqual,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    Or,
    Xor,
    And,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// `&~`, which is only ever an argument of a primitive.
    AndNot,
}

/// Each operator in the order of the type, with how tightly it binds. None is the start of a later one but `&`.
const BINARY: [(Binary, &str, u8); 19] = [
    (Binary::Either, "||", 2),
    (Binary::Both, "&&", 3),
    (Binary::Equal, "==", 7),
    (Binary::NotEqual, "!=", 7),
    (Binary::LessOrEqual, "<=", 8),
    (Binary::GreaterOrEqual, ">=", 8),
    (Binary::ShiftLeft, "<<", 9),
    (Binary::ShiftRight, ">>", 9),
    (Binary::Less, "<", 8),
    (Binary::Greater, ">", 8),
    (Binary::Or, "|", 4),
    (Binary::Xor, "^", 5),
    (Binary::And, "&", 6),
    (Binary::Add, "+", 10),
    (Binary::Subtract, "-", 10),
    (Binary::Multiply, "*", 11),
    (Binary::Divide, "/", 11),
    (Binary::Remainder, "%", 11),
    (Binary::AndNot, "&~", 6),
];

impl Binary {
    /// The operator that `text` starts with. `a &~ b` has `&` there.
    pub(crate) fn starting(text: &str) -> Option<Self> {
        BINARY.iter().find(|entry| text.starts_with(entry.1)).map(|entry| entry.0)
    }

    /// How it is written.
    pub fn symbol(self) -> &'static str {
        BINARY[self as usize].1
    }

    /// How tightly it binds. An assignment has level 0, and `?:` level 1.
    pub(crate) fn level(self) -> u8 {
        BINARY[self as usize].2
    }

    /// Whether it has a form such as `+=`.
    pub(crate) fn can_assign(self) -> bool {
        matches!(self.level(), 4..=6 | 9..)
    }
}

/// Lists the parts of an expression, through whichever kind of reference it is given.
macro_rules! parts_of {
    ($kind:expr, $of_one:path, $($mutable:tt)?) => {
        match $kind {
            ExprKind::Int(_) | ExprKind::Name(_) | ExprKind::Operator(_) => &$($mutable)? [],
            ExprKind::Unary(_, only) | ExprKind::AfterUse(_, only) | ExprKind::Cast(_, only) => $of_one(only),
            ExprKind::Binary(_, both) | ExprKind::Assign(_, both) => &$($mutable)? both[..],
            ExprKind::Conditional(all) => &$($mutable)? all[..],
            ExprKind::Call(call) => &$($mutable)? call.arguments[..],
        }
    };
}

impl Expr {
    /// A call with no tags, at no place in a file.
    pub fn call(name: &str, arguments: Vec<Expr>) -> Self {
        ExprKind::Call(Box::new(Call { name: name.into(), tags: Vec::new(), arguments })).into()
    }

    /// A name, at no place in a file.
    pub fn name(name: &str) -> Self {
        ExprKind::Name(name.into()).into()
    }

    /// The expressions directly inside it, in the order written.
    pub fn parts(&self) -> &[Expr] {
        parts_of!(&self.kind, std::slice::from_ref,)
    }

    /// As [`Expr::parts`], to be changed.
    pub fn parts_mut(&mut self) -> &mut [Expr] {
        parts_of!(&mut self.kind, std::slice::from_mut, mut)
    }

    /// The expression inside any casts.
    pub fn uncast(&self) -> &Expr {
        if let ExprKind::Cast(_, inner) = &self.kind { inner.uncast() } else { self }
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Self {
        Self { kind, at: Position::default() }
    }
}

impl From<StatementKind> for Statement {
    fn from(kind: StatementKind) -> Self {
        Self { kind, at: Position::default() }
    }
}

/// Lists the expressions and the lists of statements that are directly inside a statement.
macro_rules! contents_of {
    ($kind:expr) => {
        match $kind {
            StatementKind::Declare(_, Some(only)) | StatementKind::Evaluate(only) => (vec![only], vec![]),
            StatementKind::Block(block) => (vec![], vec![block]),
            StatementKind::If(test, then, otherwise) => (vec![test], vec![then, otherwise]),
            StatementKind::Loop(Loop { test, body, step: Some(step), .. }) => (vec![test, step], vec![body]),
            StatementKind::Loop(Loop { test, body, .. }) => (vec![test], vec![body]),
            _ => (vec![], vec![]),
        }
    };
}

impl Statement {
    /// The expressions and the lists of statements that are directly inside it.
    pub fn contents(&self) -> (Vec<&Expr>, Vec<&Vec<Statement>>) {
        contents_of!(&self.kind)
    }

    /// As [`Statement::contents`], to be changed.
    pub fn contents_mut(&mut self) -> (Vec<&mut Expr>, Vec<&mut Vec<Statement>>) {
        contents_of!(&mut self.kind)
    }
}

/// The macros of a `.def` file, in its order.
#[derive(Clone, Debug, Default)]
pub struct Macros(pub Vec<Macro>);

/// One line of a `.def` file, such as `READ_ONCE(X) __load{once}(X)`.
#[derive(Clone, Debug)]
pub struct Macro {
    /// Its name.
    pub name: Name,
    /// The names that its arguments replace.
    pub parameters: Vec<Name>,
    /// What it stands for.
    pub body: MacroBody,
}

/// What a macro stands for.
#[derive(Clone, Debug)]
pub enum MacroBody {
    /// An expression.
    Value(Expr),
    /// Statements in braces, which have no value.
    Block(Vec<Statement>),
}

impl Macros {
    /// The last macro of that name.
    pub fn named(&self, name: &str) -> Option<&Macro> {
        self.0.iter().rfind(|known| known.name == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_are_listed_in_the_order_of_their_types() {
        assert!(BINARY.iter().enumerate().all(|(index, entry)| entry.0 as usize == index));
        assert!(Unary::ALL.iter().enumerate().all(|(index, &operator)| operator as usize == index));
    }
}
