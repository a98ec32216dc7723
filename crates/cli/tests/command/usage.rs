//! Help, and mistakes on the command line.

use super::*;

#[test]
fn each_command_has_its_own_help() {
    for (name, purpose) in [
        ("solve", "Find and"),
        ("count", "Give the"),
        ("quotient", "Give a"),
        ("certify", "Refine"),
    ] {
        let help = finish(&mut command(&format!("{name} --help"))).ends(0).prints("--timeout");
        assert!(help.out.starts_with(purpose), "{}", help.out);
    }
    finish(&mut command("--version")).ends(0).prints(env!("CARGO_PKG_VERSION"));
    finish(&mut command("")).ends(2).says("Usage");
}

#[test]
fn bad_usage_gets_a_message_and_no_answer() {
    for (words, message) in [
        ("solve --digits 0", "digits"),
        ("solve --digits -1", "--digits"),
        ("solve --threads 0", "threads"),
        ("solve --timeout nan", "seconds"),
        ("solve --timeout -1", "seconds"),
        ("solve --max-memory lots", "2G"),
        ("solve --box x=1", "LOW..HIGH"),
        ("solve --box z=0..1", "`z`"),
        ("solve --box x=1..0", "empty"),
        ("solve --set a", "NAME=VALUE"),
        ("solve --variables x,,y", "commas"),
        ("solve --method newton", "homotopy"),
        ("solve --quiet --verbose", "--verbose"),
        ("solve system.txt", "cannot be used with"),
        ("solve -e x -v", "-v"),
        ("solve --reduce x", "--reduce"),
        ("count --digits 20", "--digits"),
        ("count --format csv", "json"),
        ("quotient --method homotopy", "border"),
        ("certify --raw", "--raw"),
    ] {
        assert_eq!(run(words, FOUR_ROOTS).ends(2).says("error: ").says(message).out, "", "{words}");
    }
}

#[test]
fn bad_input_is_placed() {
    let folder = folder("bad_input");
    fs::write(folder.join("bad.txt"), "x = 1\ny + sin(x)\n").unwrap();
    let solve = |file| finish(command("solve").arg(file).current_dir(&folder)).ends(2);
    solve("bad.txt").says("bad.txt:2:5");
    solve("absent.txt").says("cannot read absent.txt");
    solve("x^2-1").says("put `-e`");
    solve("-").says("no equations");
}
