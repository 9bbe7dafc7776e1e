//! Headers, initial values and machine code.

use crate::{MP, parse};
use overtake_litmus::machine::{Address, Constant, Instruction, Operand, Part, Register, Statement};
use overtake_litmus::{Code, Literal, Place, Test, Type};
use std::path::Path;

fn instructions(arch: &str, rows: &str) -> Vec<Instruction> {
    let Code::Machine(threads) = parse(&format!("{arch} t {{}} P0; {rows}")).code else { unreachable!() };
    let instruction =
        |statement| if let Statement::Instruction(found) = statement { Some(found) } else { None };
    threads.into_iter().flatten().filter_map(instruction).collect()
}

fn operands(arch: &str, row: &str) -> Vec<Operand> {
    instructions(arch, row)[0].operands.to_vec()
}

fn whole(name: &str) -> Register {
    Register { name: name.into(), part: Part::Whole }
}

#[test]
fn a_clean_test_prints_as_written() {
    assert_eq!(parse(MP).to_string(), MP);
}

#[test]
fn spelling_and_layout_change_nothing() {
    let changes = [
        ("PPC MP", "\n\n(* first *)\nppc\tMP.litmus (Alias)"),
        ("PPC MP\n", "PPC MP(Alias) "),
        ("PPC MP\n", "PPC MP"),
        ("passing\"\n", "passing\n"),
        ("passing\"\n", "passing\"\n(a remark) \"{\" (* { *)\n"),
        ("0:r2=x; 0:r4=y;", "P0:R2 = x ; (* } ; *) 0 : r4=&y;;"),
        ("x;\n}", "x\n};"),
        ("li r1,1 ", "LI\tR1 , 0x1 (* exists | ; (* nested *) *)"),
        ("lwsync ", "com \"a | b; c\" | ;\n lwsync"),
        ("L:           ;\n              | lwz", "L: lwz"),
        ("exists (1:r1=1 /\\ 1:r3=0)\n", "exists P1:r1==1/\\1:R3=0"),
        (
            "exists (1:r1=1 /\\ 1:r3=0)\n",
            "final (1:r1=1 /\\ 1:r3=0);\nwith a: ~exists; b: forall;\n<< (* { >> <<>>",
        ),
        ("\n", "\r\n"),
    ];
    for (from, to) in changes {
        assert!(MP.contains(from), "{from}");
        assert_eq!(parse(&MP.replace(from, to)), parse(MP), "{to}");
    }
}

#[test]
fn a_name_may_hold_any_character() {
    for name in ["a:b", "MP+[fr-rf]", "<script>alert(1)</script>", "\"q\"", "it's\"", "écrit", "2+2W"] {
        assert_eq!(parse(&MP.replace("PPC MP", &format!("PPC {name}"))).name, name);
    }
}

#[test]
fn two_dashes_stand_for_the_name_of_the_file() {
    let name = |text: &str| Test::parse_file(text, Path::new("dir/my test.litmus")).unwrap().name;
    assert_eq!(name("PPC -- {} P0;"), "my_test");
    assert_eq!(name(MP), "MP");
}

#[test]
fn a_title_may_hold_anything() {
    for title in ["exists { | ; } (* P0", "the \"MP\" shape", "two\nlines", "a=b"] {
        assert_eq!(parse(&MP.replace("Message passing", title)).title.as_deref(), Some(title));
    }
}

#[test]
fn the_header_keeps_its_keys() {
    let test = parse("PPC t\nCycle = Rfe {x} Fre \nRelax=\nUnroll=3 (* passes *)\n{} P0;");
    assert_eq!(test.info, [("Cycle".into(), "Rfe {x} Fre".into()), ("Relax".into(), "".into())]);
    assert_eq!(test.unroll, Some(3));
}

#[test]
fn declarations_have_types_lengths_and_values() {
    let test = parse(
        "PPC t { uint8_t c; [x]=-1; int *p=&q; *s; int64_t v[2]={0xffffffffffffffff,x}; %a=v[8]; long 0:lr; } P0;",
    );
    let integer = |bytes, signed| Some(Type::Integer { bytes, signed });
    let memory = |name: &str| Place::Memory(name.into());
    let address = |name: &str, offset| Literal::Address(name.into(), offset);
    let found: Vec<_> =
        test.init.into_iter().map(|init| (init.place, init.ty, init.length, init.values.to_vec())).collect();
    let expected = [
        (memory("c"), integer(1, false), None, vec![]),
        (memory("x"), None, None, vec![Literal::Int(-1)]),
        (memory("p"), Some(Type::Pointer), None, vec![address("q", 0)]),
        (memory("s"), Some(Type::Pointer), None, vec![]),
        (memory("v"), integer(8, true), Some(2), vec![Literal::Int(-1), address("x", 0)]),
        (Place::Symbolic("%a".into()), None, None, vec![Literal::Element("v".into(), 8)]),
        (Place::Register(0, "LR".into()), integer(4, true), None, vec![]),
    ];
    assert_eq!(found, expected);
}

#[test]
fn powerpc_operands() {
    let register = |name| Operand::Register(whole(name));
    assert_eq!(operands("PPC", "stw r1,0,r5;"), [register("r1"), Operand::Immediate(0), register("r5")]);
    assert_eq!(operands("PPC", "lwz R31,-4(%x0);"), [register("r31"), Operand::Indirect(whole("%x0"), -4)]);
    assert_eq!(operands("PPC", "beq CR1,.L0; .L0:;"), [register("cr1"), Operand::Label(".L0".into())]);
    assert_eq!(operands("PPC", "b final; final: sync;"), [Operand::Label("final".into())]);
    assert_eq!(instructions("PPC", "STWCX. r1,r0,r2;")[0].mnemonic, "stwcx.");
}

#[test]
fn intel_operands() {
    assert_eq!(operands("X86", "MOV [sf],$-2;"), [Operand::Location("sf".into()), Operand::Immediate(-2)]);
    assert_eq!(
        operands("X86", "mov eax,[ebx-4];"),
        [Operand::Register(whole("EAX")), Operand::Indirect(whole("EBX"), -4)]
    );
}

#[test]
fn att_operands() {
    let part = |name: &str, part| Register { name: name.into(), part };
    assert_eq!(
        operands("X86_64", "movb %AH,(x);"),
        [Operand::Register(part("rax", Part::High8)), Operand::Location("x".into())]
    );
    let indexed = Operand::Address(Box::new(Address {
        displacement: Constant { offset: 8, ..Constant::default() },
        base: Some(whole("rax")),
        index: Some((part("r9", Part::Low32), 4)),
    }));
    assert_eq!(operands("X86_64", "nopl %cs:8(%rax,%r9d,4);"), [indexed]);
}

#[test]
fn lock_is_a_prefix_with_or_without_its_semicolon() {
    let found = instructions("X86", "LOCK; XADD [x],EAX; lock xadd [x],EAX; xadd [x],EAX;");
    assert_eq!(found.iter().map(|instruction| instruction.locked).collect::<Vec<_>>(), [true, true, false]);
    assert_eq!(found[0], found[1]);
}

#[test]
fn columns_count_characters() {
    let at = instructions("PPC", "\n(* é\néé *) sync;")[0].at;
    assert_eq!((at.line, at.column), (3, 7));
}
