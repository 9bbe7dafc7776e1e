//! Seeded random AArch64 programs, with every kind of dependency, annotation and atomic instruction.

use crate::random::Draws;
use crate::support::machine;

/// `X20` and `X21` hold the addresses of `x` and `y`. Some threads repeat the one before.
pub fn aarch64(draws: &Draws) -> String {
    let mut threads: Vec<(String, Vec<usize>)> = Vec::new();
    for (thread, statements) in draws.iter().enumerate() {
        let is_twin = thread > 0 && statements.first().is_some_and(|statement| statement.2 % 5 == 0);
        threads.push(if is_twin { threads[thread - 1].clone() } else { thread_of(thread, statements) });
    }
    let (mut init, mut observed) = (String::new(), String::from("x; y;"));
    for (thread, (_, registers)) in threads.iter().enumerate() {
        init += &format!("{thread}:X20=x; {thread}:X21=y; ");
        registers.iter().for_each(|register| observed += &format!("{thread}:X{register};"));
    }
    let code: Vec<&str> = threads.iter().map(|thread| thread.0.as_str()).collect();
    machine("AArch64", &init, &code, &format!("locations [{observed}]"))
}

/// The code of one thread, and the registers that it reads into.
fn thread_of(thread: usize, statements: &[(u8, usize, usize)]) -> (String, Vec<usize>) {
    let (mut code, mut observed, mut last) = (Vec::new(), Vec::new(), 9);
    for (n, &(form, location, choice)) in statements.iter().enumerate() {
        let (at, new) = (["X20", "X21"][location % 2], 10 + n);
        let value = format!("MOV W1,#{}", 1 + (thread + n) % 2);
        let (load, store) = (format!("LDR W{new},[{at}]"), format!("{value}; STR W1,[{at}]"));
        let computed = format!("EOR W2,W{last},W{last}");
        let picked = format!("CMP W{last},#1; CSEL W2,WZR,WZR,EQ");
        let zero = if choice % 2 == 0 { computed } else { picked };
        let barrier = ["DMB SY", "DMB LD", "DMB ST", "ISB"][choice % 4];
        let order = ["", "A", "L", "AL"][choice % 4];
        code.push(match form {
            0..=2 => store,
            3 => format!("{value}; STLR W1,[{at}]"),
            4 | 5 => format!("{barrier}; {store}"),
            6..=8 => format!("{zero}; ADD W1,W2,#1; STR W1,[{at}]"),
            9 | 10 => format!("{zero}; {value}; STR W1,[{at},W2,SXTW]"),
            11 => format!("CBZ W{last},L{n}; {store}; L{n}:"),
            12 => format!("{zero}; CBNZ W2,L{n}; L{n}:; {store}"),
            13 => format!("{value}; STADD W1,[{at}]"),
            14..=18 => load,
            19 => format!("{} W{new},[{at}]", ["LDAR", "LDAPR"][choice % 2]),
            20 | 21 => format!("{barrier}; {load}"),
            22..=24 => format!("{zero}; LDR W{new},[{at},W2,SXTW]"),
            25 => format!("{zero}; CBNZ W2,L{n}; L{n}:; ISB; {load}"),
            26 => format!("{value}; SWP{order} W1,W{new},[{at}]"),
            27 => format!("{value}; LDADD{order} W1,W{new},[{at}]"),
            28 => format!("{value}; MOV W{new},#0; CAS{order} W{new},W1,[{at}]"),
            29 => format!("L{n}:; LDXR W{new},[{at}]; ADD W1,W{new},#1; STXR W3,W1,[{at}]; CBNZ W3,L{n}"),
            _ => format!("L{n}:; {load}; CBZ W{new},L{n}"),
        });
        if form >= 14 {
            last = new;
            observed.push(new);
        }
    }
    (code.join(";"), observed)
}
