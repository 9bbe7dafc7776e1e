//! Names, families and the suite.

use overtake_generate::{Member, families, family, suite, test};
use overtake_litmus::{Arch, Test};
use std::collections::BTreeSet;
use std::path::Path;

fn ppc(words: &str) -> Test {
    test(Arch::Ppc, &[words], None).unwrap()
}

fn names(members: &[Member]) -> Vec<&str> {
    members.iter().map(|member| member.test.name.as_str()).collect()
}

#[test]
fn every_rotation_gets_the_name_of_the_field() {
    for (cycle, name) in [
        ("PodWR Fre PodWR Fre", "SB"),
        ("LwSyncdWW Rfe DpAddrdR Fre", "MP+lwsync+addr"),
        ("Rfe SyncdRR Fre Rfe SyncdRR Fre", "IRIW+syncs"),
        ("PodWW Coe EieiodWW Coe", "2+2W+eieio+po"),
        ("DpDatadW Rfe DpCtrlIsyncdW Rfe", "LB+ctrlisync+data"),
        ("PodRW Rfe DpAddrdW Rfe SyncdRW Rfe", "3.LB+addr+sync+po"),
        ("SyncdWW Rfe DpAddrdR Fre ISyncdWR Fre", "W+RWC+sync+addr+isync"),
        ("PodWR Fre PodWR Fre PodWR Fre PodWR Fre", "4.SB"),
        ("PodWR Fre Rfe PodRR Fre PodWR Fre", "W+RR+WR+WR"),
        ("Rfi PodRR Fre Rfi PodRR Fre", "SB+rfi-pos"),
        ("DpAddrdW PodWW Rfe DpDatadW Rfe", "LB+data+addrW-po"),
        ("Rfe PosRR Fre", "W+RR+pos"),
    ] {
        let mut edges: Vec<&str> = cycle.split(' ').collect();
        for _ in 0..edges.len() {
            edges.rotate_left(1);
            assert_eq!(test(Arch::Ppc, &edges, None).unwrap().name, name, "{edges:?}");
        }
    }
}

#[test]
fn every_short_cycle_has_one_test_which_its_name_and_its_text_give_back() {
    const FROM_WRITE: &[(&str, char)] =
        &[("Rfe", 'R'), ("Wse", 'W'), ("Rfi", 'R'), ("PodWR", 'R'), ("PosWW", 'W'), ("SyncdWW", 'W')];
    const FROM_READ: &[(&str, char)] = &[
        ("Fre", 'W'),
        ("Fri", 'W'),
        ("PosRR", 'R'),
        ("DpAddrdR", 'R'),
        ("DpDatadW", 'W'),
        ("DpCtrldW", 'W'),
    ];
    let mut paths = vec![(Vec::new(), 'W')];
    let mut cycles = 0;
    for _ in 0..5 {
        let longer = paths.iter().flat_map(|(path, end): &(Vec<&str>, char)| {
            let edges = if *end == 'W' { FROM_WRITE } else { FROM_READ };
            edges.iter().map(move |&(edge, end)| ([path, &[edge][..]].concat(), end))
        });
        paths = longer.collect();
        for (path, _) in paths.iter().filter(|(_, end)| *end == 'W') {
            for arch in [Arch::Ppc, Arch::Ml] {
                let Ok(made) = test(arch, path, None) else { continue };
                assert_eq!(test(arch, &[&path[1..], &path[..1]].concat(), None).unwrap(), made);
                assert_eq!(test(arch, &[&made.name], None).unwrap(), made);
                assert_eq!(Test::parse(&made.to_string()).unwrap(), made);
                cycles += 1;
            }
        }
    }
    assert!(cycles > 1000, "{cycles}");
}

#[test]
fn a_name_keeps_its_own_order_of_threads() {
    let made = ppc("SB+lwsync+sync");
    assert_eq!(made.name, "SB+lwsync+sync");
    assert_eq!(made.title.as_deref(), Some("LwSyncdWR Fre SyncdWR Fre"));
}

#[test]
fn a_test_can_be_renamed() {
    assert_eq!(test(Arch::Ppc, &["MP"], Some("flag")).unwrap(), Test { name: "flag".into(), ..ppc("MP") });
}

#[test]
fn a_family_has_each_link_where_it_applies() {
    let members = family(Arch::Ppc, "MP", &["addr", "data", "lwsync", "po"]).unwrap();
    assert_eq!(
        names(&members),
        ["MP", "MP+lwsync+addr", "MP+lwsync+po", "MP+lwsyncs", "MP+po+addr", "MP+po+lwsync"]
    );
    assert_eq!(members[1].path, Path::new("MP/MP+lwsync+addr.litmus"));
    assert_eq!(names(&family(Arch::Ppc, "MP", &["addr"]).unwrap()), ["MP+po+addr"]);
}

#[test]
fn a_symmetric_family_has_no_test_twice() {
    let every_link: &[&str] = &[];
    assert_eq!(names(&family(Arch::X86, "SB", every_link).unwrap()), ["SB", "SB+mfence+po", "SB+mfences"]);
    // There are (8³ + 2 × 8) / 3 necklaces of three beads in eight colours.
    let in_suite = suite().unwrap().into_iter().filter(|member| member.path.starts_with("3.LB"));
    assert_eq!(in_suite.count(), 176);
}

#[test]
fn each_test_of_the_suite_is_the_one_that_its_name_gives() {
    let members = suite().unwrap();
    assert_eq!(members.iter().map(|member| &member.path).collect::<BTreeSet<_>>().len(), members.len());
    let folders: BTreeSet<&Path> = members.iter().filter_map(|member| member.path.parent()).collect();
    assert_eq!(folders, families().map(Path::new).collect());
    assert_eq!(folders.len(), 26);
    for member in members {
        assert_eq!(member.test, ppc(&member.test.name));
    }
}
