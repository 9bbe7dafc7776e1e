//! Values, sizes, the stack and warnings in machine code. `scripts/check-values.py` checks each instruction.

use crate::support::*;
use overtake_engines::*;

fn default_model(arch: &str) -> &'static str {
    if arch == "PPC" { "power" } else { "tso" }
}

/// The message with which a test is refused.
#[track_caller]
fn refusal(arch: &str, init: &str, code: &str, question: &str) -> String {
    let text = machine(arch, init, &[code], question);
    answer(&text, default_model(arch), &Settings::default()).unwrap_err().to_string()
}

#[test]
fn values_are_as_wide_as_the_architecture_says() {
    let cases = [
        ("PPC", "int x=-1; 0:r4=x;", "lwz r1,0(r4); cmpwi r1,-1; bne L; li r2,1; L:", "0:r2=1"),
        ("PPC", "int x=-1; 0:r4=x;", "lwz r1,0(r4); cmpdi r1,-1; bne L; li r2,1; L:", "0:r2=0"),
        ("PPC", "0:r4=x;", "li r1,257; stb r1,0(r4); lbz r2,0(r4)", "0:r2=1 /\\ x=1 /\\ not x=257"),
        ("PPC", "0:r4=x;", "li r1,-1; stw r1,0(r4)", "x=-1 /\\ x=0xffffffff /\\ 0:r1=[x]"),
        // An untyped location is as wide as its accesses.
        (
            "PPC",
            "x=-1; y=-1; 0:r4=x; 0:r5=y;",
            "lhz r1,0(r4); ld r2,0(r5); srdi r2,r2,60",
            "0:r1=65535 /\\ 0:r2=15",
        ),
        ("PPC", "0:r4=x;", "li r1,1; sldi r1,r1,32; std r1,0(r4)", "not x=0 /\\ 0:r1=0x100000000"),
        ("PPC", "int v[2]; 0:r4=v;", "li %r1,3; stw 1,4(4)", "v={0,3} /\\ not v={3,0}"),
        ("X86_64", "", "movl $1,%ebx; lock cmpxchgl (x),%ebx", "x=1"),
        ("X86_64", "uint64_t x;", "movl $7,(x)", "x=7"),
        ("X86_64", "0:rcx=y;", "movb $1,%cl; movb %cl,x(%rip)", "x=1"),
        ("X86", "x=-1;", "MOV EAX,[x]; CMP EAX,$-1; SETE BL", "0:EAX=-1 /\\ 0:EBX=1 /\\ 0:EAX=[x]"),
    ];
    for (arch, init, code, condition) in cases {
        let text = machine(arch, init, &[code], &format!("forall ({condition})"));
        assert_eq!((verdict(&text, default_model(arch)), verdict(&text, "sc")), (Always, Always), "{code}");
    }
}

#[test]
fn accesses_that_do_not_fit_are_refused_with_their_lines() {
    let cases = [
        (
            "PPC",
            "int v[2]; 0:r4=v;",
            "lwz r2,4(r4); std r3,0(r4)",
            "",
            "4 bytes at offset 4 on line 4, and 8 bytes on line 5",
        ),
        (
            "PPC",
            "0:r4=x;",
            "stw r3,0(r4); lhz r2,2(r4)",
            "",
            "4 bytes on line 4, and 2 bytes at offset 2 on line 5",
        ),
        ("PPC", "int v[2]; 0:r4=v;", "std r3,0(r4)", "exists (v[1]=0)", "does not fit the type of `v`"),
        ("PPC", "int x; 0:r4=x;", "stb r3,0(r4)", "exists (x=0)", "whose other bytes matter"),
        ("PPC", "int x=1; 0:r4=x;", "lbz r3,0(r4)", "", "whose other bytes matter"),
        ("PPC", "int x=-1; 0:r4=x;", "ld r3,0(r4)", "", "on line 2, declare `x`"),
        ("X86_64", "", "movnti %eax,(x)", "", "its ordering is not modelled"),
    ];
    for (arch, init, code, question, cause) in cases {
        let message = refusal(arch, init, code, question);
        assert!(message.contains(cause), "{code}: {message}");
    }
}

#[test]
fn a_dependency_passes_through_the_stack_and_through_fields() {
    let passing = |link: &str| {
        let reader = format!("lwz r5,0(%y); {link}; lwzx r6,r7,%x");
        verdict(
            &ppc(&["stw %one,0(%x); lwsync; stw %one,0(%y)", &reader], "exists (1:r5=1 /\\ 1:r6=0)"),
            "power",
        )
    };
    assert_eq!(passing("stw r5,-4(r1); lwz r8,-4(r1); xor r7,r8,r8"), Never);
    assert_eq!(passing("stw r5,-4(r1); stw %one,-4(r1); lwz r8,-4(r1); xor r7,r8,r8"), Sometimes);
    assert_eq!(passing("cmpw cr7,r5,r5; bne- cr7,$+4; isync"), Never);
    assert_eq!(passing("cmpw cr7,r5,r5; bne- cr0,$+4; isync"), Sometimes);
    assert_eq!(passing("cmpwi r5,9; beqlr; isync"), Never);
    assert_eq!(passing("addic r8,r5,0; li r9,0; addze r7,r9"), Never);
}

#[test]
fn a_locked_access_to_the_stack_is_a_barrier() {
    for (between, expected) in
        [("lock orq $0,(%rsp)", Never), ("pushq %rbx; xchgq %rbx,(%rsp)", Never), ("pushq %rbx", Sometimes)]
    {
        let threads = [("x", "y"), ("y", "x")]
            .map(|(own, other)| format!("movl $1,({own}); {between}; movl ({other}),%eax"));
        let text = machine("X86_64", "", &[&threads[0], &threads[1]], "exists (0:rax=0 /\\ 1:rax=0)");
        assert_eq!(verdict(&text, "tso"), expected, "{between}");
    }
}

#[test]
fn a_stack_that_is_not_plainly_private_is_refused() {
    let cases = [
        ("pushq %rax; movq %rsp,(p)", "at a fixed offset"),
        ("pushq %rax; movl (%rsp,%rcx,4),%eax", "at a fixed offset"),
        ("pushq %rax; movl %eax,4(%rsp)", "overlaps another, on line 4"),
        ("movl 8(%rsp),%eax", "that nothing writes"),
    ];
    for (code, cause) in cases {
        let message = refusal("X86_64", "", code, "");
        assert!(message.contains(cause), "{code}: {message}");
    }
}

#[test]
fn data_and_traps_are_faults_only_if_a_run_reaches_them() {
    let fault = |code| agreed(&ppc(&[code], ""), "power").fault.map(|fault| fault.error.message);
    assert_eq!(fault("blr; .long 0"), None);
    assert!(fault(".long 0x7c2004ac").unwrap().contains("data in the code"));
    assert!(fault("trap").unwrap().contains("a trap"));
}

#[test]
fn a_verdict_that_cannot_be_meant_has_a_warning() {
    let warnings = |reader: &str, question: &str| {
        let text =
            machine("PPC", "0:r4=flag; 1:r4=flag; 1:r5=spare;", &["li r1,1; stw r1,0(r4)", reader], question);
        agreed(&text, "power")
            .warnings
            .iter()
            .map(|warning| warning.to_string())
            .collect::<Vec<_>>()
            .join("\n")
    };
    let read = "lwz r1,0(r4)";
    assert_eq!(warnings(read, "locations [other; 1:r9;] exists (flag=1 /\\ 1:r1=1)"), "");
    assert_eq!(
        warnings(read, "exists (falg=1 \\/ falg=2)"),
        "line 6: no code uses the location `falg` (did you mean `flag`?)"
    );
    assert!(warnings(read, "exists (spare=1)").contains("the location `spare`"));
    assert!(warnings(read, "exists (1:r7=1)").contains("no code of P1 sets or uses the register `r7`"));
    assert!(warnings(read, "filter (1:r1=5) exists (flag=1)").contains("no run passes the filter"));
    assert!(warnings("L:; b L", "exists (flag=1)").contains("no run ends"));
}
