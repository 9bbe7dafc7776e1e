//! Spells a description as LLVM's text. `main` returns what the threads have read, and then what each location holds.

use super::description::{Description, LOCATIONS, Statement, VALUE_BITS, reads};
use overtake_ir::Order;

const DECLARATIONS: &str = "
@plain = global i64 0
@pointer = global ptr null
@lock = global i64 0
@m0 = global [5 x i64] zeroinitializer
@m1 = global [5 x i64] zeroinitializer
declare i32 @pthread_create(ptr, ptr, ptr, ptr)
declare i32 @pthread_join(i64, ptr)
declare i32 @pthread_mutex_lock(ptr)
declare i32 @pthread_mutex_unlock(ptr)
declare ptr @malloc(i64)
declare void @free(ptr)
declare void @__VERIFIER_assume(i1)
";

fn word(order: Order) -> &'static str {
    if order == Order::Relaxed { "monotonic" } else { order.name() }
}

#[derive(Default)]
struct Writer {
    lines: Vec<String>,
    names: u32,
}

impl Writer {
    fn line(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn label(&mut self) -> String {
        self.names += 1;
        format!("n{}", self.names)
    }

    fn value(&mut self, instruction: impl std::fmt::Display) -> String {
        let name = format!("%{}", self.label());
        self.line(format!("{name} = {instruction}"));
        name
    }

    /// Starts a block that the one before falls into.
    fn block(&mut self) -> String {
        let label = self.label();
        self.line(format!("br label %{label}\n{label}:"));
        label
    }

    fn when(&mut self, comparison: String, then: impl FnOnce(&mut Self)) {
        let (condition, inside, after) =
            (self.value(format!("icmp {comparison}")), self.label(), self.label());
        self.line(format!("br i1 {condition}, label %{inside}, label %{after}\n{inside}:"));
        then(self);
        self.line(format!("br label %{after}\n{after}:"));
    }

    fn repeat_when(&mut self, comparison: String, head: &str, first: &[Statement]) {
        self.when(comparison, |writer| {
            first.iter().for_each(|statement| writer.statement(statement));
            let dead = writer.label();
            writer.line(format!("br label %{head}\n{dead}:"));
        });
    }

    /// Appends `value` to the result, after `bits` of room.
    fn append(&mut self, value: &str, bits: u64) {
        let before = self.value("load i64, ptr %result");
        let shifted = self.value(format!("shl i64 {before}, {bits}"));
        let after = self.value(format!("add i64 {shifted}, {value}"));
        self.line(format!("store i64 {after}, ptr %result\nstore i64 {value}, ptr %last"));
    }

    fn read(&mut self, instruction: String) {
        let value = self.value(instruction);
        self.append(&value, VALUE_BITS);
    }

    fn statement(&mut self, statement: &Statement) {
        match *statement {
            Statement::Load(location, order) => {
                self.read(format!("load atomic i64, ptr @x{location} {}", word(order)))
            }
            Statement::Store(location, value, order) => {
                self.line(format!("store atomic i64 {value}, ptr @x{location} {}", word(order)))
            }
            Statement::Exchange(location, value, order) => {
                self.read(format!("atomicrmw xchg ptr @x{location}, i64 {value} {}", word(order)))
            }
            Statement::CompareSwap { location, expected, new, order, failure, is_weak } => {
                let (weak, order, failure) = (if is_weak { "weak" } else { "" }, word(order), word(failure));
                let pair = self.value(format!(
                    "cmpxchg {weak} ptr @x{location}, i64 {expected}, i64 {new} {order} {failure}"
                ));
                self.read(format!("extractvalue {{ i64, i1 }} {pair}, 0"));
            }
            Statement::Fence(order) => self.line(format!("fence {}", word(order))),
            Statement::PlainRead => _ = self.value("load i64, ptr @plain"),
            Statement::PlainWrite => self.line("store i64 1, ptr @plain"),
            Statement::If(value, ref code) => {
                let last = self.value("load i64, ptr %last");
                self.when(format!("eq i64 {last}, {value}"), |writer| {
                    code.iter().for_each(|inner| writer.statement(inner))
                });
            }
            Statement::Spin(location, value, order, ref code) => {
                // What a failed pass has read is dropped, or the loop would never close.
                let (before, head) = (self.value("load i64, ptr %result"), self.block());
                self.line(format!("store i64 {before}, ptr %result"));
                let seen = self.value(format!("load atomic i64, ptr @x{location} {}", word(order)));
                self.repeat_when(format!("eq i64 {seen}, {value}"), &head, code);
            }
            Statement::Increment(location, load, order) => {
                let head = self.block();
                let old = self.value(format!("load atomic i64, ptr @x{location} {}", word(load)));
                let sum = self.value(format!("add i64 {old}, 1"));
                let new = self.value(format!("and i64 {sum}, 3"));
                let pair = self.value(format!(
                    "cmpxchg weak ptr @x{location}, i64 {old}, i64 {new} {} {}",
                    word(order),
                    word(load)
                ));
                let succeeded = self.value(format!("extractvalue {{ i64, i1 }} {pair}, 1"));
                self.repeat_when(format!("eq i1 {succeeded}, false"), &head, &[]);
                self.append(&old, VALUE_BITS);
            }
            Statement::SpinLocked(take, give, ref code) => {
                let head = self.block();
                let old = self.value(format!("atomicrmw xchg ptr @lock, i64 1 {}", word(take)));
                self.repeat_when(format!("ne i64 {old}, 0"), &head, &[]);
                code.iter().for_each(|inner| self.statement(inner));
                self.line(format!("store atomic i64 0, ptr @lock {}", word(give)));
            }
            Statement::Locked(mutex, ref code) => {
                self.value(format!("call i32 @pthread_mutex_lock(ptr @m{mutex})"));
                code.iter().for_each(|inner| self.statement(inner));
                self.value(format!("call i32 @pthread_mutex_unlock(ptr @m{mutex})"));
            }
            Statement::Publish { is_global, order } => {
                let target = if is_global { "@plain".into() } else { self.value("call ptr @malloc(i64 8)") };
                self.lines.extend((!is_global).then(|| format!("store i64 2, ptr {target}")));
                self.line(format!("store atomic ptr {target}, ptr @pointer {}", word(order)));
            }
            Statement::Follow(order) => {
                let target = self.value(format!("load atomic ptr, ptr @pointer {}", word(order)));
                self.when(format!("ne ptr {target}, null"), |writer| {
                    writer.read(format!("load i64, ptr {target}"))
                });
            }
            Statement::Reclaim(order) => {
                let target = self.value(format!("atomicrmw xchg ptr @pointer, ptr null {}", word(order)));
                self.when(format!("ne ptr {target}, @plain"), |writer| {
                    writer.line(format!("call void @free(ptr {target})"))
                });
            }
            Statement::Assume(value) => {
                let last = self.value("load i64, ptr %last");
                let condition = self.value(format!("icmp ne i64 {last}, {value}"));
                self.line(format!("call void @__VERIFIER_assume(i1 {condition})"));
            }
        }
    }

    fn begin(&mut self, head: &str) {
        self.line(format!("define {head} {{\n%result = alloca i64\n%last = alloca i64"));
        self.line("store i64 0, ptr %result\nstore i64 0, ptr %last");
    }

    fn main(&mut self, description: &Description) {
        self.begin("i64 @main()");
        let copies = description
            .threads
            .iter()
            .enumerate()
            .flat_map(|(index, (_, count))| (0..*count).map(move |_| index));
        let mut ids = Vec::new();
        for index in copies {
            let id = self.value("alloca i64");
            self.value(format!("call i32 @pthread_create(ptr {id}, ptr null, ptr @thread{index}, ptr null)"));
            ids.push(id);
        }
        for id in ids {
            let id = self.value(format!("load i64, ptr {id}"));
            self.value(format!("call i32 @pthread_join(i64 {id}, ptr null)"));
        }
        for (index, (code, _)) in description.threads.iter().enumerate() {
            let result = self.value(format!("load i64, ptr @result{index}"));
            self.append(&result, if description.keeps_results_apart { VALUE_BITS * reads(code) } else { 16 });
        }
        (0..LOCATIONS).for_each(|location| self.read(format!("load i64, ptr @x{location}")));
        let result = self.value("load i64, ptr %result");
        self.line(format!("ret i64 {result}\n}}"));
    }
}

pub fn text(description: &Description) -> String {
    let mut writer = Writer::default();
    writer.line(DECLARATIONS);
    (0..LOCATIONS).for_each(|location| writer.line(format!("@x{location} = global i64 0")));
    for (index, (code, copies)) in description.threads.iter().enumerate() {
        writer.line(format!("@result{index} = global i64 0"));
        writer.begin(&format!("ptr @thread{index}(ptr %unused)"));
        code.iter().for_each(|statement| writer.statement(statement));
        let result = writer.value("load i64, ptr %result");
        match copies {
            1 => writer.line(format!("store i64 {result}, ptr @result{index}")),
            _ => _ = writer.value(format!("atomicrmw add ptr @result{index}, i64 {result} seq_cst")),
        }
        writer.line("ret ptr null\n}");
    }
    writer.main(description);
    writer.lines.join("\n")
}
