//! The reader, on what the oldest and the newest clang write, and on damaged copies of that.

use overtake_ir::{Op, Order, Program, Role};

const SAMPLES: [&str; 2] = [include_str!("samples/clang-14.ll"), include_str!("samples/clang-22.ll")];

#[test]
fn each_version_gives_the_same_names_orders_and_refusals() {
    for text in SAMPLES {
        let program = Program::read(text).unwrap();
        let accesses =
            program.code.iter().zip(&program.facts).filter(|(op, _)| !matches!(op, Op::ThreadLocal { .. }));
        let names: Vec<_> =
            accesses.filter_map(|(_, facts)| Some((facts.place.line, facts.name.as_deref()?))).collect();
        for wanted in [(11, "node->next"), (12, "node->next"), (14, "nodes[count].mark"), (15, "calls")] {
            assert!(names.contains(&wanted), "{wanted:?} is not in {names:?}");
        }
        let orders: Vec<_> =
            program.orders.iter().map(|site| (site.place.line, site.role, site.order)).collect();
        assert_eq!(
            orders,
            [
                (11, Role::Load, Order::SeqCst),
                (12, Role::Update, Order::Release),
                (12, Role::Failure, Order::Relaxed)
            ]
        );
        let refused = program
            .code
            .iter()
            .zip(&program.facts)
            .filter(|(op, facts)| matches!(op, Op::Refuse(_)) && facts.place.line > 0);
        let refused: Vec<_> = refused.map(|(op, facts)| (op, facts.place.line)).collect();
        assert_eq!(refused, [(&Op::Refuse("the function `unknown`".into()), 16)]);
    }
}

#[test]
fn bad_text_gets_an_error_with_its_line() {
    let error = |text: &str| Program::read(text).map(drop).unwrap_err().to_string();
    assert_eq!(error("define i32 @main() {\n  ret i32 %x\n}"), "line 2: `%x` is not defined");
    assert_eq!(error("define i32 @main() {\n  ret i32 0\n"), "line 1: this function has no end");
    assert_eq!(error("\nint main() {}"), "line 2: expected a definition in LLVM's text, and found `int`");
    assert_eq!(error("@x = global i32 0"), "the program has no function `main`");
    assert!(error("%t = type { %t }\n@x = global %t zeroinitializer").contains("nested too deeply"));
    assert!(error("target datalayout = \"E-m:e\"").contains("little-endian"));
}

#[test]
fn no_damage_to_one_word_makes_the_reader_panic() {
    const WORDS: [&str; 12] = [
        "",
        "i1",
        "ptr",
        "void",
        "{}",
        "%1",
        "@nodes",
        "-1",
        "99999999999999999999",
        "[0 x i8]",
        "undef",
        "(",
    ];
    let (mut read, mut refused) = (0, 0);
    for text in SAMPLES {
        let words: Vec<&str> = text.split(' ').collect();
        for index in (0..words.len()).step_by(3) {
            let mut damaged = words.clone();
            damaged[index] = WORDS[index / 3 % WORDS.len()];
            match Program::read(&damaged.join(" ")) {
                Ok(_) => read += 1,
                Err(error) => refused += usize::from(error.at.line as usize <= text.lines().count()),
            }
        }
    }
    assert!(read > 100 && refused > 100, "{read} were read, and {refused} refused");
}
