//! `ML` expressions, with the fewest parentheses. What does not fit on a line has a statement on each.

use crate::ml::{Expr, ExprKind, Level};
use std::fmt::{self, Display, Formatter, Write};

/// The most characters of an expression that stays on one line.
const LINE: usize = 72;

/// The expression on one line.
impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Printer { out: f, indent: None }.whole(self)
    }
}

/// Writes `P0 { ... }` and so on.
pub(super) fn threads(f: &mut Formatter<'_>, threads: &[Expr]) -> fmt::Result {
    for (thread, expr) in threads.iter().enumerate() {
        let mut printer = Printer { out: f, indent: (!fits(expr)).then_some(0) };
        write!(printer.out, "P{thread} {{")?;
        printer.indented(expr, Level::Sequence, Next::Closer)?;
        printer.gap()?;
        f.write_str("}\n")?;
    }
    Ok(())
}

fn fits(expr: &Expr) -> bool {
    /// Fails once the line is full, so that measuring a large expression is quick.
    struct Room(usize);
    impl Write for Room {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
            Ok(())
        }
    }
    Printer { out: &mut Room(LINE), indent: None }.whole(expr).is_ok()
}

/// What follows an expression. `let`, `fun`, `lock` and `if` reach to the right, and must not swallow it.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Closer,
    Else,
    Semicolon,
    Operator,
}

fn needs_parentheses(expr: &Expr, level: Level, next: Next) -> bool {
    let (own, swallows) = match &expr.kind {
        ExprKind::Sequence(_) => (Level::Sequence, false),
        ExprKind::Write(..) => (Level::Write, false),
        ExprKind::Binary(operator, ..) => (operator.levels().1, false),
        ExprKind::Fun(..) | ExprKind::Let(..) | ExprKind::LetRec(..) | ExprKind::Lock(..) => {
            (Level::Negative, matches!(next, Next::Semicolon | Next::Operator))
        }
        ExprKind::If(_, _, no) => {
            (Level::Negative, next == Next::Operator || next == Next::Else && no.is_none())
        }
        ExprKind::While(..) | ExprKind::Int(..0) => (Level::Negative, false),
        ExprKind::Apply(..)
        | ExprKind::Ref(_)
        | ExprKind::Not(_)
        | ExprKind::Spawn(_)
        | ExprKind::Join(_) => (Level::Apply, false),
        ExprKind::Read(_) => (Level::Atom, false),
        ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Unit | ExprKind::Name(_) | ExprKind::Element(..) => {
            (Level::Element, false)
        }
    };
    own < level || swallows
}

struct Printer<'a> {
    out: &'a mut dyn Write,
    /// The spaces that start a line, or none while all goes on one line.
    indent: Option<usize>,
}

impl Printer<'_> {
    /// A new line, or a space.
    fn gap(&mut self) -> fmt::Result {
        match self.indent {
            Some(indent) => write!(self.out, "\n{:indent$}", ""),
            None => self.out.write_char(' '),
        }
    }

    fn whole(&mut self, expr: &Expr) -> fmt::Result {
        self.expr(expr, Level::Sequence, Next::Closer)
    }

    /// A gap, then the expression one step further in.
    fn indented(&mut self, expr: &Expr, level: Level, next: Next) -> fmt::Result {
        if needs_parentheses(expr, level, next) && self.indent.is_some() && !fits(expr) {
            self.out.write_char(' ')?;
            return self.expr(expr, level, next);
        }
        let mut inner = Printer { out: self.out, indent: self.indent.map(|indent| indent + 2) };
        inner.gap()?;
        inner.expr(expr, level, next)
    }

    /// Writes `expr` where the forms of `level` and tighter ones may stand.
    fn expr(&mut self, expr: &Expr, level: Level, next: Next) -> fmt::Result {
        // The rest of a long block keeps to a statement a line, even where it would fit.
        let is_block =
            level == Level::Sequence || matches!(expr.kind, ExprKind::Let(..) | ExprKind::LetRec(..));
        let has_statements =
            matches!(expr.kind, ExprKind::Sequence(_) | ExprKind::Let(..) | ExprKind::LetRec(..));
        if self.indent.is_some() && !(is_block && has_statements) && fits(expr) {
            return Printer { out: self.out, indent: None }.expr(expr, level, next);
        }
        if !needs_parentheses(expr, level, next) {
            return self.form(&expr.kind, next);
        }
        self.out.write_char('(')?;
        if self.indent.is_some() {
            self.indented(expr, Level::Sequence, Next::Closer)?;
            self.gap()?;
        } else {
            self.form(&expr.kind, Next::Closer)?;
        }
        self.out.write_char(')')
    }

    fn form(&mut self, form: &ExprKind, next: Next) -> fmt::Result {
        match form {
            ExprKind::Bool(value) => self.out.write_str(if *value { "tt" } else { "ff" }),
            ExprKind::Int(number) => write!(self.out, "{number}"),
            ExprKind::Unit => self.out.write_str("()"),
            ExprKind::Name(name) => self.out.write_str(name),
            ExprKind::Fun(parameter, body) => {
                write!(self.out, "fun {parameter}")?;
                let body = self.more_parameters(body)?;
                self.out.write_str(" ->")?;
                self.indented(body, Level::Sequence, next)
            }
            ExprKind::Apply(function, argument) => {
                self.expr(function, Level::Apply, Next::Operator)?;
                self.prefixed(" ", argument)
            }
            ExprKind::Let(name, value, rest) => {
                write!(self.out, "let {name}")?;
                let value = if name == "_" { value } else { self.more_parameters(value)? };
                self.binding(value, rest, next)
            }
            ExprKind::LetRec(name, parameter, body, rest) => {
                write!(self.out, "let rec {name} {parameter}")?;
                let body = self.more_parameters(body)?;
                self.binding(body, rest, next)
            }
            ExprKind::Sequence(parts) => self.sequence(parts, next),
            ExprKind::If(test, yes, no) => self.conditional(test, yes, no.as_deref(), next),
            ExprKind::While(test, body) => {
                self.between("while ", test, " do")?;
                self.indented(body, Level::Sequence, Next::Closer)?;
                self.gap()?;
                self.out.write_str("done")
            }
            ExprKind::Ref(operand) => self.prefixed("ref ", operand),
            ExprKind::Read(operand) => self.prefixed("!", operand),
            ExprKind::Element(array, index) => {
                self.expr(array, Level::Element, Next::Operator)?;
                self.between("[", index, "]")
            }
            ExprKind::Not(operand) => self.prefixed("not ", operand),
            ExprKind::Spawn(operand) => self.prefixed("spawn ", operand),
            ExprKind::Join(operand) => self.prefixed("join ", operand),
            ExprKind::Write(target, value) => {
                self.infix((target, Level::Or), ":=", (value, Level::Write), next)
            }
            ExprKind::Binary(operator, left, right) => {
                let (left_level, _, right_level) = operator.levels();
                self.infix((left, left_level), operator.symbol(), (right, right_level), next)
            }
            ExprKind::Lock(lock, body) => {
                self.between("lock ", lock, " in")?;
                self.indented(body, Level::Sequence, next)
            }
        }
    }

    fn prefixed(&mut self, prefix: &str, operand: &Expr) -> fmt::Result {
        self.out.write_str(prefix)?;
        self.expr(operand, Level::Atom, Next::Operator)
    }

    fn infix(
        &mut self,
        left: (&Expr, Level),
        symbol: &str,
        right: (&Expr, Level),
        next: Next,
    ) -> fmt::Result {
        self.expr(left.0, left.1, Next::Operator)?;
        write!(self.out, " {symbol} ")?;
        self.expr(right.0, right.1, next)
    }

    fn between(&mut self, open: &str, expr: &Expr, close: &str) -> fmt::Result {
        self.out.write_str(open)?;
        let indent = self.indent.filter(|_| !fits(expr));
        Printer { out: self.out, indent }.whole(expr)?;
        self.out.write_str(close)
    }

    /// Writes the parameters of the functions that `expr` starts with, and gives their body.
    fn more_parameters<'e>(&mut self, mut expr: &'e Expr) -> Result<&'e Expr, fmt::Error> {
        while let ExprKind::Fun(parameter, body) = &expr.kind {
            write!(self.out, " {parameter}")?;
            expr = body;
        }
        Ok(expr)
    }

    fn binding(&mut self, value: &Expr, rest: &Expr, next: Next) -> fmt::Result {
        if self.indent.is_none() || fits(value) {
            self.between(" = ", value, " in")?;
        } else {
            self.out.write_str(" =")?;
            self.indented(value, Level::Sequence, Next::Closer)?;
            self.gap()?;
            self.out.write_str("in")?;
        }
        self.gap()?;
        self.expr(rest, Level::Sequence, next)
    }

    fn sequence(&mut self, parts: &[Expr], next: Next) -> fmt::Result {
        let Some((last, others)) = parts.split_last() else { return self.out.write_str("()") };
        for part in others {
            self.expr(part, Level::Write, Next::Semicolon)?;
            self.out.write_char(';')?;
            self.gap()?;
        }
        self.expr(last, Level::Write, next)
    }

    fn conditional(&mut self, test: &Expr, yes: &Expr, no: Option<&Expr>, next: Next) -> fmt::Result {
        self.between("if ", test, " then")?;
        let Some(no) = no else { return self.indented(yes, Level::Write, next) };
        self.indented(yes, Level::Write, Next::Else)?;
        self.gap()?;
        self.out.write_str("else")?;
        self.indented(no, Level::Write, next)
    }
}
