//! Random programs whose accesses overlap, and a machine of plain bytes that says what those of x86 can do.

use crate::random::Draws;
use crate::support::machine;
use std::collections::{BTreeSet, HashSet, VecDeque};

/// The offset and the size of an access, within a location of 8 bytes.
const SPANS: [(usize, usize); 12] =
    [(0, 8), (0, 8), (0, 8), (0, 4), (4, 4), (0, 4), (4, 4), (0, 2), (2, 2), (6, 2), (0, 1), (3, 1)];
const FIRST_VALUE: u64 = 0x0807_0605_0403_0201;
const X86_REGISTERS: [&str; 4] = ["r8", "r9", "r10", "r11"];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Store,
    Load,
    Exchange,
    Add,
    Fence,
}

/// One instruction. Each has a register of its own, which starts with what it writes and ends with what it has read.
#[derive(Clone, Copy)]
struct Instruction {
    form: Form,
    /// Where it starts, in the 16 bytes of `x` and `y`.
    start: usize,
    bytes: usize,
    operand: u64,
    /// Whether it loads its address, so that only a search can tell where it goes.
    is_indirect: bool,
}

pub struct X86Program(Vec<Vec<Instruction>>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Machine {
    memory: Vec<u8>,
    /// For each thread, the writes that have yet to reach memory.
    buffers: Vec<VecDeque<(usize, Vec<u8>)>>,
    /// For each thread, the registers of the instructions that it has run.
    registers: Vec<Vec<u64>>,
}

impl X86Program {
    pub fn of(draws: &Draws) -> Self {
        let instruction =
            |thread: usize, place: usize, (form, location, choice): (u8, usize, usize)| Instruction {
                form: match form {
                    0..=12 => Form::Store,
                    13..=24 => Form::Load,
                    25..=27 => Form::Exchange,
                    28..=29 => Form::Add,
                    _ => Form::Fence,
                },
                start: 8 * usize::from(location == 5) + SPANS[choice].0,
                bytes: SPANS[choice].1,
                // The low byte carries when two are added.
                operand: (0x0101_0101_0101_0101 * (0x90 + 4 * thread + place) as u64)
                    >> (64 - 8 * SPANS[choice].1),
                is_indirect: location == 0,
            };
        let thread = |(thread, draws): (usize, &Vec<_>)| {
            let draws = draws.iter().take(X86_REGISTERS.len()).enumerate();
            draws.map(|(place, &draw)| instruction(thread, place, draw)).collect()
        };
        Self(draws.iter().enumerate().map(thread).collect())
    }

    pub fn text(&self) -> String {
        let (mut init, mut observed) =
            (format!("uint64_t x={FIRST_VALUE}; uint64_t y; int *p=x;"), String::new());
        let mut threads = Vec::new();
        for (thread, instructions) in self.0.iter().enumerate() {
            init += &format!(" {thread}:rsi=x; {thread}:rdi=y;");
            let mut code = Vec::new();
            for (name, instruction) in X86_REGISTERS.iter().zip(instructions) {
                init += &format!(" uint64_t {thread}:{name}={:#x};", instruction.operand);
                observed += &format!("{thread}:{name}; ");
                code.push(instruction.text(name));
            }
            threads.push(if code.is_empty() { "nop".into() } else { code.join("; ") });
        }
        let threads: Vec<&str> = threads.iter().map(String::as_str).collect();
        machine("X86_64", &init, &threads, &format!("locations [{observed} x; y;]"))
    }

    /// Its final states, as `support::states` gives them. Without buffers, that is in `sc`.
    pub fn states(&self, has_buffers: bool) -> BTreeSet<String> {
        let (threads, memory) = (self.0.len(), [FIRST_VALUE.to_le_bytes(), [0; 8]].concat());
        let mut open = vec![Machine {
            memory,
            buffers: vec![VecDeque::new(); threads],
            registers: vec![Vec::new(); threads],
        }];
        let (mut seen, mut states) = (HashSet::new(), BTreeSet::new());
        while let Some(machine) = open.pop() {
            let run = |thread: usize| {
                machine.run(thread, *self.0[thread].get(machine.registers[thread].len())?, has_buffers)
            };
            let next: Vec<Machine> =
                (0..threads).flat_map(|thread| [run(thread), machine.drain(thread)]).flatten().collect();
            if next.is_empty() {
                let values =
                    machine.registers.concat().into_iter().chain(machine.memory.chunks(8).map(number));
                states.insert(values.map(|value| value.to_string()).collect::<Vec<_>>().join(" "));
            }
            open.extend(next.into_iter().filter(|next| seen.insert(next.clone())));
        }
        states
    }
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

impl Instruction {
    fn text(self, register: &str) -> String {
        let (size, part) = [("b", "b"), ("w", "w"), ("l", "d"), ("q", "")][self.bytes.ilog2() as usize];
        let base = if self.is_indirect { "rbx" } else { ["rsi", "rdi"][self.start / 8] };
        let (register, memory) = (format!("%{register}{part}"), format!("{}(%{base})", self.start % 8));
        let access = match self.form {
            Form::Store => format!("mov{size} {register},{memory}"),
            Form::Load => format!("mov{size} {memory},{register}"),
            Form::Exchange => format!("xchg{size} {register},{memory}"),
            Form::Add => format!("lock xadd{size} {register},{memory}"),
            Form::Fence => "mfence".into(),
        };
        if self.is_indirect { format!("movq (p),%rbx; {access}") } else { access }
    }
}

impl Machine {
    fn drain(&self, thread: usize) -> Option<Self> {
        let mut next = self.clone();
        let (start, bytes) = next.buffers[thread].pop_front()?;
        next.memory[start..][..bytes.len()].copy_from_slice(&bytes);
        Some(next)
    }

    fn run(&self, thread: usize, instruction: Instruction, has_buffers: bool) -> Option<Self> {
        let Instruction { form, start, bytes, operand, .. } = instruction;
        let is_plain = matches!(form, Form::Load | Form::Store);
        if !is_plain && !self.buffers[thread].is_empty() {
            return None;
        }
        let own_view = std::iter::successors(Some(self.clone()), |machine| machine.drain(thread)).last()?;
        let old = number(&own_view.memory[start..][..bytes]);
        let (result, written) = match form {
            Form::Store => (operand, Some(operand)),
            Form::Load => (old, None),
            Form::Exchange => (old, Some(operand)),
            Form::Add => (old, Some(old.wrapping_add(operand))),
            Form::Fence => (operand, None),
        };
        let mut next = self.clone();
        next.registers[thread].push(result);
        next.buffers[thread].extend(written.map(|value| (start, value.to_le_bytes()[..bytes].to_vec())));
        if written.is_some() && !(has_buffers && is_plain) { next.drain(thread) } else { Some(next) }
    }
}

/// AArch64 with spin loops, retry loops, a pointer and a pair. The two words of `x` are accessed alone and together.
pub fn aarch64_with_loops(draws: &Draws) -> String {
    let (mut observed, mut threads) = (String::new(), Vec::new());
    for (thread, draws) in draws.iter().enumerate() {
        let mut code = vec!["MOV X9,#1".to_string()];
        for (n, &(form, location, choice)) in draws.iter().enumerate() {
            let (size, at) =
                [("X", "[%x]"), ("W", "[%x]"), ("W", "[%high]"), ("W", "[%y]")][(location + choice) % 4];
            let new = format!("{size}{}", 10 + n);
            code.push(match form {
                0..=6 => format!("STR {size}9,{at}"),
                7..=8 => format!("STLR {size}ZR,{at}"),
                9..=12 => format!("LDR {new},{at}"),
                13..=14 => format!("LDR X1,[%p]; LDR {new},[X1]"),
                15..=20 => format!("L{n}:; LDAR {new},{at}; CBZ {new},L{n}"),
                21..=22 => format!("L{n}:; SWPA {size}9,{new},{at}; CBNZ {new},L{n}"),
                23..=25 => format!(
                    "L{n}:; LDXR {new},{at}; ADD {size}1,{new},#1; STXR W2,{size}1,{at}; CBNZ W2,L{n}"
                ),
                26..=27 => format!(
                    "LDR {new},{at}; L{n}:; MOV {size}2,{new}; ADD {size}1,{new},#1; CAS {new},{size}1,{at}; \
                     CMP {size}2,{new}; B.NE L{n}"
                ),
                28..=29 => format!("L{n}:; LDXP W3,W{0},[%x]; STXP W2,W{0},W9,[%x]; CBNZ W2,L{n}", 10 + n),
                _ => format!("DMB SY; LDR {new},{at}"),
            });
            observed += &format!("{thread}:X{} uint64_t; ", 10 + n);
        }
        let registers = [("%x", "X20"), ("%high", "X21"), ("%y", "X22"), ("%p", "X23")];
        threads.push(
            registers.iter().fold(code.join("; "), |code, (name, register)| code.replace(name, register)),
        );
    }
    let init = (0..threads.len())
        .map(|n| format!("{n}:X20=x; {n}:X21=x+4; {n}:X22=y; {n}:X23=p; "))
        .collect::<String>();
    let threads: Vec<&str> = threads.iter().map(String::as_str).collect();
    machine(
        "AArch64",
        &format!("uint64_t x; int *p=x; {init}"),
        &threads,
        &format!("locations [{observed} x;]"),
    )
}

/// AArch64 or RISC-V with no loop, and with dependencies, annotations and atomic instructions.
pub fn with_dependencies(draws: &Draws, is_riscv: bool) -> String {
    let (mut init, mut observed, mut threads) =
        ("uint64_t x; uint64_t y; int *p=x;".to_string(), String::new(), Vec::new());
    let letter = if is_riscv { 'x' } else { 'X' };
    for (thread, draws) in draws.iter().enumerate() {
        init += &format!(" {thread}:{letter}20=x; {thread}:{letter}21=y; {thread}:{letter}22=p;");
        let mut code = vec!["nop".to_string()];
        for (n, &(form, location, choice)) in draws.iter().enumerate() {
            let (offset, bytes) = SPANS[choice % 7];
            let value = (0x0101_0101_0101_0101 * (1 + 4 * thread + n) as u64) >> (64 - 8 * bytes);
            init += &format!(" uint64_t {thread}:{letter}{}={value};", 10 + n);
            observed += &format!("{thread}:{letter}{}; ", 10 + n);
            let access = Drawn {
                form,
                guard: (location / 2 + choice) % 8,
                base: 20 + location % 2,
                offset,
                bytes,
                own: 10 + n,
            };
            code.push(if is_riscv { access.riscv() } else { access.aarch64() });
        }
        threads.push(code.join("; "));
    }
    let threads: Vec<&str> = threads.iter().map(String::as_str).collect();
    machine(
        if is_riscv { "RISCV" } else { "AArch64" },
        &init,
        &threads,
        &format!("locations [{observed} x; y;]"),
    )
}

/// One access, with what orders it after the one before. Its register is `own`, and that one's is just below.
struct Drawn {
    form: u8,
    guard: usize,
    base: usize,
    offset: usize,
    bytes: usize,
    own: usize,
}

impl Drawn {
    fn aarch64(&self) -> String {
        let Self { form, guard, base, offset, bytes, own } = *self;
        let (last, size) = (own - 1, if bytes == 8 { 'X' } else { 'W' });
        let guard = match guard {
            0 => format!("EOR X2,X{last},X{last}; ADD X1,X1,X2"),
            1 => format!("EOR X2,X{last},X{last}; ADD X{own},X{own},X2"),
            2 => format!("CBZ X{last},L{own}; L{own}:"),
            3 => ["DMB SY", "DMB LD", "DMB ST"][usize::from(form) % 3].into(),
            4 if form % 2 == 0 => format!("LDR X1,[X22]; ADD X1,X1,#{offset}"),
            _ => "NOP".into(),
        };
        let own = format!("{size}{own}");
        let access = match form {
            0..=8 => format!("STR {own},[X1]"),
            9..=10 => format!("STLR {own},[X1]"),
            11..=20 => format!("LDR {own},[X1]"),
            21..=23 => format!("LDAR {own},[X1]"),
            24..=25 => format!("SWP {own},{own},[X1]"),
            26..=27 => format!("LDADDAL {own},{own},[X1]"),
            28..=29 => format!("MOV {size}3,{own}; MOV {own},#0; CAS {own},{size}3,[X1]"),
            _ => format!("MOV {size}3,{own}; LDXR {own},[X1]; STXR W2,{size}3,[X1]"),
        };
        format!("ADD X1,X{base},#{offset}; {guard}; {access}")
    }

    fn riscv(&self) -> String {
        let Self { form, guard, base, offset, bytes, own } = *self;
        let (last, size) = (own - 1, if bytes == 8 { 'd' } else { 'w' });
        let guard = match guard {
            0 => format!("xor x6,x{last},x{last}; add x5,x5,x6"),
            1 => format!("xor x6,x{last},x{last}; add x{own},x{own},x6"),
            2 => format!("beqz x{last},L{own}; L{own}:"),
            3 => ["fence rw,rw", "fence r,rw", "fence w,w"][usize::from(form) % 3].into(),
            4 if form % 2 == 0 => format!("ld x5,0(x22); addi x5,x5,{offset}"),
            _ => "nop".into(),
        };
        let access = match form {
            0..=8 => format!("s{size} x{own},0(x5)"),
            9..=10 => format!("s{size}.rl x{own},0(x5)"),
            11..=20 => format!("l{size} x{own},0(x5)"),
            21..=23 => format!("l{size}.aq x{own},0(x5)"),
            24..=25 => format!("amoswap.{size} x{own},x{own},(x5)"),
            26..=28 => format!("amoadd.{size}.aq x{own},x{own},(x5)"),
            _ => format!("mv x7,x{own}; lr.{size} x{own},(x5); sc.{size} x6,x7,(x5)"),
        };
        format!("addi x5,x{base},{offset}; {guard}; {access}")
    }
}
