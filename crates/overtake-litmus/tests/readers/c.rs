//! Tests in C, and the macros of a `.def` file.

use crate::{assert_error, parse, refused};
use overtake_litmus::c::Macros;
use overtake_litmus::{Test, decode};

const SAMPLE: &str = r"C sample
(* A comment of the litmus format, in which it's fine to have { or }. *)
{ int x = 1; int *p = &x; atomic_t a = ATOMIC_INIT(2); 1:r2 = x; }

P0(volatile int *x, int **p) // to the end of the line
{
	int r0, *r1 = (int *)READ_ONCE(*p); /* between (* statements */
	if (r1 && !(*r1 - -1 * 2)) r0 = 1; else if (r0) { return; } else r0 += x[0]++;
	for (int i = 0; i < 2; ++i) { do __store{once}(*x, i ? 1 : ~i); while (0); continue; }
}

P1(atomic_t *a) {
	while (__atomic_fetch_op{mb}(a, +, 1) != 0x10) break;
}

locations [x; 0:r1]
filter (0:r0=0)
exists (0:r1=x /\ ~a=3)
";

fn with_code(code: &str) -> String {
    format!("C T\n{{ }}\nP0(int *x) {{\n{code}\n}}\nexists (x=1)\n")
}

#[test]
fn a_printed_test_reads_back_the_same() {
    let test = parse(SAMPLE);
    assert_eq!(test.code.threads(), 2);
    assert_eq!(parse(&test.to_string()), test);
}

#[test]
fn a_file_from_windows_is_the_same_test() {
    let saved = format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"));
    assert_eq!(parse(&decode(saved.into_bytes()).unwrap()), parse(SAMPLE));
}

#[test]
fn a_mistake_is_on_its_line() {
    refused(&with_code("int r0 = 1\nint r1;"), &["`;`"]);
    refused(&with_code("*x = (1 + ;"), &["4:11"]);
    refused(&with_code("/* never closed"), &["4:1"]);
    assert_error(Macros::parse("one(X) __load{once}(X)\ntwo(X __load{once}(X)\n"), &["2:"]);
}

#[test]
fn code_that_is_nested_too_deep_is_refused() {
    for (open, close) in [("(", ")"), ("!", ""), ("f(", ")"), ("1 + ", ""), ("x = ", ""), ("1 ? 1 : ", "")] {
        let code = format!("{}1{};", open.repeat(20_000), close.repeat(20_000));
        assert!(Test::parse(&with_code(&code)).is_err(), "{open}");
    }
    for open in ["{", "if (1) ", "while (1) ", "if (1) ; else "] {
        assert!(Test::parse(&with_code(&open.repeat(20_000))).is_err(), "{open}");
    }
}

#[test]
fn a_damaged_test_is_refused_on_one_of_its_lines_or_reads_back_the_same() {
    for place in 0..SAMPLE.len() {
        let (before, after) = SAMPLE.split_at(place);
        for text in [
            before.to_owned(),
            format!("{before}{}", &after[1..]),
            format!("{before}*{after}"),
            format!("{before}é{after}"),
        ] {
            match Test::parse(&text) {
                Ok(test) => assert_eq!(parse(&test.to_string()), test, "{text}"),
                Err(error) => assert!(error.at.line as usize <= text.split('\n').count(), "{text}"),
            }
        }
    }
}
