//! What is refused, and in which words.

use overtake_generate::{family, test};
use overtake_litmus::Arch;

#[track_caller]
fn assert_refused(arch: Arch, words: &str, expected: &str) {
    let message = test(arch, &[words], None).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn an_unknown_word_gets_the_nearest_valid_one() {
    assert_refused(Arch::Ppc, "LwsyncdWW Rfe", "unknown edge `LwsyncdWW` (did you mean `LwSyncdWW`?)");
    assert_refused(Arch::Ppc, "DpDatadR Fre", "unknown edge `DpDatadR`");
    assert_refused(Arch::Ppc, "IRWI+syncs", "unknown family `IRWI` (did you mean `IRIW`?)");
    assert_refused(Arch::Ppc, "MP+lwsnyc+addr", "unknown link `lwsnyc` (did you mean `lwsync`?)");
}

#[test]
fn the_ends_of_edges_must_meet() {
    assert_refused(
        Arch::Ppc,
        "PodWW Fre PodWR Fre",
        "`PodWW` ends at a write, but `Fre` after it starts at a read",
    );
    assert_refused(Arch::Ppc, "PodWW Rfe PodRR", "`PodRR` ends at a read, but `PodWW`");
    assert_refused(Arch::Ppc, "MP+addr+po", "`addr` cannot go from a write to a write");
    assert_refused(Arch::Ppc, "MP+po+rfi-fri", "`rfi` cannot go from a read to a read");
    assert_refused(Arch::Ppc, "LB+po+data-addr", "`addr` cannot follow `data`");
}

#[test]
fn impossible_cycles_say_why() {
    assert_refused(Arch::Ppc, "", "a cycle needs edges");
    assert_refused(Arch::Ppc, "PodWR PodRR Fre", "to leave a thread and come back");
    assert_refused(Arch::Ppc, "Rfe PodRR Fre", "only one edge changes location");
    assert_refused(Arch::Ppc, "Rfe Fre", "a write would come before itself");
    assert_refused(Arch::Ppc, "WR+RW", "no edge goes from the read of `WR` to that of `RW`");
}

#[test]
fn a_name_must_settle_its_cycle() {
    assert_refused(Arch::Ppc, "MP+sync", "`MP` takes 2 links, but `MP+sync` has 1");
    assert_refused(Arch::Ppc, "LB+po+addr-po", "write `addrR-po` or `addrW-po`");
}

#[test]
fn a_language_refuses_the_links_that_it_lacks() {
    assert_refused(Arch::X86, "MP+po+addr", "X86 has no `addr` (it has po, mfence)");
    assert_refused(Arch::Ppc, "SB+mfences", "PPC has no `mfence`");
    assert_refused(Arch::Ml, "MP+sync+ctrlisync", "ML has no `ctrlisync`");
    assert_refused(Arch::Ml, "Rfe DpAddrsR Fre", "ML has no dependency between accesses to one location");
    assert!(family(Arch::X86, "SB", &["po", "addr"]).is_err());
}

#[test]
fn sizes_have_limits() {
    assert!(test(Arch::Ppc, &["32.SB"], None).is_ok());
    for words in ["33.SB", "9999999999999999999.SB", &"PodWR Fre ".repeat(33)] {
        assert_refused(Arch::Ppc, words, "the limit is 64 edges");
    }
    let reads = |count| format!("PodWW Rfe {} Fre", "PodRR ".repeat(count));
    assert_refused(Arch::X86, &reads(6), "P1 needs more than the 6 registers of X86");
    assert_refused(Arch::Ppc, &reads(15), "P1 needs more than the 31 registers of PPC");
    let message = family(Arch::Ppc, "30.LB", &["po", "sync"]).unwrap_err().message;
    assert!(message.contains("more than 20000 combinations"), "{message}");
}

#[test]
fn a_given_name_must_suit_a_file() {
    for name in ["", "two words", "a/b", "..", "-x"] {
        assert!(test(Arch::Ppc, &["MP"], Some(name)).is_err(), "{name}");
    }
}

#[test]
fn odd_names_are_refused() {
    for name in ["+", "MP+", "MP++", "MP+s", "MP+-+-", "MP+é+é", "é", "0.SB", "1.SB", "W+W", "MP+poR+po"] {
        assert!(test(Arch::Ppc, &[name], None).is_err(), "{name}");
    }
}
