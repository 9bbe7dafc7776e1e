//! What each reader makes of good input, and what it says of bad input.

mod c;
mod compilers;
mod conditions;
mod errors;
mod files;
mod hashes;
mod limits;
mod logs;
mod machine;
mod ml;
mod punctuation;

use overtake_litmus::{Error, Test};

#[track_caller]
fn parse(text: &str) -> Test {
    Test::parse(text).unwrap_or_else(|error| panic!("{}", error.render("test", text)))
}

/// An error as `line:column: message (help)`.
fn described(error: Error) -> String {
    let help = error.help.map(|help| format!(" ({help})")).unwrap_or_default();
    format!("{}:{}: {}{help}", error.at.line, error.at.column, error.message)
}

/// Checks that `result` is an error whose description holds each of `parts`.
#[track_caller]
fn assert_error<T: std::fmt::Debug>(result: Result<T, Error>, parts: &[&str]) {
    let said = described(result.expect_err(parts[0]));
    for part in parts {
        assert!(said.contains(part), "`{part}` is not in: {said}");
    }
}

#[track_caller]
fn refused(text: &str, parts: &[&str]) {
    assert_error(Test::parse(text), parts);
}

const MP: &str = r#"PPC MP
"Message passing"
{
0:r2=x; 0:r4=y;
1:r2=y; 1:r4=x;
}
 P0           | P1           ;
 li r1,1      | lwz r1,0(r2) ;
 stw r1,0(r2) | cmpw r1,r1   ;
 lwsync       | beq L        ;
 stw r1,0(r4) | L:           ;
              | lwz r3,0(r4) ;
exists (1:r1=1 /\ 1:r3=0)
"#;
