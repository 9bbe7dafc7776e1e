//! Seeded random programs for AArch64, RISC-V and ARM, with every kind of dependency, annotation, atomic instruction and loop.

use crate::random::Draws;
use crate::support::machine;

/// How one architecture writes each kind of statement. In a pattern, `{new}` is a fresh register that is observed, `{last}`
/// the one before it, `{at}` the address of `x` or `y`, `{value}` 1 or 2, and `{n}` a number for labels. `{p}` points to a
/// pointer, and `{own}` to a cell that only this thread writes. Of choices in `<` and `>`, one is taken.
pub struct Spelling {
    pub model: &'static str,
    arch: &'static str,
    /// What the code and the rest of the test put before a register's number.
    prefixes: [&'static str; 3],
    /// The numbers of the registers with the addresses of `x`, `y`, `p` and the thread's own cell, and that of the first
    /// fresh one.
    registers: [usize; 5],
    statements: &'static [&'static str],
    /// More statements: those with loops, and those that read what only a loop writes.
    loops: &'static [&'static str],
}

pub const AARCH64: Spelling = Spelling {
    model: "aarch64",
    arch: "AArch64",
    prefixes: ["W", "X", "X"],
    registers: [20, 21, 22, 23, 10],
    statements: &[
        "MOV W1,#{value}; STR W1,[{at}]",
        "MOV W1,#{value}; STR W1,[{at}]",
        "MOV W1,#{value}; STLR W1,[{at}]",
        "<DMB SY|DMB LD|DMB ST|ISB>; MOV W1,#{value}; STR W1,[{at}]",
        "<EOR W2,{last},{last}|CMP {last},#1; CSEL W2,WZR,WZR,EQ>; ADD W1,W2,#1; STR W1,[{at}]",
        "<EOR W2,{last},{last}|CMP {last},#1; CSEL W2,WZR,WZR,EQ>; MOV W1,#{value}; STR W1,[{at},W2,SXTW]",
        "MOV W1,#1; CMP {last},#1; CSEL W1,W1,{last},NE; STR W1,[{at}]",
        "<CBZ|CBNZ> {last},L{n}; MOV W1,#{value}; STR W1,[{at}]; L{n}:",
        "MOV W1,#{value}; <STADD|STADDL> W1,[{at}]",
        "STR X21,[{p}]",
        "LDR X3,[{p}]; MOV W1,#{value}; STR W1,[X3]",
        "LDR X3,[{p}]; LDR {new},[X3]",
        "LDR {new},[{at}]",
        "LDR {new},[{at}]",
        "LDR {new},[{at}]",
        "<LDAR|LDAPR> {new},[{at}]",
        "<DMB SY|DMB LD|DMB ST|ISB>; LDR {new},[{at}]",
        "<EOR W2,{last},{last}|CMP {last},#1; CSEL W2,WZR,WZR,EQ>; LDR {new},[{at},W2,SXTW]",
        "CMP {last},#1; CSEL X3,X20,X21,EQ; LDR {new},[X3]",
        "<CBZ|CBNZ> {last},L{n}; <NOP|ISB>; LDR {new},[{at}]; L{n}:",
        "<EOR W2,{last},{last}|CMP {last},#1; CSEL W2,WZR,WZR,EQ>; CBNZ W2,L{n}; L{n}:; ISB; LDR {new},[{at}]",
        "MOV W1,#{value}; <SWP|SWPA|SWPL|SWPAL> W1,{new},[{at}]",
        "MOV W1,#{value}; <LDADD|LDADDA|LDADDL|LDADDAL> W1,{new},[{at}]",
        "MOV W1,#{value}; MOV {new},<#0|#1|{last}>; <CAS|CASA|CASL|CASAL> {new},W1,[{at}]",
        "MOV X4,X21; CAS X4,X20,[{p}]; LDR X3,[{p}]; LDR {new},[X3]",
        "<LDXR|LDAXR> {new},[{at}]; MOV W1,#{value}; <STXR|STXR|STLXR> W3,W1,[{at}]; ADD {new},{new},W3",
    ],
    loops: &[
        "L{n}:; <LDXR|LDAXR> {new},[{at}]; ADD W1,{new},#1; STXR W3,W1,[{at}]; CBNZ W3,L{n}",
        "L{n}:; <LDR|LDAR> {new},[{at}]; <CBZ|CBZ|CBNZ> {new},L{n}",
        "MOV W1,#1; L{n}:; <SWP|SWPA> W1,{new},[{at}]; CBNZ {new},L{n}",
        "L{n}:; LDR {new},[{at}]; STR {new},[{own}]; <DMB SY|NOP>; LDXR W2,[{at}]; CMP W2,{new}; B.NE L{n}; \
         MOV W1,#{value}; STXR W3,W1,[{at}]; CBNZ W3,L{n}",
        "LDR {new},[X24]",
    ],
};

pub const RISCV: Spelling = Spelling {
    model: "riscv",
    arch: "RISCV",
    prefixes: ["x", "x", "x"],
    registers: [20, 21, 22, 23, 10],
    statements: &[
        "li x5,{value}; sw x5,0({at})",
        "li x5,{value}; sw x5,0({at})",
        "li x5,{value}; sw.rl x5,0({at})",
        "<fence rw,rw|fence w,w|fence r,w|fence.tso>; li x5,{value}; sw x5,0({at})",
        "xor x6,{last},{last}; addi x5,x6,1; sw x5,0({at})",
        "xor x6,{last},{last}; add x6,x6,{at}; li x5,{value}; sw x5,0(x6)",
        "<beq|bne> {last},x0,L{n}; li x5,{value}; sw x5,0({at}); L{n}:",
        "<amoadd.w|amoswap.w|amoswap.w.rl> x0,{last},0({at})",
        "sd x21,0({p})",
        "ld x7,0({p}); li x5,{value}; sw x5,0(x7)",
        "ld x7,0({p}); lw {new},0(x7)",
        "lw {new},0({at})",
        "lw {new},0({at})",
        "lw {new},0({at})",
        "lw.aq {new},0({at})",
        "<fence rw,rw|fence r,r|fence w,r|fence.tso>; lw {new},0({at})",
        "xor x6,{last},{last}; add x6,x6,{at}; lw {new},0(x6)",
        "<beq|bne> {last},x0,L{n}; lw {new},0({at}); L{n}:",
        "li x5,{value}; <amoswap.w|amoswap.w.aq|amoswap.w.rl|amoswap.w.aq.rl> {new},x5,0({at})",
        "<amoadd.w|amoadd.w.aq|amoadd.w.rl> {new},{last},0({at})",
        "<lr.w|lr.w.aq> x6,0({at}); li x5,{value}; <sc.w|sc.w|sc.w.rl> {new},x5,0({at})",
    ],
    loops: &[
        "L{n}:; <lr.w|lr.w.aq> {new},0({at}); addi x5,{new},1; sc.w x7,x5,0({at}); bne x7,x0,L{n}",
        "L{n}:; <lw|lw.aq> {new},0({at}); <beq|beq|bne> {new},x0,L{n}",
        "li x5,1; L{n}:; <amoswap.w|amoswap.w.aq> {new},x5,0({at}); bne {new},x0,L{n}",
        "L{n}:; lw {new},0({at}); <sw {new},0({own})|amoswap.w x0,{new},0({own})|sw {new},0({own}); fence rw,rw>; lr.w x6,0({at}); \
         bne x6,{new},L{n}; li x5,{value}; sc.w x7,x5,0({at}); bne x7,x0,L{n}",
        "lw {new},0(x24)",
    ],
};

pub const ARM: Spelling = Spelling {
    model: "arm",
    arch: "ARM",
    prefixes: ["R", "R", "R"],
    registers: [8, 9, 10, 11, 3],
    statements: &[
        "MOV R1,#{value}; STR R1,[{at}]",
        "MOV R1,#{value}; STR R1,[{at}]",
        "MOV R1,#{value}; STR R1,[{at}]",
        "<DMB|DMB ST|DMB|DMB NSH>; MOV R1,#{value}; STR R1,[{at}]",
        "EOR R0,{last},{last}; ADD R1,R0,#1; STR R1,[{at}]",
        "EOR R0,{last},{last}; ADD R1,R0,#1; STR R1,[{at}]",
        "EOR R0,{last},{last}; MOV R1,#{value}; STR R1,[{at},R0]",
        "CMP {last},{last}; BNE L{n}; L{n}:; MOV R1,#{value}; STR R1,[{at}]",
        "MOV R1,#{value}; CMP {last},#1; <STREQ R1,[{at}]|BNE L{n}; STR R1,[{at}]; L{n}:>",
        "STR R9,[{p}]",
        "LDR R0,[{p}]; MOV R1,#{value}; STR R1,[R0]",
        "LDR R0,[{p}]; LDR {new},[R0]",
        "LDR {new},[{at}]",
        "LDR {new},[{at}]",
        "LDR {new},[{at}]",
        "<DMB|DMB ST|DMB>; LDR {new},[{at}]",
        "LDR {new},[{at}]; DMB",
        "EOR R0,{last},{last}; LDR {new},[{at},R0]",
        "CMP {last},{last}; BNE L{n}; L{n}:; ISB; LDR {new},[{at}]",
        "LDREX {new},[{at}]; MOV R1,#{value}; <STREX R0,R1,[{at}]|CMP {new},#0; STREXEQ R0,R1,[{at}]>; <DMB|NOP|DMB>",
    ],
    loops: &[
        "L{n}:; LDREX {new},[{at}]; ADD R1,{new},#1; STREX R0,R1,[{at}]; CMP R0,#0; BNE L{n}; <DMB|NOP>",
        "L{n}:; LDR {new},[{at}]; CMP {new},#0; BEQ L{n}; <DMB|NOP>",
    ],
};

/// For the plain interpreter, whose work grows too fast with the passes of a loop.
pub const AARCH64_WITHOUT_LOOPS: Spelling = Spelling { loops: &[], ..AARCH64 };

pub const SPELLINGS: [Spelling; 3] = [AARCH64, RISCV, ARM];

impl Spelling {
    /// Some threads repeat the one before.
    pub fn program(&self, draws: &Draws) -> String {
        let mut threads: Vec<(String, Vec<usize>)> = Vec::new();
        for (thread, statements) in draws.iter().enumerate() {
            let repeats = thread > 0 && statements.first().is_some_and(|statement| statement.2 == 5);
            threads.push(if repeats { threads[thread - 1].clone() } else { self.thread(thread, statements) });
        }
        let ([_, wide, outside], [x, y, p, own, _]) = (self.prefixes, self.registers);
        let (mut init, mut observed) = (String::from("int *p=x; "), String::from("x; y;"));
        for (thread, (_, registers)) in threads.iter().enumerate() {
            // The register after its own cell's points to that of the next thread.
            let cells = [
                (x, "x".into()),
                (y, "y".into()),
                (p, "p".into()),
                (own, format!("o{thread}")),
                (own + 1, format!("o{}", (thread + 1) % threads.len())),
            ];
            let used =
                cells.iter().filter(|(register, _)| threads[thread].0.contains(&format!("{wide}{register}")));
            used.for_each(|(register, cell): &(usize, String)| {
                init += &format!("{thread}:{outside}{register}={cell}; ")
            });
            registers.iter().for_each(|register| observed += &format!("{thread}:{outside}{register};"));
        }
        let code: Vec<&str> = threads.iter().map(|thread| thread.0.as_str()).collect();
        machine(self.arch, &init, &code, &format!("locations [{observed}]"))
    }

    /// The code of one thread, and the registers that it reads into.
    fn thread(&self, thread: usize, statements: &[(u8, usize, usize)]) -> (String, Vec<usize>) {
        let ([narrow, wide, _], [x, y, p, own, first]) = (self.prefixes, self.registers);
        let (mut code, mut observed, forms) =
            (Vec::new(), Vec::new(), [self.statements, self.loops].concat());
        for (n, &(form, location, choice)) in statements.iter().enumerate().take(5) {
            let mut text = forms[usize::from(form) % forms.len()].to_string();
            while let Some((before, (choices, after))) =
                text.split_once('<').and_then(|(before, rest)| Some((before, rest.split_once('>')?)))
            {
                let choices: Vec<&str> = choices.split('|').collect();
                text = [before, choices[choice % choices.len()], after].concat();
            }
            let last = observed.last().copied().unwrap_or(first - 1);
            observed.extend(text.contains("{new}").then_some(first + n));
            let names = [
                ("{new}", format!("{narrow}{}", first + n)),
                ("{last}", format!("{narrow}{last}")),
                ("{at}", format!("{wide}{}", [x, y][location % 2])),
                ("{p}", format!("{wide}{p}")),
                ("{own}", format!("{wide}{own}")),
                ("{value}", (1 + (thread + n) % 2).to_string()),
                ("{n}", n.to_string()),
            ];
            code.push(names.iter().fold(text, |text, (name, value)| text.replace(name, value)));
        }
        (code.join(";"), observed)
    }
}
