//! Seeded random programs with the loops of real algorithms, and with repeated threads.

use crate::random::Draws;
use crate::support::machine;

/// PowerPC, with locks, counters, compare-and-swap loops, polling, and passes that write.
pub fn ppc_with_loops(draws: &Draws) -> String {
    let (mut threads, mut observed): (Vec<String>, Vec<Vec<usize>>) = (Vec::new(), Vec::new());
    for (thread, statements) in draws.iter().enumerate() {
        let is_twin = thread > 0 && statements.first().is_some_and(|statement| statement.2 % 3 == 0);
        let (code, registers) = match is_twin {
            true => (threads[thread - 1].clone(), observed[thread - 1].clone()),
            false => ppc_thread(thread, statements),
        };
        threads.push(code);
        observed.push(registers);
    }
    let mut places =
        ["x; y;", "x;", "", "y; a[0];"][draws[0].first().map_or(0, |draw| draw.1 % 4)].to_owned();
    for (thread, registers) in observed.iter().enumerate() {
        registers.iter().for_each(|register| places += &format!("{thread}:r{register};"));
    }
    let mut init = String::from("int a[2]; %x=x; %y=y; %l=l; %a=a;");
    for thread in (0..threads.len()).filter(|&thread| threads[thread].contains("(r30)")) {
        init += &format!("{thread}:r30=link{thread};");
        places += &format!("link{thread};");
    }
    let threads: Vec<&str> = threads.iter().map(String::as_str).collect();
    machine("PPC", &init, &threads, &format!("locations [{places}]"))
}

/// The code of one thread, and the registers to observe.
fn ppc_thread(thread: usize, statements: &[(u8, usize, usize)]) -> (String, Vec<usize>) {
    let (mut code, mut observed, mut last) = (Vec::new(), Vec::new(), 9);
    for (n, &(form, location, choice)) in statements.iter().enumerate() {
        let (at, other) = if location % 2 == 0 { ("%x", "%y") } else { ("%y", "%x") };
        let (new, value) = (10 + n, 1 + (thread + n) % 2);
        let fence = ["nop", "lwsync", "sync", "isync", "eieio", "lwsync"][choice / 2];
        let store = format!("li r1,{value}; stw r1,0({at})");
        let increment = format!("lwz r{new},0({at}); addi r1,r{new},1; stw r1,0({at})");
        let release = format!("{fence}; li r1,0; stw r1,0(%l)");
        let element = "andi. r2,r{},1; mulli r2,r2,4".replace("{}", &last.to_string());
        code.push(match form {
            0 | 1 => store,
            2 => format!("li r4,3; L{n}:; addi r4,r4,-1; cmpwi r4,0; bgt L{n}; {store}"),
            3 | 4 => format!("{fence}; {store}"),
            5 | 6 => format!("{fence}; lwz r{new},0({at})"),
            7 => format!("xor r2,r{last},r{last}; lwzx r{new},r2,{at}"),
            8 => format!("lwz r{new},0({at}); lwz r3,0({at}); stw r3,0({other})"),
            9 | 10 => format!("L{n}:; lwz r{new},0({at}); cmpwi r{new},0; beq L{n}; {fence}"),
            11 => format!("L{n}:; lwz r{new},0({at}); {fence}; lwz r3,0({other}); cmpw r{new},r3; bne L{n}"),
            12 | 13 => format!("L{n}:; lwarx r{new},r0,{at}; addi r1,r{new},1; stwcx. r1,r0,{at}; bne L{n}; {fence}"),
            // A test-and-set lock, and one that exchanges.
            14 | 15 => format!(
                "li r1,1; L{n}:; lwarx r3,r0,%l; cmpwi r3,0; bne L{n}; stwcx. r1,r0,%l; bne L{n}; isync; {increment}; {release}"
            ),
            16 => format!(
                "li r1,1; L{n}:; lwarx r3,r0,%l; stwcx. r1,r0,%l; bne L{n}; cmpwi r3,0; bne L{n}; {increment}; {release}"
            ),
            // A compare-and-swap whose failed pass hands on the value that it saw.
            17 => format!(
                "lwz r{new},0({at}); L{n}:; addi r1,r{new},1; lwarx r3,r0,{at}; cmpw r3,r{new}; mr r{new},r3; bne L{n}; \
                 stwcx. r1,r0,{at}; bne L{n}"
            ),
            // A push, whose failed pass writes.
            18 => format!(
                "li r1,{value}; L{n}:; lwz r{new},0({at}); stw r{new},{}(%a); {fence}; M{n}:; lwarx r3,r0,{at}; \
                 cmpw r3,r{new}; bne L{n}; stwcx. r1,r0,{at}; bne M{n}",
                4 * (value % 2)
            ),
            // The same with a weak compare-and-swap, which hands on what it saw, and a link of the thread's own.
            19 => format!(
                "li r1,{value}; lwz r{new},0({at}); L{n}:; stw r{new},0(r30); {fence}; lwarx r3,r0,{at}; cmpw r3,r{new}; \
                 bne M{n}; stwcx. r1,r0,{at}; M{n}:; mr r{new},r3; bne L{n}"
            ),
            20 | 21 => format!("lwz r{last},0({at}); {element}; lwzx r{new},r2,%a"),
            22 => format!("lwarx r{new},r0,{at}; li r1,{value}; stwcx. r1,r0,{at}; beq L{n}; li r{new},7; L{n}:"),
            23 => format!("li r4,2; L{n}:; lwz r{new},0({at}); cmpwi r{new},0; bne M{n}; addi r4,r4,-1; cmpwi r4,0; bne L{n}; M{n}:"),
            24 => format!("lwz r{new},0({at}); cmpwi r{new},0; bne M{n}; L{n}:; lwz r3,0({other}); cmpwi r3,0; beq L{n}; M{n}:"),
            25 => format!("lwarx r{new},r0,{at}; li r1,2; stw r1,0({at}); li r1,{value}; stwcx. r1,r0,{at}"),
            26 => format!("{element}; li r1,{value}; stwx r1,r2,%a"),
            27 | 28 => format!("cmpwi r{last},1; bne L{n}; {fence}; {store}; L{n}:"),
            29 => format!("addi r1,r{last},1; stw r1,0({at})"),
            _ => format!("{store}; {fence}; li r1,{value}; stw r1,0({other})"),
        });
        if (5..=25).contains(&form) {
            last = new;
            observed.extend((choice % 2 == 0).then_some(new));
        }
    }
    (code.join(";"), observed)
}

/// x86, with locks that exchange, `cmpxchg` loops and polling.
pub fn x86_with_loops(draws: &Draws) -> String {
    let mut threads: Vec<String> = Vec::new();
    for (thread, statements) in draws.iter().enumerate() {
        let statement = |(n, &(form, location, _)): (usize, &(u8, usize, usize))| {
            let (at, other) = if location % 2 == 0 { ("(x)", "(y)") } else { ("(y)", "(x)") };
            let value = 1 + (thread + n) % 2;
            match form % 10 {
                0 | 1 => format!("movl ${value},{at}"),
                2 => format!("movl {at},%ebx"),
                3 => format!("movl ${value},{at}; movl {other},%ebx"),
                4 => format!("L{n}:; movl {at},%ecx; testl %ecx,%ecx; je L{n}"),
                5 => format!(
                    "L{n}:; movl $1,%ecx; xchgl %ecx,(l); testl %ecx,%ecx; jne L{n}; incl {at}; movl $0,(l)"
                ),
                6 => format!(
                    "movl {at},%eax; L{n}:; movl %eax,%edx; incl %edx; lock cmpxchgl %edx,{at}; jne L{n}"
                ),
                7 => format!("movl $1,%ebx; lock xaddl %ebx,{at}"),
                8 => format!(
                    "movl {at},%eax; L{n}:; movl %eax,{other}; movl ${value},%edx; lock cmpxchgl %edx,{at}; jne L{n}"
                ),
                _ => format!(
                    "movl {at},%ebx; testl %ebx,%ebx; jne M{n}; L{n}:; cmpl $0,{other}; je L{n}; M{n}:"
                ),
            }
        };
        let is_twin = thread > 0 && statements.first().is_some_and(|statement| statement.2 % 3 == 0);
        let own = || statements.iter().enumerate().map(statement).collect::<Vec<_>>().join(";");
        threads.push(if is_twin { threads[thread - 1].clone() } else { own() });
    }
    let shown = if draws.len().is_multiple_of(2) { draws.len() } else { 0 };
    let registers: String = (0..shown).map(|thread| format!("{thread}:rbx;")).collect();
    let threads: Vec<&str> = threads.iter().map(String::as_str).collect();
    machine("X86_64", "", &threads, &format!("locations [x; y; {registers}]"))
}
