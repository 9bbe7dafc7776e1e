//! herd7's hashes. Each one here is what herd7 7.58 printed for the test.

use overtake_litmus::Test;

fn hash(text: &str) -> String {
    Test::parse(text).unwrap().herd_hash(text).into()
}

const TESTS: [(&str, &str); 4] = [
    (
        r"PPC A
          { 0:r10=x; 0:r2=y; %p=x; 1:r2=y; x=0x10; }
          P0 | P1 ;
          li r1,-1 | in: ld r1,0,r2 ;
          stw r1,0(r10) | cmpwi cr0,r1,0 ;
          hwsync | beq in ;
          subi r3,r1,2 | b out ;
          rlwinm r4,r3,1,2,3 | extsw r5,r1 ;
          lwzx r6,r0,%p | out: ;
          filter (y=0)
          exists (1:r1=1 /\ 0:r10=x /\ 0:r3=0)",
        "31d46cb204983d77a523bf85b4c03bf2",
    ),
    (
        r"PPC Types
          { long a=-1; uint8_t b; int *p=&a; int v[2]={1,2}; *q=b; 0:r2=v[4]; }
          P0 ;
          li r1,1 ;
          locations [v[1]; b;]
          exists (a=1)",
        "b4ba14611dce9bfcb6e8bebbab58c906",
    ),
    (
        r"X86 Intel
          { x=1; 0:EBX=2; }
          P0 | P1 ;
          MOVL [x],$1 | again: CMP [x],1 ;
          LOCK INC [y] | JNE again ;
          XCHG [x],EBX | MFENCE ;
          exists (0:EBX=1)",
        "bc66784e1e54c06fbebc67085f4755d2",
    ),
    (
        r"X86_64 ATT
          { uint64_t x; 0:rbx=x; }
          P0 | P1 ;
          movq $1,0(%rbx) | lock addq $2,(x) ;
          movl (y),%eax | cmpq $0,%rax ;
          nop | je done ;
          | done: ;
          exists (0:rax=1 /\ x=3)",
        "50de1694e08481db416eb98c884d53ee",
    ),
];

#[test]
fn hashes_are_those_of_herd7() {
    for (text, wanted) in TESTS {
        assert_eq!(hash(text), wanted, "{text}");
    }
}

#[test]
fn the_name_and_the_layout_do_not_count_but_a_stated_hash_does() {
    let (text, wanted) = TESTS[0];
    assert_eq!(hash(&text.replace("PPC A", "PPC B").replace('|', " (* *) |").replace("out", "zz")), wanted);
    assert_eq!(hash(&text.replace("PPC A\n", "PPC A\nHash=0123\n")), "0123");
}
