//! Roots in projective space, and in products of them.

use allroots::{Completeness, InputOptions, Options, Solution, System, Verdict};
use allroots_number::{Exact, Random};
use allroots_poly::{Monomial, Polynomial};

use crate::support::{METHODS, assert_encloses, holds, known, text};

fn read(system: &str, groups: &[&str]) -> System {
    let options = InputOptions::default().projective(true);
    let options = groups.iter().fold(options, |options, group| options.group(group.split(',')));
    System::from_bytes(system.as_bytes(), &options).unwrap()
}

/// Each method finds exactly these roots, and knows those at infinity.
fn assert_solves(system: &System, roots: &[(&str, usize)], added: usize) {
    let roots = known(roots);
    let total = roots.iter().map(|root| root.1).sum();
    for method in METHODS {
        let solution = allroots::solve(system, &Options::default().method(method)).unwrap();
        let context = format!("{method} on {system}");
        assert_encloses(&solution, &roots, 15, &context);
        assert_eq!(
            (solution.expected(), solution.dimension()),
            (Some(total), Some(0)),
            "{context}"
        );
        assert!(matches!(solution.completeness(), Completeness::Proved | Completeness::Probable));
        for (point, _) in &roots {
            let root = solution.roots().iter().find(|root| holds(root, point)).unwrap();
            let at_infinity = (added > 0).then(|| point[..added].iter().any(Exact::is_zero));
            assert_eq!(root.is_at_infinity(), at_infinity, "{context}");
            for z in root.chart().iter().map(|&j| &root.coordinates()[j]) {
                assert_eq!((z.re(), z.im(), z.radius()), ("1", "0", Some("0")));
            }
        }
    }
    assert_eq!(allroots::count(system, &Options::default()).unwrap().roots(), Some(total));
}

#[test]
fn roots_at_infinity_have_their_multiplicities() {
    assert_solves(&read("x + 2y = 1; x + 2y = 2", &[]), &[("0,1,-1/2", 1)], 1);
    assert_solves(&read("x^2 + y^2 = 1; x^2 + y^2 = 4", &[]), &[("0,1,I", 2), ("0,1,-I", 2)], 1);
    assert_solves(&read("y = x^3; x = 2", &[]), &[("1/8,1/4,1", 1), ("0,0,1", 2)], 1);
    assert_solves(&read("x*y; y*z; z*x", &[]), &[("1,0,0", 1), ("0,1,0", 1), ("0,0,1", 1)], 0);
    assert_solves(&read("sqrt(2)*(x - 3y)*y", &[]), &[("1,1/3", 1), ("1,0", 1)], 0);
}

#[test]
fn a_huge_root_is_not_at_infinity() {
    let system = read("x + y = 1; x + (1 + 1e-200)*y = 2", &[]);
    let solution = allroots::solve(&system, &Options::default()).unwrap();
    assert_ne!(solution.roots()[0].is_at_infinity(), Some(true));
    let solution = allroots::solve(&system, &Options::default().digits(250)).unwrap();
    assert_eq!(solution.roots()[0].is_at_infinity(), Some(false));
}

#[test]
fn products_of_spaces() {
    // The pencil has the eigenvalues 2 and infinity.
    let pencil = read("2x + y = t*x; 2x + 4y = t*x", &["x,y", "t"]);
    assert_solves(&pencil, &[("1/2,1,1,0", 1), ("0,1,0,1", 1)], 1);
    let system = read("(x - 2)*(y - 3); x*y - 12", &["x", "y"]);
    assert_solves(&system, &[("1/2,1/6,1,1", 1), ("1/4,1/3,1,1", 1)], 2);
    let system = read("x*y - 1; x*y + x - 3", &["x", "y"]);
    assert_solves(&system, &[("1/2,1,1,1/2", 1), ("1,0,0,1", 1)], 2);
    let bertini = "hom_variable_group x, y; variable_group t; function f, g; f = 2*x + y - t*x; g = 5*y - t*y;";
    assert_solves(&bertini.parse().unwrap(), &[("1,0,2", 1), ("1/3,1,5", 1)], 0);
}

#[test]
fn a_curve_at_infinity_is_seen() {
    let system = read("x*y - 1; x*z - 2; x^2 - 4", &[]);
    let solution = allroots::solve(&system, &Options::default()).unwrap();
    assert_eq!((solution.dimension(), solution.roots().len()), (Some(1), 2));
    assert_eq!((solution.completeness(), solution.expected()), (Completeness::Unknown, None));
    assert_eq!(allroots::count(&system, &Options::default()).unwrap().dimension(), 1);
}

/// Three random cubics, of which two have the same terms of highest degree, as in Telen, Mourrain
/// and Van Barel, "Truncated normal forms for solving polynomial systems".
#[test]
fn nine_of_twenty_seven_roots_are_at_infinity() {
    let mut random = Random::new(1);
    let mut form = |degree| {
        let terms = Monomial::of_degree(3, degree).into_iter();
        Polynomial::new(3, terms.map(|monomial| (monomial, random.between(-99, 99).into())))
    };
    let (shared, other) = (form(3), form(3));
    let equations =
        [&shared, &shared, &other].map(|top| (0..3).fold(top.clone(), |f, d| &f + &form(d)));
    let system = read(&text(&allroots_poly::System::new(3, equations.into())), &[]);
    let with = |solution: &Solution, flag| {
        solution.roots().iter().filter(|root| root.is_at_infinity() == Some(flag)).count()
    };
    for method in METHODS {
        let solution = allroots::solve(&system, &Options::default().method(method)).unwrap();
        assert_eq!(solution.completeness(), Completeness::Proved);
        assert_eq!((with(&solution, true), with(&solution, false)), (9, 18), "{method}");
    }
}

#[test]
fn given_points_may_have_any_scale() {
    let points = b"h,x,y\n0,0,-7\n3,3,3\n1,1,1\n0,0,0\n";
    let checked =
        allroots::certify(&read("y = x^2; x = 1", &[]), points, &Options::default()).unwrap();
    let expected =
        [Verdict::Root(Some(0)), Verdict::Root(Some(1)), Verdict::Duplicate(1), Verdict::NotARoot];
    assert_eq!(checked.verdicts(), expected);
    assert_eq!(checked.solution().roots()[0].is_at_infinity(), Some(true));
}
