//! What is wrong or ambiguous is refused, with its place and its mend.

use super::*;
use crate::Error;

#[track_caller]
fn refused(content: impl AsRef<[u8]>, parts: &[&str]) {
    let error = read_with(content, &plain()).unwrap_err();
    assert!(matches!(error, Error::Data(_)), "{error:?}");
    assert_says(&error.to_string(), &[&["-fish.csv"], parts].concat());
}

#[test]
fn impossible_values() {
    refused("n_x,n_y,choice\n1,2,x\n\n1,-2,x", &["line 4, column `n_y`", "`-2` is negative", "--missing=-2"]);
    refused("n_x,n_y,chose_x,chose_y\r\n1,2,3,-1", &["line 2, column `chose_y`", "`-1` is negative"]);
    refused("n_x,n_y,chose_x,chose_y\r1,2,0.5,1", &["line 2, column `chose_x`", "`0.5` is not a whole number"]);
    refused("n_x,n_y,p_x\n1,2,45", &["line 2, column `p_x`", "`45` is above 1", "p_x (%)"]);
    refused("n_x,n_y,p_x\n1,2,145%", &["`145%` is above 100%"]);
    refused("n_x,n_y,p_x\n1,2,-0.1", &["`-0.1` is negative"]);
    refused("group_size,went_x\n4,5", &["line 2, column `went_x`", "`5` is more than the group_size of 4"]);
    refused("group_size,went_x\n0,0", &["column `group_size`", "1 to 250"]);
    for cell in ["inf", "1e999", "few", "#DIV/0!", ".", "1 2", "1.2.3", "50%", "--1"] {
        refused(format!("n_x,n_y,choice\n{cell},2,x"), &["line 2, column `n_x`", &format!("`{cell}` is not a number")]);
    }
    refused("n_x;n_y;choice\n01.05.2024;2;x", &["looks like a date"]);
}

#[test]
fn unknown_choice_codes() {
    refused("n_x,n_y,choice\n1,2,1\n1,2,2", &["line 3, column `choice`", "`2` is not a choice code", "--choices"]);
    refused("n_x,n_y,choice\n1,2,L", &["`L` is not a choice code", "--chose-x-when"]);
    refused("n_x,n_y,choice\n1,2,x\n1,2,0", &["line 3", "`0`", "`x`, `y`"]);
    refused("n_left,n_right,choice\n1,2,1", &["`1` is none of the choice codes `left`, `right`"]);
}

#[test]
fn ambiguous_numbers() {
    let ambiguous = |rows: &str, cell: &str| {
        refused(
            format!("n_x;n_y;chose_x;chose_y\n{rows}"),
            &["line 2", &format!("`{cell}` is ambiguous"), "--decimal"],
        );
    };
    ambiguous("1,234;0;1;1\n800;0;1;1", "1,234");
    ambiguous("1.234;0;1;1\n800;0;1;1", "1.234");
    ambiguous("1,234;0.5;1;1", "1,234");
    ambiguous("1.234;0,5;1;1", "1.234");
    ambiguous("1;0;1,000;1", "1,000");
    ambiguous("0,5;0;1,200;1", "1,200");
    refused("n_x,n_y,p_x (%)\n1,2,0.45\n2,1,0.6", &["says percent, but no value is above 1"]);
}

#[test]
fn repeated_headers() {
    refused("n_x,n_y,choice,choice\n1,2,x,y", &["line 1", "repeated: column 3 is `choice` and column 4 is `choice`"]);
    refused("n_x,N.X,n_y,choice\n1,2,3,x", &["repeated: column 1 is `n_x` and column 2 is `N.X`"]);
    refused("n_a,N.A,n_b,choice\n1,2,3,a", &["repeated"]);
    refused("n_x,n_y,choice\n1,2,x\n\u{feff}n_x,n_y,choice\n1,2,y", &["line 3", "the header is repeated here"]);
    refused("0,1,x\n1,2,y\nn_x,n_y,choice", &["line 1", "looks like data", "line 3"]);
}

#[test]
fn ragged_rows() {
    refused("n_x,n_y,choice\n1,2,x\n1,2\n", &["line 3", "`1,2` has 2 cells where 3 are expected"]);
    refused("n_x,n_y,choice\n1,2,x\n1,2,x,y\n3,4,x", &["line 3", "4 cells where 3"]);
    // Bare decimal commas, and a last column without a header, both look a little like row names.
    refused("n_x,n_y,p_x\n0,0,0,5\n1,0,0,1\n2,0,0,1", &["line 2", "4 cells where 3"]);
    refused("n_x,n_y,chose_x,chose_y\n1,0,3,4,7\n2,0,5,1,6\n4,0,5,1,6", &["line 2", "5 cells where 4"]);
    refused("n_x,n_y,p_x,,\n1,2,0,5,,", &["line 2", "6 cells where 3"]);
    refused("n_x,n_y,p_x,note\n1,0,1,\n2,0,0,5,", &["line 3", "5 cells where 4"]);
    refused("id,n_x,n_y,choice\n#1,1,2,x\n#2,1,2", &["line 3", "3 cells where 4"]);
    refused("id,n_x,n_y,choice\n1,1,2,x\n#2,1,2,x", &["line 3", "only some rows start with `#`"]);
}

#[test]
fn quotes_never_swallow_rows() {
    refused("n_x;\"n_y;choice\n1;2;x", &["line 1", "column 2 is never closed"]);
    let table =
        |first: &str, second: &str| format!("n_x,n_y,choice,note\n1,2,x,{first}\n1,2,y,\n1,2,y,{second}\n1,2,x,\n");
    refused(table("\"big", ""), &["line 2", "column 4 is never closed"]);
    refused(table("\"big", "\"small"), &["line 2", "column 4 is not closed at the end"]);
    refused(table("\"", "\""), &["line 2", "column 4 is not closed at the end"]);
}

#[test]
fn no_rows_left() {
    refused("", &["empty"]);
    refused("n_x,n_y,choice\n", &["no rows below the header"]);
    refused("n_x,n_y,choice\n1,2,NA\n1,,x", &["no rows are left", "column `choice` at line 2"]);
    refused("group_size,went_x,groups\n2,1,0", &["no rows are left", "zero trials"]);
}

#[test]
fn unclear_layouts() {
    refused(
        "Title\nfish;num_x;num_y;choise\na;1;2;x",
        &["line 2", "`fish`, `num_x`, `num_y`, `choise`", "--column choice=choise"],
    );
    refused("1,2,x\n3,4,y", &["match no layout", "--column n_x=HEADER"]);
    refused("n_x,n_y,choice,chose_x,chose_y\n1,2,x,1,0", &["both `chose_y` and `choice`"]);
    refused("group_size,n_x,n_y,went_x\n2,1,0,1", &["--column replicas_x=n_x"]);
    refused("group_size,replicas_x,replica_y,went_x\n2,1,1,1", &["--column replicas_y=replica_y"]);
    refused("group_size,type_x,went_x\n2,big,1", &["no column gives their number"]);
}

#[test]
fn damaged_and_foreign_files() {
    let packed = gzip(format!("n_x,n_y,choice\n{}", (0..2000).map(|n| format!("{n},1,x\n")).collect::<String>()));
    for length in [5, packed.len() / 2, packed.len() - 1] {
        refused(&packed[..length], &["cut short or damaged"]);
    }
    refused(b"n_x,n_y,choice\n1,2,x\n\0\0\0\0", &["line 3", "zero byte"]);
    refused(b"BZh91AY&SY", &["bzip2"]);
}

#[test]
fn limits() {
    refused(format!("n_x,n_y,choice\n{}", "1".repeat(2 << 20)), &["line 2", "limit of 1 MiB"]);
    refused(format!("n_x,n_y,choice{}\n1,2,x", ",a".repeat(20_000)), &["line 1", "limit of 16384 columns"]);
    refused("group_size,went_x\n251,0", &["1 to 250"]);
    refused(format!("n_x,n_y,choice{}", "\n".repeat(3 << 20)), &["empty lines"]);
    let options = |count: usize| {
        format!("{}choice\n{}0", (0..count).map(|n| format!("n_{n},")).collect::<String>(), "1,".repeat(count))
    };
    assert_eq!(read(options(16)).option_count(), 16);
    refused(options(17), &["17 columns", "limit is 16"]);
    let types: String = (0..17).map(|kind| format!("2,1,t{kind},0\n")).collect();
    refused(format!("group_size,replicas_x,type_x,went_x\n{types}"), &["line 18", "limit of 16 replica types"]);
}

#[test]
fn limit_on_conditions() {
    let rows: String = (0..=crate::data::MAX_CONDITIONS).map(|n| format!("{n},0,x\n")).collect();
    refused(format!("n_x,n_y,choice\n{rows}"), &["line 1000002", "limit of 1000000 distinct conditions"]);
}

#[test]
fn limit_on_a_workbook_unpacked() {
    let mut bytes = std::fs::read(workbook("layouts.xlsx")).unwrap();
    // The unpacked size is 24 bytes into an entry of the archive's directory.
    let entry = memchr::memmem::find(&bytes, b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    refused(bytes, &["limit of 512 MiB"]);
}

#[test]
fn messages_hold_no_terminal_codes() {
    let message = read_with("n_x,n_y,choice\n\x1b[2J,2,x", &plain()).unwrap_err().to_string();
    assert!(!message.contains('\x1b') && message.contains("\\u{1b}[2J"), "{message}");
    refused("group_size,replicas_x,type_x,went_x\n2,1,\x1b[2J,0", &["line 2", "control character"]);
}
