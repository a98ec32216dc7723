//! Tells the equations after `-e` from the flags after them, though both may begin with `-`.

use std::ffi::OsString;

use crate::failure::Failure;

/// The short flags with a value, which may be written with no space before it.
const SHORT_WITH_VALUE: [&str; 2] = ["-e", "-o"];

/// The flags whose value may be anything, even `-e`.
const TAKES_ANY_VALUE: [&str; 1] = ["--reduce"];

/// Rewrites `-e A B` as `-e=A -e=B`, which has only one reading.
pub fn mark_equations(words: impl Iterator<Item = OsString>) -> Result<Vec<OsString>, Failure> {
    let (mut marked, mut words) = (Vec::new(), words.peekable());
    while let Some(word) = words.next() {
        if word != "-e" {
            let literal = match word.to_str() {
                Some("--") => usize::MAX,
                Some(flag) if TAKES_ANY_VALUE.contains(&flag) => 1,
                _ => 0,
            };
            marked.push(word);
            marked.extend(words.by_ref().take(literal));
            continue;
        }
        let mut first = true;
        while let Some(next) = words.peek() {
            if !is_equation(&next.to_string_lossy(), first)? {
                break;
            }
            let mut flag = OsString::from("-e=");
            flag.push(next);
            marked.push(flag);
            words.next();
            first = false;
        }
        if first {
            return Err(Failure::usage("`-e` needs an equation, as in -e 'x^2 = 2'"));
        }
    }
    Ok(marked)
}

fn is_equation(word: &str, follows_flag: bool) -> Result<bool, Failure> {
    let Some(rest) = word.strip_prefix('-') else { return Ok(true) };
    let is_long_flag = rest.strip_prefix('-').is_some_and(|name| !name.starts_with(['(', ' ']));
    if rest.is_empty() || is_long_flag || SHORT_WITH_VALUE.contains(&word) {
        return Ok(false);
    } else if follows_flag {
        return Ok(true);
    }
    if let Some(flag) = SHORT_WITH_VALUE.iter().find(|&flag| word.starts_with(flag)) {
        return Err(Failure::usage(format!(
            "`{}` could be an equation, or `{flag}` with a value\n\
             help: put `-e` before the equation, or a space after `{flag}`",
            word.escape_debug()
        )));
    }
    // A lone word such as `-v` or `-t2` is far more likely a mistaken flag than an equation.
    let is_word = rest.starts_with(|c: char| c.is_ascii_alphabetic())
        && rest.chars().all(|c| c.is_ascii_alphanumeric());
    Ok(!is_word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(line: &str) -> Option<String> {
        let words = mark_equations(line.split(' ').map(OsString::from)).ok()?;
        words.join(" ".as_ref()).into_string().ok()
    }

    #[test]
    fn equations_end_at_the_next_flag() {
        for (line, expected) in [
            ("-e -x -y+1 -2 z --real f", "-e=-x -e=-y+1 -e=-2 -e=z --real f"),
            ("-e x -e -omega+1 -o out", "-e=x -e=-omega+1 -o out"),
            ("-e x -v", "-e=x -v"),
            ("-e x -h^2+1 -h", "-e=x -e=-h^2+1 -h"),
            ("--reduce -e -e e^2", "--reduce -e -e=e^2"),
            ("-- -e x", "-- -e x"),
        ] {
            assert_eq!(marked(line).as_deref(), Some(expected));
        }
    }

    #[test]
    fn doubtful_words_are_refused() {
        for line in ["-e", "-e --real", "-e -o out", "-e x -oout", "-e x -ey-1"] {
            assert_eq!(marked(line), None, "{line}");
        }
    }
}
