//! The logs of herd7 and litmus7.

use crate::assert_error;
use overtake_litmus::log::{self, Block, Observation};

const HERD: &str = "Test A:b Allowed
States 2
[x]=0x10; 0:r1=-1; v={1, 0x2}; v[1]=y;
[x]=010; 0:r1=0; v={0,0}; v[1]=y+4;
Loop Ok
Witnesses
Positive: 1 Negative: 1
Condition exists ([x]=16)
Observation A:b Sometimes 1 1
Time A:b 0.00
Hash=NOHASH

";

const HARDWARE: &str = "% Results for B.litmus %
PPC B
(*
Test of two stores
*)
{
0:r2=x;
}
Test B Allow
Histogram (2 states)
441338705903:> x=1;
7     *>x=2;
??

Witnesses
Condition exists (x=2) is validated
Hash=0
";

fn states(block: &Block) -> Vec<String> {
    let pairs =
        |state: &log::State| state.values.iter().map(|(place, value)| format!("{place}={value};")).collect();
    block.states.iter().map(pairs).collect()
}

#[test]
fn a_herd7_block_is_sorted_and_normalised() {
    let [block] = &log::parse(HERD).unwrap()[..] else { panic!() };
    assert_eq!(states(block), ["0:r1=-1;v={1,2};v[1]=y;x=16;", "0:r1=0;v={0,0};v[1]=y+4;x=10;"]);
    assert_eq!((block.name.as_str(), block.line, block.looped), ("A:b", 1, true));
    assert_eq!((block.observation, block.states[0].count), (Some(Observation::Sometimes), None));
}

#[test]
fn a_hardware_block_has_counts() {
    let [block] = &log::parse(HARDWARE).unwrap()[..] else { panic!() };
    assert_eq!(states(block), ["x=1;", "x=2;"]);
    assert_eq!([block.states[0].count, block.states[1].count], [Some(441_338_705_903), Some(7)]);
    assert_eq!((block.line, block.observation, block.looped), (9, None, false));
}

#[test]
fn a_state_may_end_with_a_comment() {
    let commented = HARDWARE.replace("x=2;", "x=2; # seen on one machine only");
    assert_eq!(log::parse(&commented).unwrap(), log::parse(HARDWARE).unwrap());
}

#[test]
fn short_blocks_may_share_a_name_and_observe_nothing() {
    let text =
        "Test A Allowed\nStates 1\n\nObservation A Always 1 0\n\nTest A\nStates 0\nObservation A Never 0 0";
    let blocks = log::parse(text).unwrap();
    assert_eq!(blocks.iter().map(states).collect::<Vec<_>>(), [vec![""], vec![]]);
    assert_eq!(log::parse("\n").unwrap(), []);
}

#[test]
fn a_block_cut_anywhere_is_an_error() {
    let verdict_read = HERD.find(" 1 1\nTime").unwrap();
    for length in 1..verdict_read {
        assert!(log::parse(&HERD[..length]).is_err(), "{}", &HERD[..length]);
    }
    for length in "Test B".len()..verdict_read {
        assert!(log::parse(&format!("{HERD}{}", &HERD[..length])).is_err(), "{}", &HERD[..length]);
    }
}

#[test]
fn a_garbled_block_is_an_error() {
    let cases = [
        ("States 2", "States 3", "2:1: the block announces 3 states, but has 2"),
        ("States 2", "States 1", "4:1: expected `Ok`"),
        ("States 2", "States two", "2:1: expected `States`"),
        ("Test A:b Allowed", "Tset", "2:1: this `States` has no `Test`"),
        ("0:r1=0;", "0:r1=0", "4:15: `0 v={0,0}` is not a value"),
        ("0:r1=0;", "0:r2=0;", "4:1: this state does not have the same places"),
        ("0:r1=0;", "x=0;", "4:1: this state gives `x` twice"),
        ("0x10", "0xg", "3:5: `0xg` is not a value"),
        ("Observation A:b", "Observation C", "9:1: this `Observation` is not about `A:b`"),
        ("Sometimes", "Often", "9:17: expected `Never`"),
    ];
    for (from, to, said) in cases {
        assert_error(log::parse(&HERD.replace(from, to)), &[said]);
    }
    assert_error(log::parse(&HARDWARE.replace("7     *>", "")), &["12:1: expected a count"]);
    assert_error(log::parse("SB Allow"), &["1:1: this is not a log"]);
}

#[test]
fn a_log_is_told_from_a_kinds_file() {
    assert!([HERD, HARDWARE, "Test A Allowed"].into_iter().all(log::is_log));
    assert!(!["SB Allow\nTest Forbid\nStates Allow\n", ""].into_iter().any(log::is_log));
}
