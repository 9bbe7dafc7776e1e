//! What compilers, assemblers and `objdump` write.

use crate::{parse, refused};

/// Checks that two pieces of one thread's code read as the same, and print so that they read back.
#[track_caller]
fn same(arch: &str, rows: &str, plain: &str) {
    let test = |rows: &str| parse(&format!("{arch} t {{}}\nP0;\n{};\n", rows.replace(';', ";\n")));
    assert_eq!(test(rows), test(plain));
    assert_eq!(parse(&test(rows).to_string()), test(rows));
}

#[test]
fn targets_with_no_name_get_one() {
    same("PPC", "1: nop; 1: bne 1f; b 1b; 1: nop", "nop; .Lat1: bne .Lat0; b .Lat1; .Lat0: nop");
    same("PPC", "bne- 0,$+4; isync; b .-4; b .+4", "bne- 0,.Lat0; .Lat0: isync; b .Lat0; b .Lat1; .Lat1:");
    same("X86_64", "1b: nop; 1c: jne 1b <f+0x1b>; jmp .", ".Lat0: nop; jne .Lat0; .Lat1: jmp .Lat1");
    same("PPC", ".Lat0: b .", ".Lat0: .Lat_0: b .Lat_0");
    same("RISCV", "bnez a0,.+8; li a1,5; j .-8", ".Lat1: bnez a0,.Lat0; li a1,5; .Lat0: j .Lat1");
    refused("RISCV t {} P0; bnez a0,.+8; li a1,5000; nop;", &["8 bytes from this one"]);
    refused("PPC t {} P0; b 1b; 1:;", &["no label `1` before this"]);
    refused("PPC t {} P0; b .+8;", &["8 bytes from this one"]);
    refused("X86_64 t {} P0; jmp .+2; nop;", &["2 bytes from this one"]);
}

#[test]
fn comments_and_idle_directives_are_passed_over() {
    same("X86_64", "# %bb.0:; .p2align 4,,10; .L: # Depth=1; ret # done; .cfi_endproc", ".L: ret");
    let columns = parse("PPC t {}\nP0 | P1;\nnop # a; b | .file \"a|b;\" # c; d | e;\n");
    assert_eq!(columns, parse("PPC t {} P0 | P1; nop | ;"));
    refused("PPC t {} P0; .rept 2;", &["the directive `.rept` is not supported"]);
}

#[test]
fn each_target_has_its_own_comments_and_spellings() {
    same("AArch64", "#APP; // 1 \"a.c\"; ldr w0, [x1, 4] // one; #NO_APP", "LDR W0,[X1,#4]");
    same(
        "AArch64",
        "stp fp, lr, [sp, -16]!; add x0, x0, :lo12:x",
        "STP X29,X30,[SP,#-16]!; ADD X0,X0,#:lo12:x",
    );
    same("ARM", "@ args = 0; push {r4-r6, fp, lr}; .word x @ one", "PUSH {R4,R5,R6,R11,R14}; .word x");
    same("RISCV", "lw a0, (sp) # one; mv fp, zero", "lw x10,0(x2); mv x8,x0");
    same("RISCV", "000000000000001e <.L3>:; 1e: bnez a0,1e <.L3>", ".Lat0: bnez a0,.Lat0");
}

#[test]
fn a_header_or_a_value_that_is_out_of_scope_is_named() {
    refused("AArch64 t { 0:X0=PTE(x); } P0; NOP;", &["virtual memory"]);
    refused("AArch64 t { 0:X0=x:green; } P0; NOP;", &["memory tags"]);
    refused("AArch64 t { 0:X0=P0:L; } P0; L: NOP;", &["instruction fetch"]);
    refused("AArch64 t { 0:V0=1; } P0; NOP;", &["vectors"]);
}

#[test]
fn a_prefix_waits_for_the_next_instruction_of_its_own_thread() {
    let apart = parse("X86_64 t {}\nP0 | P1;\nlock | lock;\nincl (x) | ;\nincl (x) | decl (x);\n");
    assert_eq!(apart, parse("X86_64 t {} P0 | P1; lock incl (x) | lock decl (x); incl (x) | ;"));
    same(
        "X86_64",
        "rep nop; rep ret; rep bsfl %eax,%ebx; data16 cs nopw (%rax)",
        "pause; ret; tzcntl %eax,%ebx; nopw (%rax)",
    );
    refused("X86_64 t {} P0; rep stosq;", &["`rep` before `stosq` is not supported"]);
    refused("X86_64 t {} P0; lock;\n", &["an instruction after `lock`"]);
}

#[test]
fn operands_have_several_spellings() {
    same("PPC", "lwz 9,4(3); isel 3,4,5,4*cr7+eq; crnot lt,so", "lwz 9,4(r3); isel 3,4,5,30; crnot 0,3");
    same("PPC", "lwz 9,x@toc@l+4(3); addis 2,12,.TOC.-.LCF0@ha", "lwz 9,x+4@toc@l(r3); addis 2,12,.TOC.@ha");
    same("X86_64", "movl 4+x(%rip),%eax; movl $x-4,%edi", "movl x+4(%rip),%eax; movl $-4+x,%edi");
    same("X86", "JNE AL; AL: SETE AL; MOV [al],AX", "jne AL; AL: sete al; mov [al],ax");
    refused("PPC t {} P0; lwz 9,0(32);", &["32 is out of range for a register"]);
    refused("PPC t {} P0; bl f;", &["calls are not supported"]);
}
