//! The workbench through a real pseudo-terminal.
#![cfg(unix)]

mod common;

use std::{
    fs::{self, File},
    io::{Read, Write},
    path::Path,
    process::Command,
};

use common::Session;
use portable_pty::PtySize;
use rustix::{
    fs::{Mode, OFlags},
    process::{Pid, Signal, kill_process},
    pty::{self, OpenptFlags},
    termios::{Winsize, tcsetwinsize},
};

#[test]
fn it_opens_solved_and_restores_the_terminal_however_it_ends() {
    let home = tempfile::tempdir().unwrap();
    for by_signal in [false, true] {
        let mut session = Session::start(home.path(), &[]);
        session.wait_for("84.0%, proven");
        if by_signal {
            kill_process(Pid::from_raw(session.child.process_id().unwrap() as i32).unwrap(), Signal::TERM)
                .unwrap();
        } else {
            session.press("q");
        }
        session.wait_until(|screen| {
            !screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste()
        });
        assert_eq!(session.child.wait().unwrap().success(), !by_signal);
    }
}

#[test]
fn pasted_line_ends_press_nothing() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::start(home.path(), &[]);
    session.wait_for("proven").press("1N\x1b[200~one\rq\x1b[201~\x08two\r").wait_for("one two*");
    assert!(session.child.try_wait().unwrap().is_none());
}

#[test]
fn a_prompt_outlasts_an_arrow_key_that_the_link_held_up() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::start(home.path(), &[]);
    session.wait_for("proven").press("1Nab").wait_for("Esc cancel");
    session.press("\x1b").wait_until(|screen| !screen.contents().contains("Esc cancel"));
    session.press("[Dd\r").wait_for("adb*  9 x 15");
}

#[test]
fn it_neither_suspends_without_a_shell_nor_stays_cooked_after_a_stop() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::start(home.path(), &[]);
    session.wait_for("proven").press("\x1a").wait_for("no shell");
    let pid = Pid::from_raw(session.child.process_id().unwrap() as i32).unwrap();
    kill_process(pid, Signal::STOP).unwrap();
    session.terminal = vt100::Parser::default();
    kill_process(pid, Signal::CONT).unwrap();
    session.wait_until(|screen| screen.alternate_screen() && screen.bracketed_paste()).press("q");
    assert!(session.child.wait().unwrap().success());
}

#[test]
fn terminals_without_a_size_or_a_cursor_are_served() {
    let home = tempfile::tempdir().unwrap();
    let no_size = PtySize { rows: 0, cols: 0, ..PtySize::default() };
    let mut serial = Session::start_in(no_size, &[("LINES", "22")], home.path(), &[]);
    serial.wait_until(|screen| screen.rows(0, 80).nth(21).is_some_and(|row| row.contains("q quit")));
    let mut dumb = Session::start_in(no_size, &[("TERM", "dumb")], home.path(), &[]);
    assert!(!dumb.wait_for("efficacy").terminal.screen().alternate_screen());
    assert!(dumb.child.wait().unwrap().success());
}

#[test]
fn the_users_config_sets_glyphs_keys_and_parameters() {
    let home = tempfile::tempdir().unwrap();
    fs::write(
        home.path().join("c.toml"),
        "glyphs = 'ascii'\nrun.method = 'art1'\nrun.params.art1.vigilance = 0.35\nkeys.quit = ['Q']",
    )
    .unwrap();
    let mut session = Session::start(home.path(), &["--config", "c.toml"]);
    let screen = session.wait_for("0.35").wait_for("Q quit").terminal.screen().contents();
    assert!(screen.is_ascii());
}

/// Makes an edit, then closes the terminal. It is not the program's controlling one, so no signal says so.
fn edit_and_drop_the_link(home: &Path) {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).unwrap();
    pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let slave = File::from(
        rustix::fs::open(pty::ptsname(&master, Vec::new()).unwrap(), flags, Mode::empty()).unwrap(),
    );
    tcsetwinsize(&slave, Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_cellform"));
    command
        .env_clear()
        .env("HOME", home)
        .stdin(slave.try_clone().unwrap())
        .stdout(slave.try_clone().unwrap())
        .stderr(slave);
    let mut child = command.spawn().unwrap();
    let mut master = File::from(master);
    let mut terminal = vt100::Parser::default();
    drop(command);
    for (keys, awaited) in [("", "proven"), ("1NRenamed\r", "Renamed*")] {
        master.write_all(keys.as_bytes()).unwrap();
        while !terminal.screen().contents().contains(awaited) {
            let mut bytes = [0; 4096];
            let count = master.read(&mut bytes).unwrap();
            terminal.process(&bytes[..count]);
        }
    }
    drop(master);
    assert!(!child.wait().unwrap().success());
}

#[test]
fn an_edit_survives_a_dropped_link() {
    let home = tempfile::tempdir().unwrap();
    edit_and_drop_the_link(home.path());
    Session::start(home.path(), &[]).wait_for("Changes to Renamed").press("y").wait_for("Renamed* 9x15");
}
