//! What could be misread, and is asked about.

use super::{
    exports::{TWO_PARTS, each_asks, followed},
    kinds::book,
};

#[test]
fn any_column_that_could_be_the_quantity_is_asked_about() {
    each_asks(&[
        ("Part,Route\nA,Saw>Lathe,200\nB,Saw>Mill,80", "--column quantity=3", TWO_PARTS),
        ("Part,WC 1,WC 2\nA,Saw,Lathe,200\nB,Saw,Mill,80", "--column quantity=4", TWO_PARTS),
        ("Part,Route,Zq\nA,Saw>Lathe,200 kpl\nB,Saw>Mill,80 kpl", "--column quantity=Zq", TWO_PARTS),
        ("Part,Route,Stk/Jahr\nA,Saw>Lathe,200\nB,Saw>Mill,80", "--column quantity=Stk/Jahr", TWO_PARTS),
        ("Part,Route,OrderSize\nA,Saw>Lathe,200\nB,Saw>Mill,80", "--column quantity=OrderSize", TWO_PARTS),
        ("A,Saw>Mill,200\nB,Mill>Saw,200", "--column quantity=none", "A 1: Saw > Mill; B 1: Mill > Saw"),
        (
            "Part,Op,WC,Zq\nA,10,Saw,200\nA,20,Mill,120\nB,10,Mill,80\nB,20,Saw,30",
            "--column quantity=none",
            "A 1: Saw > Mill; B 1: Mill > Saw",
        ),
        ("Part,Route\nA,1,4,8\nB,8,1", "", "A 1: 1 > 4 > 8; B 1: 8 > 1"),
    ]);
    let sheet = book(&[("S", "Part,WC\nA,Saw,200\nA,Lathe,200\nB,Saw,80\nB,Mill,80")]);
    assert_eq!(followed(&sheet), (TWO_PARTS.to_owned(), "--column quantity=3".to_owned()));
}
