//! The spellings of a time.

use super::*;
use crate::data::DateOrder;

fn timed() -> ReadOptions {
    plain().sequence(&["trial"]).order("t")
}

fn minute() -> ReadOptions {
    timed().window("60").unwrap()
}

fn log(times: &[&str]) -> String {
    times.iter().fold("trial;t;choice\n".to_owned(), |text, time| format!("{text}1;{time};x\n"))
}

#[track_caller]
fn seen(times: &[&str], options: &ReadOptions) -> Vec<f64> {
    seen_by_row(log(times), options).iter().map(|seen| seen[0]).collect()
}

/// For three times in reverse, of which the second is a minute after the first and the third just over that again.
const A_MINUTE_APART: [f64; 3] = [0.0, 1.0, 0.0];

#[test]
fn every_spelling_gives_the_same_counts() {
    let spellings = [
        ["121", "60", "0"],
        ["120,6", "60,5", "0,5"],
        ["10:01:01", "10:00:00", "9:59:00"],
        ["0:02:00.501", "0:01:00.5", "0:00:00,500"],
        ["2:00.6", "1:00.5", "0:00.5"],
        ["0:01:01", "0:00:00", "-0:01:00"],
        ["24:01:01", "24:00:00", "23:59:00"],
        ["12:01:01 PM", "12:00 p.m.", "11:59:00am"],
        ["2024-03-01T00:01:01", "2024-03-01", "2024-02-29 23:59"],
        ["2024-03-31T03:01:01+02:00", "2024-03-31T01:00:00Z", "2024-03-31 01:59:00 +0100"],
        ["2025/1/1 0:01:01", "2025/1/1 0:00:00", "2024/12/31 23:59:00"],
        ["2024:03:01 00:01:01", "2024:03:01 00:00:00", "2024:02:29 23:59:00"],
        ["01.03.2024 00:01:01", "01.03.2024 00:00", "29.02.2024 23:59"],
        ["3/1/2024 12:01:01 AM", "3/1/2024 12:00 AM", "2/29/2024 11:59 PM"],
        ["Fri, 1 Mar 2024 00:01:01", "March 1st, 2024 at 0:00", "29-Feb-24 23:59"],
        ["20240301_000101", "20240301000000", "20240229T235900"],
        ["03/04/2024 10:02:01", "03/04/2024 10:01:00", "03/04/2024 10:00:00"],
    ];
    for times in spellings {
        assert_eq!(seen(&times, &minute()), A_MINUTE_APART, "{times:?}");
    }
    assert_eq!(seen(&spellings[2], &timed().window("0:01:00").unwrap()), A_MINUTE_APART);
    assert_eq!(seen(&["2:01", "1:00", "0:00"], &timed().window("1:00").unwrap()), A_MINUTE_APART);
}

#[test]
fn a_date_and_a_time_may_stand_apart() {
    for [first, second] in [["2024-02-29", "2024-03-01T00:00:00Z"], ["20240229", "20240301"], ["1", "2"]] {
        let text = format!("trial,day,t,choice\n1,{second},0:01:01,x\n1,{second},1899-12-31 0:00,x\n1,{first},23:59,x");
        assert_eq!(seen_by_row(text, &minute().order("day,t")), A_MINUTE_APART.map(|seen| [seen, 0.0]));
    }
}

#[test]
fn a_workbook_has_times_of_its_own() {
    for name in ["faults.xlsx", "faults.xls", "faults.ods", "calculated.xlsx", "calculated.xls", "calculated.ods"] {
        for column in ["clock", "moment"] {
            let file = std::fs::read(workbook(name)).unwrap();
            let found = seen_by_row(file, &minute().order(column).sheet("times"));
            assert_eq!(found, A_MINUTE_APART.map(|seen| [seen, 0.0]), "{name}, {column}");
        }
    }
}

#[test]
fn an_ambiguous_date_is_not_guessed() {
    let times = ["03/04/2024 10:00", "04/03/2024 10:00"];
    assert_refused(log(&times), &timed(), &["column `t`", "ambiguous", "`--dates dmy` or `--dates mdy`"]);
    assert_eq!(seen(&times, &timed().dates(DateOrder::Dmy)), [1.0, 0.0]);
    assert_eq!(seen(&times, &timed().dates(DateOrder::Mdy)), [0.0, 1.0]);
    assert_refused(log(&["13/04/24", "14/04/24"]), &timed(), &["`--dates dmy` or `--dates ymd`"]);
    assert_refused(log(&["13/04/2024", "04/13/2024"]), &timed(), &["line 3", "cannot both be dates"]);
    assert_refused(log(&["13/04/2024"]), &timed().dates(DateOrder::Mdy), &["line 2", "check --dates"]);
    assert_refused(log(&["10.11.30", "10.12.02"]), &timed(), &["may be a date or a clock time"]);
}

#[test]
fn a_clock_that_starts_again_is_not_guessed() {
    let past_midnight = [
        ["23:59:30", "00:00:10"],
        ["23:59", "0:01"],
        ["11:59 pm", "12:01 am"],
        ["1899-12-31 23:59", "1899-12-31 0:01"],
    ];
    for times in past_midnight {
        assert_refused(log(&times), &timed(), &["line 2, column `t`", "pass midnight", "--order DATE,TIME"]);
    }
    assert_refused(log(&["12:59:30", "1:00:10"]), &timed(), &["12-hour clock"]);
    assert_eq!(seen(&["06:00:00", "12:00:00", "19:00:00"], &timed()), [0.0, 1.0, 2.0]);
    assert_eq!(seen(&["0:05", "23:10", "31:00"], &timed()), [0.0, 1.0, 2.0]);
}

#[test]
fn times_and_windows_must_agree_in_form() {
    let mixed = [["59:30", "1:00:10"], ["10:00:00", "36001"], ["2024-03-01 10:00Z", "2024-03-01 10:01"]];
    for times in mixed {
        assert_refused(log(&times), &timed(), &["line 3, column `t`", "write all times in one form"]);
    }
    for cell in ["noon", "10:61", "13:00 pm", "2024-02-30", "00:01:15:12", "10:00 CET", "1:2:3.", "é:", "::"] {
        assert_refused(log(&[cell]), &timed(), &["line 2, column `t`", "is no time"]);
    }
    assert_refused(log(&["1:15"]), &minute(), &["hours and minutes, or minutes and seconds", "--window 1:30"]);
    assert_refused(log(&["10:01:15"]), &timed().window("1:00").unwrap(), &["give it in seconds"]);
    assert_refused(log(&["75"]), &timed().window("1:00").unwrap(), &["as a number in their unit"]);
}

#[test]
fn numbers_that_are_clock_times_get_a_warning() {
    let said = |times: &[&str]| warnings(&read_with(log(times), &minute()).unwrap());
    assert_says(&said(&["45352.41667", "45352.4201"]), &["a spreadsheet's count of days"]);
    let clock = Vec::from_iter((0..30).map(|at| (101_500 + at * 13 / 60 * 100 + at * 13 % 60).to_string()));
    assert_says(&said(&Vec::from_iter(clock.iter().map(String::as_str))), &["without their colons"]);
    let seconds = Vec::from_iter((0..30).map(|at| (36_900 + at * 13).to_string()));
    assert_eq!(said(&Vec::from_iter(seconds.iter().map(String::as_str))), "");
}

#[test]
fn a_clock_that_may_start_again_gets_a_warning() {
    let said = |times: &[&str]| warnings(&read_with(log(times), &minute()).unwrap());
    assert_says(&said(&["59:40.0", "59:55.5", "00:10.2"]), &["line 2 may pass a full hour"]);
    assert_says(&said(&["2024-03-01 12:59:00", "2024-03-01 12:59:30", "2024-03-01 1:00:10"]), &["12-hour clock"]);
    assert_says(&said(&["095950", "095958", "100003"]), &["without their colons"]);
    assert_eq!(
        said(&["05:00.0", "05:10.0", "50:00.0"]) + &said(&["2024-03-01 0:01", "2024-03-01 0:02", "2024-03-01 23:59"]),
        ""
    );
    let night = "trial,day,t,choice\n1,1,23:59:00,x\n1,1,23:59:50,x\n1,1,00:00:10,x";
    assert_says(&warnings(&read_with(night, &minute().order("day,t")).unwrap()), &["midnight under one date"]);
}
