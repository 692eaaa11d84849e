//! No bytes make the reader panic, and what it accepts is sound.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::testing::seeded;

const PIECES: [&str; 32] = [
    ",",
    ";",
    "\t",
    " ",
    "  ",
    "\n",
    "\r",
    "\"",
    "\"\"",
    "#",
    "# ",
    "sep=",
    "%",
    ".",
    "-",
    "e",
    "0",
    "1",
    "7",
    "1,000",
    "x",
    "NA",
    "é",
    "\u{a0}",
    "\u{feff}",
    "n_",
    "n_x",
    "n_y",
    "choice",
    "p_x",
    "group_size",
    "went_x",
];

fn check(bytes: &[u8], options: &ReadOptions) {
    if let Ok(data) = read_with(bytes, options) {
        assert!(data.conditions.is_sorted_by(|a, b| a < b));
        assert!(data.outcome_ranges().all(|outcomes| data.counts[outcomes].iter().sum::<f64>() > 0.0));
        let seen = data.conditions.iter().flat_map(|condition| &condition.seen);
        assert!(seen.chain(&data.counts).all(|number| number.is_finite() && number.is_sign_positive()));
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn arbitrary_bytes(
        start in select(vec![&b""[..], b"\xff\xfe", b"\x1f\x8b\x08", b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"]),
        bytes in prop::collection::vec(any::<u8>(), 0..700),
    ) {
        check(&[start, &bytes].concat(), &plain());
    }

    #[test]
    fn arbitrary_pieces_of_tables(pieces in prop::collection::vec(select(&PIECES[..]), 0..40)) {
        check(pieces.concat().as_bytes(), &plain());
    }

    #[test]
    fn decimals_are_rounded_as_the_standard_library_rounds_them(number in "0[0-9]{0,9}\\.[0-9]{0,20}(e-?[0-2])?") {
        let data = read(format!("n_x;n_y;choice\n{number};{};x", number.replace('.', ",")));
        prop_assert_eq!(&data.conditions[0].seen, &[number.parse::<f64>().unwrap(); 2]);
    }

    #[test]
    fn damaged_tables(
        layout in 0..5_usize,
        edits in prop::collection::vec((any::<Index>(), 0..3_usize, select(&PIECES[..])), 1..4),
    ) {
        let mut bytes = samples()[layout].text.as_bytes().to_vec();
        for (at, removed, piece) in edits {
            let at = at.index(bytes.len() - 2);
            bytes.splice(at..at + removed, piece.bytes());
        }
        check(&bytes, &plain());
    }

    #[test]
    fn damaged_workbooks(
        name in select(vec!["layouts.xls", "layouts.xls", "layouts.xlsx", "layouts.ods"]),
        edits in prop::collection::vec((any::<Index>(), any::<u8>()), 1..6),
    ) {
        let mut bytes = std::fs::read(workbook(name)).unwrap();
        for (at, byte) in edits {
            *at.get_mut(&mut bytes) = byte;
        }
        check(&bytes, &plain().sheet("counts"));
    }
}

#[test]
fn a_comment_is_no_header_where_its_mark_is_the_separator() {
    assert_eq!(read("sep=#\nn_x|n_y|p_x\n1|2|0.5\n# note\n"), read("n_x,n_y,p_x\n1,2,0.5"));
}
